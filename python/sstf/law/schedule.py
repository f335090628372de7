"""Current law with a reform applied, as the engine's arrays by year."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.base.validated import PlacedError
from sstf.baseline.baseline import Baseline
from sstf.law.reform import Reform

FORMULA_FACTORS = (90.0, 32.0, 15.0)
NORMAL_RETIREMENT_AGE = 67.0
EARLIEST_RETIREMENT_AGE = 62.0
#: Stands for no limit, as the engine takes only finite numbers.
_UNLIMITED = 1e100
_MOST_YEARS = 150
_FINANCING = {"none": 0, "eventual": 1, "pure": 2}


def past_normal_age(birth_year: Floats) -> Floats:
    """The normal retirement age under the Social Security Amendments of 1983."""
    return np.asarray(np.interp(birth_year, [1937, 1943, 1954, 1960], [65, 66, 66, 67]))


def claim_adjustment(age: Floats | float, normal_age: Floats | float) -> Floats:
    """A retirement benefit over the primary insurance amount, for a claim at an exact age."""
    early = np.subtract(normal_age, age)
    return np.asarray(np.interp(early, [-3, 0, 3, 13], [1.24, 1.0, 0.8, 0.3]))


def held(by_year: dict[int, Any], default: Any, years: Iterable[int]) -> list[Any]:
    """A value for each year: ``default`` at first, then each entry until the next."""
    values, value = [], default
    for year in years:
        value = by_year.get(year, value)
        values.append(value)
    return values


def _share(value: bool | float) -> float:
    return float(value) if isinstance(value, bool) else value / 100


def schedule(reform: Reform, baseline: Baseline, years: range, wages: Floats) -> dict[str, Floats]:
    """The law in each year. ``wages`` is the centre path of the wage index.

    Dollar amounts become multiples of that index; the engine corrects them for each path's wages.
    """
    _check_years(reform, years)

    def column(name: str, default: Any, convert: Callable[[Any], float] = float) -> Floats:
        by_year = {year: convert(value) for year, value in getattr(reform, name).items()}
        return np.array(held(by_year, convert(default), years))

    constants = baseline.constants
    total = column("payroll_tax_rate", sum(constants.payroll_tax_rates))
    di = column("di_tax_rate", np.nan)
    di = np.where(np.isnan(di), np.minimum(constants.payroll_tax_rates[1], total), di)
    current_maximum = constants.taxable_maximum / wages[0]
    relative = {
        year: _UNLIMITED if dollars == "none" else dollars / wages[year - years[0]]
        for year, dollars in reform.taxable_maximum.items()
        if year in years
    }
    threshold = column("tax_threshold", "none", lambda v: _UNLIMITED if v == "none" else v)
    portfolio = [column(name, 0.0) / 100 for name in ("equity_share", "corporate_bond_share")]
    law = {
        "current_payroll_tax_rate": np.array(sum(constants.payroll_tax_rates)),
        "current_taxable_maximum": np.array(current_maximum),
        "payroll_tax_rate": np.column_stack([total - di, di]),
        "taxable_maximum": np.array(held(relative, current_maximum, years)),
        "sets_maximum": np.isin(years, list(relative)).astype(float),
        "tax_threshold": threshold / wages,
        "centre_wages": wages,
        "benefit_credit": column("benefit_credit", True, _share),
        "cola_change": column("cola_change", 0.0),
        **_formula(reform, baseline, years, column("new_benefit_change", 0.0)),
        "price_indexing": column("price_indexing", False, _share),
        "price_indexing_threshold": _career_percentile(
            baseline, column("price_indexing_percentile", 0.0)
        ),
        "benefit_change": 1 + column("benefit_change", 0.0) / 100,
        "normal_retirement_age": column("normal_retirement_age", NORMAL_RETIREMENT_AGE),
        "earliest_retirement_age": column("earliest_retirement_age", EARLIEST_RETIREMENT_AGE),
        "benefit_taxation": column("benefit_taxation", 100.0) / 100,
        "transfers": np.outer(column("general_fund_transfer", 0.0), [1.0, 0.0]),
        "portfolio": np.column_stack(portfolio),
        "pay_as_you_go": column("pay_as_you_go", "none", lambda v: float(_FINANCING[v])),
        "target_fund_ratio": column("target_fund_ratio", 100.0),
        "payable_only": column("payable_benefits", False),
        "retirement_age_indexing": column("retirement_age_indexing", False, _share),
        "longevity_indexing": column("longevity_indexing", False, _share),
        "stabiliser": np.zeros((len(years), 3, 2)),
    }
    if rule := reform.stabiliser:
        law["stabiliser"][rule.start - years[0] :] = [
            [rule.low, rule.high],
            [rule.tax_step, rule.tax_limit],
            [rule.cola_step, rule.cola_limit],
        ]
    _check_conflicts(reform, law, years)
    return law


def _check_years(reform: Reform, years: range) -> None:
    starts = {name: list(by_year) for name, by_year in reform._provisions().items()}
    if reform.stabiliser:
        starts["stabiliser"] = [reform.stabiliser.start]
    for name, given in starts.items():
        if given[0] < years[0]:
            problem = f"{given[0]} is before the projection; start in {years[0]} or later"
            raise PlacedError(("reform", name), problem)
        if given[0] >= years[-1]:
            problem = f"{given[0]} is after the projection, which ends in {years[-2]}"
            raise PlacedError(("reform", name), problem)
        # Later entries may wait for a longer horizon, but these can only be misprints.
        if given[-1] > years[0] + _MOST_YEARS:
            problem = f"{given[-1]} is after the longest projection; check the year"
            raise PlacedError(("reform", name), problem)


def _formula(reform: Reform, baseline: Baseline, years: range, change: Floats) -> dict[str, Floats]:
    """Bend points and factors, padded with empty bands to the same number in every year."""
    points = held(reform.bend_points, baseline.constants.bend_points, years)
    factors = held(reform.formula_factors, FORMULA_FACTORS, years)
    most = max(map(len, points))
    for t, year in enumerate(years):
        if len(factors[t]) != len(points[t]) + 1:
            raise PlacedError(
                ("reform", "formula_factors"),
                f"in {year} there are {len(factors[t])} factors for {len(points[t])} bend_points; "
                "give one factor more than bend points",
            )
        padding = most - len(points[t])
        points[t] = points[t] + points[t][-1:] * padding
        factors[t] = factors[t] + factors[t][-1:] * padding
    indexing_wage = baseline.by_year("history", "wage_index", years[0] - 2)
    return {
        "bend_points": np.array(points) * 12 / indexing_wage,
        "formula_factors": np.array(factors) * (1 + change[:, None] / 100),
    }


def _career_percentile(baseline: Baseline, percentile: Floats) -> Floats:
    earners = baseline.tables["earners"]
    earnings = np.concatenate([earners[f"earnings_{sex}"] for sex in SEXES])
    order = np.argsort(earnings, kind="stable")
    weights = np.tile(earners["weight"], 2)[order]
    ranks = 100 * (np.cumsum(weights) - weights / 2) / weights.sum()
    return np.asarray(np.interp(percentile, [0, *ranks], [0, *earnings[order]]))


def _check_conflicts(reform: Reform, law: dict[str, Floats], years: range) -> None:
    following_cost = law["pay_as_you_go"] > 0
    threshold_set = np.array(held(reform.tax_threshold, "none", years), dtype=object) != "none"
    conflicts = {
        ("di_tax_rate", "it is above payroll_tax_rate, of which it is a part"): (
            law["payroll_tax_rate"][:, 0] < 0
        ),
        ("earliest_retirement_age", "it is above normal_retirement_age"): (
            law["earliest_retirement_age"] > law["normal_retirement_age"]
        ),
        ("equity_share", "with corporate_bond_share it is above 100"): (
            law["portfolio"].sum(axis=1) > 1 + 1e-12
        ),
        ("tax_threshold", 'taxable_maximum is "none", so all earnings are taxed already'): (
            threshold_set & (law["taxable_maximum"] == _UNLIMITED)
        ),
        ("payroll_tax_rate", 'pay_as_you_go is "pure", which sets the tax itself'): (
            np.isin(years, list(reform.payroll_tax_rate))
            & (law["pay_as_you_go"] == _FINANCING["pure"])
        ),
        ("stabiliser", "it would move a tax that pay_as_you_go sets"): (
            following_cost & (law["stabiliser"][:, 1, 0] > 0)
        ),
    }
    for (name, problem), when in conflicts.items():
        if when.any():
            year = years[int(when.argmax())]
            raise PlacedError(("reform", name), f"in {year} {problem}; change one of the two")
