"""Smooth curves by age, with at most eight knots."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.calibration.curves import MOST_KNOTS

AGE = np.arange(AGES)


def smooth(
    knots: Sequence[float],
    totals: Mapping[range, float],
    exposure: Floats,
    ages: range = range(AGES),
) -> Floats:
    """The rate by age at which ``exposure`` best gives the totals of some age groups.

    Its log is a monotone cubic between the knots and level beyond them; outside ``ages`` it is
    zero. Errors are weighted as those of counts, and the grand total is met exactly.
    """
    assert len(knots) <= MOST_KNOTS
    inside = np.isin(AGE, ages)
    groups = np.array([np.isin(AGE, group) * exposure * inside for group in totals])
    target = np.array(list(totals.values()))
    weights = 1 / np.sqrt(target + target.mean() * 1e-3)

    def curve(logs: Floats) -> Floats:
        points = np.clip(AGE, knots[0], knots[-1])
        return np.asarray(np.exp(PchipInterpolator(knots, logs)(points)) * inside)

    middles = groups @ AGE / groups.sum(axis=1)
    order, crude = np.argsort(middles), np.log((target + target.mean() * 1e-6) / groups.sum(axis=1))
    start = np.interp(knots, middles[order], crude[order])
    rates = curve(least_squares(lambda logs: (groups @ curve(logs) - target) * weights, start).x)
    return np.asarray(rates * target.sum() / (groups @ rates).sum())


def graduate(
    knots: Sequence[float], values: Floats, weights: Floats | None = None, ages: range = range(AGES)
) -> Floats:
    """`smooth` for values that are given at every age."""
    exposure = np.ones(AGES) if weights is None else weights
    totals = {range(age, age + 1): values[age] * exposure[age] for age in ages}
    return smooth(knots, totals, exposure, ages)


def rounded(values: Floats, digits: int = 6) -> Floats:
    """To some significant digits, for files that people read."""
    flat = [float(f"{value:.{digits}g}") for value in values.ravel().tolist()]
    return np.array(flat).reshape(values.shape)
