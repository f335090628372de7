"""Percentiles of career earnings, from a baseline's career earners."""

import numpy as np
from numpy.typing import ArrayLike

from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.baseline.baseline import Baseline

_BEST_AGES = slice(27, 62)


def career_percentiles(baseline: Baseline, percentiles: ArrayLike) -> Floats:
    """Twelve times current law's AIME over the wage index, among insured workers who turn 62."""
    earners, profile = baseline.tables["earners"], baseline.by_age("earnings")[:, _BEST_AGES]
    careers = np.array([earners[f"earnings_{sex}"] for sex in SEXES])
    annual = careers[:, :, None] * (profile / profile.mean(axis=1, keepdims=True))[:, None]
    # The first year's maximum goes with the wages of the year before, as they are the latest known.
    wage = baseline.by_year("history", "wage_index", baseline.first_year - 1)
    earnings = np.minimum(annual, baseline.constants.taxable_maximum / wage).mean(axis=2).ravel()
    order = np.argsort(earnings, kind="stable")
    weights = np.tile(earners["weight"], 2)[order]
    ranks = 100 * (np.cumsum(weights) - weights / 2) / weights.sum()
    return np.asarray(np.interp(np.asarray(percentiles, float), [0, *ranks], [0, *earnings[order]]))
