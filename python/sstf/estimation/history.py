"""A checked, ordered and transformed sample."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sstf.base.arrays import Floats
from sstf.base.errors import InputError, unknown_name
from sstf.estimation.options import Options
from sstf.models.effects import Transform
from sstf.readers.names import column_name

Integers = NDArray[np.int64]
T = TypeVar("T")

#: The fewest observations of any fit, and the fewest for each coefficient of an equation.
FEWEST, FEWEST_A_COEFFICIENT = 10, 3


@dataclass(frozen=True)
class History:
    """Series in order of time, with cut years taken out and NaN in missing ones.

    ``periods`` counts years, or quarters from the year 0. Undated rows are the years 1, 2, ....
    """

    names: tuple[str, ...]
    periods: Integers
    observed: Floats
    transforms: tuple[Transform, ...]
    periods_a_year: int = 1
    dated: bool = True

    def __post_init__(self) -> None:
        self.require(int(self.present.sum()), 0, "any fit")
        for column, transform in enumerate(self.transforms):
            name, series = self.names[column], self.observed[:, column]
            lower, upper = transform.domain
            for row in np.flatnonzero((series <= lower) | (series >= upper)):
                rule = f"between {lower:g} and {upper:g}" if upper < np.inf else f"above {lower:g}"
                raise InputError(
                    f"{self.quote(row, column)}, but the {transform.kind} "
                    f"transform needs values strictly {rule}; correct the value, list the year as "
                    "missing, or use another transform"
                )
            for row in np.flatnonzero(abs(series) > 1e100):
                raise InputError(
                    f"{self.quote(row, column)}, which is too large to fit; "
                    "correct the value or list the year as missing"
                )
            if np.nanstd(series) <= 1e-12 * np.nanmax(abs(series)):
                raise InputError(
                    f"{name} is constant at {series[0]:g} in {self.span}, so there is no variation "
                    "to estimate; check the column and the years"
                )

    @cached_property
    def values(self) -> Floats:
        """The transformed series, as [periods, series]."""
        pairs = zip(self.transforms, self.observed.T, strict=True)
        return np.column_stack([transform.forward(series) for transform, series in pairs])

    @property
    def present(self) -> NDArray[np.bool_]:
        """Which rows are not missing. The first and the last never are."""
        return np.asarray(~np.isnan(self.observed[:, 0]))

    @property
    def years(self) -> Integers:
        """The year of each row."""
        return self.periods // self.periods_a_year

    @property
    def span(self) -> str:
        """The first and last period, for messages."""
        return f"{self.label(0)} to {self.label(-1)}"

    def label(self, row: int | np.integer) -> str:
        """The period of a row, for messages."""
        return period_label(int(self.periods[row]), self.periods_a_year, self.dated)

    def quote(self, row: int | np.integer, column: int | np.integer) -> str:
        """A value with its series and period, for messages."""
        return f"{self.names[column]} is {self.observed[row, column]:g} in {self.label(row)}"

    def time_columns(self) -> dict[str, Integers]:
        """`year`, and `quarter` where there are quarters."""
        quarter = {"quarter": self.periods % 4 + 1} if self.periods_a_year == 4 else {}
        return {"year": self.years, **quarter}

    def in_own_units(self, values: Floats) -> Floats:
        """Undo the transforms of [rows, series]."""
        pairs = zip(self.transforms, values.T, strict=True)
        return np.column_stack([transform.inverse(series) for transform, series in pairs])

    def require_one(self, kind: str) -> None:
        """Refuse several series, for a kind that takes one."""
        if len(self.names) > 1:
            raise InputError(
                f"the kind {kind!r} fits one series, but there are {len(self.names)} "
                f'({listed(self.names)}); name one column, or fit them together as a "var"'
            )

    def constrained_mean(self, options: Options) -> Floats | None:
        """The long-run means that the user gave, transformed."""
        if options.mean is None:
            return None
        given = options.mean if isinstance(options.mean, dict) else {None: options.mean}
        means = []
        for name, mean, transform in zip(
            self.names, by_column("mean", given, self.names), self.transforms, strict=True
        ):
            if mean is None:
                raise InputError(f"mean gives no value for {name}; give one for every column")
            lower, upper = transform.domain
            if not lower < mean < upper:
                raise InputError(
                    f"the mean of {name} is {mean:g}, outside the {transform.kind} transform's "
                    f"range of {lower:g} to {upper:g}; give it in the series' own units"
                )
            means.append(transform.forward(mean))
        return np.array(means)

    def require(self, observations: int, coefficients: int, model: str, more: int = 0) -> None:
        """Refuse a sample too short for an equation with this many coefficients."""
        needed = max(FEWEST, FEWEST_A_COEFFICIENT * coefficients, more)
        if observations < needed:
            fix = "give more years" + (", or fit a smaller model" if needed > FEWEST else "")
            raise InputError(
                f"the history of {listed(self.names)} is too short: {self.span} gives "
                f"{observations} usable observations, and {model} needs {needed}; {fix}"
            )

    def last(self, rows: int) -> Floats:
        """The last transformed values, from which a process continues."""
        tail = self.values[len(self.values) - rows :]
        for row in np.flatnonzero(np.isnan(tail[:, 0])):
            raise InputError(
                f"continuing from history needs the last {rows} values, but "
                f"{self.label(row - rows)} is missing; keep that year, or start at zero"
            )
        return tail


def listed(names: Sequence[str]) -> str:
    """Names for a message; a long list is cut short."""
    return ", ".join(names if len(names) <= 5 else (*names[:2], "...", names[-1]))


def by_column(key: str, given: Mapping[Any, T], names: Sequence[str]) -> list[T | None]:
    """Each column's value of an option, in which the key None stands for all."""
    named = {column_name(name): value for name, value in given.items() if name is not None}
    for name in named:
        if name not in names:
            raise InputError(f"{key}: {unknown_name('column', name, names)}")
    return [named.get(name, given.get(None)) for name in names]


def period_label(period: int, per_year: int, dated: bool) -> str:
    """A year, a quarter or a month, for messages."""
    if per_year == 12:
        return f"{period // 12}-{period % 12 + 1:02}"
    if per_year == 4:
        return f"{period // 4} Q{period % 4 + 1}"
    return str(period) if dated else f"year {period}"
