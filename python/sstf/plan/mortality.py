"""Death rates in the engine's form, and the centre paths of their 42 rates of decline."""

import numpy as np

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.base.drivers import MORTALITY_GROUP_STARTS
from sstf.baseline.baseline import Baseline

_STARTS = np.array(MORTALITY_GROUP_STARTS)
#: Of a birth cohort's infant deaths, the share that falls in the calendar year of birth.
_DIE_IN_YEAR_OF_BIRTH = 0.88
#: The rate of the half year after the 100th birthday is about this much above that of age 99.
_HALF_YEAR_OLDER = 1.04


def step_rates(rates: Floats) -> Floats:
    """From central rates by age [..., 101] to those of a cohort's calendar years [..., 102].

    A cohort spends about half of a year at each of two ages. The last step is the open group's.
    """
    steps = np.empty((*rates.shape[:-1], AGES + 1))
    steps[..., 1:AGES] = (rates[..., :-1] + rates[..., 1:]) / 2
    steps[..., 0] = rates[..., 0] * _DIE_IN_YEAR_OF_BIRTH
    steps[..., 1] = rates[..., 0] * (1 - _DIE_IN_YEAR_OF_BIRTH) + rates[..., 1] / 2
    steps[..., AGES - 1] = rates[..., -2] * _HALF_YEAR_OLDER
    steps[..., AGES] = rates[..., -1]
    return steps


def group_positions() -> Floats:
    """Where each step lies among the 21 groups' mean ages; fractions are interpolated."""
    middles = (_STARTS + np.append(_STARTS[1:], 100)) / 2
    return np.interp(np.arange(AGES + 1), middles, np.arange(len(middles)))


def standard_deaths(baseline: Baseline, factor: Floats | float = 1.0) -> Floats:
    """Deaths in the standard population at the starting rates, times a factor by age, by group."""
    deaths = baseline.by_age("death_rate") * baseline.by_age("standard_population") * factor
    return np.asarray(np.add.reduceat(deaths, _STARTS, axis=1)).ravel()


def declines(
    baseline: Baseline, bands: Floats, totals: Floats | None = None, shift: float = 0.0
) -> tuple[Floats, Floats]:
    """The groups' declines [year, 42], and that of the age-sex-adjusted death rate [year].

    ``bands`` [year, 2] are the declines of the adjusted rates under 65 and from 65, which scale the
    baseline's age pattern. ``shift`` times the pattern is added; in a year for which ``totals`` is
    not NaN, as much of it as gives that total.
    """
    weights = standard_deaths(baseline)
    pattern = standard_deaths(baseline, baseline.by_age("mortality_decline")) / weights
    band = np.tile(_STARTS >= 65, 2).astype(np.intp)
    groups, total = np.empty((len(bands), len(band))), np.empty(len(bands))
    for t, targets in enumerate(bands):
        deaths_in, usual = np.bincount(band, weights), np.bincount(band, weights * pattern)
        scale = targets * deaths_in / usual + shift
        if totals is not None and not np.isnan(totals[t]):
            scale += (totals[t] * deaths_in.sum() - (scale * usual).sum()) / usual.sum()
        groups[t], total[t] = scale[band] * pattern, (scale * usual).sum() / deaths_in.sum()
        weights = weights * (1 - groups[t] / 100)
    return groups, total


def mean_decline(total: Floats) -> float:
    """The constant rate, in percent, that gives the same fall over the first 75 years."""
    kept = 1 - total[:75] / 100
    return float(100 * (1 - np.prod(kept) ** (1 / len(kept))))


def shift_for(baseline: Baseline, bands: Floats, target: float) -> float:
    """The `declines` shift that gives a mean decline, found by the secant method."""

    def miss(shift: float) -> float:
        return mean_decline(declines(baseline, bands[:75], shift=shift)[1]) - target

    (x0, y0), (x1, y1) = (0.0, miss(0.0)), (0.1, miss(0.1))
    for _ in range(30):
        if abs(y1) < 1e-7:
            break
        x0, y0, x1 = x1, y1, x1 - y1 * (x1 - x0) / (y1 - y0)
        y1 = miss(x1)
    # Rounded, so that no platform's last bit of a power reaches the paths.
    return round(x1, 6)
