"""A run's detail by year and by age, computed from its plan when it is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from sstf.base.ages import AGES
from sstf.base.alternatives import ALTERNATIVES
from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.execution.chunks import Chunk, Options, run_chunks, series_columns, store
from sstf.plan.plan import Plan, make_plan
from sstf.plan.series import age_columns
from sstf.results import statistics
from sstf.results.frames import annual_frame, frame_of, stacked
from sstf.results.projection import Projection, project_plan
from sstf.results.provenance import spelled_out
from sstf.results.statistics import PERCENTILES

if TYPE_CHECKING:
    import polars as pl

#: Bands come from at most this many paths unless more are asked for. Saving a run takes the bands
#: of every series, and exact percentiles need all their values at once.
BAND_PATHS = 20_000
PYRAMID_PATHS = 2_000
SAMPLE_PATHS = 20

#: All the series are replayed in groups whose values take at most this much.
_BYTES_A_PASS = 280_000_000
_SORTED_AT_ONCE = 200_000


class Detail(Protocol):
    """Where a run's annual series come from. Names are `qualified`; paths are the first ones."""

    @property
    def names(self) -> list[str]:
        """The series on offer."""

    @property
    def band_paths(self) -> int:
        """The paths that bands come from by default."""

    @property
    def alternatives(self) -> dict[str, tuple[pl.DataFrame, pl.DataFrame]]:
        """Each alternative's projection: its annual series and its measures."""

    @property
    def tables(self) -> Mapping[str, pl.DataFrame]:
        """Of every series, the default ``bands`` and a ``sample`` of paths."""

    def values(self, name: str, paths: int) -> Floats:
        """A series [path, year]."""

    def bands(
        self, name: str, paths: int, percentiles: Sequence[float], running_average: bool
    ) -> pl.DataFrame:
        """As `Run.bands`."""

    def pyramid(self, year: int) -> pl.DataFrame:
        """As `Run._pyramid`."""


def bands_of(
    values: Floats, years: range, percentiles: Sequence[float], running_average: bool
) -> pl.DataFrame:
    """The bands of a series [path, year], a few years at a time to keep the copies small."""
    paths, parts = len(values), []
    total, width = np.zeros(paths), max(_SORTED_AT_ONCE // paths, 1)
    for start in range(0, len(years), width):
        block = values[:, start : start + width].T.copy()
        if running_average:
            for elapsed, row in enumerate(block, start + 1):
                total += row
                np.divide(total, elapsed, out=row)
        parts.append(statistics.describe(block, percentiles))
    found = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    return frame_of({"year": np.array(years), **found, "paths": np.full(len(years), paths)})


@dataclass(frozen=True)
class Replay:
    """Computes a series when it is asked for, which is as quick as storing them all would be."""

    plan: Plan
    options: Options

    @property
    def names(self) -> list[str]:
        """The series on offer."""
        return list(self.plan.catalogue.series)

    @property
    def band_paths(self) -> int:
        """The paths that bands come from by default."""
        return min(self.plan.scenario.paths, BAND_PATHS)

    @property
    def pyramid_years(self) -> list[int]:
        """The first and last years, and those between that are multiples of five."""
        years = self.plan.years
        return [year for year in years if year % 5 == 0 or year in (years[0], years[-1])]

    @cached_property
    def alternatives(self) -> dict[str, tuple[pl.DataFrame, pl.DataFrame]]:
        """Each alternative's projection: its annual series and its measures."""
        return {name: (one.annual, one.summary()) for name, one in self._projections()}

    def _projections(self) -> Iterator[tuple[str, Projection]]:
        plan, scenario = self.plan, spelled_out(self.plan)
        for name in ALTERNATIVES:
            other = scenario.model_copy(update={"alternative": name})
            try:
                resolved = make_plan(
                    other, baseline=plan.baseline, periods=plan.periods, shocks=False
                )
                yield name, project_plan(resolved)
            except InputError:
                continue  # the bounds of a process with a drift can shut out this centre

    @cached_property
    def tables(self) -> Mapping[str, pl.DataFrame]:
        """Of every series, the default ``bands`` and a ``sample`` of paths."""
        names, paths, years = self.names, self.band_paths, self.plan.years
        passes = math.ceil(8 * len(names) * paths * len(years) / _BYTES_A_PASS)
        size = math.ceil(len(names) / passes)
        buffer = np.empty((size, paths, len(years)))

        def both_bands(values: Floats) -> pl.DataFrame:
            kinds = {kind: bands_of(values, years, PERCENTILES, kind) for kind in (False, True)}
            return stacked("running_average", kinds)

        bands: dict[str, pl.DataFrame] = {}
        sample: dict[str, Floats] = {}
        # NumPy sorts outside the interpreter's lock. Each thread holds a few copies of a block.
        with ThreadPoolExecutor(min(self.options.thread_count, 4)) as pool:
            for start in range(0, len(names), size):
                group = names[start : start + size]
                values = buffer[: len(group)]
                self.fill(group, values)
                bands |= zip(group, pool.map(both_bands, values), strict=True)
                sample |= zip(group, values[:, :SAMPLE_PATHS].copy(), strict=True)
        first = range(min(paths, SAMPLE_PATHS))
        return {"bands": stacked("series", bands), "sample": annual_frame(first, years, sample)}

    def chunks(self, paths: int, columns: Sequence[int]) -> Iterable[Chunk]:
        """The engine's results for the first paths."""
        return run_chunks([self.plan], self.plan.scenario.seed, range(paths), columns, self.options)

    def fill(self, names: Sequence[str], values: Floats) -> None:
        """Compute some series into ``values`` [series, path, year]."""
        series = [self.plan.catalogue.find(name) for name in names]
        for chunk in self.chunks(values.shape[1], series_columns(series)):
            store(chunk, series, values)

    def values(self, name: str, paths: int) -> Floats:
        """A series [path, year]."""
        values = np.empty((1, paths, len(self.plan.years)))
        self.fill([name], values)
        return np.asarray(values[0])

    def bands(
        self, name: str, paths: int, percentiles: Sequence[float], running_average: bool
    ) -> pl.DataFrame:
        """As `Run.bands`."""
        return bands_of(self.values(name, paths), self.plan.years, percentiles, running_average)

    def pyramid(self, year: int) -> pl.DataFrame:
        """As `Run._pyramid`."""
        return self.pyramids([year])[0]

    def pyramids(self, years: Sequence[int]) -> list[pl.DataFrame]:
        """Several years' pyramids from one pass over the paths."""
        paths = min(self.plan.scenario.paths, PYRAMID_PATHS)
        steps = [self.plan.years.index(year) for year in years]
        people = np.empty((len(years), len(SEXES) * AGES, paths))
        for chunk in self.chunks(paths, age_columns("population")):
            people[..., chunk.paths.start : chunk.paths.stop] = chunk.recorded[:, 0][..., steps].T
        keys = {
            "sex": [sex for sex in SEXES for _ in range(AGES)],
            "age": np.tile(np.arange(AGES), len(SEXES)),
        }
        count = {"paths": np.full(len(SEXES) * AGES, paths)}
        return [frame_of(keys | statistics.describe(one, PERCENTILES) | count) for one in people]
