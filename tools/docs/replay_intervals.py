"""The intervals of `ssa` on `us-2015` beside those of the 2014 report."""

from sstf.results.statistics import PERCENTILES
from sstf.validation.stochastic import BALANCES_2014, CENTRE_2014, DEPLETION_2014
from tools.docs.tables import table
from tools.replay import BASELINE, recorded


def text() -> str:
    """The table."""
    ours, centre = recorded()["intervals"], recorded()["balances"]["intermediate"]["ours"]
    cases = {
        "2014 report": (BALANCES_2014, CENTRE_2014, DEPLETION_2014),
        f"`{BASELINE}`": (ours["balance"], centre, ours["depletion"]),
    }
    balances, spreads, years = [], [], []
    for name, (values, middle, depletion) in cases.items():
        balances.append(["actuarial balance", name, *(f"{x:+.2f}" for x in values)])
        spreads.append(["less that without shocks", name, *(f"{x - middle:+.2f}" for x in values)])
        years.append(["year of depletion", name, *(f"{x:.0f}" for x in depletion)])
    return table(["percentile", "", *(f"{p:g}" for p in PERCENTILES)], balances + spreads + years)
