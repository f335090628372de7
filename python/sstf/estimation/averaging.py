"""Years from the means of their months or quarters."""

from typing import NamedTuple

import numpy as np

from sstf.base.arrays import Floats
from sstf.estimation.history import Integers

UNITS = {4: "quarter", 12: "month"}


class Averages(NamedTuple):
    """The mean of each year and series, which is NaN unless the year is whole.

    Part of a year would carry its season, and more noise than the other years.
    """

    years: Integers
    values: Floats
    #: For messages: what there is of each incomplete year, by year and column.
    partial: dict[tuple[int, int], str]


def average_years(periods: Integers, values: Floats, per_year: int) -> Averages:
    """Average [periods, series], in which no period is repeated."""
    years, rows = np.unique(periods // per_year, return_inverse=True)
    table = np.full((len(years), per_year, values.shape[1]), np.nan)
    table[rows, periods % per_year] = values
    counts = (~np.isnan(table)).sum(axis=1)
    partial = {
        (int(years[row]), int(column)): (
            f"only {counts[row, column]} of the {per_year} {UNITS[per_year]}s"
        )
        for row, column in np.argwhere((counts > 0) & (counts < per_year))
    }
    return Averages(years, table.mean(axis=1), partial)
