"""Each paper's fund figures beside those of its model on today's baseline.

The papers' baselines are decades old, so none of these has a pass mark and nothing is tuned to
them. Where a difference has a likely cause, a further row measures it by running again.
"""

from collections.abc import Iterator

import numpy as np

from sstf.base.arrays import Floats
from sstf.models.builtin import published
from sstf.running.quarterly import quarterly_fund
from sstf.validation import cbo, lee_tuljapurkar
from sstf.validation.experiments import (
    WAGE_GAIN_1995,
    Section,
    balance,
    by_path,
    rerun,
    ultimates,
    wage_gain,
)
from sstf.validation.figure import Figure


def figures() -> list[Figure]:
    """Every figure that needs a projection of the funds."""
    return [*lee_tuljapurkar.figures(), *cbo.figures(), *_holmer(), *_lin()]


def _holmer() -> Iterator[Figure]:
    row, place = Section("holmer", "Holmer (2003)"), "figure 10"

    # The range is that of the two drivers alone at their high-cost and low-cost values.
    today = [
        balance(ultimates(fertility=f, real_wage_growth=w)) for f, w in ((1.40, 0.53), (2.10, 1.74))
    ]
    earlier = [
        balance(ultimates(fertility=f, real_wage_growth=w, real_interest=3.0))
        for f, w in ((1.70, 0.7), (2.20, 1.3))
    ]
    then = ultimates(fertility=1.95, real_wage_growth=1.0, real_interest=3.0)
    again = (
        "Rerun with the ultimate values of 2001: fertility 1.95 +/- 0.25, wage growth 1.0 +/- 0.3 "
        "and real interest 3.0. The 1.95 is in the paper, and the 0.3 is the range of productivity "
        "in section V.B of the 2001 Trustees Report. The 0.25, 1.0 and 3.0 are assumed, and have "
        "not been checked against that report."
    )
    weaker = WAGE_GAIN_1995 / wage_gain({})
    for model, sd, outside in (
        ("holmer-arima", 0.43, 12),
        ("holmer-structural", 0.52, 22),
        ("holmer", 0.74, 40),
    ):
        for label, assumptions, (low, high), note in (
            ("", {}, today, ""),
            (", rerun", then, earlier, again),
        ):
            values = by_path(rerun(model, assumptions))
            yield row(f"{model}, sd of the balance{label}", place, sd, values.std(), note)
            ours = 100 * ((values < low) | (values > high)).mean()
            yield row(f"{model}, percent outside the range{label}", place, outside, ours)
        # Wage growth's effect is close to linear, so shrinking its shocks imitates a weaker one.
        productivity = published(model).processes["productivity"]
        shift = (productivity._setting("ultimate_sd", "") or 0.0) * weaker
        processes = {"productivity": {"scale": weaker, "ultimate_sd": shift}}
        ours = by_path(rerun(model, then, processes=processes)).std()
        note = "The rerun with productivity scaled to the 1995 report's sensitivity to wages."
        yield row(
            f"{model}, sd of the balance, rerun with smaller productivity shocks",
            place,
            sd,
            ours,
            note,
        )


def _lin() -> Iterator[Figure]:
    row = Section("lin", "Lin")
    quarters = 1995 + (np.arange(40) + 0.5) / 4

    def reserves(last: float, counts: tuple[tuple[int, ...], ...], as_printed: bool) -> Floats:
        workers, beneficiaries = (np.interp(quarters, (1994.5, 2000.5, last), c) for c in counts)
        fund = quarterly_fund(workers, beneficiaries, as_printed=as_printed)
        return fund.filter(quarter=40)["reserves"].to_numpy()

    # Workers and beneficiaries in 1994 (Lin's), in 2000, and in 2005 or 2004.
    expected = (138_786, 146_344, 152_415), (42_517, 46_102, 49_569)
    actual = (138_786, 154_718, 156_598), (42_517, 45_162, 47_368)
    corrected = reserves(2005.5, expected, as_printed=False)
    for label, values, note in (
        ("", corrected, "5,000 paths; counts of the 1996 Trustees Report, table II.F19."),
        (", as printed", reserves(2005.5, expected, as_printed=True), "Benefits follow wages."),
    ):
        for percentile, value in ((2.5, 200), (97.5, 1600)):
            name = f"reserves in 2004, percentile {percentile}{label}"
            yield row(name, "section 5", value, np.percentile(values, percentile), note)
    for label, values, note in (
        ("", corrected, "The fund ended above the interval."),
        (", rerun", reserves(2004.5, actual, as_printed=False), "With actual counts (IV.B4)."),
    ):
        name = f"reserves in 2004, the outcome against our percentile 97.5{label}"
        source = "2026 Trustees Report, table VI.G2"
        yield row.cited(name, source, 1686.8, np.percentile(values, 97.5), note)
