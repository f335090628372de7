"""Disability incidence and recovery."""

import numpy as np
import pandas as pd

from sstf.base.drivers import SEXES
from tools.models.fitting import Table, var
from tools.models.sources import AgencyFiles

#: Recoveries per thousand disabled men, 1995-2003 (SSA Actuarial Study 119, table III.A12). Study
#: 117 leaves out 1997, when a law ended benefits for addiction.
MALE_RECOVERY = pd.Series(
    [11.71, 11.92, np.nan, 10.65, 12.01, 14.07, 13.11, 11.69, 10.08], range(1995, 2004)
)

# For each table, the columns that make up the ages under 30, 30-39, 40-44, ..., 55-59, 60 and over.
_INSURED = ((1, 2, 3), (4, 5), (6,), (7,), (8,), (9,), (10, 11))
_AWARDED = ((3,), (4,), (5,), (6,), (7,), (8,), (9, 10, 11))
_DISABLED = ((3,), (4,), (5,), (6,), (7,), (8,), (9,))


def _by_age(block: pd.DataFrame, groups: tuple[tuple[int, ...], ...]) -> pd.DataFrame:
    return pd.concat([block[list(group)].sum(axis=1) for group in groups], axis=1)


def _counts(blocks: list[pd.DataFrame], groups: tuple[tuple[int, ...], ...]) -> pd.DataFrame:
    """From a number and a percentage distribution for each sex to numbers by sex and age."""
    counts = [_by_age(block, groups).mul(block[0] / 100, axis=0) for block in blocks]
    return pd.concat(counts, axis=1, keys=SEXES).loc[1970:]


def _every_year(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reindex(range(frame.index[0], frame.index[-1] + 1)).interpolate()


def incidence_rates(files: AgencyFiles, standard_year: int) -> pd.DataFrame:
    """Awards per thousand exposed by sex, 1971-2014, at the ages of the exposed of one year.

    The exposed are the insured less the disabled on 1 January. Total awards are known for every
    year; their split by sex and age before 1980, and the disabled before 1985, are interpolated
    between every fifth year.
    """
    insured = [_by_age(block, _INSURED) for block in files.supplement("4.C2")[-2:]]
    disabled = _every_year(_counts(files.supplement("5.D4"), _DISABLED))
    exposed = (pd.concat(insured, axis=1, keys=SEXES) - disabled).shift()
    awards = _counts(files.supplement("6.C2"), _AWARDED)
    shares = _every_year(awards.div(awards.sum(axis=1), axis=0))
    rates = (1000 * shares.mul(files.supplement("6.C7")[0][1], axis=0) / exposed).dropna()
    weights = exposed.loc[standard_year]
    return pd.DataFrame({sex: rates[sex] @ weights[sex] / weights[sex].sum() for sex in SEXES})


def incidence(files: AgencyFiles) -> Table:
    """Study 117, equations 10 and 11, on 1971-2003.

    Awards are noisier than the study's entitlements, and the residuals of a refit would, under the
    printed and more persistent terms, give far more variance than history had. So sigma is the
    part of the series' deviation that the study's R-squared, 0.89 and 0.87, leaves unexplained.
    """
    rates = incidence_rates(files, 1996).loc[:2003]
    sigma = rates.std().to_numpy() * np.sqrt(1 - np.array([0.89, 0.87]))
    return {"sigma": sigma, "correlation": var(rates, 2, diagonal=True)["correlation"]}


def recovery(incidence: Table) -> Table:
    """Study 117, equations 12 and 13: the residuals of the printed equation for men.

    There are only six, and no series for women. So women get the men's sigma, and the two shocks
    the correlation of incidence.
    """
    sigma = (MALE_RECOVERY - 0.58 * MALE_RECOVERY.shift()).std()
    return {"sigma": [sigma, sigma], "correlation": incidence["correlation"]}
