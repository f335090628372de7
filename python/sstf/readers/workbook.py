"""The sheets of an xlsx workbook as grids, with each cell as the user sees it.

openpyxl is used because it shows what faster readers hide: error values, which would pass for
empty cells, and percent formats, under which 4.5% is stored as 0.045.
"""

import datetime
import io
import math
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

import openpyxl

from sstf.base.errors import InputError
from sstf.readers import limits
from sstf.readers.grid import Cell, Grid, GridBuilder, check_cells, raised

_NO_STORED_VALUE = re.compile(rb"(?:</f>|<f\b[^<>]{0,200}/>)\s*(?:<v ?/>|<v></v>)?\s*</c>")


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """A grid for each worksheet."""
    try:
        uncalculated = _inspect(data, source)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            return _read(data, source, uncalculated)
    except InputError:
        raise
    except Exception as error:  # damage surfaces from zipfile, zlib, expat or openpyxl's models
        raise InputError(
            f"{source}: this is not an xlsx workbook, or it is damaged or cut short "
            f"({str(error)[:100]}); save it again as xlsx or CSV"
        ) from error


def _inspect(data: bytes, source: str) -> bool:
    """Check the limits, and tell whether some formula has no stored value."""
    if data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
        raise InputError(f"{source}: more than the limit of {limits.WORKBOOK_PARTS:,} parts")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            raise InputError(
                f"{source}: unpacked, the workbook is larger than the limit of "
                f"{limits.UNPACKED_BYTES // limits.MIB} MiB; save the sheets you need by themselves"
            )
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{source}: this is a zip or ods file; unpack it, or save it as xlsx")
        cells, uncalculated = 0, False
        for part in parts:
            with archive.open(part) as file:
                tail = b""
                while block := file.read(limits.MIB):
                    cells += block.count(b"</c>")
                    check_cells(cells, source)
                    block, tail = tail + block, block[-300:]
                    if b"<!ENTITY" in block:
                        raise InputError(f"{source}: it declares XML entities, as no workbook does")
                    uncalculated |= b"<f" in block and bool(_NO_STORED_VALUE.search(block))
    return uncalculated


def _read(data: bytes, source: str, uncalculated: bool) -> list[Grid]:
    def load(values: bool) -> Any:
        options = {"read_only": True, "keep_links": False, "rich_text": True}
        return openpyxl.load_workbook(io.BytesIO(data), data_only=values, **options)

    book = load(values=True)
    formulas = load(values=False) if uncalculated else None
    grids = []
    visited = kept = 0
    for sheet in book.worksheets:
        builder = GridBuilder(f"{source}, sheet {sheet.title!r}", cells_before=kept)
        sheet.reset_dimensions()  # some programs state the size wrongly
        typed = None
        if formulas:
            formulas[sheet.title].reset_dimensions()
            typed = iter(formulas[sheet.title].rows)
        for line, cells in enumerate(sheet.rows, start=1):
            visited += len(cells) or 1
            check_cells(visited, source)
            row = [_cell(cell) for cell in cells]
            for column, cell in enumerate(next(typed) if typed else ()):
                if cell.data_type == "f" and cells[column].data_type == "n" and row[column] == "":
                    row[column] = "#FORMULA never calculated"
            builder.add(row, line)
        grids.append(builder.grid(sheet=sheet.title))
        kept += builder.cells
    return grids


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, list):
        return "".join(map(_run_text, value)).strip()
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if type(value) not in (int, float):
        return str(value).strip()
    if not math.isfinite(value):
        return "#NUM!"
    shown = cell.number_format
    if "%" in shown and "%" in re.sub(r'"[^"]*"|[\\_*].', "", shown):
        digits = f"{Decimal(f'{value:.15g}').scaleb(2):f}"
        # A fourth decimal keeps 1.234% from looking like thousands.
        return digits + ("0%" if digits[-4:-3] == "." else "%")
    return float(value)


def _run_text(run: Any) -> str:
    is_raised = getattr(getattr(run, "font", None), "vertAlign", None) == "superscript"
    return raised(str(run)) if is_raised else str(run)
