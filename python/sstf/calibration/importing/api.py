"""Build a baseline folder from the agencies' files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sstf.base.atomic import check_folder, replace_folder
from sstf.base.errors import InputError
from sstf.base.forks import uses_polars
from sstf.base.validated import PlacedError
from sstf.baseline.baseline import Baseline
from sstf.baseline.folder import DEFAULT, load_baseline, read_baseline, write_baseline
from sstf.calibration.importing import demography, plausibility, trustees
from sstf.calibration.importing.mortality import import_mortality
from sstf.calibration.importing.origins import PARTS, Origins
from sstf.calibration.importing.supplied import Supplied, read_files
from sstf.readers.decoding import PathLike
from sstf.results.printing import paragraph

_GAP_UNITS = {
    "cost_rate": "cost rates {:.3f} points",
    "income_rate": "income rates {:.3f} points",
    "population": "population {:.2f}%",
    "life_expectancy": "life expectancy at birth {:.2f} years",
}


@dataclass(frozen=True)
class ImportedBaseline:
    """What an import wrote. It can be given wherever a baseline's folder can.

    ``sources`` says where each part came from. ``gaps`` are the largest differences from the
    report's intermediate projection, as far as its tables were given: ``cost_rate`` and
    ``income_rate`` in points of payroll, ``population`` in percent, ``life_expectancy`` in years.
    """

    folder: Path
    name: str
    first_year: int
    sources: dict[str, str]
    gaps: dict[str, float]
    notes: list[str]

    def __fspath__(self) -> str:
        return str(self.folder)

    def to_dict(self) -> dict[str, Any]:
        """What ``sstf import --json`` prints."""
        return vars(self) | {"folder": str(self.folder)}

    def __str__(self) -> str:
        by_source: dict[str, list[str]] = {}
        for part, source in self.sources.items():
            by_source.setdefault(source, []).append(_in_words(part))
        if len(by_source) == 1:
            by_source = {source: ["every part"] for source in by_source}
        blocks = [f"Baseline {self.name}, from {self.first_year}"]
        blocks += [paragraph(f"From {s}: {'; '.join(parts)}.") for s, parts in by_source.items()]
        if self.gaps:
            gaps = ", ".join(_GAP_UNITS[name].format(gap) for name, gap in self.gaps.items())
            blocks.append(paragraph(f"Largest gaps to the intermediate projection: {gaps}."))
        return "\n\n".join([*blocks, *map(paragraph, self.notes)])


def _in_words(part: str) -> str:
    return " ".join(w.upper() if w in ("oasi", "di", "gdp") else w for w in part.split("_"))


@uses_polars
def import_baseline(files: PathLike | Iterable[PathLike], out: PathLike) -> ImportedBaseline:
    """Write a baseline folder from files as the agencies publish them.

    Files are recognised by content, and their order does not matter. What they do not give comes
    from the embedded baseline; with no files, that is written out as it is.
    """
    paths = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    for name, path in [*(("files", path) for path in paths), ("out", out)]:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"{name} holds a {type(path).__name__}; give a path")
    check_folder(out, "baseline")
    embedded = load_baseline(DEFAULT)
    supplied = read_files(paths, embedded.first_year)
    origins = Origins(dict.fromkeys(PARTS, f"the embedded {DEFAULT}"))
    try:
        baseline = _build(embedded, supplied, origins) if paths else embedded
    except PlacedError as error:
        raise InputError(f"the files give an impossible baseline: {error}") from None
    # Never the embedded name, under which edited figures would be quoted as the package's.
    name = f"us-{baseline.first_year}-{'imported' if paths else 'copy'}"
    baseline = baseline.with_constants(name=name)
    gaps = trustees.largest_gaps(baseline, supplied.report) if supplied.report else {}
    result = ImportedBaseline(
        Path(out), baseline.name, baseline.first_year, origins.parts, gaps, origins.notes
    )
    with replace_folder(out, "baseline") as draft:
        write_baseline(baseline, draft)
        (draft / "SOURCES.md").write_text(f"{result}\n", encoding="utf-8")
        _check_written(draft)
    return result


def _build(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    report = supplied.report
    if report:
        embedded, baseline = baseline, trustees.start_from(baseline, report, origins)
        plausibility.check_assumptions(embedded, baseline, origins)
    start, steps = baseline, []
    for take in (
        demography.import_population,
        demography.import_marital_status,
        import_mortality,
        demography.import_fertility,
        demography.import_migration,
    ):
        known = len(origins.used)
        baseline = take(baseline, supplied, origins)
        if sources := origins.used[known:]:
            steps.append((sources, baseline))
    plausibility.check_demography(start, steps, origins)
    if idle := [source.name for source in supplied.sources if source not in origins.used]:
        origins.notes.append(
            f"Not used, as another file gives the same or later figures: {', '.join(idle)}."
        )
    if report:
        unaligned, baseline = baseline, trustees.aligned(baseline, report, origins)
        plausibility.check_alignment(unaligned, baseline, origins)
    if not (report and report.has("rates")):
        origins.notes.append(
            "Cost is not aligned to a report: it moves with the new figures. Add the single-year "
            "workbook to align it."
        )
    return baseline


def _check_written(draft: Path) -> None:
    """Never leave a folder that would not open."""
    try:
        read_baseline(draft)
    except InputError as error:
        problem = str(error).replace(f"{draft}{os.sep}", "")
        raise InputError(
            f"the files give an impossible baseline, so check their units: {problem}"
        ) from None
