"""Frames as CSV and xlsx files for a spreadsheet, in which text never becomes a formula."""

import codecs
import io
import math
import os
import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from sstf.base.atomic import replace_file
from sstf.base.errors import InputError

_FORMULA = r"^(\s*[=+\-@]|[\t\r])"
_SHEET_NAME = re.compile(r"(?!')[^\[\]:*?/\\\x00-\x1f]{1,31}(?<!')")
_ROWS_AT_ONCE = 100_000
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767


def write_csv(frame: pl.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write UTF-8 with commas, atomically; floats keep all their digits.

    CSV cannot mark a cell as text, so text that starts like a formula gets an apostrophe in front.
    """
    frame = _plain(frame, path)
    frame = frame.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'$1"))
    names = pl.Series(frame.columns, dtype=pl.String).str.replace(_FORMULA, "'$1")
    frame.columns = names.to_list()
    texts = [names, *frame.select(pl.col(pl.String))]
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    is_ascii = not any(text.str.contains(r"[^\x00-\x7f]").any() for text in texts)
    with replace_file(path) as draft, draft.open("wb") as file:
        file.write(b"" if is_ascii else codecs.BOM_UTF8)
        for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
            rows = frame.slice(start, _ROWS_AT_ONCE)
            file.write(rows.write_csv(include_header=not start).encode())


def write_xlsx(sheets: Mapping[str, pl.DataFrame], path: str | os.PathLike[str]) -> None:
    """Write a worksheet for each frame, atomically; numbers keep 16 significant digits."""
    import xlsxwriter

    frames = {name: _plain(frame, path) for name, frame in sheets.items()}
    _check_sheets(frames, path)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, frame in frames.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_row(0, None, bold)
            for column, series in enumerate(frame):
                sheet.set_column(column, column, min(max(len(series.name) + 2, 12), 50))
                for row, value in enumerate([series.name, *series]):
                    _write_cell(sheet, row, column, value)
    with replace_file(path) as draft:
        draft.write_bytes(content.getvalue())


def _plain(frame: pl.DataFrame, path: object) -> pl.DataFrame:
    """The frame with numbers, truth values and text alone."""
    columns = []
    for column in frame:
        if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary):
            raise InputError(
                f"cannot write {path}: column {column.name!r} holds {column.dtype}; "
                "a cell takes one number or text"
            )
        is_plain = column.dtype.is_numeric() or column.dtype == pl.Boolean
        columns.append(column if is_plain else column.cast(pl.String))
    return pl.DataFrame(columns)


def _check_sheets(frames: Mapping[str, pl.DataFrame], path: object) -> None:
    seen = set()
    for name, frame in frames.items():
        where = f"cannot write {path}: sheet {name!r}"
        if not _SHEET_NAME.fullmatch(name) or name.lower() in seen:
            raise InputError(
                f"{where} needs a name of its own, of 1 to 31 characters and without []:*?/\\ "
                "or an apostrophe at either end"
            )
        seen.add(name.lower())
        if frame.height >= _SHEET_ROWS or frame.width > _SHEET_COLUMNS:
            raise InputError(
                f"{where} has {frame.height:,} rows and {frame.width:,} columns, and xlsx allows "
                f"{_SHEET_ROWS - 1:,} and {_SHEET_COLUMNS:,}; write CSV instead"
            )
        texts = [pl.Series(frame.columns, dtype=pl.String), *frame.select(pl.col(pl.String))]
        if any((text.str.len_chars() > _CELL_CHARACTERS).any() for text in texts):
            raise InputError(
                f"{where} has a text of over {_CELL_CHARACTERS:,} characters; write CSV instead"
            )


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if value is None:
        return
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # xlsxwriter would take this for its own markup and not escape it.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
    elif isinstance(value, str) or not math.isfinite(value):
        sheet.write_string(row, column, str(value))
    elif isinstance(value, int) and abs(value) >= 10**15:
        sheet.write_string(row, column, str(value))  # such as a seed, whose every digit counts
    else:
        sheet.write_number(row, column, value)
