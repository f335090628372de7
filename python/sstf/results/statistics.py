"""Means and percentiles over paths, with their Monte Carlo standard errors."""

from collections.abc import Callable, Sequence
from numbers import Real

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.errors import InputError

PERCENTILES = (2.5, 10.0, 50.0, 90.0, 97.5)


def label(percentile: float) -> str:
    """A percentile's column, such as ``p2.5``."""
    return f"p{percentile:g}"


def check_percentiles(percentiles: Sequence[float]) -> None:
    """Refuse anything but distinct numbers from 0 to 100."""
    given = list(percentiles) if np.ndim(percentiles) == 1 else []
    if not given or not all(isinstance(p, Real) and 0 <= float(p) <= 100 for p in given):
        raise InputError(f"percentiles: {percentiles!r} should be a list of numbers from 0 to 100")
    if len(set(map(label, given))) < len(given):
        raise InputError(f"percentiles: {percentiles!r} gives one twice")


def _place(count: int, share: float, discrete: bool) -> tuple[int, int, float]:
    """The ranks on either side of a quantile, and the weight of the upper one."""
    share = min(max(share, 0.0), 1.0)
    if discrete:
        rank = max(int(np.ceil(round(share * count, 9))) - 1, 0)
        return rank, rank, 0.0
    below = int(share * (count - 1))
    return below, min(below + 1, count - 1), share * (count - 1) - below


def _interval(count: int, percentile: float) -> tuple[float, float, float]:
    """A percentile as a share, between the ends of its distribution-free 95% interval."""
    share = percentile / 100
    reach = 1.96 * np.sqrt(share * (1 - share) / count)
    return share - reach, share, share + reach


def ranks(count: int, percentiles: Sequence[float]) -> list[int]:
    """The order statistics that `described` reads, rising from zero."""
    shares = (share for percentile in percentiles for share in _interval(count, percentile))
    return sorted({rank for share in shares for rank in _place(count, share, False)[:2]})


def describe(
    values: Floats, percentiles: Sequence[float] = PERCENTILES, *, discrete: bool = False
) -> dict[str, Floats]:
    """Statistics over the last axis; NaN stands for one that does not exist.

    ``discrete`` values, such as years, are not interpolated, and may be infinite. A percentile's
    standard error is the width of its distribution-free 95% interval over 2 x 1.96.
    """
    count, ordered = values.shape[-1], np.sort(values, axis=-1)
    with np.errstate(invalid="ignore"):
        # From the median, so that equal paths give exactly their value and no spread.
        median = ordered[..., count // 2]
        centred = ordered - median[..., None]
        sd = centred.std(axis=-1, ddof=1) if count > 1 else np.full(values.shape[:-1], np.nan)
        mean = median + centred.mean(axis=-1)
        return described(count, mean, sd, lambda rank: ordered[..., rank], percentiles, discrete)


def described(
    count: int,
    mean: Floats,
    sd: Floats,
    of_rank: Callable[[int], Floats],
    percentiles: Sequence[float],
    discrete: bool = False,
) -> dict[str, Floats]:
    """`describe`, from the moments and order statistics of ``count`` values."""

    def at(share: float) -> Floats:
        below, above, weight = _place(count, share, discrete)
        lower = of_rank(below)
        return lower if discrete else np.asarray(lower + (of_rank(above) - lower) * weight)

    found, errors = {"mean": mean, "sd": sd}, {"mean_se": sd / np.sqrt(count)}
    for percentile in percentiles:
        low, share, high = _interval(count, percentile)
        found[label(percentile)] = at(share)
        # With too few paths the interval runs past the sample's ends.
        error = (at(high) - at(low)) / (2 * 1.96) if low > 0 and high < 1 else np.nan * mean
        errors[f"{label(percentile)}_se"] = error
    return {name: np.where(np.isfinite(v), v, np.nan) for name, v in (found | errors).items()}


def change(new: Floats, old: Floats) -> Floats:
    """``new`` less ``old``, path by path. Where both are the same infinity, it is zero."""
    return np.asarray(np.subtract(new, old, out=np.zeros_like(new), where=new != old))


def proportion_error(share: Floats, count: int) -> Floats:
    """The standard error of a share of ``count`` paths."""
    return np.sqrt(share * (1 - share) / count)
