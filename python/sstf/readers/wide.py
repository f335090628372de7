"""A table with a row for each series and years across the columns, as the World Bank gives it."""

import re
from dataclasses import dataclass
from itertools import product

from sstf.base.errors import InputError
from sstf.readers.grid import Cell, Grid, column_letters, text_of
from sstf.readers.headings import HeadedTable
from sstf.readers.names import DATE_NAMES, column_name
from sstf.readers.numbers import is_missing, is_number
from sstf.readers.periods import is_period

_FEWEST_PERIODS, _TITLE_ROWS = 3, 50
_CODE = re.compile(r" ?\[YR\w+\]$")  # DataBank writes "1960 [YR1960]"


@dataclass(frozen=True)
class _Turned(Grid):
    """Rows and columns swapped, with places still named as the user sees them."""

    columns: tuple[int, ...] = ()  # of the file, for each row here

    def where(self, row: int, column: int | None = None, name: str = "") -> str:
        if column is None:
            return self.source
        place = f"{self.source}, row {self.lines[column]}"
        return f"{place}, column {column_letters(self.columns[row])}" + (name and f" ({name})")


def turned_table(grid: Grid, decimal: str | None) -> HeadedTable | None:
    """The table with a row for each period, if the grid has a column for each."""
    for header in range(min(len(grid.rows), _TITLE_ROWS)):
        row = grid.rows[header]
        periods = [_CODE.sub("", text_of(cell)) for cell in row]
        dated = [j for j, label in enumerate(periods) if is_period(label)]
        if len(dated) >= _FEWEST_PERIODS:
            break
        if {"year", *DATE_NAMES} & set(map(column_name, periods)) and not dated:
            return None
    else:
        return None
    first, last = dated[0], dated[-1]
    if any(map(is_number, row[:first] + row[last + 1 :])) or 2 * len(dated) <= last - first:
        return None
    beside = [j for j in range(len(row)) if j < first or (j > last and row[j] != "")]
    if not beside:  # these are more likely values, in a table that lacks its headings
        return None
    # Notes below have one label and no value. A series without values keeps its name.
    named = [j for j in beside if row[j] != ""]
    series = [
        i
        for i, cells in enumerate(grid.rows[header + 1 :], start=header + 1)
        if any(is_number(cells[j]) for j in dated)
        or (any(cells[j] != "" for j in dated) and any(cells[j] != "" for j in beside))
        or (len(named) > 1 and all(cells[j] != "" for j in named))
    ]
    if not series:
        raise InputError(f"{grid.where(header)}: there are no rows of numbers under these years")
    for i, j in product(series, range(last + 1, len(row))):
        if row[j] == "" and is_number(grid.rows[i][j]):
            raise InputError(
                f"{grid.where(i, j)}: {text_of(grid.rows[i][j])!r} stands under no year; "
                "name the column, or quote numbers that hold a comma"
            )
    labels = [[text_of(grid.rows[i][j]) for j in beside] for i in series]
    used = [
        j
        for j in range(first, last + 1)
        if periods[j] or not all(is_missing(grid.rows[i][j]) for i in series)
    ]
    rows: list[list[Cell]] = [["year", *_names(labels)]]
    rows += [[periods[j], *(grid.rows[i][j] for i in series)] for j in used]
    lines = [grid.lines[i] for i in (header, *series)]
    turned = _Turned(grid.source, rows, lines, grid.delimiter, grid.sheet, columns=(0, *used))
    parts = [["year"], *([label for label in own if label] for own in labels)]
    return HeadedTable(turned, 0, list(range(1, len(rows))), decimal, parts)


def _names(labels: list[list[str]]) -> list[str]:
    """The first column of labels that tells the rows apart, or else all labels together."""
    for column in zip(*labels, strict=True):
        if all(column) and len(set(map(column_name, column))) == len(column):
            return list(column)
    return [" ".join(own).strip() or f"y{n}" for n, own in enumerate(labels, start=1)]
