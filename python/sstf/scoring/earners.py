"""`example_earners`: the first benefit of workers with the Trustees' example careers."""

import tomllib
from collections.abc import Sequence
from importlib.resources import files
from numbers import Real
from typing import Literal, Unpack

import numpy as np
import polars as pl

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.base.forks import uses_polars
from sstf.execution.chunks import Options, Progress
from sstf.people.benefit_rules import PATH_SERIES, rules_of
from sstf.plan.plan import Plan
from sstf.results.statistics import PERCENTILES, check_percentiles
from sstf.scenario import ScenarioLike, Settings
from sstf.scoring import lifetimes
from sstf.scoring.lifetimes import BENEFITS

#: Earnings over the medium earner's, as in table V.C7 of the Trustees Report.
LEVELS = {"low": 0.45, "medium": 1.0, "high": 1.6}
#: Earnings over current law's taxable maximum.
_MAXIMUMS = {"maximum": 1.0, "twice_maximum": 2.0}
#: Those of that table.
EARNERS = (*LEVELS, "maximum")
MEASURES = ("first_benefit", "replacement_rate")

_ELIGIBILITY_AGE, _LAST_CLAIM_AGE = 62, 75
_WORKING_AGES = np.arange(21, _LAST_CLAIM_AGE)


@uses_polars
def example_earners(
    scenario: ScenarioLike = None,
    *,
    birth_years: Sequence[int] | None = None,
    claim_age: float | Literal["normal"] = 65,
    percentiles: Sequence[float] = PERCENTILES,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[Settings],
) -> pl.DataFrame:
    """The first year's benefit and the replacement rate of five example earners.

    They are the Trustees' low, medium, high and maximum earners, and one at twice the maximum.
    They claim at ``claim_age``, or at their ``"normal"`` retirement age. The benefit is in dollars
    of the first projected year. The rate is in percent of the best 35 years' earnings, indexed to
    wages in the year before the claim. Rows are as in `cohort_returns`, by ``earner``, not sex.
    """
    check_percentiles(percentiles)
    options = Options(threads=threads)
    plans, cohorts = lifetimes.laws_and_cohorts(scenario, settings, birth_years, _LAST_CLAIM_AGE)
    return earners_of(plans, cohorts, claim_age, percentiles, options, progress)


def earners_of(
    plans: list[Plan],
    cohorts: list[int],
    claim_age: float | Literal["normal"],
    percentiles: Sequence[float],
    options: Options,
    progress: Progress | None,
) -> pl.DataFrame:
    """`example_earners` for what `laws_and_cohorts` gives."""
    number = isinstance(claim_age, Real) and _ELIGIBILITY_AGE <= float(claim_age) <= _LAST_CLAIM_AGE
    if not number and claim_age != "normal":
        raise InputError(
            f"claim_age: {claim_age!r} should be from {_ELIGIBILITY_AGE} to {_LAST_CLAIM_AGE}, "
            'or "normal"'
        )
    age = float(claim_age) if number else None
    for born in cohorts:
        t = born + _ELIGIBILITY_AGE - plans[-1].years[0]
        if age and age < (earliest := plans[-1].law["earliest_retirement_age"][t]):
            raise InputError(
                f"claim_age: {age:g} is below reform.earliest_retirement_age, which is "
                f'{earliest:g} for those born in {born}; give a later age, or "normal"'
            )
    curve = tomllib.loads(files("sstf.scoring").joinpath("scaled_earnings.toml").read_text("utf-8"))
    medium = np.interp(_WORKING_AGES, curve["ages"], curve["earnings"])

    scaled = [(level * medium).tolist() for level in LEVELS.values()]
    rules = {plan: rules_of(plan, rounded=False) for plan in plans}

    def measure(plan: Plan, recorded: Floats) -> Floats:
        """[path, cohort, earner, benefits, measure]."""
        first, series = plan.years[0], recorded[:, :-1]
        found = rules[plan].first_years(first, series, cohorts, age, scaled, [*_MAXIMUMS.values()])
        year, benefit, career = np.moveaxis(found, -1, 0)
        prices, payable = recorded[:, PATH_SERIES.index("price_index")], recorded[:, -1]
        claim = np.arange(len(recorded))[:, None, None], year.astype(int) - first
        real = benefit * prices[:, :1, None] / prices[claim]
        scheduled = np.stack([real, 100 * benefit / career], axis=-1)
        return np.stack([scheduled, scheduled * payable[claim][..., None] / 100], axis=-2)

    columns = lifetimes.general_columns(plans[0], (*PATH_SERIES, "payable_share"))
    values = lifetimes.measured(plans, columns, measure, options, progress)
    earners = (*LEVELS, *_MAXIMUMS)
    return lifetimes.distributions(
        values, percentiles, birth_year=cohorts, earner=earners, benefits=BENEFITS, measure=MEASURES
    )
