"""Vector autoregressions, white noise and random walks, by least squares."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.estimation.estimate import (
    Coefficients,
    Estimate,
    admissible,
    indexed,
    search,
    squeezed,
)
from sstf.estimation.history import FEWEST, FEWEST_A_COEFFICIENT, History
from sstf.estimation.options import Options
from sstf.estimation.regression import Regression, Rows, lagged, regress, usable_rows
from sstf.processes.matrices import companion
from sstf.processes.noise import RandomWalk, WhiteNoise
from sstf.processes.var import Var

MAX_ORDER = 4


def fit_white_noise(history: History, options: Options) -> Estimate:
    """The mean and the covariance about it."""
    mean = history.constrained_mean(options)
    fit = _autoregression(history, "white noise", 0, mean, history.present, diagonal=False)
    if mean is None:
        mean = fit.slopes[:, 0]
        means = fit.named([list(indexed("mean", np.shape(squeezed(mean))))])
    else:
        means = Coefficients.independent("mean", squeezed(mean))
    return Estimate(
        label="white noise",
        process=WhiteNoise(**fit.shocks()),
        centre=mean,
        ending=dict,
        coefficients=means + fit.sigmas(),
        residuals=fit.residuals,
        score=fit.score,
        stationary=True,
    )


def fit_random_walk(history: History, options: Options) -> Estimate:
    """Drift and shocks from the changes. One over k years has k times the mean and variance."""
    drifts = options.drift is not False
    label = "random walk with drift" if drifts else "random walk"
    seen = np.flatnonzero(history.present)
    root_span = np.full((len(history.values), 1), np.nan)
    root_span[seen[1:], 0] = np.sqrt(np.diff(seen))
    changes = np.full_like(history.values, np.nan)
    changes[seen[1:]] = np.diff(history.values[seen], axis=0)
    rows = ~np.isnan(changes[:, 0])
    fit = regress(history, label, changes / root_span, root_span[:, : int(drifts)], rows)
    drift = {"drift": squeezed(fit.slopes[:, 0])} if drifts else {}
    names = [list(indexed(key, np.shape(value))) for key, value in drift.items()]
    # A zero drift is spelled out so that its estimation error can be drawn around it.
    no_drift = {key: np.zeros_like(value) for key, value in drift.items()}
    return Estimate(
        label=label,
        process=RandomWalk(**fit.shocks(), **no_drift),
        centre=history.values[-1],
        ending=lambda: drift,
        coefficients=fit.named(names) + fit.sigmas(),
        residuals=fit.residuals,
        score=fit.score,
        stationary=False,
        roots={"ar": np.ones(len(history.names))},
    )


def fit_var(history: History, options: Options) -> Estimate:
    """Fit the given order, or the best of those up to ``max_order`` on their common sample."""
    mean = history.constrained_mean(options)
    if order := options.lags("order", 1):
        return _var(history, order, mean, options.diagonal)
    width = 1 if options.diagonal else len(history.names)
    largest = largest_order(history, options, width, int(mean is None))
    rows = usable_rows(history.values, largest)
    best, candidates = search(
        range(1, largest + 1),
        lambda p: _autoregression(history, f"VAR({p})", p, mean, rows, options.diagonal).score,
        options.criterion,
    )
    return replace(_var(history, best, mean, options.diagonal), candidates=candidates)


def largest_order(history: History, options: Options, width: int, constants: int) -> int:
    """``max_order``, or else the largest order up to the default that the sample can bear."""

    def bearable(order: int) -> bool:
        coefficients = order * width + constants
        needed = max(FEWEST, FEWEST_A_COEFFICIENT * coefficients, coefficients + len(history.names))
        return bool(usable_rows(history.values, order).sum() >= needed)

    given = options.lags("max_order", 1)
    if given is None:
        return max(filter(bearable, range(1, MAX_ORDER + 1)), default=1)
    if not bearable(given):
        raise InputError(
            f"max_order is {given}, but {history.span} is too short to compare orders up to it; "
            "lower it or leave it out"
        )
    return given


def _autoregression(
    history: History, label: str, order: int, mean: Floats | None, rows: Rows, diagonal: bool
) -> Regression:
    """The regressors are the lags, then a constant unless the mean is given."""
    values = history.values if mean is None else history.values - mean
    lags = lagged(values, order)
    regressors = lags.transpose(2, 0, 1) if diagonal else lags.reshape(len(values), -1)
    constant = np.ones((*regressors.shape[:-1], int(mean is None)))
    return regress(history, label, values, np.concatenate([regressors, constant], axis=-1), rows)


def _var(history: History, order: int, given_mean: Floats | None, diagonal: bool) -> Estimate:
    series = len(history.names)
    label = f"{'diagonal ' * diagonal}VAR({order})"
    rows = usable_rows(history.values, order)
    fit = _autoregression(history, label, order, given_mean, rows, diagonal)
    if diagonal:
        key, terms = "diagonal_ar", fit.slopes[:, :order].T
        lags = np.array([np.diag(row) for row in terms])
    else:
        key = "ar"
        terms = lags = fit.slopes[:, : order * series].reshape(series, order, series).swapaxes(0, 1)
    fix = 'the series may not be stationary: try a transform, "vecm" or "random_walk"'
    process = admissible(Var, label, fix, **{key: terms}, **fit.shocks())

    names = np.reshape(indexed(key, terms.shape), terms.shape)
    by_equation = names.swapaxes(0, 1).reshape(series, -1).tolist()
    if given_mean is None:
        mean, means = _long_run_mean(fit, lags, diagonal)
        by_equation = [[*row, f"intercept[{index}]"] for index, row in enumerate(by_equation)]
    else:
        mean, means = given_mean, Coefficients.independent("mean", squeezed(given_mean))
    return Estimate(
        label=label,
        process=process,
        centre=mean,
        ending=lambda: {"initial": history.last(order) - mean},
        coefficients=means + fit.named(by_equation).only(names.ravel().tolist()) + fit.sigmas(),
        residuals=fit.residuals,
        score=fit.score,
        stationary=True,
        lag_terms=order,
        roots={"ar": np.linalg.eigvals(companion(lags))},
    )


def _long_run_mean(fit: Regression, lags: Floats, diagonal: bool) -> tuple[Floats, Coefficients]:
    """(I - sum of lags)^-1 intercept, with its standard errors by the delta method."""
    order, series, _ = lags.shape
    multiplier = np.linalg.inv(np.eye(series) - lags.sum(axis=0))
    mean = multiplier @ fit.slopes[:, -1]
    at_rest = [[*np.tile(own if diagonal else mean, order), 1.0] for own in mean]
    gradient = multiplier @ block_diag(*at_rest)
    errors = np.sqrt(np.diag(gradient @ fit.covariance @ gradient.T))
    return mean, Coefficients.independent("mean", squeezed(mean), squeezed(errors))
