"""The Trustees' example benefits, beside ours. Nothing is fitted to them."""

from typing import Any

import polars as pl

from sstf.readers.trustees import TrusteesReport
from sstf.scoring.earners import EARNERS, example_earners
from sstf.validation.experiments import STILL
from sstf.validation.figure import Figure, Kind

BENEFITS = "Example earners"


def figures(report: TrusteesReport | None) -> list[Figure]:
    """The example benefits, which need the report's tables."""
    return _benefits(report) if report else []


def _benefits(report: TrusteesReport) -> list[Figure]:
    """For each earner and claiming age, the cohort whose first benefit is furthest from V.C7's."""
    table = report.table("benefit_examples").with_columns(birth_year=pl.col("year") - 65)
    cohorts, found = range(1965, 2036), []
    claims: list[tuple[Any, str, str]] = [
        (65, "65", "benefit_at_65"),
        ("normal", "the normal age", "benefit_at_normal_age"),
    ]
    for age, label, column in claims:
        ours = example_earners(model=STILL, paths=1, birth_years=cohorts, claim_age=age)
        both = ours.filter(benefits="scheduled", measure="first_benefit").join(
            table, on=["birth_year", "earner"]
        )
        for earner in EARNERS:
            gap = (pl.col("mean") / pl.col(column) - 1).abs()
            worst = both.filter(earner=earner).sort(gap, "birth_year").row(-1, named=True)
            found.append(
                Figure(
                    BENEFITS,
                    f"{earner} earner's first benefit at {label}, born {worst['birth_year']}",
                    "2026 Trustees Report, table V.C7",
                    worst[column],
                    worst["mean"],
                    0.03 * worst[column],
                    f"The furthest of the cohorts born {cohorts[0]} to {cohorts[-1]}.",
                    kind=Kind.IN_VIEW,
                )
            )
    return found
