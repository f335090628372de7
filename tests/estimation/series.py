"""Seeded histories with known parameters, made without sstf."""

import numpy as np
import polars as pl
from scipy.signal import lfilter

from sstf.base.drivers import DRIVERS

LAST_YEAR = 2025
GROUPS = DRIVERS["mortality_improvement"].components
VAR_LAGS = np.array([[[0.6, 0.2], [-0.1, 0.4]], [[-0.2, 0.0], [0.15, 0.1]]])
COVARIANCE = np.array([[0.25, -0.1], [-0.1, 0.16]])
ALPHA, BETA = np.array([[-0.3], [0.15]]), np.array([[1.0], [-0.8]])
GAMMA = np.array([[0.2, 0.0], [0.1, 0.3]])


def dated(**columns):
    """A frame whose last row is the year before the baseline's first."""
    rows = len(next(iter(columns.values())))
    return pl.DataFrame({"year": np.arange(LAST_YEAR - rows + 1, LAST_YEAR + 1), **columns})


def noise(size, seed=0):
    return np.random.default_rng(seed).standard_normal(size)


def arma(rows, ar=(), ma=(), sigma=1.0, mean=0.0, seed=0):
    shocks = sigma * noise(rows + 200, seed)
    return mean + lfilter([1, *ma], [1, *(-np.array(ar))], shocks)[200:]


def autoregression(rows, lags, intercept=0.0, seed=0):
    shocks = noise((rows + 50, 2), seed) @ np.linalg.cholesky(COVARIANCE).T
    values = np.zeros_like(shocks)
    for t in range(2, len(values)):
        values[t] = intercept + lags[0] @ values[t - 1] + lags[1] @ values[t - 2] + shocks[t]
    return values[50:]


def var(rows, seed=0):
    return autoregression(rows, VAR_LAGS, seed=seed) + np.array([5.0, 3.0])


def vecm(rows, intercept=0.0, seed=0):
    return autoregression(rows, [np.eye(2) + ALPHA @ BETA.T + GAMMA, -GAMMA], intercept, seed)


def quarterly(values):
    period = np.arange(-len(values), 0) + 4 * (LAST_YEAR + 1)
    columns = {"inflation": values[:, 0], "real_interest": values[:, 1]}
    return pl.DataFrame({"year": period // 4, "quarter": period % 4 + 1, **columns})


def death_rates(rows, seed=0):
    """Rates of the 42 groups, with the a, b and k that made them."""
    a = np.tile(np.linspace(-7, -1.5, 21), 2)
    b = np.linspace(2, 1, 42) / 63
    k = np.cumsum(-0.5 + 0.6 * noise(rows, seed))
    logs = a + np.outer(k, b) + 0.002 * noise((rows, 42), seed + 1)
    return dated(**dict(zip(GROUPS, np.exp(logs).T, strict=True))), a, b, k


def birth_rates(rows, seed=0):
    """Rates of five-year bands, with the total fertility rate that made them."""
    total = arma(rows, [0.8], [0.4], 0.08, 2.1, seed)
    shares = np.array([0.1, 0.25, 0.3, 0.22, 0.1, 0.03])
    rates = np.outer(total, shares) / 5 + 1e-4 * noise((rows, 6), seed + 1)
    return dated(**{f"age_{15 + 5 * i}": rates[:, i] for i in range(6)}), total


def estimates(fit):
    return dict(fit.coefficients.select("name", "estimate").rows())


def errors(fit):
    return dict(fit.coefficients.select("name", "standard_error").rows())
