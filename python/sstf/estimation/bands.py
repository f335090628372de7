"""The percentiles that a fitted process implies."""

from statistics import NormalDist
from typing import Annotated

import numpy as np
import polars as pl
from pydantic import Field

from sstf.base.arrays import Floats
from sstf.base.validated import Parameters
from sstf.estimation.history import History
from sstf.processes.base import Process
from sstf.processes.checked import checked_simulate
from sstf.results.statistics import check_percentiles, describe, label

#: The paths behind the bands of a process that has no closed form.
_PATHS = 20_000


class Request(Parameters):
    """The bands that are asked for. A normal distribution has no percentile 0 or 100."""

    steps: Annotated[int, Field(ge=1, le=1000)]
    percentiles: tuple[Annotated[float, Field(gt=0, lt=100)], ...]
    running_average: bool = False

    def _check(self) -> None:
        check_percentiles(self.percentiles)

    @property
    def normal_scores(self) -> dict[str, float]:
        """Each percentile of a standard normal, under the name of its column."""
        return {label(p): NormalDist().inv_cdf(p / 100) for p in self.percentiles}


def bands(history: History, process: Process, centre: Floats, asked: Request) -> pl.DataFrame:
    """A row for each step and series, around a flat centre. A closed form has errors of zero."""
    steps, scores = asked.steps, asked.normal_scores
    count = np.arange(1, steps + 1)[:, None]
    if process.is_linear:
        form = process.state_space()
        mean, variance = form.mean(steps), form.variance(steps)
        if asked.running_average:
            mean, variance = mean.cumsum(axis=0) / count, form.average_variance(steps)
        sd = np.sqrt(variance)
        deviations = np.array([mean + score * sd for score in scores.values()])
        errors = np.zeros_like(deviations)
    else:
        shocks = np.random.default_rng(0).standard_normal((_PATHS, steps, process.shock_count))
        paths = checked_simulate(process, shocks)
        if asked.running_average:
            paths = paths.cumsum(axis=1) / count
        sd, deviations = paths.std(axis=0), np.percentile(paths, asked.percentiles, axis=0)
        own = history.in_own_units((centre + paths).reshape(-1, len(centre))).reshape(paths.shape)
        found = describe(own.transpose(1, 2, 0), asked.percentiles)
        errors = np.array([found[f"{name}_se"] for name in scores])
    values = (history.in_own_units(centre + deviation).ravel() for deviation in deviations)
    return pl.DataFrame(
        {
            "step": np.repeat(count, len(history.names)),
            "series": history.names * steps,
            **dict(zip(scores, values, strict=True)),
            "transformed_sd": sd.ravel(),
            **{f"{name}_se": error.ravel() for name, error in zip(scores, errors, strict=True)},
        },
        nan_to_null=True,
    )
