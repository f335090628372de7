"""Processes with no dynamics to speak of, and the shocks that all multivariate ones share."""

import numpy as np
from pydantic import NonNegativeFloat

from sstf.base.arrays import Floats
from sstf.base.validated import PlacedError
from sstf.processes.base import Process
from sstf.processes.matrices import Matrix, Vector, covariance_factor, shaped
from sstf.processes.state_space import MAX_SIZE, StateSpace


class CorrelatedProcess(Process):
    """A process whose shocks u_t are given by one of ``sigma`` and ``covariance``.

    ``sigma`` is a standard deviation, or one for each of several independent series.
    """

    sigma: NonNegativeFloat | tuple[NonNegativeFloat, ...] | None = None
    covariance: Matrix | None = None

    def _shock_factor(self) -> Floats:
        """The lower triangular L in u_t = L e_t."""
        if self.sigma is not None and self.covariance is not None:
            raise PlacedError((), "both sigma and covariance are given; keep one of them")
        if self.sigma is None and self.covariance is None:
            raise PlacedError(
                (), "the key 'sigma' (or 'covariance', for several series) is missing"
            )
        sigma = np.atleast_1d(() if self.sigma is None else self.sigma)
        key, series = ("sigma", len(sigma))
        if self.covariance is not None:
            key, series = ("covariance", len(self.covariance))
        if not 1 <= series <= MAX_SIZE:
            raise PlacedError((key,), f"it is for {series} series; give 1 to {MAX_SIZE}")
        return np.diag(sigma) if key == "sigma" else covariance_factor(key, self.covariance)


def by_series(key: str, value: float | Vector, series: int) -> Floats:
    """One number for all series, or one for each."""
    values = value if isinstance(value, tuple) else (value,) * series
    return shaped(key, values, (series,), "one for each series in sigma or covariance")


class WhiteNoise(CorrelatedProcess):
    """Independent years: y_t = intercept + u_t."""

    kind = "white_noise"

    intercept: float | Vector = 0.0

    def state_space(self) -> StateSpace:
        factor = self._shock_factor()
        series = len(factor)
        offset = by_series("intercept", self.intercept, series)
        return StateSpace(np.zeros_like(factor), factor, np.eye(series), offset=offset)


class RandomWalk(CorrelatedProcess):
    """A random walk with drift: y_t = y_{t-1} + drift + u_t, from y_0 = initial."""

    kind = "random_walk"

    drift: float | Vector = 0.0
    initial: float | Vector = 0.0

    def state_space(self) -> StateSpace:
        factor = self._shock_factor()
        series = len(factor)
        return StateSpace(
            transition=np.eye(series),
            shock_loading=factor,
            design=np.eye(series),
            intercept=by_series("drift", self.drift, series),
            initial=by_series("initial", self.initial, series),
        )
