"""Coverage, CRPS and ranks, with intervals that allow for forecasts that overlap."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri
from scipy.stats import t as student
from statsmodels.stats.proportion import proportion_confint

from sstf.base.arrays import Floats

ALL, EARLY, LATE = "all", "before 2000", "from 2000"
#: The first and last origin of each sample, and the first and last year ahead of each horizon.
SAMPLES = {ALL: (0, 9999), EARLY: (0, 1999), LATE: (2000, 9999)}
HORIZONS = {ALL: (1, 999), "1-2": (1, 2), "3-10": (3, 10), "11-20": (11, 20), "21+": (21, 999)}
BANDS = (95, 80)
BINS = 10

_KEYS = ("model", "series", "origins", "horizon")


def judge(draws: Floats, actual: Floats) -> dict[str, Floats]:
    """For forecasts [forecast, draw]: the outcome's `error` from the median, `rank` and `crps`.

    The CRPS of draws is their mean distance from the outcome, less half of that from each other.
    A test holds it to scoringrules, which takes seconds to import wherever Numba is installed.
    """
    ordered, count = np.sort(draws, axis=1), draws.shape[1]
    gaps = actual[:, None] - ordered
    spread = (ordered * (2 * np.arange(count) + 1 - count)).sum(axis=1) / count**2
    return {
        "error": np.median(gaps, axis=1),
        "rank": (1 + np.sign(gaps).mean(axis=1)) / 2,
        "crps": np.abs(gaps).mean(axis=1) - spread,
    }


def overlap(year: ArrayLike, ahead: ArrayLike) -> Floats:
    """The correlations of forecasts' errors, if each is a sum of like shocks over its years."""
    last, length = np.asarray(year), np.asarray(ahead)
    shared = np.minimum.outer(last, last) - np.maximum.outer(last - length, last - length)
    return np.asarray(shared.clip(0) / np.sqrt(np.outer(length, length)))


def worth(correlations: Floats) -> float:
    """The number of independent values whose mean is as precise as that of these."""
    return float(len(correlations) ** 2 / correlations.sum())


def _in_one_bin(correlations: Floats, tenth: int) -> Floats:
    """From normal errors' correlations to those of their falling in this tenth, counted from 0."""
    low, high = ndtri(np.array([tenth, tenth + 1]) / BINS)
    inside = ndtri((tenth + (np.arange(100) + 0.5) / 100) / BINS)
    grid = np.sin(np.linspace(0, np.pi / 2, 40, endpoint=False))[:, None]
    rest = np.sqrt(1 - grid**2)
    again = (ndtr((high - grid * inside) / rest) - ndtr((low - grid * inside) / rest)).mean(axis=1)
    own = (BINS * again - 1) / (BINS - 1)
    return np.asarray(np.interp(correlations, [*grid[:, 0], 1], [*own, 1]))


def _share(name: str, hits: ArrayLike, independent: float) -> dict[str, float]:
    """In percent, with Wilson's 95% interval."""
    share = float(np.mean(np.asarray(hits)))
    low, high = proportion_confint(share * independent, independent, method="wilson")
    return {name: 100 * share, f"{name}_low": 100 * low, f"{name}_high": 100 * high}


def _mean(name: str, values: Floats, independent: float, floor: float = -np.inf) -> dict[str, Any]:
    """With Student's 95% interval, if there is enough to give one."""
    mean, low, high = float(values.mean()), None, None
    if independent >= 2:
        reach = student.ppf(0.975, independent - 1) * values.std() / np.sqrt(independent - 1)
        low, high = max(mean - reach, floor), mean + reach
    return {name: mean, f"{name}_low": low, f"{name}_high": high}


def _groups(forecasts: pl.DataFrame) -> Iterator[tuple[dict[str, str], pl.DataFrame]]:
    """A group with a forecast that the model could not make is left out, as not comparable."""
    for names, own in forecasts.partition_by("model", "series", as_dict=True).items():
        for sample, origins in SAMPLES.items():
            for horizon, years in HORIZONS.items():
                group = own.filter(
                    pl.col("origin").is_between(*origins), pl.col("years_ahead").is_between(*years)
                )
                if group.height and not group["rank"].has_nulls():
                    yield dict(zip(_KEYS, (*names, sample, horizon), strict=True)), group


def summarise(forecasts: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The tables `Backtest.scores` and `Backtest.ranks`, from `Backtest.forecasts`."""
    same = ["series", "origin", "year"]
    first = forecasts.filter(model=forecasts["model"][0]).select(*same, first="crps")
    scores, ranks = [], []
    for keys, group in _groups(forecasts.join(first, same, "left", maintain_order="left")):
        correlations = overlap(group["year"], group["years_ahead"])
        rank, crps = group["rank"].to_numpy(), group["crps"].to_numpy()
        # A score that ignores the error's sign is correlated by at most the square.
        independent = worth(correlations**2)
        row = keys | {"forecasts": group.height, "independent": independent}
        for band in BANDS:
            row |= _share(f"coverage_{band}", abs(rank - 0.5) <= band / 200, independent)
        row |= _mean("crps", crps, independent, floor=0.0)
        scores.append(row | _mean("crps_change", crps - group["first"].to_numpy(), independent))
        bins = np.minimum(rank * BINS, BINS - 1).astype(int)
        for tenth in range(BINS):
            share = _share("share", bins == tenth, worth(_in_one_bin(correlations, tenth)))
            ranks.append(keys | {"tenth": tenth + 1} | share)
    numbers = pl.exclude(*_KEYS, "forecasts")
    table = pl.DataFrame(scores, infer_schema_length=None)
    return table.with_columns(numbers.cast(pl.Float64).fill_nan(None)), pl.DataFrame(ranks)
