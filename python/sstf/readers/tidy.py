"""What the readers of demographic files share: columns of amounts, sexes and checks on rows."""

import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.readers.columns import Table
from sstf.readers.decoding import PathLike
from sstf.readers.files import Opened, choose_grid, read_grids
from sstf.readers.grid import text_of
from sstf.readers.headings import find_table
from sstf.readers.names import column_name

_COHORT_HEADINGS = {"cohort", "birth", "birth_year", "year_of_birth"}
_COHORT_TITLE = re.compile(r"cohort|lexis triangle|years? of birth|birth years?", re.IGNORECASE)


def open_table(path: PathLike) -> Table:
    """The one table of a file."""
    if not isinstance(path, Opened):
        return find_table(choose_grid(read_grids(path), path))
    path.table = path.table or find_table(choose_grid(path.grids, path))
    return path.table


def open_period_table(path: PathLike) -> Table:
    """The same, refusing a table by cohort, whose years of birth would pass for calendar years."""
    table = open_table(path)
    # SSA's only mark is the word Birth in the cell above Year.
    above = (column_name(text_of(cell)) for row in table.grid.rows[: table.header] for cell in row)
    if _COHORT_HEADINGS.intersection([*above, *table.names]):
        sign = "its years are years of birth"
    elif mark := _COHORT_TITLE.search(table.title):
        sign = f"its title says {mark[0]!r}"
    elif Path(path).name.lower().startswith("cohlifetables"):
        sign = "its name says so"
    else:
        return table
    raise InputError(
        f"{path}: this file is by cohort ({sign}), but figures by calendar year are needed; give "
        "the period file by single year and age, such as PerLifeTables, Mx_1x1 or asfrRR"
    )


def keys(table: Table, name: str) -> pl.Series:
    """The column of years or of ages."""
    return pl.Series(name, table.keys(table.index(name)), pl.Int64)


def years_and_ages(table: Table, age: str = "age") -> pl.DataFrame:
    """The keys of a table with one row for each year and age."""
    index = pl.DataFrame([keys(table, "year"), keys(table, age).alias("age")])
    check_rows(table, index)
    return index


def amounts(
    table: Table,
    column: int,
    *,
    at_most: float | None = None,
    whole: bool = False,
    gaps: bool = False,
) -> pl.Series:
    """A column of counts or rates, which cannot be negative."""
    values = table.numbers(column, complete=not gaps, fraction=True, whole=whole)
    series = pl.Series(values, dtype=pl.Float64)
    wrong = (series < 0) if at_most is None else ~series.is_between(0, at_most)
    if wrong.any():
        rule = "is negative" if at_most is None else f"is not between 0 and {at_most:g}"
        raise table.refuse(wrong.arg_true()[0], column, rule)
    return series


def choices(table: Table, name: str, meanings: dict[str, str]) -> pl.Series:
    """A column of words from a fixed list, in any letter case."""
    column = table.index(name)
    labels = table.labels(column)
    known = {label: meanings.get(" ".join(label.lower().split())) for label in set(labels)}
    series = pl.Series([known[label] for label in labels], dtype=pl.String)
    if series.has_nulls():
        position = series.is_null().arg_true()[0]
        raise table.refuse(position, column, f"is not one of {', '.join(meanings)}")
    return series


def sexes_named(table: Table, path: PathLike) -> set[str]:
    """The sexes that a file's title and name speak of."""
    title = set(re.findall(r"\b(male|female)s?\b", table.title.lower()))
    words = set(re.split(r"[^a-z]+", Path(path).stem.lower()))
    name = {sex for sex in SEXES if words & {sex, sex[0], f"{sex}s", f"{sex[0]}ltper"}}
    return title | name


def sex_of(table: Table, path: PathLike) -> str:
    """The sex that a file is about, as its title or its name says."""
    found = sexes_named(table, path)
    if len(found) > 1:
        raise InputError(
            f"{path}: it is marked both as male and as female; correct its name or title"
        )
    if not found:
        raise InputError(
            f"{path}: neither its title nor its name tells the sex; "
            "put _M_ or _F_ in the name, or a line 'Males' or 'Females' above the headings"
        )
    return found.pop()


def check_rows(table: Table, index: pl.DataFrame) -> None:
    """Refuse a repeated row, and a missing one: each year needs all the ages and groups."""
    repeated = ~index.select(pl.struct(pl.all()).is_first_distinct()).to_series()
    if repeated.any():
        position = repeated.arg_true()[0]
        raise InputError(
            f"{table.grid.where(table.body[position])}: a second row for "
            f"{_describe(index.columns, index.row(position))}; keep one"
        )
    rest = index.drop("year")
    if not rest.width:
        return
    ages = set(index["age"])
    if gaps := set(range(min(ages), max(ages))) - ages:
        raise InputError(f"{table.grid.source}: no row for age {min(gaps)}; give single ages")
    wanted = rest.unique(maintain_order=True)
    short = index["year"].value_counts().filter(pl.col("count") < wanted.height)
    if short.height:
        year = min(short["year"])
        lacking = wanted.join(index.filter(year=year), on=rest.columns, how="anti").sort(pl.all())
        raise InputError(
            f"{table.grid.source}: no row for year {year}, "
            f"{_describe(rest.columns, lacking.row(0))}; the file may be cut short"
        )


def by_sex(index: pl.DataFrame, parts: dict[str, dict[str, pl.Series]]) -> pl.DataFrame:
    """Stack each sex's columns into rows sorted by year, sex and age."""
    frames = [
        index.select("year", sex=pl.lit(sex), age="age").with_columns(**columns)
        for sex, columns in parts.items()
    ]
    return pl.concat(frames).sort("year", "sex", "age")


def _describe(names: Sequence[str], values: Sequence[object]) -> str:
    return ", ".join(f"{name} {value}" for name, value in zip(names, values, strict=True))
