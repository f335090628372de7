"""CBO's fund figures beside ours, and the causes of the differences that could be measured."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.models.builtin import published
from sstf.models.spec import Model
from sstf.validation import experiments
from sstf.validation.experiments import by_path, in_years, planned, run_of, ultimates, width
from sstf.validation.figure import Figure

_ROW = experiments.Section("cbo", "CBO (2005)")


def figures() -> Iterator[Figure]:
    """The paper's section of the report."""
    row, model = _ROW, published("cbo")
    # The paper's 2025, 2050 and 2100 are years 22, 47 and 97 of its projection.
    years = (22, 47, 97)
    income, cost, annual = in_years(
        planned(model), ["income_gdp", "cost_gdp", "balance_gdp"], years
    )
    for name, series, ranges in (
        ("revenues", income, ((4.91, 5.30), (4.68, 5.33), (4.27, 5.36))),
        ("outlays", cost, ((5.02, 6.63), (5.13, 8.08), (5.30, 9.82))),
    ):
        for year, values, ends in zip(years, series, ranges, strict=True):
            for percentile, value in zip((10, 90), ends, strict=True):
                label = f"{name} over GDP in year {year}, percentile {percentile}"
                yield row(label, "table 6", value, np.percentile(values, percentile))

    def century(assumptions: Mapping[str, Any]) -> Floats:
        plan = replace(planned(model, assumptions), periods=(100,))
        return by_path(run_of(plan), "actuarial_balance_gdp")

    name, balance = "100-year balance over GDP", century({})
    for percentile, value in ((10, -1.18), (90, -0.22)):
        note = "The paper's period begins with 16 years of surplus." if percentile == 90 else ""
        ours = float(np.percentile(balance, percentile))
        yield row(f"{name}, percentile {percentile}", "table 7", value, ours, note)
    yield row(f"{name}, 80% width", "table 7", 0.96, width(balance, 80))
    ours = width(century(ultimates(fertility=1.95, interest_gap=-1, inflation=10)), 80)
    note = (
        "Rerun with fertility 1.95, interest a point higher, and inflation of 10 (see below). The "
        "point is unconfirmed: the paper does not print its long-run interest rate."
    )
    yield row(f"{name}, 80% width, rerun", "table 7", 0.96, ours, note)

    name = "80% width of the balance over GDP in year 97"
    for source, drivers, value in (
        ("mortality", ["mortality_improvement"], 0.81),
        ("productivity", ["tfp_growth"], 1.60),
        ("economic VAR", ["unemployment", "inflation", "interest_gap"], 0.53),
        ("disability", ["disability_incidence", "disability_recovery"], 0.21),
        ("pay in kind", ["nonwage_share_growth"], 0.42),
        ("price gap", ["price_gap"], 0.81),
    ):
        yield row(f"{name}, {source}", "table 8", value, _spread(model.only(drivers)))
    ours = _spread(
        model.only(["unemployment", "inflation", "interest_gap"]), ultimates(inflation=10)
    )
    note = "Rerun with inflation centred on 10, so that the COLA's floor of zero is seldom met."
    yield row(f"{name}, economic VAR, rerun", "table 8", 0.53, ours, note)
    yield row(f"{name}, all", "table 8", 4.42, width(annual[-1], 80))
    yield from _demography(model)


def _spread(model: Model, assumptions: Mapping[str, Any] | None = None) -> float:
    """The 80% width of the balance over GDP in year 97."""
    return width(in_years(planned(model, assumptions), ["balance_gdp"], [97]), 80)


def _demography(model: Model) -> Iterator[Figure]:
    """Table 8's widths for fertility and immigration, with each cause that we could test."""
    then = ultimates(fertility=1.95, legal_immigration=800, legal_emigration=200)
    centres = (
        "Rerun with the Trustees' fertility (1.95; Actuarial Study 117, appendix D) and net legal "
        "immigration (600,000; Study 119, table II.6) of 2004. The centres are not the cause."
    )
    no_growth = (
        "Without the growth model, whose capital equation is our own, so that wages do not answer "
        "to the number of workers. This closes little of the gap."
    )
    for source, driver, early, late, verdict in (
        (
            "fertility",
            "fertility",
            0.07,
            3.35,
            "The paper's width is about what follows if outlays move so. Ours move less, and agree "
            "with the Trustees' (see Sensitivities). Why the paper's move more is not explained. "
            "The driver's band is the paper's (see Processes: cbo).",
        ),
        (
            "immigration",
            "legal_immigration",
            0.38,
            0.49,
            "Not explained: even this falls well short, and our response to immigration is the "
            "Trustees' (see Sensitivities). The paper's simulated flows may vary more than its "
            "equation does; their band is only drawn (figure 5), and is not compared here.",
        ),
    ):
        part = model.only([driver])
        (balances,) = in_years(planned(part), ["balance_gdp"], [22, 97])
        name = f"80% width of the balance over GDP in year 22, {source}"
        yield _ROW(name, "table 8", early, width(balances[0], 80))

        name = f"80% width of the balance over GDP in year 97, {source}"
        # The standard error of a normal sample's 80% width is 0.89 / sqrt(n) of that width.
        note = "The paper's 500 paths leave an error of about 4% in a width, too little for this."
        yield _ROW(name, "table 8", late, width(balances[1], 80), note)
        series = ["balance_gdp", "aged_dependency_ratio"]
        centred, ratios = in_years(planned(part, then), series, [97])
        plain = Model(name=source, horizon=100, processes={driver: model.processes[driver]})
        yield _ROW(f"{name}, rerun", "table 8", late, width(centred, 80), centres)
        yield _ROW(f"{name}, no growth model", "table 8", late, _spread(plain), no_growth)
        note = (
            "The paper's expected outlays (6.88, table 6), moved in proportion to the rerun's aged "
            f"dependency ratio. {verdict}"
        )
        ours = 6.88 * width(ratios, 80) / float(np.median(ratios))
        yield _ROW(f"{name}, from dependency", "table 8", late, ours, note)
