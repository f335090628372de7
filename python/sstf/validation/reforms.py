"""SSA's scores of reforms, and its example benefits, beside ours. Nothing is fitted to them."""

from typing import Any

import polars as pl

from sstf.readers.trustees import TrusteesReport
from sstf.scoring.earners import EARNERS, example_earners
from sstf.validation.experiments import BALANCE, STILL, balance, outcome, ultimates
from sstf.validation.figure import Figure, Kind

SCORES, BENEFITS = "Reform scores", "Example earners"
_TO_69 = "retirement age to 69, then one month every two years"
_SOURCE = "SSA Office of the Chief Actuary, provisions on the 2024 or 2025 baseline"
_FIRST = 2026


def _retirement_age(start: int, age: int, then_indexed: bool = False) -> dict[str, Any]:
    """Two months a year up to ``age``, and then perhaps one month every two years."""
    steps = 6 * (age - 67)
    ages = {start + step: 67 + (step + 1) / 6 for step in range(steps)}
    if then_indexed:
        later = range(start + steps + 1, 2102, 2)
        ages |= {year: age + months / 12 for months, year in enumerate(later, 1)}
    return {"normal_retirement_age": ages}


#: Each provision's reform, and SSA's change in the 75-year balance.
_PROVISIONS: dict[str, tuple[dict[str, Any], float]] = {
    "COLA one point lower": ({"cola_change": {_FIRST: -1.0}}, 1.95),
    "COLA 0.3 points lower": ({"cola_change": {_FIRST: -0.3}}, 0.62),
    "tax rate 16.4%": ({"payroll_tax_rate": {_FIRST: 16.4}}, 3.90),
    "no taxable maximum, no credit": (
        {"taxable_maximum": {_FIRST: "none"}, "benefit_credit": {_FIRST: False}},
        2.55,
    ),
    "no taxable maximum, with credit": ({"taxable_maximum": {_FIRST: "none"}}, 1.86),
    "retirement age to 68": (_retirement_age(_FIRST, 68), 0.53),
    _TO_69: (_retirement_age(_FIRST, 69, then_indexed=True), 1.32),
}


def figures(report: TrusteesReport | None) -> list[Figure]:
    """The scores, and with the report's tables the example benefits."""
    return [*_scores(), *_retirement_age_rerun(), *(_benefits(report) if report else ())]


def _scores() -> list[Figure]:
    """The change in the balance, from the first year and without shocks.

    SSA's were made on earlier baselines, hence a tolerance of 12% or 0.08, whichever is wider.
    """
    notes = {_TO_69: "SSA starts a year later, on a cheaper baseline; see the rerun below."}
    current, found = balance({}), []
    for name, (reform, ssa) in _PROVISIONS.items():
        ours, tolerance = balance({}, reform) - current, max(0.12 * ssa, 0.08)
        # Disability incidence after 61 was modelled with the retirement-age scores in view.
        kind = Kind.IN_VIEW if "normal_retirement_age" in reform else Kind.BLIND
        note = notes.get(name, "")
        found.append(Figure(SCORES, name, _SOURCE, ssa, ours, tolerance, note, kind=kind))
    return found


def _retirement_age_rerun() -> list[Figure]:
    """The largest rise of the retirement age, on terms nearer to those on which SSA scored it."""
    source = "SSA Office of the Chief Actuary, provision C1.4 on the 2023 baseline"
    note = "From the second year, as SSA's, and with the 2023 report's fertility of 2.0."
    reform = _retirement_age(_FIRST + 1, 69, then_indexed=True)
    old, new = (outcome(ultimates(fertility=2.0), law) for law in ({}, reform))
    return [
        Figure(SCORES, name, source, ssa, new[key] - old[key], None, note)
        for name, key, ssa in (
            ("retirement age to 69, rerun: 75-year balance", BALANCE, 1.33),
            ("retirement age to 69, rerun: balance in the 75th year", "final_balance_rate", 2.47),
        )
    ]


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
