"""Small matrix tools whose results are the same bits on every machine.

BLAS and LAPACK choose their order of summation by CPU and by size, so they serve here only to
accept or refuse a matrix, never to compute a number that reaches a path.
"""

from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.validated import PlacedError, show

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]

#: A root this close to the unit circle is on it. Rounding moves a double root by about 1e-8.
UNIT_ROOT_TOLERANCE = 1e-6


def shaped(key: str, value: Any, shape: tuple[int | None, ...], meaning: str) -> Floats:
    """A fresh array of the given shape, in which None stands for any length."""
    try:
        array = np.asarray(value).astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError):
        rule = f"should be numbers in rows of equal length, {_sizes(shape)} ({meaning})"
        raise PlacedError((key,), f"{show(value)} {rule}") from None
    if array.shape != shape and (
        array.ndim != len(shape)
        or any(size not in (None, found) for size, found in zip(shape, array.shape, strict=True))
    ):
        problem = f"its size is {_sizes(array.shape)} but should be {_sizes(shape)} ({meaning})"
        raise PlacedError((key,), problem)
    if not np.isfinite(array).all():
        raise PlacedError((key,), "holds NaN or infinity; every entry should be finite")
    return array


def _sizes(shape: tuple[int | None, ...]) -> str:
    return " x ".join("any" if size is None else str(size) for size in shape) or "a single number"


def or_zeros(key: str, value: Any, shape: tuple[int, ...], meaning: str) -> Floats:
    """Like `shaped`, for a value that is zero when left out."""
    if value is None or (isinstance(value, tuple) and not value):
        return np.zeros(shape)
    return shaped(key, value, shape, meaning)


def product(left: Floats, right: Floats) -> Floats:
    """The matrix product, summed in a fixed order."""
    total = np.zeros((left.shape[0], *right.shape[1:]))
    for column, row in zip(left.T, right, strict=True):
        total += np.multiply.outer(column, row)
    return total


def largest_root(transition: Floats) -> float:
    """The largest modulus among the eigenvalues."""
    if transition.shape == (1, 1):
        return abs(float(transition[0, 0]))
    return float(np.abs(np.linalg.eigvals(transition)).max(initial=0.0))


def companion(lags: Floats) -> Floats:
    """The transition of (y_t, y_{t-1}, ...) for lag matrices [lags, series, series]."""
    order, series, _ = lags.shape
    transition = np.eye(order * series, k=-series)
    transition[:series] = np.hstack(list(lags))
    return transition


def refuse_explosive(key: str, value: object, transition: Floats) -> float:
    """Refuse a root outside the unit circle, and return the largest."""
    root = largest_root(transition)
    if root > 1 + UNIT_ROOT_TOLERANCE:
        raise PlacedError(
            (key,),
            f"{show(value)} is explosive: its largest root is {root:.7g}, and none may exceed 1; "
            "check the signs and the order of the terms",
        )
    return root


def require_stationary(key: str, value: object, transition: Floats, instead: str) -> None:
    """Refuse a root on or outside the unit circle; ``instead`` says how to ask for a unit root."""
    if refuse_explosive(key, value, transition) > 1 - UNIT_ROOT_TOLERANCE:
        raise PlacedError((key,), f"{show(value)} has a unit root; if you mean one, {instead}")


def covariance_factor(key: str, value: Any, size: int | None = None) -> Floats:
    """The lower triangular L with L L' = covariance and no negative diagonal entry.

    This is Cholesky's factor, with a zero column for each series that the earlier ones determine.
    It works on correlations, so that the tolerances do not depend on the series' units.
    """
    size = len(value) if size is None else size
    covariance = shaped(key, value, (size, size), "a row and a column for each series")
    variances = np.diag(covariance)
    if (variances < 0).any():
        index = int(variances.argmin())
        problem = f"the variance {variances[index]} is negative, so the matrix is not "
        raise PlacedError((key, index, index), problem + "positive semi-definite")
    sd = np.sqrt(variances)
    unit = np.where(sd > 0, sd, sd.max() or 1.0)
    correlation = covariance / np.outer(unit, unit)
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > 1e-8:
        row, column = divmod(int(asymmetry.argmax()), size)
        raise PlacedError(
            (key, row, column),
            f"{covariance[row, column]} differs from its mirror image {covariance[column, row]}; "
            "a covariance is symmetric",
        )
    factor = np.zeros((size, size))
    rest = correlation.copy()
    for j in range(size):
        if rest[j, j] > 1e-11:
            factor[j:, j] = rest[j:, j] / np.sqrt(rest[j, j])
            rest[j:, j:] -= np.outer(factor[j:, j], factor[j:, j])
    smallest = np.linalg.eigvalsh(correlation)[0]
    if smallest < -1e-9 or np.abs(factor @ factor.T - correlation).max() > 1e-5:
        raise PlacedError(
            (key,),
            f"{show(value)} is not positive semi-definite: as correlations, its smallest "
            f"eigenvalue is {smallest:.3g}; check the entries, or give them with more digits",
        )
    return factor * sd[:, None]
