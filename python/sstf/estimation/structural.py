"""Structural time-series models by Kalman-filter maximum likelihood, with likelihood ratios."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.stats import chi2

from sstf.base.arrays import Floats
from sstf.base.errors import FitError, InputError, unknown_name
from sstf.estimation import likelihood
from sstf.estimation.estimate import Coefficients, Estimate, Score, Test, admissible, search
from sstf.estimation.history import History
from sstf.estimation.options import Options
from sstf.estimation.structural_model import StructuralModel
from sstf.processes.structural import Structural

_LEVEL = ("sigma", "level_sigma")

#: Each structure's parameters. The first two are Holmer's equations 2-3 and 10-12.
_PARAMETERS = {
    "moving_mean": (*_LEVEL, "level_persistence"),
    "moving_slope": (*_LEVEL, "slope_sigma", "level_persistence", "slope_persistence"),
    "local_level": _LEVEL,
    "local_linear_trend": (*_LEVEL, "slope_sigma"),
}

# Each start puts the variation elsewhere. In units of the standard deviation of the changes.
_START_KEYS = (*_LEVEL, "slope_sigma", "level_persistence", "slope_persistence")
_STARTS = (
    (0.6, 0.2, 0.05, 0.85, 0.5),
    (0.2, 0.7, 0.2, 0.5, 0.8),
    (0.2, 0.1, 0.7, 0.9, 0.7),
    (0.7, 0.05, 0.01, 0.97, 0.2),
)

#: A parameter that can be set to zero at a smaller cost in log likelihood is zero.
_NO_COST = 1e-6


def fit_structural(history: History, options: Options) -> Estimate:
    """Fit one structure. The number of AR terms is searched only if ``max_order`` is given."""
    history.require_one(options.kind)
    _check(options)
    largest = options.lags("max_order")
    if largest is None:
        if "criterion" in options.model_fields_set:
            raise InputError("a structural fit searches orders only up to a max_order; give one")
        order = options.lags("order")
        order = 2 * (options.structure == "moving_slope") if order is None else order
        return _tested(_StructuralFit(history, options, order, order))

    @cache
    def fitted(order: int) -> _StructuralFit:
        return _StructuralFit(history, options, order, largest)

    best, candidates = search(range(largest + 1), lambda p: fitted(p).score, options.criterion)
    return replace(_tested(fitted(best)), candidates=candidates)


def _check(options: Options) -> None:
    structure, own = options.structure, _PARAMETERS[options.structure]
    if options.mean is not None and "level_persistence" not in own:
        raise InputError(f"a {structure} has no long-run mean; leave out mean, or fit moving_mean")
    if options.initial_state == "stationary" and "level_persistence" not in own:
        raise InputError(f"a {structure} has no stationary distribution; leave out initial_state")
    if options.drift and structure != "local_level":
        raise InputError(f"drift is a term of the local_level, not of a {structure}; leave it out")
    for key, value in options.fixed.items():
        if key not in own:
            raise InputError(f"fixed: {unknown_name(f'parameter of a {structure}', key, own)}")
        if value < 0 or (key.endswith("persistence") and value >= 1):
            rule = "at least 0" + " and below 1" * key.endswith("persistence")
            raise InputError(f"fixed: {key} is {value:g}; it must be {rule}")
    if all(options.fixed.get(key) == 0 for key in own if key.endswith("sigma")):
        raise InputError("fixed sets every sigma to 0, which leaves no shocks; free one of them")


class _StructuralFit:
    """One set of restrictions. The filter sees (series - origin) / scale."""

    def __init__(
        self,
        history: History,
        options: Options,
        order: int,
        longest_order: int,
        *,
        zero: Sequence[str] = (),
        extra: Sequence[str] = (),
        near: Mapping[str, float] | None = None,
    ) -> None:
        self.history, self.options = history, options
        self.order, self.longest_order = order, longest_order
        self.label = options.structure.replace("_", " ") + f" with AR({order})" * bool(order)
        series, mean = history.values[:, 0], history.constrained_mean(options)
        own = _PARAMETERS[options.structure]
        self.stationary = "level_persistence" in own
        self.origin = series[0]
        if self.stationary:
            self.origin = np.nanmean(series) if mean is None else mean[0]
        self.scale = float(np.std(np.diff(series[history.present])))
        likelihood.refuse_exact(self.scale, series, history.names[0], self.label)

        fixed = {} if self.stationary else {"level_persistence": 1.0, "slope_persistence": 1.0}
        fixed |= {key: value / self._unit(key) for key, value in options.fixed.items()}
        fixed |= dict.fromkeys(zero, 0.0)
        constants = ("mean",) * (self.stationary and mean is None)
        constants += ("drift",) * bool(options.drift)
        free = tuple(key for key in (*constants, *own, *extra) if key not in fixed)
        standardised = (series - self.origin) / self.scale
        history.require(int(history.present.sum()), longest_order + len(free), f"a {self.label}")
        diffuse = options.initial_state == "estimated" or not self.stationary
        self.model = StructuralModel(standardised, order, free, fixed, longest_order, diffuse)
        self.parameters = likelihood.maximise(self.model, self._starts(near), self.label)
        self._settle()
        self.named = self.model.named(self.parameters)
        self.counted = np.append(False, history.present)
        self.counted[: self.model.loglikelihood_burn] = False
        observations = int(self.counted.sum())
        log_likelihood = self.model.loglike(self.parameters) - observations * math.log(self.scale)
        self.score = Score(float(log_likelihood), len(self.parameters), observations)

    def variant(self, near: "_StructuralFit", **changes: Sequence[str]) -> "_StructuralFit":
        """The fit with parameters at ``zero``, or ``extra`` ones, also started near another."""
        return _StructuralFit(
            self.history, self.options, self.order, self.longest_order, near=near.named, **changes
        )

    def _unit(self, name: str) -> float:
        return self.scale if name.endswith(("sigma", "mean", "drift")) else 1.0

    def _starts(self, near: Mapping[str, float] | None) -> Iterator[Floats]:
        starts = [dict(zip(_START_KEYS, start, strict=True)) for start in _STARTS]
        if near:
            # At zero the likelihood is flat in a sigma or a persistence, so it would never leave.
            lifted = {key: near[key] or 0.02 for key in _START_KEYS if key in near}
            starts = [{**near, **lifted}, *starts[:3:2]]
        for start in starts:
            yield np.array([start.get(name, 0.0) for name in self.model.names])

    def _settle(self) -> None:
        """Put on the boundary what is as good as there, and order interchangeable terms."""
        names = self.model.names
        best = self.model.loglike(self.parameters)
        for index in (names.index(key) for key in _START_KEYS if key in names):
            trial = np.where(np.arange(len(names)) == index, 0.0, self.parameters)
            shocks = [value for key, value in self.model.named(trial).items() if "sigma" in key]
            if any(shocks) and abs(self.model.loglike(trial) - best) < _NO_COST:
                self.parameters = trial
        pair = [names.index(key) for key in _START_KEYS[3:] if key in names]
        if len(pair) == 2 and self.model.named(self.parameters)["level_sigma"] == 0:
            self.parameters[pair] = np.sort(self.parameters[pair])[::-1]

    def estimate(self, tests: tuple[Test, ...]) -> Estimate:
        history, level = self.history, self.model.level
        smoothed = self.model.smooth(self.parameters, return_ssm=True)
        errors = self.scale * smoothed.forecasts_error[0]
        # Early errors, and those after a missing year, are scaled down to the last year's variance.
        variances = np.where(self.counted, smoothed.forecasts_error_cov[0, 0], np.nan)
        residuals = errors * np.sqrt(variances[-1] / variances)
        likelihood.refuse_exact(
            float(np.nanstd(residuals)), history.values[:, 0], history.names[0], self.label
        )
        own = _PARAMETERS[self.options.structure]
        values = {key: self._unit(key) * self.named[key] for key in own}
        ar = self.parameters[: self.order]
        process = admissible(Structural, self.label, "lower the order", ar=ar, **values)
        mean = self.origin + self.scale * self.named.get("mean", 0.0)
        centre = mean if self.stationary else history.values[-1, 0]
        states = self.scale * smoothed.smoothed_state
        moving = [key for key in own[1:] if key.endswith("sigma")]
        persistences = [self.named[key.replace("sigma", "persistence")] for key in moving]

        def ending() -> dict[str, Any]:
            hidden = self.scale**2 * smoothed.smoothed_state_cov[level:, level:, -1]
            found = {
                "initial": states[: self.order, -1][::-1] + mean - centre,
                "initial_level": states[level, -1] + (mean - centre) * (1 - ar.sum()),
                "initial_covariance": _positive_part(hidden),
            }
            if "slope_sigma" in own:
                found["initial_slope"] = states[-1, -1]
            if self.options.drift:
                found["drift"] = self.scale * self.named["drift"]
            return found

        at_zero = [key for key in own if key in self.model.names and not values[key]]
        coefficients = self._coefficients(at_zero)
        if self.options.initial_state == "estimated":
            for index, name in enumerate(("level_0", "slope_0")[: len(moving)], level):
                error = self.scale * math.sqrt(max(smoothed.smoothed_state_cov[index, index, 0], 0))
                coefficients += Coefficients.independent(name, states[index, 0], error)
        return Estimate(
            label=self.label,
            process=process,
            centre=np.array([centre]),
            ending=ending,
            coefficients=coefficients,
            residuals=residuals[1:, None],
            score=self.score,
            stationary=self.stationary,
            lag_terms=max(len(set(self.model.names) - {"mean", "drift"}) - 1, 0),
            roots={
                "ar": np.roots([1.0, *-ar]),
                "level": np.array(persistences),
            },
            tests=tests,
            moving_mean=mean + states[level, :-1] / (1 - ar.sum()),
            notes=tuple(f"{key} is estimated at its lower bound, 0." for key in at_zero),
        )

    def _coefficients(self, at_zero: Sequence[str]) -> Coefficients:
        names = self.model.names
        units = np.array([self._unit(name) for name in names])
        interior = np.array([name not in at_zero for name in names], bool)
        covariance = likelihood.covariance(self.model, self.parameters, interior)
        values = units * self.parameters + [self.origin * (name == "mean") for name in names]
        found = Coefficients(names, values, covariance * np.outer(units, units))
        given = dict(self.options.fixed)
        if self.options.mean is not None:
            given["mean"] = self.origin
        for key, value in given.items():
            found += Coefficients.independent(key, value)
        return found


def _positive_part(covariance: Floats) -> Floats:
    """Remove the rounding error that leaves a known state with a tiny negative variance."""
    eigenvalues, vectors = np.linalg.eigh(covariance)
    factor = vectors * np.sqrt(eigenvalues.clip(0))
    return np.asarray(factor @ factor.T)


def _tested(fit: _StructuralFit) -> Estimate:
    """The estimate, with a likelihood-ratio test of each moving part and of a trend."""
    own = _PARAMETERS[fit.options.structure]
    free = [key for key in own[1:] if key in fit.model.names]
    nulls: dict[str, list[str]]
    nulls = {f"{key} = 0": [key] for key in ("level_sigma", "slope_sigma") if key in free}
    if fit.stationary:
        # Without its shocks a state stays at zero, and its persistence drops out too.
        if "slope_sigma" in free and "slope_persistence" in free:
            nulls["slope_sigma = 0"].append("slope_persistence")
        if "slope_sigma" not in own:
            nulls = {}
        if free and not any(fit.options.fixed.get(key) for key in own[1:] if "sigma" in key):
            nulls["no moving mean"] = free
    if fit.options.drift:
        nulls["no trend"] = ["drift"]

    def attempt(**changes: Sequence[str]) -> _StructuralFit | None:
        try:
            return fit.variant(fit, **changes)
        except (FitError, InputError):
            return None

    restricted = {null: attempt(zero=zero) for null, zero in nulls.items()}
    for rival in filter(None, restricted.values()):
        if rival.score.log_likelihood > fit.score.log_likelihood + 1e-4:
            fit = fit.variant(rival)  # the first fit had stopped on a lower peak
    pairs: dict[str, tuple[_StructuralFit | None, _StructuralFit | None]]
    pairs = {null: (rival, fit) for null, rival in restricted.items()}
    if "no trend" not in pairs and fit.options.structure != "local_linear_trend":
        pairs["no trend"] = fit, attempt(extra=["trend" if fit.stationary else "drift"])
    name = fit.history.names[0]
    return fit.estimate(tuple(_ratio(name, null, *pair) for null, pair in pairs.items()))


def _ratio(
    series: str, null: str, narrow: _StructuralFit | None, wide: _StructuralFit | None
) -> Test:
    """Chi-squared, halved for one sigma on its boundary. Approximate wherever a sigma is tested."""
    if narrow is None or wide is None:
        return Test("likelihood_ratio", series, null, np.nan, None)
    statistic = max(2 * (wide.score.log_likelihood - narrow.score.log_likelihood), 0.0)
    restrictions = wide.score.parameters - narrow.score.parameters
    p_value = chi2.sf(statistic, restrictions)
    if restrictions == 1 and null != "no trend":
        p_value = p_value / 2 if statistic > 1e-4 else 1.0
    return Test("likelihood_ratio", series, null, statistic, float(p_value))
