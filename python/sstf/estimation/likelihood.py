"""Maximum likelihood for a statsmodels state-space model, from several starting points.

statsmodels' own `fit` starts once, and only warns when it stops short. Here convergence is judged
by the gradient at the best point found, whatever the optimiser reports.
"""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

from sstf.base.arrays import Floats
from sstf.base.errors import FitError

MAX_ITERATIONS = 300

#: The steepest slope at a maximum, in log likelihood per observation, on standardised data.
_FLAT = 1e-4
_IMPOSSIBLE = 1e10


def maximise(model: Any, starts: Iterable[Floats], label: str) -> Floats:
    """The parameters of the highest likelihood that any start leads to."""
    cost = _cost(model, transformed=False)

    def descend(point: Floats, **settings: Any) -> Any:
        limits = {"maxiter": MAX_ITERATIONS, **settings.pop("options")}
        return minimize(cost, point, options=limits, **settings)

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        points = [np.asarray(model.untransform_params(start)) for start in starts]
        if not len(points[0]):
            return points[0]
        rough = {"eps": 1e-7, "ftol": 1e-8}
        ends = [
            descend(p, method="L-BFGS-B", options=rough) for p in points if np.isfinite(p).all()
        ]
        best = min(ends, key=lambda end: end.fun)
        best = descend(best.x, method="BFGS", jac="3-point", options={"gtol": _FLAT / 100})
        slope = np.abs(approx_fprime(best.x, cost, epsilon=1e-5, centered=True)).max()
        if not (slope < _FLAT and best.fun < _IMPOSSIBLE):
            raise FitError(
                f"the {label} did not converge from any of {len(ends)} starting points: the "
                "likelihood is still rising at the best one; fit a smaller model, or check the "
                "series for a trend, an exact pattern or outliers"
            )
        return np.asarray(model.transform_params(best.x))


def covariance(model: Any, estimates: Floats, interior: NDArray[np.bool_]) -> Floats:
    """The inverse of the observed information for the parameters that are off their boundaries.

    The others, and all of them if the likelihood is not curved in every direction, get NaN
    variances.
    """
    result = np.diag(np.full(len(estimates), np.nan))
    if not interior.any():
        return result
    cost = _cost(model, transformed=True)

    def restricted(free: Floats) -> float:
        point = estimates.copy()
        point[interior] = free
        value = cost(point)
        return value * model.nobs if value < _IMPOSSIBLE else np.nan

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        information = approx_hess3(estimates[interior], restricted, epsilon=1e-4)
    if np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 1e-3:
        inverse = np.linalg.inv(information)
        result[np.ix_(interior, interior)] = (inverse + inverse.T) / 2
    return result


def burn_in(series: Floats, diffuse_states: int) -> int:
    """The number of first periods that it takes to observe this many values."""
    return int(np.flatnonzero(~np.isnan(series))[diffuse_states - 1]) + 1 if diffuse_states else 0


def refuse_exact(spread: float, series: Floats, name: str, label: str) -> None:
    """Refuse shocks that are only rounding error."""
    if spread <= 1e-6 * np.nanstd(series):
        raise FitError(
            f"the {label} fits {name} exactly, which leaves no shocks to estimate; check that the "
            "column is observed history, not a formula or a projection"
        )


def _cost(model: Any, *, transformed: bool) -> Callable[[Floats], float]:
    def cost(point: Floats) -> float:
        try:
            terms = model.loglike(point, transformed=transformed)
        except (np.linalg.LinAlgError, ValueError):
            return _IMPOSSIBLE
        # The filter skips an observation whose variance is not positive, and so can return zero.
        return float(-terms / model.nobs) if np.isfinite(terms) and terms else _IMPOSSIBLE

    return cost
