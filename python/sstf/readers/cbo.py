"""The CSV files of CBO's demographic outlook."""

import polars as pl

from sstf.drivers import SEXES
from sstf.readers.text import PathLike
from sstf.readers.tidy import amounts, check_rows, choices, keys, open_table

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
    rates = amounts(table, table.index("births_per_1000_females"), at_most=1000)
    return index.with_columns(births_per_1000=rates).sort(index.columns)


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
            "sex": choices(table, "sex", {sex: sex for sex in SEXES}),
            "age": keys(table, "age"),
        }
    )
    check_rows(table, index)
    people = amounts(table, table.index("number_of_people"), whole=True)
    return index.with_columns(people=people).sort(index.columns)
