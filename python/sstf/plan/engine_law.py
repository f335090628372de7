"""The law as the engine takes it."""

from typing import Any

import numpy as np

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.baseline.baseline import Baseline
from sstf.law.declarations import PARAMETERS
from sstf.law.history import enacted
from sstf.law.payroll import surtax_wage_steps
from sstf.law.schedule import Schedule


def engine_law(law: Schedule) -> dict[str, Any]:
    """Each parameter that is declared for the engine, and the few inputs derived from others."""
    declared = {name: law[name] for name, one in PARAMETERS.items() if "engine" in one.read_by}
    turned_62 = law.years[0] - 1 - np.arange(AGES) + 62
    set_in = law.set_in("taxable_maximum")
    return declared | {
        "current_payroll_tax_rate": law.current("payroll_tax_rate")[0],
        "current_taxable_maximum": law.current("taxable_maximum")[0],
        "sets_taxable_maximum": [year in set_in for year in law.years],
        "surtax_wage_step": surtax_wage_steps(law),
        "starting_normal_age": np.array(enacted("normal_retirement_age", turned_62)),
        "price_indexing_threshold": _career_percentile(
            law.baseline, law.array("price_indexing_percentile")
        ).tolist(),
    }


def _career_percentile(baseline: Baseline, percentile: Floats) -> Floats:
    earners = baseline.tables["earners"]
    earnings = np.concatenate([earners[f"earnings_{sex}"] for sex in SEXES])
    order = np.argsort(earnings, kind="stable")
    weights = np.tile(earners["weight"], 2)[order]
    ranks = 100 * (np.cumsum(weights) - weights / 2) / weights.sum()
    return np.asarray(np.interp(percentile, [0, *ranks], [0, *earnings[order]]))
