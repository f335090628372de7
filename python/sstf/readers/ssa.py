"""SSA's files of population, death probabilities and period life tables.

Each gives rows sorted by `year`, `sex` ("female", "male") and `age`.
"""

import re

import polars as pl

from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.readers.columns import Table
from sstf.readers.decoding import PathLike
from sstf.readers.grid import text_of
from sstf.readers.tidy import (
    amounts,
    by_sex,
    check_rows,
    keys,
    open_period_table,
    sex_of,
    years_and_ages,
)

_STATUSES = {
    "tot": "population",
    "sin": "single",
    "mar": "married",
    "wid": "widowed",
    "div": "divorced",
}


def read_population(path: PathLike) -> pl.DataFrame:
    """SSPopJul or SSPopDec: `population`, `single`, `married`, `widowed`, `divorced`, in persons.

    The last age is open. Only the file's name tells July from December; see `recognise`.
    """
    table = open_period_table(path)
    index = years_and_ages(table)
    parts = {}
    for sex in SEXES:
        parts[sex] = {
            name: amounts(table, table.index(f"{sex[0]}_{code}"), whole=True)
            for code, name in _STATUSES.items()
        }
        _check_total(table, f"{sex[0]}_tot", *parts[sex].values())
    if "total" in table.names:
        total = amounts(table, table.index("total"), whole=True)
        _check_total(table, "total", total, *(parts[sex]["population"] for sex in SEXES))
    return by_sex(index, parts)


def read_death_probabilities(path: PathLike) -> pl.DataFrame:
    """DeathProbsE, a row a year and a column an age: `q`, the chance of dying within the year."""
    table = open_period_table(path)
    sex = sex_of(table, path)
    years = keys(table, "year")
    check_rows(table, years.to_frame())
    columns = [j for j, name in enumerate(table.names) if name and name != "year"]
    frames = []
    for age, column in enumerate(columns):
        if not re.fullmatch(rf"0*{age}\+?", table.names[column]):
            raise InputError(
                f"{table.grid.where(table.header, column)}: the heading is "
                f"{table.names[column]!r}, not {age}; the ages must run from 0 in steps of one"
            )
        q = amounts(table, column, at_most=1)
        frames.append(years.to_frame().with_columns(age=pl.lit(age, pl.Int64), q=q))
    if not frames:
        raise InputError(f"{path}: there is no column of ages beside the years")
    frame = pl.concat(frames)
    return by_sex(frame, {sex: {"q": frame["q"]}})


def read_life_table(path: PathLike) -> pl.DataFrame:
    """PerLifeTables: `q`, the chance of dying within the year, and `life_expectancy`."""
    table = open_period_table(path)
    sex = sex_of(table, path)
    index = years_and_ages(table, "x" if "x" in table.names else "age")
    columns = {
        "q": amounts(table, table.index("q(x)"), at_most=1),
        "life_expectancy": amounts(table, table.index("e(x)"), at_most=150),
    }
    return by_sex(index, {sex: columns})


def _check_total(table: Table, name: str, total: pl.Series, *parts: pl.Series) -> None:
    summed = pl.DataFrame({str(n): part for n, part in enumerate(parts)}).sum_horizontal()
    wrong = (total - summed).abs() > len(parts)  # each part is rounded to a person
    if wrong.any():
        position = wrong.arg_true()[0]
        cause = f"is not the sum of its parts, {text_of(summed[position])}; correct the row"
        raise table.refuse(position, table.index(name), cause)
