"""The columns by age that Lee's models fit: from an agency's file, and which ages to keep."""

import re
from collections.abc import Sequence
from os import PathLike

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sstf.base.ages import OPEN_AGE, close_rates, death_probabilities
from sstf.base.arrays import Floats
from sstf.base.drivers import MORTALITY_GROUP_STARTS, SEXES
from sstf.base.errors import InputError
from sstf.estimation.options import KINDS_BY_AGE, Options
from sstf.readers.by_age import ByAge, read_by_age
from sstf.readers.names import column_name
from sstf.readers.vital_rates import VitalRates, read_vital_rates


def agency_rates(
    history: object,
    kind: str,
    columns: Sequence[str] | None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> VitalRates | None:
    """The rates of an agency's file, if the history is one and the kind is one of Lee's."""
    if kind in KINDS_BY_AGE and isinstance(history, str | PathLike):
        return read_vital_rates(history, tuple(columns or ()), sheet, decimal)
    return history if isinstance(history, VitalRates) else None


def columns_by_age(given: VitalRates, options: Options) -> pl.DataFrame:
    """A row a year and a column an age, named 0, 1, ..., or male_0, ... for several sexes."""
    if given.births != (options.kind == "lee_fertility"):
        holds, kind = ("birth", "lee_fertility") if given.births else ("death", "lee_carter")
        raise InputError(f"{given.source} holds {holds} rates; fit them as a {kind}")
    sexes = _sexes(given, options.columns)
    grouped = options.drivers == ("mortality_improvement",) and not given.births
    if grouped and (set(sexes) != set(SEXES) or options.last_age is not None):
        raise InputError(
            f"mortality_improvement needs both sexes at all ages, in one file; for {given.source} "
            "leave out the driver, or else the column and the last age"
        )
    columns: dict[str, Floats] = {}
    for sex in sexes:
        rows = given.rows.filter(sex=sex).drop("sex")
        rates = read_by_age(rows, given.source, by_sex=False)
        by_age = _groups(rates) if grouped else _single_ages(rates, options, given.births)
        prefix = f"{sex}_" if len(sexes) > 1 else ""
        columns |= {f"{prefix}{age}": values for age, values in by_age.items()}
    return pl.DataFrame({"year": rates.years, **columns}).fill_nan(None)


def up_to_age(names: tuple[str, ...], last_age: int | None) -> tuple[str, ...]:
    """The columns whose first age, which is in their name, is at most ``last_age``."""
    if last_age is None:
        return names
    ages = _ages(names)
    if ages is None or min(ages) > last_age:
        raise InputError(
            f"the last age is {last_age}, but the columns start with {names[0]!r}; each needs its "
            "first age in its name, like age_15, and some must be younger than that"
        )
    return tuple(name for name, age in zip(names, ages, strict=True) if age <= last_age)


def drop_oldest(names: Sequence[str], faulty: NDArray[np.bool_], kind: str) -> str:
    """The advice to drop the oldest ages, if the faulty columns are among them; else empty."""
    ages = _ages(names) if kind in KINDS_BY_AGE and faulty.any() else None
    if ages is None:
        return ""
    first = int(np.array(ages)[faulty].min())
    younger = [age for age in ages if age < first]
    # Past these ages a missing or zero rate comes of too few people, or too few births.
    if first < (45 if kind == "lee_fertility" else 85) or not younger:
        return ""
    return (
        f"drop the oldest ages, from {first}, where rates rest on few people: give "
        f"--last-age {max(younger)} (in Python, last_age={max(younger)})"
    )


def _ages(names: Sequence[str]) -> list[int] | None:
    ages = [int(found[0]) for name in names if (found := re.search(r"\d{1,3}", name))]
    return ages if len(ages) == len(names) else None


def _sexes(given: VitalRates, columns: Sequence[str] | None) -> list[str]:
    held = given.rows["sex"].unique().sort().to_list()
    if not columns:
        return [sex for sex in SEXES if sex in held] or held
    asked = [column_name(column).removesuffix("s") for column in columns]
    if len(held) == 1 and asked == ["asfr" if given.births else "mx"]:
        return held
    for column, sex in zip(columns, asked, strict=True):
        if sex not in held:
            raise InputError(
                f"{given.source}: the column {column!r} should pick a sex, and by its headings, "
                f"title and name the file has {', '.join(held)}; give that, or leave it out"
            )
    return list(dict.fromkeys(asked))


def _single_ages(rates: ByAge, options: Options, births: bool) -> dict[int, Floats]:
    values, ages = rates.values[:, 0], rates.ages
    if births:
        # The youngest and oldest mothers may have no births in any year of the sample.
        years = np.array(rates.years)
        sample = (years >= (options.first_year or 0)) & (years <= (options.last_year or years[-1]))
        if (bearing := np.flatnonzero((values[sample] > 0).any(axis=0))).size:
            ages = range(bearing[0], bearing[-1] + 1)
    elif options.last_age is None and ages[0] <= OPEN_AGE < ages[-1]:
        values, ages = _closed(values), range(ages[0], OPEN_AGE + 1)
    return {age: values[:, age] for age in ages}


def _closed(values: Floats) -> Floats:
    """One group from 100, which has no rate in a year when nobody was 100."""
    closed = close_rates(values)
    unobserved = ~(values[:, OPEN_AGE:] > 0).any(axis=1) | np.isnan(values[:, OPEN_AGE])
    closed[unobserved, OPEN_AGE] = values[unobserved, OPEN_AGE]
    return closed


def _groups(rates: ByAge) -> dict[int, Floats]:
    """Each group's deaths over its person-years, in each year's life table."""
    if rates.ages[0] > 0 or rates.ages[-1] < OPEN_AGE:
        raise InputError(
            f"{rates.name} runs from age {rates.ages[0]} to {rates.ages[-1]}, but the groups of "
            f"mortality_improvement need every age from 0 to {OPEN_AGE}; leave out the driver"
        )
    central = close_rates(rates.values[:, 0])
    dying = death_probabilities(central)
    dying[:, OPEN_AGE] = 1
    alive = np.cumprod(np.insert(1 - dying[:, :-1], 0, 1, axis=1), axis=1)
    lived = alive * (1 - dying / 2)
    lived[:, OPEN_AGE] = alive[:, OPEN_AGE] / np.maximum(central[:, OPEN_AGE], 1e-9)
    deaths, years = (
        np.add.reduceat(part, MORTALITY_GROUP_STARTS, axis=1) for part in (alive * dying, lived)
    )
    return dict(zip(MORTALITY_GROUP_STARTS, (deaths / years).T, strict=True))
