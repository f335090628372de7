"""The user's files, recognised, read and checked against each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from sstf.base.errors import InputError
from sstf.calibration.published import Published
from sstf.readers.decoding import PathLike
from sstf.readers.files import Opened, read_grids
from sstf.readers.recognise import Recognised, recognise
from sstf.readers.trustees import read_trustees

#: Over more years, the embedded age profiles would be too stale to carry forward.
MOST_YEARS_FORWARD = 15


@dataclass(frozen=True, eq=False)
class Source:
    """A demographic file and its rows."""

    file: Recognised
    rows: pl.DataFrame

    @property
    def name(self) -> str:
        """The file's name without its folder."""
        return Path(self.file.path).name

    @property
    def country(self) -> str:
        """Whose figures they are."""
        return self.file.country or "the United States"

    @property
    def years(self) -> list[int]:
        """The years that it has, in order."""
        return self.rows["year"].unique().sort().to_list()

    @property
    def span(self) -> str:
        """Its years in words."""
        first, last = self.years[0], self.years[-1]
        return f"{first} to {last}" if first < last else str(first)


@dataclass(frozen=True)
class Supplied:
    """All the files. ``first_year`` is the report's, or without one the embedded baseline's."""

    first_year: int
    report: Published | None
    sources: list[Source]

    def of_kind(self, *kinds: str) -> list[Source]:
        """The demographic files of some kinds."""
        return [source for source in self.sources if source.file.kind in kinds]


def read_files(paths: Sequence[PathLike], embedded_year: int) -> Supplied:
    """Read every file, refusing reports and alternatives that cannot go together."""
    tables, sources = [], []
    for path in {Path(path).resolve(): path for path in paths}.values():
        file = recognise(Opened(path, read_grids(path)))
        if file.kind == "trustees":
            tables.append(file.path)
        else:
            # With the bare path, so that the file's cells can be freed.
            sources.append(Source(replace(file, path=path), file.read()))
    report = Published(read_trustees(*tables)) if tables else None
    first = report.years[0] if report else embedded_year
    if not embedded_year <= first <= embedded_year + MOST_YEARS_FORWARD:
        raise InputError(
            f"{tables[0]} is of the {first} report, but this sstf holds the beneficiaries of the "
            f"end of {embedded_year - 1}, and can only carry them forward; give a report of "
            f"{embedded_year} to {embedded_year + MOST_YEARS_FORWARD}"
        )
    for source in sources:
        _check(source.file, first)
    return Supplied(first, report, sources)


def _check(file: Recognised, first_year: int) -> None:
    if file.alternative not in (None, "intermediate"):
        raise InputError(
            f"{file.path} is of the {file.alternative} alternative; give the intermediate one "
            "(Alt2), from which all three start"
        )
    if file.report_year and file.report_year > first_year:
        raise InputError(
            f"{file.path} is of the {file.report_year} report, but the funds and assumptions would "
            f"be those of {first_year}; give the {file.report_year} single-year workbook with it"
        )


def best(sources: Sequence[Source], rank: Callable[[Source], tuple[int, ...]], what: str) -> Source:
    """The source that ranks highest. Equals must agree, as nothing says which was meant."""
    top = max(sources, key=rank)
    for other in sources:
        if rank(other) == rank(top) and not other.rows.equals(top.rows):
            raise InputError(
                f"{top.file.path} and {other.file.path} both give {what}, with different figures; "
                "give one of them"
            )
    return top
