"""How far one assumption moves the balance, beside the Trustees' appendix D.

Their figures are second-hand quotations. Those of the 2026 report, on our baseline, should agree
to their last digit; those of 2025 have no pass mark.
"""

from collections.abc import Iterator

from sstf.analysis.sensitivity import ASSUMPTIONS, on_alternative
from sstf.plan.plan import make_plan
from sstf.results.projection import project_plan
from sstf.scenario import Scenario
from sstf.validation.experiments import BALANCE, balance, outcome, ultimates
from sstf.validation.figure import Figure, Kind
from sstf.validation.trustees import REPORT

SECTION = "Sensitivities"

_CURRENT, _EARLIER = f"{REPORT}, appendix D, as quoted", "2025 Trustees Report, table {}, as quoted"


def figures() -> list[Figure]:
    """Changes in the OASDI balance, in percent of payroll."""
    return [*_fertility(), *_immigration(), _interest()]


def _fertility() -> Iterator[Figure]:
    note = "Ours from the same ultimate values, on the 2026 baseline."
    centre = outcome(ultimates(fertility=1.9))
    for ultimate, values in ((2.1, (0.42, 1.38)), (1.6, (-0.67, -2.55))):
        moved = outcome(ultimates(fertility=ultimate))
        measures = {BALANCE: "75-year balance", "final_balance_rate": "balance in the 75th year"}
        for (measure, what), value in zip(measures.items(), values, strict=True):
            name, ours = (
                f"fertility from 1.9 to {ultimate}, {what}",
                moved[measure] - centre[measure],
            )
            yield Figure(SECTION, name, _EARLIER.format("VI.D1"), value, ours, note=note)


def _immigration() -> Iterator[Figure]:
    plan, balances, flow = make_plan(Scenario()), {}, {}
    for side in ("intermediate", "low-cost", "high-cost"):
        projection = project_plan(on_alternative(plan, ASSUMPTIONS["immigration"], side))
        balances[side] = projection.to_dict()["oasdi"][BALANCE]
        # The Trustees state the mean flow after the first ten years.
        flow[side] = float(projection.annual["net_immigration"].to_numpy()[10:].mean())
    for side, value, theirs in (("low-cost", 0.42, 443), ("high-cost", -0.46, -420)):
        change = flow[side] - flow["intermediate"]
        note = f"The net flow changes by {theirs:+},000 a year there, and {change:+.0f},000 here."
        name, ours = f"immigration on its {side} path", balances[side] - balances["intermediate"]
        yield Figure(SECTION, name, _EARLIER.format("VI.D3"), value, ours, note=note)
    gain, more = (by["low-cost"] - by["high-cost"] for by in (balances, flow))
    name = "100,000 more net immigrants a year"
    yield Figure(SECTION, name, _CURRENT, 0.10, 100 * gain / more, 0.005, kind=Kind.IN_VIEW)


def _interest() -> Figure:
    gain = balance(ultimates(real_interest=2.8)) - balance(ultimates(real_interest=1.8))
    return Figure(
        SECTION,
        "real interest 0.1 point higher",
        _CURRENT,
        0.05,
        gain / 10,
        0.005,
        kind=Kind.IN_VIEW,
    )
