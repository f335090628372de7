"""One table of a Trustees Report: its sections, headings and footnotes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product, takewhile

import polars as pl

from sstf.base.errors import InputError
from sstf.readers.grid import Cell, Grid, row_text, text_of
from sstf.readers.names import year_of
from sstf.readers.numbers import DASHES, is_missing, is_number, marks_shown, spelling
from sstf.readers.trustees_tables import Layout

_SECTIONS = {
    "historical(?:data)?": "history",
    "intermediate": "intermediate",
    "lowcost": "low-cost",
    "highcost": "high-cost",
    "scaledverylowearnings": "very_low",
    "scaledlowearnings": "low",
    "scaledmediumearnings": "medium",
    "scaledhighearnings": "high",
    "steadymaximumearnings": "maximum",
}
_PERIOD = re.compile(r"\d{4} ?(?:to|through|[-\u2010-\u2015]) ?(?:\d{4}|\d\d)(?![\d.,])")
_ABOUT_ZERO = re.compile(r"(?:between|greater than) \W{1,2}[\d.]+.* and |less than \$?[\d.]+", re.I)


def squeeze(text: str) -> str:
    """Letters and digits alone, so that titles compare however they are broken into lines."""
    return re.sub(r"[^a-z0-9]", "", text.lower())


def title_of(grid: Grid) -> str:
    """All that stands above the first row of a year; empty if there is no such row."""
    above = list(takewhile(lambda row: _year(row) is None, grid.rows[:40]))
    return " ".join(map(row_text, above)) if len(above) < len(grid.rows[:40]) else ""


@dataclass
class _Block:
    """Rows of years under one set of headings; several sections mean they stand side by side."""

    sections: list[str]
    headings: list[int]
    years: dict[int, int]  # by row


@dataclass
class Sheet:
    """A grid that is read by a layout."""

    grid: Grid
    layout: Layout
    _tables: dict[str, pl.DataFrame] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def report_year(self) -> int | None:
        """The year in the title, else the first projected year where that settles it."""
        text = f"{title_of(self.grid)} {self.grid.page_text}"
        stated = re.search(r"(\d{4}) (?:OASDI )?Trustees\W? Report", text, re.IGNORECASE)
        if stated:
            return int(stated[1])
        projected = self.frame.filter(section="intermediate")["year"]
        if projected.is_empty():
            return None
        # In a table of every fifth year, the first projected row need not be the report's year.
        self._check_single_years("intermediate")
        # The CPI is indexed to the report's year, and its table's projection starts earlier.
        if "adjusted_cpi" in self.layout.columns:
            projected = self.frame.filter(section="intermediate", adjusted_cpi=100)["year"]
        return int(projected[0]) if len(projected) else None

    def table(self, alternative: str) -> pl.DataFrame:
        """The history followed by one alternative."""
        if alternative not in self._tables:
            self._tables[alternative] = self._table(alternative)
        return self._tables[alternative]

    def _table(self, alternative: str) -> pl.DataFrame:
        if "normal_age" in self.layout.columns:
            if alternative != "intermediate":
                raise InputError("benefit examples are published for the intermediate case only")
            return self.frame.rename({"section": "earner"})
        if alternative not in self.frame["section"]:
            raise InputError(f"{self.grid.source}: the table has no {alternative} projection")
        self._check_single_years(alternative)
        table = self._with_history(alternative)
        years = table["year"].to_list()
        span = re.search(r"Years \d{4}\W(\d{4})", title_of(self.grid), re.IGNORECASE)
        if span and years[-1] < int(span[1]):
            raise InputError(
                f"{self.grid.source}: the {alternative} figures end in {years[-1]}, but the title "
                f"says {span[1]}; the file may be cut short"
            )
        return table.drop("section")

    def _with_history(self, alternative: str) -> pl.DataFrame:
        return self.frame.filter(pl.col("section").is_in(["history", alternative]))

    def _check_single_years(self, alternative: str) -> None:
        years = self._with_history(alternative)["year"]
        jumps = [(before, year) for before, year in pairwise(years) if year != before + 1]
        if not jumps:
            return
        fifths = [(before, year) for before, year in jumps if year - before == 5 and year % 5 == 0]
        before, year = (fifths or jumps)[0]
        cause = f"year {year} follows {before} in the {alternative} figures"
        if fifths:
            cause = f"the rows are five years apart, as in the printed report ({cause})"
        raise InputError(
            f"{self.grid.source}: {cause}; give the single-year table, with every year once"
        )

    @cached_property
    def frame(self) -> pl.DataFrame:
        """Every row, with its section."""
        names = list(self.layout.columns)
        if unit := re.search(r"\bin (?:millions|trillions)", title_of(self.grid).lower()):
            raise InputError(
                f"{self.grid.source}: the figures are {unit[0]}; "
                "persons must be in thousands and dollars in billions"
            )
        records = []
        for block in self._blocks():
            columns = self._columns(block)
            for part, section in enumerate(block.sections):
                own = columns[part * len(names) : (part + 1) * len(names)]
                for row, year in block.years.items():
                    values = [self._value(row, *pair) for pair in zip(own, names, strict=True)]
                    records.append((year, section, *values))
        if not records:
            raise InputError(f"{self.grid.source}: the table has no rows that start with a year")
        schema = {"year": pl.Int64, "section": pl.String} | dict.fromkeys(names, pl.Float64)
        return pl.DataFrame(records, schema=schema, orient="row")

    def _blocks(self) -> Iterator[_Block]:
        block = _Block([], [], {})
        above: list[int] = []
        for index, row in enumerate(self.grid.rows):
            year = _year(row)
            if year is None:
                above.append(index)
                continue
            self._check_no_figures(above)
            sections = [name for i in above for name in _sections(self.grid.rows[i])]
            if sections:
                if block.years:
                    yield block
                headings = [i for i in above if _has_several(self.grid.rows[i])]
                block = _Block(sections, above if headings else block.headings, {})
            elif not block.sections:
                raise InputError(
                    f"{self.grid.where(index)}: no label above this row says whether it is "
                    "'Historical data', 'Intermediate', 'Low-cost' or 'High-cost'"
                )
            elif above:
                raise self._not_a_year(above[0])
            block.years[index] = year
            above = []
        self._check_no_figures(above[:1])  # further down, a summary may follow the years
        if block.years:
            yield block

    def _check_no_figures(self, rows: list[int]) -> None:
        for row in rows:
            if sum(map(is_number, self.grid.rows[row])) > 1:
                raise self._not_a_year(row)

    def _not_a_year(self, row: int) -> InputError:
        found = row_text(self.grid.rows[row])[:40]
        if period := _PERIOD.match(found):
            return InputError(
                f"{self.grid.where(row)}: the rows are periods of years, such as {period[0]!r}, as "
                "in the printed report; give the single-year table, with every year once"
            )
        return InputError(f"{self.grid.where(row)}: {found!r} does not start with a year")

    def _columns(self, block: _Block) -> list[int]:
        """The columns that hold figures, once their headings are seen to be the expected ones."""
        rows = self.grid.rows
        filled = [j for j in range(len(rows[0])) if any(rows[i][j] != "" for i in block.years)][1:]
        expected = list(self.layout.columns.items()) * len(block.sections)
        if len(filled) != len(expected):
            raise InputError(
                f"{self.grid.where(next(iter(block.years)))}: {self.layout.title!r} has "
                f"{len(filled)} columns of figures, not {len(expected)}; "
                f"they must be {', '.join(self.layout.columns)}"
            )
        place = next(iter(block.years))
        # A title may span every column of a web table, and so name every heading.
        above = [rows[i] for i in block.headings if rows[i][0] == "" or _has_several(rows[i])]
        for column, (name, pattern) in zip(filled, expected, strict=True):
            heading = row_text([row[column] for row in above])
            if not re.search(pattern, squeeze(heading)):
                raise InputError(
                    f"{self.grid.where(place, column)}: the heading {heading!r} is not that of "
                    f"{name}; the columns must be {', '.join(self.layout.columns)}"
                )
        groups, count = self.layout.groups, len(self.layout.columns)
        for part, (index, group) in product(range(len(block.sections)), enumerate(groups)):
            width = count // len(groups)
            own = filled[part * count + index * width :][:width]
            heading = " ".join(row_text(row[own[0] : own[-1] + 1]) for row in above)
            if not re.search(rf"\b(?:{group})[a-z]?\b", heading.lower()):
                named = ", ".join(repr(group.partition("|")[0]) for group in groups)
                raise InputError(
                    f"{self.grid.where(place, own[0])}: the columns must stand under the headings "
                    f"{named}, in that order"
                )
        return filled

    @cached_property
    def _footnotes(self) -> dict[str, str]:
        lines = [row_text(row) for row in self.grid.rows] + self.grid.page_text.split("\n")
        notes = (re.fullmatch(r"([a-z])[.)]? (\w.*)", line, re.IGNORECASE) for line in lines)
        return {note[1].lower(): note[2] for note in notes if note}

    @cached_property
    def _mark(self) -> str:
        """The decimal mark, which may be a comma in a sheet that was saved as text."""
        if not self.grid.delimiter:
            return "."
        texts = [text_of(cell) for row in self.grid.rows if _year(row) for cell in row]
        if shown := marks_shown(map(spelling, texts)):
            return shown.most_common(1)[0][0]
        # Only the tables of whole thousands show no mark, so a point there separates thousands.
        return "," if any(re.search(r"\d\.\d", text) for text in texts) else "."

    def _value(self, row: int, column: int, name: str) -> float | None:
        cell = self.grid.rows[row][column]
        if not isinstance(cell, str):
            return cell
        if cell and is_missing(cell):
            return 0.0 if self.layout.dash_is_zero and cell in DASHES else None
        if age := re.fullmatch(r"(\d\d):(\d\d?)", cell):
            return int(age[1]) + int(age[2]) / 12
        note = self._footnotes.get(cell.lower().strip("()[]"), "")
        if _ABOUT_ZERO.match(note):
            return 0.0
        if "depleted" in note.lower():
            return None
        read = spelling(cell)
        if read and self._mark in read.values and set(read.letters) <= self._footnotes.keys():
            return float(read.values[self._mark])
        cause = f"its footnote ({note[:60]!r}) gives no value" if note else "it is not a number"
        raise InputError(f"{self.grid.where(row, column, name)}: cannot read {cell!r}: {cause}")


def _year(row: list[Cell]) -> int | None:
    first = next((cell for cell in row if cell != ""), "")
    year = year_of(text_of(first).rstrip(" .")) or 0  # printed tables have dot leaders
    return year if 1900 < year < 2500 else None


def _has_several(row: list[Cell]) -> bool:
    return len(set(row) - {""}) > 1


def _sections(row: list[Cell]) -> list[str]:
    labels = dict.fromkeys(squeeze(text_of(cell)) for cell in row if cell != "")
    return [
        name
        for label in labels
        for pattern, name in _SECTIONS.items()
        if re.fullmatch(f"{pattern}[a-z]?", label)
    ]
