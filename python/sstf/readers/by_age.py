"""Values by year, sex and single age, from a frame or an array."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.readers.frames import as_array, as_frame

OLDEST = 130
_SEX_NAMES = {
    "male": 0,
    "males": 0,
    "men": 0,
    "m": 0,
    "female": 1,
    "females": 1,
    "women": 1,
    "f": 1,
}


@dataclass(frozen=True)
class ByAge:
    """``values`` are [year, sex, age] from age 0, zero below ``ages`` and NaN where missing.

    Without sexes that axis has one place. ``years`` is None for an array, and for a frame that has
    no years; one that ``varies`` then starts in the first projected year.
    """

    name: str
    values: Floats
    ages: range
    years: list[int] | None
    varies: bool

    def last_year(self, first: int) -> int:
        """The last year of values that vary."""
        return self.years[-1] if self.years else first + len(self.values) - 1

    def with_values(self, values: Floats) -> Self:
        """The same places with other values."""
        return replace(self, values=values)

    def during(self, years: range) -> Self:
        """The values of just these years."""
        if not self.varies:
            return self.with_values(np.repeat(self.values, len(years), axis=0))
        given = self.years or range(years[0], years[0] + len(self.values))
        rows = {year: row for row, year in enumerate(given)}
        for year in years:
            if year not in rows:
                raise InputError(
                    f"{self.name} has nothing for {year}; give every year from {years[0]} to "
                    f"{years[-1]}, or leave out the year for values that hold throughout"
                )
        return replace(self, values=self.values[[rows[year] for year in years]], years=list(years))

    def refuse(self, wrong: NDArray[np.bool_], rule: str) -> None:
        """Raise for the first value that is wrong, if any is."""
        if not wrong.any():
            return
        row, sex, age = np.argwhere(wrong)[0].tolist()
        value = self.values[row, sex, age]
        found = "missing" if np.isnan(value) else f"{value:g}"
        raise InputError(f"{self.name} is {found} at {self.place(row, sex, age)}; {rule}")

    def place(self, row: int, sex: int, age: int) -> str:
        """A position in words."""
        year = f"year {self.years[row]}, " if self.years else f"row {row}, " * self.varies
        return f"{year}{SEXES[sex]}, age {age}" if self.values.shape[1] == 2 else f"{year}age {age}"


def is_frame(data: object) -> bool:
    """Whether the data have named columns."""
    named = isinstance(data, Mapping | pl.DataFrame | pl.LazyFrame) or hasattr(data, "iloc")
    return named or bool(getattr(getattr(data, "dtype", None), "names", None))


def read_by_age(data: object, name: str, *, by_sex: bool = True) -> ByAge:
    """Read a frame with an ``age`` column, or an array whose last axis is the age."""
    if is_frame(data):
        return _from_frame(as_frame(data, name, text=["sex"]), name, by_sex)
    if data is None or isinstance(data, str | os.PathLike):
        raise InputError(
            f"{name} is {data!r}; give a frame or an array, such as one from polars.read_csv"
        )
    array = as_array(data, name)
    axes = 2 if by_sex else 1
    fits = array.ndim in (axes, axes + 1) and array.size and array.shape[-1] <= OLDEST + 1
    if not fits or (by_sex and array.shape[-2] != 2):
        layout = "sex, age" if by_sex else "age"
        raise InputError(
            f"{name} has shape {array.shape}; it should be [{layout}] or [year, {layout}], with "
            f"{'men and then women, and ' * by_sex}single ages from 0 to at most {OLDEST}"
        )
    ages = range(array.shape[-1])
    given = ByAge(name, array.reshape(-1, axes, len(ages)), ages, None, array.ndim > axes)
    given.refuse(np.isinf(given.values), "it should be a finite number")
    return given


def _from_frame(frame: pl.DataFrame, name: str, by_sex: bool) -> ByAge:
    if "age" not in frame.columns:
        raise InputError(
            f"{name} has no column (or pandas index) named age, only {', '.join(frame.columns)}"
        )
    frame = _long(frame, name, by_sex)
    age = frame["age"].to_numpy()
    if not len(age) or age.min() < 0 or age.max() > OLDEST:
        found = f"ages from {age.min()} to {age.max()}" if len(age) else "no rows"
        raise InputError(f"{name} has {found}; give single ages between 0 and {OLDEST}")
    varies = "year" in frame.columns
    years, row = np.unique(frame["year"] if varies else np.zeros_like(age), return_inverse=True)
    ages = range(int(age.min()), int(age.max()) + 1)
    values = np.zeros((len(years), 2 if by_sex else 1, ages.stop))
    places = (row, frame["sex"].to_numpy(), age)
    values[places] = frame["value"].to_numpy()
    given = ByAge(name, values, ages, years.tolist() if varies else None, varies)
    counts = np.zeros(values.shape, dtype=np.int64)
    counts[..., : ages.start] = 1
    np.add.at(counts, places, 1)
    if (counts != 1).any():
        place = np.argwhere(counts != 1)[0].tolist()
        problem = "several rows" if counts[tuple(place)] else "no row"
        raise InputError(
            f"{name} has {problem} for {given.place(*place)}; give one for each single age"
        )
    return given


def _long(frame: pl.DataFrame, name: str, by_sex: bool) -> pl.DataFrame:
    """The frame with its numbers in ``value``, and ``sex`` as 0 or 1."""
    keys = [column for column in ("year", "age") if column in frame.columns]
    rest = [column for column in frame.columns if column not in (*keys, "sex")]
    has_sex = "sex" in frame.columns
    if by_sex and not has_sex and set(rest) - {"total"} == set(SEXES):
        return pl.concat(
            frame.select(*keys, sex=pl.lit(index), value=sex) for index, sex in enumerate(SEXES)
        )
    if len(rest) != 1 or has_sex != by_sex:
        wanted = "male and female, or sex and one" if by_sex else "one"
        raise InputError(
            f"{name} has the columns {', '.join(frame.columns)}; beside age and year it should "
            f"have {wanted} column of values"
        )
    if not by_sex:
        return frame.select(*keys, sex=pl.lit(0), value=rest[0])
    labels = frame["sex"].str.strip_chars().str.to_lowercase()
    if unknown := set(labels.unique()) - set(_SEX_NAMES):
        raise InputError(f"{name} has the sex {min(unknown)!r}; write 'male' or 'female'")
    sex = labels.replace_strict(_SEX_NAMES, return_dtype=pl.Int64)
    return frame.select(*keys, sex=sex, value=rest[0])
