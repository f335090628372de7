"""The provisions that `solve` can size, and the values that each may take."""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sstf.base.errors import InputError, SstfWarning, unknown_name
from sstf.execution.chunks import Options, record
from sstf.law.reform import Reform
from sstf.plan.plan import Plan

_NO_LIMIT = 1e12
#: The lowest and highest value of each lever, before the rest of the reform narrows them.
RANGES = {
    "payroll_tax_rate": (0.0, 50.0),
    "di_tax_rate": (0.0, 50.0),
    "taxable_maximum": (10_000.0, _NO_LIMIT),
    "tax_threshold": (10_000.0, _NO_LIMIT),
    "benefit_credit": (0.0, 100.0),
    "cola_change": (-5.0, 5.0),
    "price_indexing": (0.0, 100.0),
    "price_indexing_percentile": (0.0, 90.0),
    "new_benefit_change": (-100.0, 100.0),
    "benefit_change": (-100.0, 100.0),
    "normal_retirement_age": (62.0, 75.0),
    "earliest_retirement_age": (62.0, 75.0),
    "benefit_taxation": (0.0, 400.0),
    "general_fund_transfer": (0.0, 20.0),
    "equity_share": (0.0, 100.0),
    "corporate_bond_share": (0.0, 100.0),
    "target_fund_ratio": (0.0, 1000.0),
    "retirement_age_indexing": (0.0, 100.0),
    "longevity_indexing": (0.0, 100.0),
}
_DOLLARS = ("taxable_maximum", "tax_threshold")
#: Current law, where that is not zero and the baseline does not give it.
_USUAL = {
    "tax_threshold": _NO_LIMIT,
    "benefit_credit": 100.0,
    "benefit_taxation": 100.0,
    "target_fund_ratio": 100.0,
}


def check_lever(name: object) -> None:
    """Refuse anything but a provision whose value is one number."""
    if not isinstance(name, str) or name not in Reform.model_fields:
        raise InputError(unknown_name("lever", name, RANGES))
    if name not in RANGES:
        raise InputError(
            f"the lever {name} is not one number; put it in the scenario's [reform] table and "
            f"solve for one of {', '.join(RANGES)}"
        )


@dataclass(frozen=True)
class Lever:
    """One provision of a plan's law, set to one value from ``start`` on.

    Searches move along a position, in which results are close to linear. That is the value
    itself, except for dollar limits: earnings above them thin out as a power of the limit.
    """

    plan: Plan
    name: str
    start: int
    low: float
    current: float
    high: float

    @classmethod
    def of(cls, plan: Plan, name: str, start: int) -> Self:
        """The lever within a plan, with the range that the other provisions leave it."""
        if not isinstance(start, int | np.integer) or start not in plan.years:
            raise InputError(
                f"start: {name} cannot start in {start!r}; give a year of the projection, "
                f"{plan.years[0]} to {plan.years[-1]}"
            )
        own = getattr(plan.scenario.reform, name)
        if later := sorted(year for year in own if year > start):
            raise InputError(
                f"reform.{name}: it changes again in {later[0]}, but a lever holds one value from "
                f"its start; remove that entry, or start in {later[-1]} or later"
            )
        t = start - plan.years[0]
        rates, portfolio = plan.arrays["payroll_tax_rate"][t:], plan.arrays["portfolio"][t:]
        normal, earliest = (plan.arrays[f"{k}_retirement_age"][t:] for k in ("normal", "earliest"))
        given = own[max(own)] if own else _USUAL.get(name, 0.0)
        if isinstance(given, bool | str):
            given = _NO_LIMIT if given == "none" else 100.0 * bool(given)
        current = {
            "payroll_tax_rate": rates[0].sum(),
            "di_tax_rate": rates[0, 1],
            "normal_retirement_age": normal[0],
            "earliest_retirement_age": earliest[0],
        }.get(name, given)
        low, high = RANGES[name]
        if name in _DOLLARS:
            maximum = min(plan.arrays["taxable_maximum"][t] * _wage_index(plan, t), _NO_LIMIT)
            current, low = (maximum, low) if name == "taxable_maximum" else (current, maximum)
        elif name == "payroll_tax_rate" and plan.scenario.reform.di_tax_rate:
            low = rates[:, 1].max()
        elif name == "di_tax_rate":
            high = rates.sum(axis=1).min() * (1 - 1e-12)
        elif name == "normal_retirement_age":
            low = earliest.max()
        elif name == "earliest_retirement_age":
            high = normal.min()
        elif name in ("equity_share", "corporate_bond_share"):
            high = max(100 * (1 - portfolio[:, int(name == "equity_share")].max()), 0.0)
        current = min(max(current, low), high)
        return cls(plan, name, int(start), float(low), float(current), float(high))

    def position(self, value: float) -> float:
        """Where a value lies; positions rise with values."""
        return float(-(value**-0.5)) if self.name in _DOLLARS else value

    def value(self, position: float) -> float:
        """The value at a position, within the lever's range."""
        value = position**-2 if self.name in _DOLLARS else position
        return float(min(max(value, self.low), self.high))

    def describe(self, position: float) -> str:
        """The value at a position, for a message."""
        value = self.value(position)
        if value > 0.999 * _NO_LIMIT:
            return '"none"'
        return f"{value:,.0f}" if self.name in _DOLLARS else f"{value:.4g}"

    def change(self, position: float) -> float | None:
        """The value less what the law had, unless that was no limit."""
        return self.value(position) - self.current if self.current < _NO_LIMIT else None

    def plan_at(self, position: float, **others: Any) -> Plan:
        """The plan with the lever at a position, and with some other provisions replaced."""
        reform = self.plan.scenario.reform
        own = {**getattr(reform, self.name), self.start: self.value(position)}
        # A value that was found, not typed, is never a mistaken fraction.
        with warnings.catch_warnings(action="ignore", category=SstfWarning):
            return self.plan.with_reform(reform.model_copy(update={self.name: own, **others}))


def _wage_index(plan: Plan, t: int) -> float:
    """That of current law without shocks, by which dollar limits are indexed."""
    series = [plan.catalogue.find("wage_index")]
    return float(record(plan.with_reform(Reform()), None, range(1), series, Options())[0, 0, t])
