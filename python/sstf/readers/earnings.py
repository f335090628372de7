"""A worker's earnings by year: from a table, or from the XML statement that SSA gives out."""

import re
import warnings
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sstf.base.errors import InputError, SstfWarning
from sstf.readers import limits
from sstf.readers.decoding import PathLike, decode, narrowed, read_bytes
from sstf.readers.files import choose_grid, read_grids
from sstf.readers.grid import Grid, text_of
from sstf.readers.headings import HeadedTable, find_table
from sstf.readers.names import year_of
from sstf.readers.web import is_web_page

#: What heads the amounts, the best sign first.
_AMOUNTS = (r"social_security|fica|oasdi|^ss_", r"earn|wage|income|salary|pay|amount|dollars")
_NOT_RECORDED = re.compile(r"not (?:yet )?recorded", re.IGNORECASE)
_BARE_NAMESPACE = re.compile(r"""(\sxmlns(?::\w+)?=)([^\s"'>]+)""")
#: Earlier earnings are not indexed, and statements give them as one sum.
_FIRST_INDEXED_YEAR = 1951


@dataclass(frozen=True)
class EarningsRecord:
    """Dollars by year. A statement also gives the date of birth."""

    dollars: dict[int, float]
    born: str | None = None


def read_earnings(path: PathLike) -> EarningsRecord:
    """The record in a file, which is told by its content."""
    data = read_bytes(path, limits.EARNINGS_BYTES)
    text = narrowed(data).lstrip()
    if text.startswith(b"<") and (b"EarningsRecord" in text or not is_web_page(text)):
        return _statement(_parsed(decode(data, str(path)), str(path)), str(path))
    table = find_table(_headed(choose_grid(read_grids(path), path)))
    if "year" not in table.names:
        table.names[:] = ["year" if "year" in name.split("_") else name for name in table.names]
    when, amounts = table.index("year"), _amounts(table)
    values = table.numbers(amounts, whole=True)
    if all(value is None for value in values):
        raise table.refuse(0, amounts, "gives no amount, nor does any other row; fill the column")
    rows = zip(table.keys(when), values, strict=True)
    dollars: dict[int, float] = {}
    for position, (year, amount) in enumerate(rows):
        if year < 1900:
            raise table.refuse(position, when, "is not a year; write all four digits")
        if year in dollars:
            raise table.refuse(position, when, "is there twice; add up the year's earnings")
        if amount and amount < 0:
            raise table.refuse(position, amounts, "is negative; give 0 for a year without earnings")
        if amount is None:
            _warn_of_gap(table.grid.where(table.body[position]), year)
        dollars[year] = amount or 0.0
    return EarningsRecord(dollars)


def _warn_of_gap(where: str, year: int) -> None:
    message = f"{where}: there is no amount for {year}, so it counts as a year without earnings"
    warnings.warn(message, SstfWarning, stacklevel=3)


def _headed(grid: Grid) -> Grid:
    """Two columns need no headings, and SSA's words for a year that is still to come are a gap."""
    rows = [["" if _NOT_RECORDED.fullmatch(text_of(c)) else c for c in row] for row in grid.rows]
    if len(rows[0]) == 2 and (year_of(text_of(rows[0][0])) or 0) >= 1900:
        return replace(grid, rows=[["year", "earnings"], *rows], lines=[0, *grid.lines])
    return replace(grid, rows=rows)


def _amounts(table: HeadedTable) -> int:
    others = [i for i, name in enumerate(table.names) if name not in ("", "year", "age")]
    others = [i for i in others if "medicare" not in table.names[i]]
    if not others:
        return table.index("earnings")  # which is then reported as absent
    for sign in (*_AMOUNTS, ""):
        found = [i for i in others if re.search(sign, table.names[i])]
        if len(found) == 1:
            return found[0]
        if found:
            break
    headings = ", ".join(filter(None, table.names[:20]))
    raise InputError(
        f"{table.grid.where(table.header)}: it is not clear which of {headings} holds the earnings "
        "taxed for Social Security; keep that one column, and head it earnings"
    )


def _parsed(text: str, source: str) -> Element:
    """The elements, without their prefixes. Entities need a DOCTYPE, so none is ever expanded."""

    def refuse(*_: object) -> None:
        raise InputError(f"{source}: it has a DOCTYPE, which no statement has; download it again")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda name, given: builder.start(name.rpartition(":")[2], given)
    parser.EndElementHandler = lambda name: builder.end(name.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        # Some of SSA's own files lack the quotes around their namespace.
        parser.Parse(_BARE_NAMESPACE.sub(r'\1"\2"', text.lstrip()), True)
    except expat.ExpatError as error:
        raise InputError(f"{source}: this XML is damaged ({error}); download it again") from None
    return builder.close()


def _statement(root: Element, source: str) -> EarningsRecord:
    record = next(root.iter("EarningsRecord"), None)
    if record is None:
        raise InputError(
            f"{source}: this XML has no EarningsRecord; give the statement from a my Social "
            "Security account, or a table of years and earnings"
        )
    dollars: dict[int, float] = {}
    for row in record.iter("Earnings"):
        first, last = (row.get(key, "").strip() for key in ("startYear", "endYear"))
        amount, where = row.findtext("FicaEarnings", "").strip(), f"{source}, year {first!r}"
        if not re.fullmatch(r"\d{4}-(\d{4})?", f"{first}-{last}"):
            raise InputError(f"{where}: startYear and endYear should be years; download it again")
        if not re.fullmatch(r"-1|\d{1,12}(\.\d+)?", amount):
            raise InputError(f"{where}: FicaEarnings is {amount[:40]!r}; it should be dollars")
        if int(last or first) < _FIRST_INDEXED_YEAR:
            continue
        if last not in ("", first) and float(amount) > 0:
            raise InputError(f"{where}: one sum runs to {last}; give each year's in a table")
        if int(first) in dollars:
            raise InputError(f"{where}: the year is there twice; download the statement again")
        if amount == "-1":
            _warn_of_gap(source, int(first))
        dollars[int(first)] = max(float(amount), 0.0)
    return EarningsRecord(dollars, root.findtext(".//DateOfBirth", "").strip()[:10] or None)
