"""Means and percentiles over paths, with their Monte Carlo standard errors."""

from collections.abc import Sequence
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


def _at(ordered: Floats, share: float, discrete: bool) -> Floats:
    """A quantile of values that are sorted along the last axis."""
    count, share = ordered.shape[-1], min(max(share, 0.0), 1.0)
    if discrete:
        return ordered[..., max(int(np.ceil(round(share * count, 9))) - 1, 0)]
    below = int(share * (count - 1))
    lower, upper = ordered[..., below], ordered[..., min(below + 1, count - 1)]
    return np.asarray(lower + (upper - lower) * (share * (count - 1) - below))


def describe(
    values: Floats, percentiles: Sequence[float] = PERCENTILES, *, discrete: bool = False
) -> dict[str, Floats]:
    """Statistics over the last axis; NaN stands for one that does not exist.

    ``discrete`` values, such as years, are not interpolated, and may be infinite. A percentile's
    standard error is the width of its distribution-free 95% interval over 2 x 1.96.
    """
    count, ordered = values.shape[-1], np.sort(values, axis=-1)
    with np.errstate(invalid="ignore"):
        unknown = np.full(values.shape[:-1], np.nan)
        # From the median, so that equal paths give exactly their value and no spread.
        median = ordered[..., count // 2]
        centred = ordered - median[..., None]
        sd = centred.std(axis=-1, ddof=1) if count > 1 else unknown
        found = {"mean": median + centred.mean(axis=-1), "sd": sd}
        errors = {"mean_se": sd / np.sqrt(count)}
        for percentile in percentiles:
            share = percentile / 100
            reach = 1.96 * np.sqrt(share * (1 - share) / count)
            width = _at(ordered, share + reach, discrete) - _at(ordered, share - reach, discrete)
            found[label(percentile)] = _at(ordered, share, discrete)
            # With too few paths the interval runs past the sample's ends.
            inside = reach < min(share, 1 - share)
            errors[f"{label(percentile)}_se"] = width / (2 * 1.96) if inside else unknown
    return {name: np.where(np.isfinite(v), v, np.nan) for name, v in (found | errors).items()}


def change(new: Floats, old: Floats) -> Floats:
    """``new`` less ``old``, path by path. Where both are the same infinity, it is zero."""
    return np.asarray(np.subtract(new, old, out=np.zeros_like(new), where=new != old))


def proportion_error(share: Floats, count: int) -> Floats:
    """The standard error of a share of ``count`` paths."""
    return np.sqrt(share * (1 - share) / count)
