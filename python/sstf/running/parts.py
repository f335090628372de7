"""Parts: the ranges of paths that one worker takes, and that an interrupted run keeps."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from sstf.base.atomic import replace_file
from sstf.execution.chunks import Chunk, Options, run_chunk, run_chunks, series_columns, store
from sstf.plan.plan import Plan
from sstf.results.frames import annual_frame
from sstf.results.tally import Tally
from sstf.storage.manifest import file_digest
from sstf.storage.tables import write_tables

_PARTS_WANTED = 64
_FEWEST_PATHS, _MOST_PATHS = 512, 8192
_VALUES_A_PART = 6_000_000
_PROBE_PATHS = range(8)


@dataclass(frozen=True)
class Part(Chunk):
    """Measures and counts, and the SHA-256 of the file of annual series if one was written."""

    digest: str = ""


@dataclass(frozen=True)
class Job:
    """Plans that differ only in their law, and the first one's series to write into ``folder``."""

    plans: Sequence[Plan]
    options: Options
    annual: Sequence[str] = ()
    folder: Path | None = None

    def ranges(self) -> list[range]:
        """The paths of each part. No option moves them, so a run resumes under any other."""
        paths, years = range(self.plans[0].scenario.paths), len(self.plans[0].years)
        by_memory = _VALUES_A_PART // (years * (len(self.annual) + 2) * len(self.plans))
        wanted = min(max(len(paths) // _PARTS_WANTED, _FEWEST_PATHS), _MOST_PATHS, by_memory)
        size = max(wanted // 64, 1) * 64
        return [paths[start : start + size] for start in range(0, len(paths), size)]

    @cached_property
    def fingerprint(self) -> str:
        """A digest of a few paths' results, which tells apart builds that share a version."""
        chunk = run_chunk(self.plans, self.plans[0].scenario.seed, _PROBE_PATHS, [], self.options)
        return hashlib.sha256(chunk.measures.astype("<f8").tobytes()).hexdigest()

    def annual_file(self, paths: range) -> Path:
        """Where a part's annual series go. The names sort by path."""
        assert self.folder is not None
        return self.folder / f"part-{paths.start:09d}.parquet"

    def run(
        self,
        paths: range,
        between_chunks: Callable[[], None] | None = None,
        tallies: Sequence[Tally] = (),
    ) -> Part:
        """Compute a part, write its annual series, and show it to the tallies that want it."""
        plan, measures, clipped = self.plans[0], [], []
        series = [plan.catalogue.find(name) for name in self.annual]
        values = np.empty((len(series), len(paths), len(plan.years)))
        columns, shown = series_columns(series), []
        for tally in tallies:
            if tally.wants(paths):
                shown.append((tally, slice(len(columns), len(columns) + len(tally.columns))))
                columns += tally.columns
        for chunk in run_chunks(self.plans, plan.scenario.seed, paths, columns, self.options):
            measures.append(chunk.measures)
            clipped.append(chunk.clipped)
            store(chunk, series, values, paths.start)
            for tally, own in shown:
                tally.add(chunk.paths.start, chunk.recorded[:, 0, own])
            del chunk  # so that the next one can take its memory
            if between_chunks:
                between_chunks()
        digest = ""
        if series:
            frame = annual_frame(paths, plan.years, dict(zip(self.annual, values, strict=True)))
            with replace_file(self.annual_file(paths)) as draft:
                write_tables({draft: frame})
                digest = file_digest(draft)
        counts = np.sum(clipped, axis=0).tolist()
        return Part(paths, np.concatenate(measures), np.empty(0), counts, digest)
