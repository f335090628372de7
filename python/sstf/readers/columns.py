"""Read the columns of a plain table, settling what their numbers mean."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sstf.base.errors import InputError
from sstf.readers.grid import Cell, Grid, column_letters, row_text, text_of
from sstf.readers.names import DATE_NAMES, age_of, column_name, is_date, open_end, year_of
from sstf.readers.numbers import Spelling, is_missing, marks_shown, spelling

_FOOTNOTE = re.compile(r"[(\[]?([a-z])[)\].:/]?\s+[^\W\d]", re.IGNORECASE)
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")
_TWO_WAYS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass
class Table:
    """The rows of a grid that hold data, under their headings."""

    grid: Grid
    header: int
    body: list[int]
    decimal: str | None = None

    @cached_property
    def names(self) -> list[str]:
        """A name for each column of the grid; empty where there is no heading."""
        names = [column_name(text_of(cell)) for cell in self.grid.rows[self.header]]
        return names if "year" in names else ["year" if n in DATE_NAMES else n for n in names]

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            positions.setdefault(name, []).append(column)
        return positions

    @cached_property
    def title(self) -> str:
        """All that stands above the headings."""
        return " ".join(row_text(row) for row in self.grid.rows[: self.header]).strip()

    def index(self, name: str) -> int:
        """The position of the one column of this name."""
        found = self._positions.get(name, [])
        where = self.grid.where(self.header)
        if not found:
            headings = ", ".join(filter(None, self.names[:20]))
            raise InputError(f"{where}: a column headed {name!r} is needed, beside {headings}")
        if len(found) > 1:
            letters = " and ".join(map(column_letters, found))
            raise InputError(f"{where}: columns {letters} are both named {name!r}; rename one")
        return found[0]

    def refuse(self, position: int, column: int, cause: str) -> InputError:
        """The error for the cell of a column in the data row at this position."""
        row = self.body[position]
        cell = text_of(self.grid.rows[row][column])
        found = repr(cell[:60]) if cell else "the empty cell"
        return InputError(f"{self.grid.where(row, column, self.names[column])}: {found} {cause}")

    def cells(self, column: int) -> list[Cell]:
        """The cells of a column, as they stand."""
        return [self.grid.rows[i][column] for i in self.body]

    def labels(self, column: int) -> list[str]:
        """The cells of a column, as text."""
        return [cell if isinstance(cell, str) else text_of(cell) for cell in self.cells(column)]

    def is_words(self, column: int) -> bool:
        """Whether a column has text in it and nothing that starts like a number or an error."""
        labels = [label for label in self.labels(column) if not is_missing(label)]
        return bool(labels) and not any(re.match(r"#|\W*\w?\d", x) for x in labels)

    def keys(self, column: int) -> list[int]:
        """A column of years or ages. An open age such as 100+ counts as its first year."""
        labels = self.labels(column)
        what, parse = ("year", year_of) if self.names[column] == "year" else ("age", age_of)
        keys = {}
        for label in dict.fromkeys(labels):
            if (key := parse(label)) is None:
                raise self.refuse(labels.index(label), column, f"is not a single {what}")
            keys[label] = key
        for label, cause in clashes(what, keys):
            raise self.refuse(labels.index(label), column, cause)
        return [keys[label] for label in labels]

    def numbers(
        self, column: int, *, complete: bool = False, fraction: bool = False, whole: bool = False
    ) -> list[float | None]:
        """A column of numbers, with None for those that are missing.

        `complete` refuses missing values. `fraction` reads 5% as 0.05 rather than 5. `whole`
        says that the column holds counts, so that 1,234 or 1.234 can only be in the thousands.
        """
        cells = self.cells(column)
        texts = {cell for cell in cells if isinstance(cell, str)}
        if all(map(_PLAIN.fullmatch, texts)) and not any(map(_TWO_WAYS.fullmatch, texts)):
            return [float(cell) for cell in cells]
        read: dict[Cell, Spelling] = {}
        for position, cell in enumerate(cells):
            if is_missing(cell):
                if complete:
                    raise self.refuse(position, column, "gives no value; every row needs one")
            elif isinstance(cell, str) and cell not in read:
                read[cell] = self._spelling(cell, position, column)
        if not fraction:
            self._check_percent(cells, read, column)
        mark = self._mark(cells, read, column, whole)
        values: dict[Cell, float] = {}
        for cell, found in read.items():
            if mark not in found.values:
                cause = f"is not a number with a decimal {_MARK_NAMES[mark]}, as others here are"
                raise self.refuse(cells.index(cell), column, f"{cause}; use one decimal mark")
            value = found.values[mark]
            values[cell] = float(value.scaleb(-2) if fraction and found.percent else value)
            if not math.isfinite(values[cell]):
                raise self.refuse(cells.index(cell), column, "is too large")
        return [values.get(cell) if isinstance(cell, str) else cell for cell in cells]

    def _spelling(self, cell: str, position: int, column: int) -> Spelling:
        found = spelling(cell)
        if found is None:
            raise self.refuse(position, column, "is not a number; correct it")
        # Without a footnote the letter may be a unit (5k) or a slip (1O).
        if not self._footnotes.issuperset(found.letters):
            raise self.refuse(position, column, "has a letter that no footnote explains; remove it")
        return found

    @cached_property
    def _footnotes(self) -> set[str]:
        below = map(row_text, self.grid.rows[self.body[-1] + 1 :])
        return {note[1].lower() for note in map(_FOOTNOTE.match, below) if note}

    def _check_percent(self, cells: list[Cell], read: dict[Cell, Spelling], column: int) -> None:
        if not any(found.percent for found in read.values()):
            return
        for position, cell in enumerate(cells):
            found = read.get(cell)
            bare = any(found.values.values()) and not found.percent if found else cell != 0
            if bare and not is_missing(cell):
                cause = "has no percent sign, but others in its column do; give all or none one"
                raise self.refuse(position, column, cause)

    def _mark(self, cells: list[Cell], read: dict[Cell, Spelling], column: int, whole: bool) -> str:
        """The decimal mark: as given, or as the column, the file or its delimiter shows."""
        if self.decimal:
            return self.decimal
        if shown := marks_shown(read.values()):
            return shown.most_common(1)[0][0]
        doubtful = [cell for cell, found in read.items() if len(set(found.values.values())) > 1]
        if not doubtful:
            return "."
        seen = "," if "," in text_of(doubtful[0]) else "."
        if len(self._marks_in_file) == 1:
            return next(iter(self._marks_in_file))
        if whole:
            return "." if seen == "," else ","
        # Beside 987, the number 1.234 looks like thousands whatever the delimiter suggests.
        hundreds = any(re.fullmatch(r"-?\d{3}", text_of(cell)) for cell in cells)
        if self.grid.delimiter == "," and not self._marks_in_file:
            return "."
        if seen == ("," if self.grid.delimiter == ";" else ".") and not hundreds:
            return seen
        small, large = sorted(read[doubtful[0]].values.values(), key=abs)
        raise self.refuse(
            cells.index(doubtful[0]),
            column,
            f"may mean {small} or {large}, and nothing else in the file tells which; "
            "save it without thousands separators, or with another number of decimals",
        )

    @cached_property
    def _marks_in_file(self) -> Counter[str]:
        texts = {c for i in self.body for c in self.grid.rows[i] if isinstance(c, str)}
        # A workbook's percentages were spelled by its reader, not by the user.
        return marks_shown(spelling(t) for t in texts if not (self.grid.sheet and t.endswith("%")))


def clashes(what: str, keys: dict[str, int]) -> Iterator[tuple[str, str]]:
    """The labels of a column of years or ages that cannot stand with the others, and why."""
    return (_shared_years if what == "year" else _overlapping_ages)(keys)


def _shared_years(years: dict[str, int]) -> Iterator[tuple[str, str]]:
    dates: dict[int, str] = {}
    for label, year in years.items():
        if is_date(label) and dates.setdefault(year, label) != label:
            yield label, "is one of several dates a year; give annual figures"


def _overlapping_ages(ages: dict[str, int]) -> Iterator[tuple[str, str]]:
    """An open group amid single ages would be a subtotal, and 1- may be meant as -1."""
    ends = {"+": max(ages.values()), "-": min(ages.values())}
    for label, age in ages.items():
        if age != ends.get(open_end(label), age):
            yield label, "overlaps other ages; give single ages"
