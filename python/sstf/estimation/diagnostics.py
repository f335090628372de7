"""The tests, roots and cautions that come with every fit."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.stattools import adfuller

from sstf.estimation.estimate import Estimate, Test
from sstf.estimation.history import History, listed

_NEARLY_ONE = 0.98


def standard_tests(history: History, estimate: Estimate) -> Iterator[Test]:
    """ADF on each transformed series; Ljung-Box and Durbin-Watson on its residuals.

    Missing years are closed up. ADF has a constant and picks its lags by AIC. Ljung-Box takes ten
    lags, fewer in a short sample, and loses a degree of freedom for each lag term of the model.
    """
    for name, series, residuals in zip(
        history.names, history.values.T, estimate.residuals.T, strict=True
    ):
        series, residuals = series[history.present], residuals[~np.isnan(residuals)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            adf = adfuller((series - series.mean()) / series.std(), result_object=False)
        yield Test("adf", name, "unit root", adf[0], adf[1])
        if len(residuals):
            lags = max(min(10, len(residuals) // 5), estimate.lag_terms + 1)
            box = acorr_ljungbox(residuals, lags=[lags], model_df=estimate.lag_terms).iloc[0]
            null = f"no autocorrelation to lag {lags}"
            yield Test("ljung_box", name, null, box["lb_stat"], box["lb_pvalue"])
            null = "no autocorrelation at lag 1"
            yield Test("durbin_watson", name, null, durbin_watson(residuals), None)


def root_table(estimate: Estimate) -> pl.DataFrame:
    """Each part's roots, largest first. A stable one lies inside the unit circle."""
    rows = [
        (part, root.real, root.imag, abs(root), _period(root))
        for part, roots in estimate.roots.items()
        for root in sorted(map(complex, roots), key=lambda root: (-abs(root), -root.imag))
    ]
    numbers = dict.fromkeys(("real", "imaginary", "modulus", "period"), pl.Float64)
    return pl.DataFrame(rows, schema={"part": pl.String, **numbers}, orient="row")


def _period(root: complex) -> float | None:
    return float(2 * np.pi / abs(np.angle(root))) if root.imag else None


def cautions(estimate: Estimate, tests: Sequence[Test]) -> Iterator[str]:
    """What a reader of the diagnostics should not overlook."""

    def series(test: str, rejected: bool) -> list[str]:
        own = (row for row in tests if row.test == test and row.p_value is not None)
        return [str(row.series) for row in own if ((row.p_value or 0) < 0.05) == rejected]

    yield from estimate.notes
    if estimate.stationary and (names := series("adf", rejected=False)):
        yield (
            f"ADF does not reject a unit root in {listed(names)} at 5%; the model assumes a return "
            "to the mean, so its long-run bands may be too narrow."
        )
    if names := series("ljung_box", rejected=True):
        yield f"The residuals of {listed(names)} are autocorrelated (Ljung-Box, 5%)."
    lasting = [abs(roots).max(initial=0) for part, roots in estimate.roots.items() if part != "ma"]
    if estimate.stationary and max(lasting, default=0) > _NEARLY_ONE:
        yield f"The largest root is {max(lasting):.4f}, so the long-run bands are poorly known."
    if estimate.score and np.isnan(estimate.coefficients.errors).all():
        yield "There are no standard errors: the data do not tell the parameters apart."
    if failed := [order for order, score in estimate.candidates.items() if score is None]:
        yield f"These orders could not be fitted and were passed over: {'; '.join(failed)}."
