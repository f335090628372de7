"""Warnings that an import has moved the projection further than the right files would.

Alignment brings cost to the report's whatever the files held, so its result proves nothing. Each
stage is therefore compared with the one before it, and alignment itself is one of them.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sstf.base.arrays import Floats
from sstf.baseline.baseline import Baseline
from sstf.baseline.schema import YEAR_COLUMNS
from sstf.calibration.importing.origins import Origins
from sstf.calibration.importing.supplied import Source
from sstf.calibration.published import deterministic, modelled
from sstf.plan.plan import VALUATION_YEARS

#: By measure, the largest plausible move in any year, and how a move is put.
_LIMITS = {
    "cost_rate": (1.0, "the cost rate by up to {:.1f} points of payroll"),
    "income_rate": (1.0, "the income rate by up to {:.1f} points of payroll"),
    "population": (5.0, "the population by up to {:.0f}%"),
    "life_expectancy": (2.0, "life expectancy at birth by up to {:.1f} years"),
}
#: A new report may revise its assumptions, so its tables are allowed this many times as much.
_REPORT_ALLOWANCE = 3
#: Of an adjustment factor's mean over the years, as a ratio.
_LARGEST_RESCALING = 1.25

Projection = dict[str, Floats]


def check_assumptions(embedded: Baseline, baseline: Baseline, origins: Origins) -> None:
    """Compare the report's starting state and centre paths with the embedded ones."""
    skipped = baseline.first_year - embedded.first_year
    before = {name: values[..., skipped:] for name, values in _project(embedded).items()}
    if excess := _excess(_moves(before, _project(baseline)), _REPORT_ALLOWANCE):
        origins.warn(
            f"The Trustees' tables are implausibly far from the embedded {embedded.name}: they "
            f"move {excess}. Check their units, and that they are as published."
        )


def check_demography(
    start: Baseline, steps: Sequence[tuple[list[Source], Baseline]], origins: Origins
) -> None:
    """``steps`` are the files of each part, and the baseline once they are in it."""
    if not steps:
        return
    stages = [_project(start), *(_project(baseline) for _, baseline in steps)]
    if not (excess := _excess(_moves(stages[0], stages[-1]))):
        return
    sizes = [
        max(move / _LIMITS[name][0] for name, move in _moves(*pair).items())
        for pair in pairwise(stages)
    ]
    blamed = dict.fromkeys(
        source.name
        for (sources, _), size in zip(steps, sizes, strict=True)
        for source in sources
        if size >= min(max(sizes) / 2, 1)
    )
    origins.warn(
        f"With {', '.join(blamed)} the projection is implausibly far from the report's: before any "
        f"alignment, the files move {excess}. Check their country, sex and units, and that they "
        "are by calendar year, not by cohort."
    )


def check_alignment(unaligned: Baseline, aligned: Baseline, origins: Origins) -> None:
    """A factor that has to move far is making up for a wrong figure somewhere."""
    years = range(aligned.first_year, aligned.first_year + VALUATION_YEARS)
    moved = []
    for name in YEAR_COLUMNS:
        # Departures are offset by arrivals, so their factor says little of the result.
        if name.endswith("_factor") and name != "departure_factor":
            old, new = (b.by_year("years", name, years).mean() for b in (unaligned, aligned))
            if max(new / old, old / new) > _LARGEST_RESCALING:
                moved.append(f"{name} by {new / old:.2f}")
    found = [f"multiplies {', '.join(moved)}"] if moved else []
    if excess := _excess(_moves(_project(unaligned), _project(aligned)), _REPORT_ALLOWANCE):
        found.append(f"moves {excess}")
    if found:
        origins.warn(
            f"The model was implausibly far from the report: to meet it, alignment "
            f"{' and '.join(found)}. The gaps are small only for that reason, and scores of "
            "reforms may be wrong. Check the units of the tables and of the other files."
        )


def _project(baseline: Baseline) -> Projection:
    """The measures by year, on scales on which a difference is in the unit of its limit."""
    ours = modelled(deterministic(baseline))
    return {
        "cost_rate": ours["cost_rate"],
        "income_rate": ours["income_rate"],
        "population": 100 * np.log(ours["population"]),
        "life_expectancy": np.array([ours["life_expectancy_male"], ours["life_expectancy_female"]]),
    }


def _moves(before: Projection, after: Projection) -> dict[str, float]:
    """The largest difference in each measure, over the years of ``before``."""
    return {
        name: float(abs(after[name][..., : values.shape[-1]] - values).max())
        for name, values in before.items()
    }


def _excess(moves: dict[str, float], allowance: float = 1) -> str:
    """The moves that pass their limits, in words; empty if none does."""
    return " and ".join(
        words.format(moves[name])
        for name, (limit, words) in _LIMITS.items()
        if moves[name] > allowance * limit
    )
