"""Least squares for a system of equations over the rows that have no missing value.

statsmodels' VAR and VECM cannot leave rows out, which missing years need.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.estimation.estimate import Coefficients, Score, squeezed
from sstf.estimation.history import History, listed
from sstf.estimation.likelihood import refuse_exact

Rows = NDArray[np.bool_]


@dataclass(frozen=True)
class Regression:
    """``slopes`` is [equations, regressors], and ``covariance`` that of its entries in C order."""

    slopes: Floats
    covariance: Floats
    residuals: Floats
    shock_covariance: Floats
    score: Score

    def shocks(self) -> dict[str, Any]:
        """The ``sigma`` or ``covariance`` of a process."""
        if len(self.shock_covariance) == 1:
            return {"sigma": np.sqrt(self.shock_covariance[0, 0])}
        return {"covariance": self.shock_covariance}

    def sigmas(self) -> Coefficients:
        """The shocks' standard deviations."""
        sigma = squeezed(np.sqrt(np.diag(self.shock_covariance)))
        error = sigma / np.sqrt(2 * self.score.observations)
        return Coefficients.independent("sigma", sigma, error)

    def named(self, names: list[list[str]]) -> Coefficients:
        """The slopes, under a name for each regressor of each equation."""
        flat = tuple(name for equation in names for name in equation)
        return Coefficients(flat, self.slopes.ravel(), self.covariance)


def lagged(values: Floats, lags: int) -> Floats:
    """Lags 1 to ``lags`` of [periods, series], as [periods, lags, series] with NaN at first."""
    result = np.full((len(values), lags, values.shape[1]), np.nan)
    for lag in range(1, lags + 1):
        result[lag:, lag - 1] = values[:-lag]
    return result


def usable_rows(values: Floats, lags: int) -> Rows:
    """The rows that are present together with their ``lags`` predecessors."""
    return np.asarray(~np.isnan(values[:, 0] + lagged(values, lags).sum(axis=(1, 2))))


def regress(
    history: History,
    label: str,
    targets: Floats,
    regressors: Floats,
    rows: Rows,
    *,
    unbiased: bool = True,
) -> Regression:
    """Regress each of [periods, series] on [periods, regressors], or on a stack with one for each.

    The shock covariance is divided by the degrees of freedom if ``unbiased``, else by the rows.
    """
    observations, series, width = int(rows.sum()), targets.shape[1], regressors.shape[-1]
    history.require(observations, width, f"a {label}", more=width + series + 1)
    y = targets[rows]
    x = np.broadcast_to(regressors[..., rows, :], (series, observations, width))
    norms = np.linalg.norm(x, axis=1, keepdims=True)
    norms[norms == 0] = 1.0
    solver = np.linalg.pinv(x / norms) / norms.transpose(0, 2, 1)
    slopes = np.einsum("ert,te->er", solver, y)
    errors = y - np.einsum("etr,er->te", x, slopes)
    squares = errors.T @ errors
    _refuse_degenerate(history, label, squares / observations)
    if width and (np.linalg.matrix_rank(x / norms, tol=1e-9) < width).any():
        raise InputError(
            f"the lags of {listed(history.names)} are collinear in {history.span}, so a {label} "
            "is not identified; leave out a series that the others determine, or lower the order"
        )
    shock_covariance = squares / (observations - width * unbiased)
    stacked = solver.reshape(series * width, observations)
    covariance = stacked @ stacked.T * np.kron(shock_covariance, np.ones((width, width)))
    log_determinant = np.linalg.slogdet(squares / observations)[1]
    log_likelihood = -observations / 2 * (series * (1 + np.log(2 * np.pi)) + log_determinant)
    parameters = slopes.size + series * (series + 1) // 2
    residuals = np.full_like(targets, np.nan)
    residuals[rows] = errors
    score = Score(float(log_likelihood), parameters, observations)
    return Regression(slopes, covariance, residuals, shock_covariance, score)


def _refuse_degenerate(history: History, label: str, covariance: Floats) -> None:
    sd = np.sqrt(np.diag(covariance))
    for name, spread, series in zip(history.names, sd, history.values.T, strict=True):
        refuse_exact(spread, series, name, label)
    eigenvalues, vectors = np.linalg.eigh(covariance / np.outer(sd, sd))
    if eigenvalues[0] < 1e-10:
        tied = [history.names[index] for index in np.flatnonzero(abs(vectors[:, 0]) > 1e-3)]
        raise InputError(
            f"{listed(tied)} are exact combinations of one another in {history.span}; "
            "leave one of them out"
        )
