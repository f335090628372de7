"""Tell the headings and data of a plain table from its titles, notes and blank rows."""

import re
import warnings
from collections import Counter

from sstf.errors import InputError, SstfWarning
from sstf.readers.columns import Table
from sstf.readers.grid import Cell, Grid, row_text, text_of
from sstf.readers.names import column_name, year_of
from sstf.readers.numbers import DASHES, is_missing, is_number

_KEYS = {"year", "age", "x"}
_NOTE = re.compile(r"(?:sources?|notes?)\b|#(?![a-z/0]+[!?]|n/a)|[*\u2020]", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[(\[]?\w[)\].:/]?\s+[^\W\d]{2}")
_SPOILED = re.compile(r"^#\S+[!?]$|^[-+]?inf$|^\W*\d\S*$|\d[.,]\d", re.IGNORECASE)
_SAMPLE_ROWS = 500


def find_table(grid: Grid, decimal: str | None = None) -> Table:
    """The table in a grid. A row that is left out between headings and data is warned of."""
    rows = grid.rows
    numeric = _numeric_columns(rows[:_SAMPLE_ROWS])
    first = next((i for i, row in enumerate(rows) if _is_data(row, numeric)), None)
    if first is None:
        raise InputError(f"{grid.source}: there are no rows of numbers")
    if first == 0:
        raise InputError(
            f"{grid.where(0)}: the numbers start without headings; "
            "add a row above them that names the columns"
        )
    header = max(range(first), key=lambda i: (*_heading_rank(rows[i], numeric), i))
    end = len(rows)
    while end > first + 1 and _is_note(rows[end - 1], rows[first], numeric):
        end -= 1
    body: list[int] = []
    skipped: list[int] = []
    for i in range(header + 1, end):
        row = rows[i]
        if i < first:  # a row of units, or data with a mistake in it
            no_values = all(map(is_missing, row)) and not _has_key(rows[header])
            if no_values and DASHES.issuperset(filter(None, row)):
                raise InputError(
                    f"{grid.where(i)}: a dash under the headings may be a unit or a missing "
                    "value; delete the row, or write NA"
                )
            is_data = no_values or _is_spoiled(row) or any(map(_is_figure, row))
        else:
            is_data = row != rows[header] and not (
                _size(row) == 1 < _size(rows[header]) and _is_note(row, rows[first], numeric)
            )
        (body if is_data else skipped).append(i)
    table = Table(grid, header, body, decimal)
    _check_shape(table)
    if skipped:
        more = f", and {len(skipped) - 1} more like it" if len(skipped) > 1 else ""
        found = row_text(rows[skipped[0]])[:60]
        _warn(f"{grid.where(skipped[0])}: skipped {found!r}, which holds no data{more}")
    if _size(rows[header]) == 1 and grid.lines[body[-1]] - grid.lines[header] > body[-1] - header:
        _warn(f"{grid.source}: skipped the empty rows; write NA where a value is missing")
    return table


def _warn(message: str) -> None:
    warnings.warn(message, SstfWarning, stacklevel=3)


def _size(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _has_key(row: list[Cell]) -> bool:
    return any(isinstance(cell, str) and column_name(cell) in _KEYS for cell in row)


def _is_figure(cell: Cell) -> bool:
    """A number or a date, but not a heading such as q1."""
    text = text_of(cell)
    return bool(text) and not text[0].isalpha() and (is_number(cell) or year_of(text) is not None)


def _numeric_columns(rows: list[list[Cell]]) -> tuple[int, ...]:
    """The set of columns that accounts for most figures, leaving notes aside."""
    rows = [row for row in rows if not _NOTE.match(text_of(row[0]))]
    patterns = Counter(tuple(j for j, cell in enumerate(row) if _is_figure(cell)) for row in rows)
    return max(patterns, key=lambda found: (patterns[found] * len(found), len(found)), default=())


def _is_data(row: list[Cell], numeric: tuple[int, ...]) -> bool:
    figures = sum(_is_figure(row[j]) for j in numeric)
    return 2 * figures > len(numeric) and not _has_key(row)


def _is_spoiled(row: list[Cell]) -> bool:
    """Whether a lone cell is more like a value gone wrong than like a heading."""
    return len(row) == 1 and bool(_SPOILED.search(text_of(row[0])))


def _heading_rank(row: list[Cell], numeric: tuple[int, ...]) -> tuple[bool, ...]:
    """What speaks for a row being the headings, the weightiest first."""
    headed = sum(not is_missing(row[j]) for j in numeric)
    needed = max(len(numeric) - (row[numeric[0]] == ""), 1)  # an index may have no heading
    is_comment = _size(row) == 1 and _NOTE.match(row_text(row))
    is_units = all(re.fullmatch(r"|%|[(\[].*[)\]]", text_of(cell)) for cell in row)
    return (
        not (is_comment or _is_spoiled(row) or _is_figure(row[numeric[0]])),
        2 * headed >= len(numeric) and headed >= min(needed, 2),
        _has_key(row),
        headed >= needed,
        not is_units,
    )


def _is_note(row: list[Cell], data: list[Cell], numeric: tuple[int, ...]) -> bool:
    """Whether a row is prose, which may have been split at its commas or spaces."""
    column = next(j for j, cell in enumerate(row) if cell != "")
    start, line = text_of(row[column]), row_text(row)
    if _is_data(row, numeric) or is_missing(start):
        return False
    if _NOTE.match(line):
        return True
    if _FOOTNOTE.match(line):
        return not is_number(start) or _size(row) > _size(data)
    if any(map(is_number, row)) or start[0].isdigit():
        return column in numeric and len(start.split()) > 2
    return " " in start if _size(data) == 1 else column in numeric or _size(row) == 1


def _check_shape(table: Table) -> None:
    """Refuse values that stand under no heading, or that may have slipped under another."""
    grid = table.grid
    if grid.delimiter == " ":
        headings = _size(grid.rows[table.header])
        for i in table.body:
            if _size(grid.rows[i]) != headings:
                raise InputError(
                    f"{grid.where(i)}: {_size(grid.rows[i])} values stand under {headings} "
                    "headings; between spaces, write . for a missing value and _ within a name"
                )
    for column, name in enumerate(table.names):
        labels = [] if name else table.labels(column)
        if not any(labels):
            continue
        # pandas and R write their index without a heading.
        if not any(table.names[:column]):
            if labels in ([str(n + first) for n in range(len(labels))] for first in (0, 1)):
                continue
            if "year" not in table.names and all(1500 < (year_of(x) or 0) < 2500 for x in labels):
                table.names[column] = "year"
                continue
        raise table.refuse(
            next(n for n, label in enumerate(labels) if label),
            column,
            "stands under no heading; name the column, or quote numbers that hold a comma",
        )
