"""The CSV files of CBO's demographic outlook."""

import polars as pl

from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.readers.decoding import PathLike
from sstf.readers.tidy import amounts, check_rows, choices, keys, open_table

#: The headings of CBO's rates, which give their units.
BIRTHS, DEATHS = "births_per_1000_females", "deaths_per_1000_people"
_SEXES = {sex: sex for sex in SEXES}
MARITAL = ("single", "married", "widowed", "divorced")
_PLACES = {"all": "all", "native-born": "native-born", "foreign-born": "foreign-born"}
_STATUSES = {"lpr+": "lpr", "ina nonimmigrant": "nonimmigrant", "ofn": "other"}
_FLOWS = {"immigration": "immigration", "emigration": "emigration"}


def read_cbo_fertility(path: PathLike) -> pl.DataFrame:
    """`year`, `place_of_birth` (all, native-born, foreign-born), `age`, `births_per_1000`."""
    table = open_table(path)
    index = pl.DataFrame(
        {
            "year": keys(table, "year"),
            "place_of_birth": choices(table, "place_of_birth", _PLACES),
            "age": keys(table, "age"),
        }
    )
    check_rows(table, index)
    rates = amounts(table, table.index(BIRTHS), at_most=1000)
    return index.with_columns(births_per_1000=rates).sort(index.columns)


def read_cbo_mortality(path: PathLike) -> pl.DataFrame:
    """`year`, `sex`, `age` and `q`. CBO's rates are chances of dying in the year, per thousand."""
    table = open_table(path)
    index = pl.DataFrame(
        {
            "year": keys(table, "year"),
            "sex": choices(table, "sex", _SEXES),
            "age": keys(table, "age"),
        }
    )
    check_rows(table, index)
    rates = amounts(table, table.index(DEATHS), at_most=1000)
    return index.with_columns(q=rates / 1000).sort(index.columns)


def read_cbo_population(path: PathLike) -> pl.DataFrame:
    """`year`, `sex`, `age`, then `population`, `single`, `married`, `widowed` and `divorced`.

    In persons. The file gives no date, and is taken to be of 1 January. The last age is open.
    """
    table = open_table(path)
    index = pl.DataFrame(
        {
            "year": keys(table, "year"),
            "sex": choices(table, "sex", _SEXES),
            "age": keys(table, "age"),
            "status": choices(table, "marital_status", {name: name for name in MARITAL}),
        }
    )
    check_rows(table, index)
    people = amounts(table, table.index("number_of_people"), whole=True)
    if absent := [
        name for name in (*SEXES, *MARITAL) if name not in {*index["sex"], *index["status"]}
    ]:
        raise InputError(f"{path}: no row is for {absent[0]} people; give the whole file")
    parts = {name: pl.col("people").filter(pl.col("status") == name).sum() for name in MARITAL}
    groups = index.with_columns(people=people).group_by("year", "sex", "age")
    return groups.agg(population=pl.col("people").sum(), **parts).sort("year", "sex", "age")


def read_cbo_migration(path: PathLike) -> pl.DataFrame:
    """`year`, `status`, `flow` (immigration, emigration), `sex`, `age`, `people` (persons).

    The status is lpr (CBO's LPR+), nonimmigrant or other (other foreign national). Age -1 is for
    those born in the year, and the last age is open.
    """
    table = open_table(path)
    index = pl.DataFrame(
        {
            "year": keys(table, "year"),
            "status": choices(table, "immigration_status", _STATUSES),
            "flow": choices(table, "migration_flow", _FLOWS),
            "sex": choices(table, "sex", _SEXES),
            "age": keys(table, "age"),
        }
    )
    check_rows(table, index)
    people = amounts(table, table.index("number_of_people"), whole=True)
    return index.with_columns(people=people).sort(index.columns)
