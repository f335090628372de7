"""ARMA and ARIMA by exact Gaussian maximum likelihood, with statsmodels' Kalman filter."""

import itertools
import math
import warnings
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.signal import lfilter
from statsmodels.regression.linear_model import yule_walker
from statsmodels.tsa.statespace.sarimax import SARIMAX

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.estimation import likelihood
from sstf.estimation.estimate import Coefficients, Estimate, Score, admissible, indexed, search
from sstf.estimation.history import History
from sstf.estimation.options import Options
from sstf.processes.arma import Arma

#: The largest order in the papers.
MAX_ORDER = (4, 1)

_ON_THE_CIRCLE = 0.999


def fit_arma(history: History, options: Options) -> Estimate:
    """Fit the given order, or each up to ``max_order`` and keep the best."""
    if options.differences and options.mean is not None:
        raise InputError("a differenced series has no long-run mean; leave out mean or differences")
    if options.drift and not options.differences:
        raise InputError("drift is the mean of a differenced series; give differences = 1 with it")
    history.require_one(options.kind)

    @cache
    def fitted(order: tuple[int, int]) -> _ArmaFit:
        return _ArmaFit(history, options, *order)

    if order := options.arma_lags("order"):
        return fitted(order).estimate()
    p, q = options.arma_lags("max_order") or MAX_ORDER
    orders = list(itertools.product(range(p + 1), range(q + 1)))
    best, candidates = search(orders, lambda order: fitted(order).score, options.criterion)
    return replace(fitted(best).estimate(), candidates=candidates)


class _ArmaFit:
    """One order. The filter sees (series - origin) / scale, so units cannot upset the optimiser."""

    def __init__(self, history: History, options: Options, p: int, q: int) -> None:
        self.history, self.p, self.q, self.d = history, p, q, options.differences
        self.label = f"ARIMA({p},{self.d},{q})" if self.d else f"ARMA({p},{q})"
        series = history.values[:, 0]
        mean = history.constrained_mean(options)
        self.free_mean = mean is None and not self.d
        self.constants = int(self.free_mean or bool(options.drift))
        observations = int(history.present.sum()) - self.d
        history.require(observations, p + q + self.constants, f"an {self.label}")

        self.origin = series[0] if self.d else np.nanmean(series) if mean is None else mean[0]
        self.scale = float(np.std(np.diff(series[history.present], self.d)))
        likelihood.refuse_exact(self.scale, series, history.names[0], self.label)
        self.standardised = (series - self.origin) / self.scale
        self.model = SARIMAX(
            self.standardised,
            exog=np.ones(len(series)) if self.free_mean else None,
            order=(p, self.d, q),
            trend="c" if options.drift else None,
            concentrate_scale=True,
        )
        self.model.loglikelihood_burn = likelihood.burn_in(series, self.d)
        self.parameters = likelihood.maximise(self.model, self._starts(), self.label)
        self.smoothed = self.model.smooth(self.parameters, return_ssm=True)
        self.sigma = self.scale * math.sqrt(self.smoothed.scale)
        likelihood.refuse_exact(self.sigma, series, history.names[0], self.label)
        log_likelihood = self.smoothed.llf - observations * math.log(self.scale)
        self.score = Score(float(log_likelihood), len(self.parameters) + 1, observations)
        self.ar, self.ma = np.split(self.parameters[self.constants :], [p])
        self.process = admissible(
            Arma,
            self.label,
            "try differences = 1 or a random walk",
            ar=self.ar,
            ma=self.ma,
            sigma=self.sigma,
            **({"differences": self.d} if self.d else {}),
        )

    def _starts(self) -> list[Floats]:
        """statsmodels' start, and for each of several MA roots the AR terms that suit it.

        The local maxima of an ARMA likelihood differ mainly in where the MA root lies.
        """
        changes = np.diff(self.standardised[self.history.present], self.d)
        average = changes.mean() if self.constants else 0.0
        starts = []
        for theta in (0.0, -0.9, -0.5, 0.5, 0.9) if self.q else (0.0,):
            ar = np.zeros(0)
            if self.p:
                unwound = lfilter([1.0], [1.0, theta], changes - average)
                ar, _ = yule_walker(unwound, self.p, "mle", demean=False, result_object=False)
            constant = [average * (1 - ar.sum()) if self.d else average] * self.constants
            starts.append(np.concatenate([constant, ar, theta * np.eye(1, self.q)[0]]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [*starts, np.asarray(self.model.start_params)]

    def estimate(self) -> Estimate:
        roots = {"ar": np.roots([1.0, *-self.ar]), "ma": np.roots([1.0, *self.ma])}
        invertible = np.abs(roots["ma"]).max(initial=0) < _ON_THE_CIRCLE
        coefficients = self._coefficients(invertible)
        residuals = self.sigma * self.smoothed.standardized_forecasts_error[0]
        residuals[~self.history.present] = residuals[: self.model.loglikelihood_burn] = np.nan
        centre = self.history.values[-1] if self.d else coefficients.only(["mean"]).values
        boundary = "An MA root lies on the unit circle: the series may be over-differenced, or the "
        return Estimate(
            label=self.label,
            process=self.process,
            centre=centre,
            ending=lambda: self._ending(centre[0]),
            coefficients=coefficients,
            residuals=residuals[:, None],
            score=self.score,
            stationary=not self.d,
            lag_terms=self.p + self.q,
            roots=roots,
            notes=() if invertible else (boundary + "order too high.",),
        )

    def _coefficients(self, invertible: bool) -> Coefficients:
        names = ("mean" if self.free_mean else "intercept",) * self.constants
        names += indexed("ar", (self.p,)) + indexed("ma", (self.q,))
        interior = np.array([invertible or not name.startswith("ma") for name in names], bool)
        units = np.array([self.scale] * self.constants + [1.0] * (self.p + self.q))
        values = self.parameters * units
        values[: int(self.free_mean)] += self.origin
        covariance = likelihood.covariance(self.model, self.parameters, interior)
        found = Coefficients(names, values, covariance * np.outer(units, units))
        if not (self.free_mean or self.d):
            found = Coefficients.independent("mean", self.origin) + found
        error = self.sigma / math.sqrt(2 * self.score.observations)
        return found + Coefficients.independent("sigma", self.sigma, error)

    def _ending(self, centre: float) -> dict[str, Any]:
        """The last values and shocks, each its expectation given the whole history."""
        values = self.origin + self.scale * self.smoothed.smoothed_forecasts[0]
        values = np.where(self.history.present, self.history.values[:, 0], values)
        # The filter dates a shock by the period before the one that it moves.
        shocks = self.scale * self.smoothed.smoothed_state_disturbance[0, :-1]
        ending = {
            "initial": values[len(values) - self.p - self.d :] - centre,
            "initial_shocks": shocks[len(shocks) - self.q :],
        }
        if self.d and self.constants:
            ending["intercept"] = self.scale * self.parameters[0]
        return ending
