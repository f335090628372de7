"""Tell the headings and data of a plain table from its titles, notes and blank rows."""

import re
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from sstf.base.errors import InputError, SstfWarning, unknown_name
from sstf.readers.columns import Table
from sstf.readers.grid import Cell, Grid, row_text, text_of
from sstf.readers.names import DATE_NAMES, column_name, year_of
from sstf.readers.numbers import DASHES, is_missing, is_number
from sstf.readers.stacked import heading_parts

_KEYS = {"year", "age", "x"}
_NOTE = re.compile(r"(?:sources?|notes?)\b|#(?![a-z/0]+[!?]|n/a)|[*\u2020]", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[(\[]?\w[)\].:/]?\s+[^\W\d]{2}")
_SPOILED = re.compile(r"^#\S+[!?]$|^[-+]?inf$|^\W*\d\S*$|\d[.,]\d", re.IGNORECASE)
_SAMPLE_ROWS, _STACKED_ROWS = 500, 8


@dataclass
class HeadedTable(Table):
    """A table whose columns may have several headings each, and answer to any that is theirs."""

    parts: list[list[str]] = field(default_factory=list)

    def find(self, name: str) -> int:
        """The column of this name, or else the only one with it among its headings."""
        if name in self.names:
            return self.index(name)
        found = [column for column, parts in enumerate(self.parts) if name in _runs(parts)]
        where = self.grid.where(self.header)
        if not found:
            raise InputError(f"{where}: {unknown_name('column', name, filter(None, self.names))}")
        if len(found) > 1:
            some = ", ".join(self.names[column] for column in found[:5])
            raise InputError(f"{where}: {name!r} heads {len(found)} columns ({some}); name one")
        return found[0]


def find_table(
    grid: Grid,
    decimal: str | None = None,
    *,
    stacked: bool = False,
    history_only: Callable[[HeadedTable], int | None] | None = None,
) -> HeadedTable:
    """The table in a grid. A row that is left out between headings and data is warned of.

    `stacked` joins rows of headings; an agency's file is known by its one row instead.
    `history_only` may give the row before which the table is to end, having warned of it.
    """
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
    table = HeadedTable(grid, header, body, decimal)
    joined = _join_headings(table) if stacked else ()
    skipped = [i for i in skipped if i not in joined]
    if history_only and (last := history_only(table)):
        table.body, skipped = [i for i in body if i < last], []
    _check_shape(table)
    if skipped:
        more = f", and {len(skipped) - 1} more like it" if len(skipped) > 1 else ""
        found = row_text(rows[skipped[0]])[:60]
        _warn(f"{grid.where(skipped[0])}: skipped {found!r}, which holds no data{more}")
    if _size(rows[header]) == 1 and grid.lines[body[-1]] - grid.lines[header] > body[-1] - header:
        _warn(f"{grid.source}: skipped the empty rows; write NA where a value is missing")
    return table


def _join_headings(table: HeadedTable) -> range:
    """Note each column's headings. Where one row leaves a column in doubt, all make its name."""
    grid, header, names = table.grid, table.header, table.names
    if grid.delimiter == " ":  # empty cells leave no trace, so nothing lines up
        return range(0)
    used = [j for j in range(len(names)) if any(grid.rows[i][j] != "" for i in table.body)]
    keys = [j for j in used if names[j] in (*_KEYS, *DATE_NAMES)]
    values = [j for j in used if j not in keys and (names[j] or j > used[0])]

    def is_heading(i: int) -> bool:
        """Titles, notes and the labels of sections start at the left edge, and stand alone."""
        row = grid.rows[i]
        if not keys and _has_key(row):
            return True
        return any(row[j] != "" for j in values) and (
            row[used[0]] == "" or (2 * _size(row) > len(used) and not _NOTE.match(row_text(row)))
        )

    top, bottom = header, header + 1
    while top > max(header - _STACKED_ROWS, 0) and is_heading(top - 1):
        top -= 1
    while bottom < min(table.body[0], header + _STACKED_ROWS) and is_heading(bottom):
        bottom += 1
    rows = range(top, bottom)
    if len(rows) == 1:
        return range(0)
    table.parts = heading_parts(grid, rows, values)
    own = [names[j] for j in values]
    dated_elsewhere = not keys and any(
        column_name(text_of(grid.rows[i][used[0]])) == "year" for i in rows
    )
    if dated_elsewhere and used[0] not in values:
        names[used[0]] = "year"
    elif all(own) and len(set(own)) == len(own):
        return range(0)
    for j in values:
        names[j] = _joined(table.parts[j])
    return rows


def _joined(parts: list[str]) -> str:
    return column_name(" ".join(map(column_name, parts)))


def _runs(parts: list[str]) -> set[str]:
    """The names that one heading, or several that follow each other, make."""
    ends = range(len(parts) + 1)
    return {_joined(parts[start:end]) for end in ends for start in range(end)}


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
