"""Fits of pandas series, as tables of the estimates file."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

import sstf
from sstf.base.arrays import Floats

#: One table of the estimates file.
Table = dict[str, Any]


def var(series: pd.DataFrame, order: int, *, diagonal: bool = False) -> Table:
    """A VAR's lag terms, and the sigmas and correlations of its shocks."""
    table = sstf.fit(series.to_numpy(), "var", order=order, diagonal=diagonal).process.to_table()
    sigma = np.sqrt(np.diag(table["covariance"]))
    return table | {"sigma": sigma, "correlation": table["covariance"] / np.outer(sigma, sigma)}


def arma_near(
    series: pd.Series, ar: Sequence[float], ma: Sequence[float], mean: float | None = None
) -> Table:
    """The peak of the likelihood to which these terms lead, where `sstf.fit` takes the highest.

    A given mean is a view of the future, and the first year is no draw around it. So the
    likelihood is then conditional on that year, which that of `sstf.fit` is not.
    """
    unit = float(series.diff().std())
    values = (series.to_numpy() - (series.mean() if mean is None else mean)) / unit
    model = ARIMA(values, order=(len(ar), 0, len(ma)), trend="c" if mean is None else "n")
    model.loglikelihood_burn = int(mean is not None)
    start = [*([0.0] if mean is None else []), *ar, *ma, 1.0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # statsmodels only warns of a failure to converge
        fit = model.fit(start_params=start, method_kwargs={"maxiter": 500})
    fitted = {"mean": series.mean() + unit * fit.params[0]} if mean is None else {}
    return fitted | {"ar": fit.arparams, "ma": fit.maparams, "sigma": unit * fit.params[-1] ** 0.5}


def unbiased_root(series: Floats) -> float:
    """The coefficient of an AR(1) with a mean.

    Least squares on n steps falls short by about (1 + 3 root) / n, which is added back. Near one,
    that shortfall would understate the long-run variance by a large share.
    """
    slope, steps = np.polyfit(series[:-1], series[1:], 1)[0], len(series) - 1
    return float((steps * slope + 1) / (steps - 3))


def pick(table: Table, *keys: str) -> Table:
    return {key: table[key] for key in keys}


def log_odds(percent: pd.Series) -> pd.Series:
    return np.log(percent / (100 - percent))
