"""`example_earners`: the first benefit of workers with the Trustees' example careers."""

import tomllib
from collections.abc import Sequence
from importlib.resources import files
from numbers import Real
from typing import Literal, Unpack

import numpy as np
import polars as pl

from sstf import _core
from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.base.forks import uses_polars
from sstf.execution.chunks import Options, Progress
from sstf.law.arithmetic import claim_adjustment, formula
from sstf.plan.engine_law import engine_law
from sstf.plan.plan import Plan
from sstf.results.statistics import PERCENTILES, check_percentiles
from sstf.scenario import ScenarioLike, Settings
from sstf.scoring import lifetimes
from sstf.scoring.lifetimes import BENEFITS, OLDEST_AT_START, with_history

#: Earnings over the medium earner's, as in table V.C7 of the Trustees Report.
LEVELS = {"low": 0.45, "medium": 1.0, "high": 1.6}
EARNERS = (*LEVELS, "maximum")
MEASURES = ("first_benefit", "replacement_rate")

_ELIGIBILITY_AGE, _INDEXING_AGE, _LAST_CLAIM_AGE, _BEST_YEARS = 62, 60, 75, 35
_WORKING_AGES = np.arange(21, _LAST_CLAIM_AGE)
_SERIES = (
    "wage_index",
    "price_index",
    "cola",
    "normal_retirement_age",
    "price_indexing_factor",
    "longevity_factor",
    "payable_share",
)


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
    """The first year's benefit and the replacement rate of low, medium, high and maximum earners.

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

    def measure(plan: Plan, recorded: Floats) -> Floats:
        return np.stack([_benefits(plan, recorded, born, age, medium) for born in cohorts], axis=1)

    columns = lifetimes.general_columns(plans[0], _SERIES)
    values = lifetimes.measured(plans, columns, measure, options, progress)
    return lifetimes.distributions(
        values, percentiles, birth_year=cohorts, earner=EARNERS, benefits=BENEFITS, measure=MEASURES
    )


def _benefits(
    plan: Plan, recorded: Floats, born: int, claim_age: float | None, medium: Floats
) -> Floats:
    """One cohort's measures [path, earner, benefits, measure]. Birthdays fall on 1 January."""
    wages, prices, cola, normal, price_factor, longevity, payable = np.moveaxis(recorded, 1, 0)
    paths, birth = np.arange(len(recorded)), born - plan.years[0]
    eligible = birth + _ELIGIBILITY_AGE
    age = normal[:, eligible] if claim_age is None else np.full(len(paths), claim_age)
    whole_age = np.floor(age + 1e-9).astype(int)
    claim = birth + whole_age

    before = OLDEST_AT_START
    wages = with_history(plan, "wage_index", wages, before)
    years = birth + _WORKING_AGES
    own, indexing = wages[:, years + before], wages[:, birth + _INDEXING_AGE + before]
    # The maximum follows the wage index of two years before.
    maximum = wages[:, years + before - 2] * (
        plan.baseline.constants.taxable_maximum / wages[0, before - 2]
    )
    earnings = np.stack([*(level * medium * own for level in LEVELS.values()), maximum], axis=1)
    earnings *= (whole_age[:, None] > _WORKING_AGES)[:, None]

    credited = _credited(plan, years, earnings, maximum[:, None])
    # Earnings after the indexing year count as they are.
    indexed = np.where(_WORKING_AGES < _INDEXING_AGE, own, indexing[:, None])
    average = _best_years(credited / indexed[:, None])
    amount = _insurance_amount(plan, eligible, average, price_factor[:, eligible, None])

    index = np.cumprod(1 + cola / 100, axis=1)
    # The twelfth month has December's COLA.
    colas = index[paths, claim - 1] / index[:, eligible - 1] * (1 + cola[paths, claim] / 1200)
    across_the_board = 1 + plan.law.array("benefit_change")[claim] / 100
    dollars = indexing * longevity[:, eligible] * colas * across_the_board
    adjustment = claim_adjustment(age, normal[:, eligible], born + _ELIGIBILITY_AGE)
    benefit = amount * (dollars * adjustment)[:, None]

    career = _best_years(earnings / own[:, None]) * wages[paths, claim - 1 + before, None]
    real = benefit * (prices[:, 0] / prices[paths, claim])[:, None]
    scheduled = np.stack([real, 100 * benefit / career], axis=-1)
    return np.stack([scheduled, scheduled * payable[paths, claim, None, None] / 100], axis=2)


def _credited(plan: Plan, years: np.ndarray, earnings: Floats, maximum: Floats) -> Floats:
    """The earnings that count. None exceed current law's maximum, so only a lower one matters."""
    law, shares = plan.law, earnings / maximum
    current = law.current("taxable_maximum")[0]
    for age in np.flatnonzero(years >= 0):
        t = years[age]
        limit, threshold = law["taxable_maximum"][t], law["tax_threshold"][t]
        shares[..., age] = _core.credited_earnings(
            shares[..., age],
            1.0,
            limit and limit / current,
            threshold and threshold / plan.wages[t] / current,
            law["benefit_credit"][t],
        )
    return np.asarray(shares * maximum)


def _best_years(earnings: Floats) -> Floats:
    return np.asarray(np.sort(earnings, axis=-1)[..., -_BEST_YEARS:].mean(axis=-1))


def _insurance_amount(plan: Plan, t: int, average: Floats, price_factor: Floats) -> Floats:
    """The formula of year ``t``, in multiples of the wage index.

    Price indexing takes the same share of everyone's amount above the protected one, such that a
    maximum earner's whole amount moves with ``price_factor``.
    """
    law = engine_law(plan.law)
    points = [12 * point / plan.profiles["past_wage_index"][0] for point in law["bend_points"][t]]
    factors = [
        factor * (1 + law["new_benefit_change"][t] / 100) for factor in law["formula_factors"][t]
    ]
    amount, top, protected = (
        formula(earnings, points, factors)
        for earnings in (
            average,
            law["current_taxable_maximum"],
            law["price_indexing_threshold"][t],
        )
    )
    cut = np.minimum((1 - price_factor) * top / max(float(top - protected), 1e-12), 1.0)
    return np.asarray(amount - cut * np.maximum(amount - protected, 0))
