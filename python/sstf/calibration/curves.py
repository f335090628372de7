"""Broken lines with a few knots, fitted to series by year."""

import numpy as np
from numpy.typing import ArrayLike

from sstf.base.arrays import Floats

Curve = tuple[Floats, Floats]

#: Keeps an adjustment from becoming a copy of the series that it adjusts to.
MOST_KNOTS = 8


def basis(points: ArrayLike, knots: ArrayLike) -> Floats:
    """The matrix [point, knot] that interpolates values given at the knots."""
    x, at = np.asarray(points, dtype=float), np.asarray(knots, dtype=float)
    return np.column_stack([np.interp(x, at, unit) for unit in np.eye(len(at))])


def fit_curve(
    years: ArrayLike,
    values: ArrayLike,
    *,
    exact: bool,
    final: float | None = None,
    compounds: bool = False,
    noise: float = 0.0,
) -> Curve:
    """The least-squares broken line with at most `MOST_KNOTS` knots, or the series if ``exact``.

    ``final`` fixes the last value. For a rate that ``compounds``, errors in its running sum count
    too, so that the level which it drives does not drift. No knot is added once the errors are
    within ``noise``, the standard deviation of the values' rounding.
    """
    x, y = np.asarray(years, dtype=float), np.asarray(values, dtype=float)
    if exact:
        return x, y
    weigh = np.eye(len(x))
    if compounds:
        weigh = np.vstack([weigh, np.tri(len(x))])

    def solve(inner: list[float]) -> tuple[float, Curve]:
        knots = np.array([x[0], *sorted(inner), x[-1]])
        design, target = weigh @ basis(x, knots), weigh @ y
        if final is None:
            fitted = np.linalg.lstsq(design, target)[0]
        else:
            free = np.linalg.lstsq(design[:, :-1], target - design[:, -1] * final)[0]
            fitted = np.append(free, final)
        # Rounded, so that ties between knots do not turn on the last bit.
        return float(f"{np.sum((design @ fitted - target) ** 2):.8e}"), (knots, fitted)

    def with_best(inner: list[float]) -> list[float]:
        choices = ([*inner, year] for year in x[1:-1].tolist() if year not in inner)
        return min(choices, key=lambda choice: solve(choice)[0])

    inner: list[float] = []
    close_enough = max(1e-9 * np.sum(y**2), len(y) * noise**2)
    while len(inner) < MOST_KNOTS - 2 and solve(inner)[0] > close_enough:
        inner = with_best(inner)
        for _ in inner:
            inner = with_best(inner[1:])
    return solve(inner)[1]
