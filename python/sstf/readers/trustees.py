"""The single-year tables of a Trustees Report, from its workbook or from saved web pages.

`trustees_tables` lists the tables with their columns and units.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import polars as pl

from sstf.base.alternatives import ALTERNATIVES
from sstf.base.errors import InputError, unknown_name
from sstf.readers.decoding import PathLike
from sstf.readers.files import read_grids
from sstf.readers.grid import Grid, GridBuilder, column_letters, row_text, text_of
from sstf.readers.names import year_of
from sstf.readers.trustees_sheet import Sheet, squeeze, title_of
from sstf.readers.trustees_tables import LAYOUTS, Layout


@dataclass(frozen=True)
class TrusteesReport:
    """The tables of one report. Each is parsed when it is first asked for."""

    sheets: dict[str, Sheet]

    @property
    def names(self) -> tuple[str, ...]:
        """The tables that the files hold."""
        return tuple(name for name in LAYOUTS if name in self.sheets)

    @cached_property
    def first_year(self) -> int:
        """The year of the report, which is the first of its projection."""
        years = {year: sheet for sheet in self.sheets.values() if (year := sheet.report_year)}
        if not years:
            source = next(iter(self.sheets.values())).grid.source
            raise InputError(f"{source}: no title gives the year of the Trustees Report")
        if len(years) > 1:
            found = "; ".join(f"{s.grid.source} is of {year}" for year, s in years.items())
            raise InputError(f"the tables are of different reports ({found}); give those of one")
        return next(iter(years))

    def table(self, name: str, alternative: str = "intermediate") -> pl.DataFrame:
        """History and one alternative's projection, a row a year, in the Trustees' units."""
        if name not in LAYOUTS:
            raise InputError(unknown_name("Trustees' table", name, LAYOUTS))
        if alternative not in ALTERNATIVES:
            raise InputError(unknown_name("alternative", alternative, ALTERNATIVES))
        if name not in self.sheets:
            layout = LAYOUTS[name]
            raise InputError(
                f"the Trustees' files have no table titled {layout.title!r} "
                f"({layout.number} in the 2026 report) with rows that start with a year; "
                "add it, or give the whole workbook"
            )
        return self.sheets[name].table(alternative)


def read_trustees(*paths: PathLike) -> TrusteesReport:
    """Read one report from its single-year workbook, or from any number of its tables."""
    sheets: dict[str, Sheet] = {}
    if not paths:
        raise InputError("no Trustees' file was given")
    for path in paths:
        found = find_sheets(read_grids(path))
        if not found:
            raise InputError(
                f"{path}: no single-year table of a Trustees Report is here; "
                f"tables are found by titles such as {LAYOUTS['rates'].title!r}"
            )
        for name, sheet in found:
            first = sheets.setdefault(name, sheet)
            if first is not sheet and not first.frame.equals(sheet.frame):
                raise InputError(
                    f"{first.grid.source} and {sheet.grid.source} both hold "
                    f"{sheet.layout.title!r}, with different figures; give one of them"
                )
    report = TrusteesReport(sheets)
    _ = report.first_year  # refuses a mix of reports
    return report


def find_sheets(grids: Iterable[Grid]) -> list[tuple[str, Sheet]]:
    """The known tables among the grids, by title."""
    found: list[tuple[str, Sheet]] = []
    in_known_table = False
    for grid in grids:
        title = squeeze(title_of(grid))
        if not title:
            _check_years_first(grid)
        name = next((name for name, layout in LAYOUTS.items() if _fits(title, layout)), None)
        # A page may set the projection in a second table, with no caption of its own.
        continues = grid.page_text and title and in_known_table and not title.startswith("table")
        if continues and name in (None, found[-1][0]):
            name, first = found.pop()
            grid = _joined(first.grid, grid)
        if name:
            found.append((name, Sheet(grid, LAYOUTS[name])))
        if title:
            in_known_table = name is not None
    return found


def _check_years_first(grid: Grid) -> None:
    """A known table whose years were moved would otherwise pass for a list of contents."""
    text = squeeze(" ".join(map(row_text, grid.rows[:5])))
    if layout := next((layout for layout in LAYOUTS.values() if _fits(text, layout)), None):
        for column, cells in enumerate(zip(*grid.rows[:40], strict=True)):
            years = [year_of(text_of(cell)) or 0 for cell in cells]
            if any(1900 < year == after - 1 for year, after in pairwise(years)):
                raise InputError(
                    f"{grid.source}: the years of {layout.title!r} are in column "
                    f"{column_letters(column)}; put them first, and the columns as published"
                )


def _fits(title: str, layout: Layout) -> bool:
    sister = layout.unless and re.search(layout.unless, title)
    return squeeze(layout.title) in title and not sister


def _joined(first: Grid, second: Grid) -> Grid:
    builder = GridBuilder(first.source)
    for row, line in zip(first.rows + second.rows, first.lines + second.lines, strict=True):
        builder.add(list(row), line)
    return builder.grid(page_text=first.page_text)
