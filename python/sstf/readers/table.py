"""A table of numbers from CSV, TSV or xlsx, as people save them."""

import warnings
from collections.abc import Collection, Sequence

import polars as pl

from sstf.base.errors import InputError, SstfWarning
from sstf.readers.decoding import PathLike
from sstf.readers.files import choose_grid, read_grids
from sstf.readers.headings import HeadedTable, find_table
from sstf.readers.names import KEYS, column_name


def read_table(
    path: PathLike,
    columns: Sequence[str] | None = None,
    *,
    required: Collection[str] = (),
    fractions: Collection[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
) -> pl.DataFrame:
    """Read named columns of numbers, in the file's order of rows.

    Names are put in lower case with underscores for spaces. `year` and `age` are Int64 and never
    null; the others are Float64, finite or null, and exactly the floats that were written.
    A column of words that was not asked for, such as remarks, is left out with a warning.

    columns: read these alone, in this order; the others may hold anything.
    required: columns that must be there, when all are read.
    fractions: columns in which 5% means 0.05; elsewhere it means 5.
    sheet: the worksheet, if more than one holds anything.
    decimal: "." or ",", for a file that does not show which it uses.
    """
    check_decimal(decimal)
    table = find_table(choose_grid(read_grids(path), path, sheet), decimal, stacked=True)
    return pl.DataFrame(table_series(table, columns, required=required, fractions=fractions))


def check_decimal(decimal: str | None) -> None:
    """Refuse what is not a decimal mark."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is {decimal!r}; it must be '.' or ','")


def table_series(
    table: HeadedTable,
    columns: Sequence[str] | None,
    *,
    required: Collection[str] = (),
    fractions: Collection[str] = (),
    skip: Collection[str] = (),
) -> list[pl.Series]:
    """The columns that `read_table` describes. Of all columns, those in `skip` are left out."""
    fractions = set(map(column_name, fractions))
    needed = [column_name(name) for name in required]
    for name in needed:
        table.index(name)
    every = (name for name in table.names if name and name not in skip)
    series = []
    for name in dict.fromkeys(map(column_name, columns)) if columns else every:
        column = table.index(name) if name in KEYS else table.find(name)
        if name in KEYS:
            series.append(pl.Series(name, table.keys(column), pl.Int64))
        elif not columns and name not in needed and table.is_words(column):
            where = table.grid.where(table.header, column, name)
            warnings.warn(f"{where}: left out, as it holds no numbers", SstfWarning, stacklevel=3)
        else:
            values = table.numbers(column, fraction=name in fractions)
            series.append(pl.Series(name, values, pl.Float64))
    return series
