"""A reform: a sparse change to the law."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from sstf.base.errors import SstfWarning
from sstf.base.validated import Parameters, PlacedError

Percent = Annotated[float, Field(ge=0, le=100)]
TaxRate = Annotated[float, Field(ge=0, le=50)]
Change = Annotated[float, Field(ge=-100, le=100)]
Dollars = Annotated[float, Field(ge=10_000, le=1e12)]
Age = Annotated[float, Field(ge=62, le=75)]
Points = Annotated[float, Field(ge=0, le=20)]
BendPoints = Annotated[tuple[Annotated[float, Field(ge=1)], ...], Field(min_length=1, max_length=8)]
Factors = Annotated[tuple[Annotated[float, Field(ge=0, le=200)], ...], Field(max_length=9)]

#: A value of these that is at most 1 in size was probably meant as a fraction.
_IN_PERCENT = (
    "payroll_tax_rate",
    "benefit_credit",
    "formula_factors",
    "price_indexing",
    "price_indexing_percentile",
    "benefit_taxation",
    "equity_share",
    "corporate_bond_share",
    "target_fund_ratio",
    "retirement_age_indexing",
    "longevity_indexing",
)
#: The same for those in points, where small values are usual, and the size below which to warn.
_IN_POINTS = {
    "di_tax_rate": 0.1,
    "cola_change": 0.02,
    "benefit_change": 0.5,
    "new_benefit_change": 0.5,
    "general_fund_transfer": 0.05,
}
#: A whole tax rate that is never above this was probably meant as a rise.
_LARGEST_RISE = 5


def _provision(description: str) -> Any:
    return Field(default_factory=dict, description=description)


class Stabiliser(Parameters):
    """Moves the tax, the COLA or both by a step a year while the fund ratio is outside a band.

    Below the band the tax rises and the COLA is cut; above it they move the other way. Inside it
    the changes made so far stay.
    """

    start: int = Field(description="First year in which it can act.")
    low: float = Field(100.0, ge=0, description="Lower edge of the OASDI fund ratio, percent.")
    high: float = Field(200.0, ge=0, description="Upper edge, percent.")
    tax_step: Points = Field(0.0, description="Points of payroll tax a year.")
    tax_limit: Points = Field(10.0, description="Largest total change of the tax, points.")
    cola_step: Points = Field(0.0, description="Points of COLA a year.")
    cola_limit: Points = Field(1.0, description="Largest total change of the COLA, points.")

    def _check(self) -> None:
        if self.low > self.high:
            raise PlacedError((), f"low ({self.low:g}) should not be above high ({self.high:g})")
        if not (self.tax_step or self.cola_step):
            raise PlacedError((), "it would move nothing; give tax_step, cola_step or both")
        for name in ("tax", "cola"):
            if getattr(self, f"{name}_step") and not getattr(self, f"{name}_limit"):
                raise PlacedError((f"{name}_limit",), f"at 0, {name}_step would move nothing")
        _warn_of_fraction("stabiliser.high", [self.high], 5)


class Reform(Parameters):
    """Changes to the law. Each provision is ``{year = value}``, holding until its next entry."""

    payroll_tax_rate: dict[int, TaxRate] = _provision(
        "OASDI tax on employer and employee together, percent. Now 12.4. Employers' wages fall "
        "to pay their half of a rise."
    )
    di_tax_rate: dict[int, TaxRate] = _provision(
        "The part of that rate which goes to DI; OASI gets the rest. Now 1.8."
    )
    taxable_maximum: dict[int, Dollars | Literal["none"]] = _provision(
        'Dollars in that year, rising with wages afterwards; "none" taxes all earnings.'
    )
    tax_threshold: dict[int, Dollars | Literal["none"]] = _provision(
        "Earnings above these dollars are taxed again. Not indexed, so the maximum catches up."
    )
    benefit_credit: dict[int, bool | Percent] = _provision(
        "Whether earnings taxed above today's maximum count towards benefits: true, false, or "
        "the percent of them that does. True unless set."
    )
    cola_change: dict[int, Annotated[float, Field(ge=-5, le=5)]] = _provision(
        "Points added to the COLA of that December, which never falls below zero."
    )
    formula_factors: dict[int, Factors] = _provision(
        "Percent of earnings replaced in each band, by year of eligibility. Now [90, 32, 15]."
    )
    bend_points: dict[int, BendPoints] = _provision(
        "Edges of those bands, by year of eligibility, in dollars a month of the baseline's first "
        "year. They rise with wages."
    )
    price_indexing: dict[int, bool | Percent] = _provision(
        "New benefits rise with prices, not wages, from that year of eligibility: true, false, or "
        "the percent of real wage growth that is forgone."
    )
    price_indexing_percentile: dict[int, Annotated[float, Field(ge=0, le=90)]] = _provision(
        "Makes price indexing progressive: career earnings up to this percentile keep wage "
        "indexing, and a maximum earner's benefit follows prices."
    )
    new_benefit_change: dict[int, Change] = _provision(
        "Percent change, for life, in the benefits of those who become eligible in that year."
    )
    benefit_change: dict[int, Change] = _provision(
        "Percent change in all benefits paid in that year."
    )
    normal_retirement_age: dict[int, Age] = _provision(
        "By the year of turning 62. Now 67. Delay earns credit for three years beyond it."
    )
    earliest_retirement_age: dict[int, Age] = _provision("By the year of turning 62. Now 62.")
    benefit_taxation: dict[int, Annotated[float, Field(ge=0, le=400)]] = _provision(
        "The funds' share of income tax on benefits, in percent of current law's; 0 repeals it."
    )
    general_fund_transfer: dict[int, Annotated[float, Field(ge=0, le=20)]] = _provision(
        "Paid into OASI, in percent of taxable payroll."
    )
    equity_share: dict[int, Percent] = _provision("Percent of reserves held in equities.")
    corporate_bond_share: dict[int, Percent] = _provision(
        "Percent of reserves held in corporate bonds."
    )
    pay_as_you_go: dict[int, Literal["eventual", "pure", "none"]] = _provision(
        'The tax is set each year to hold reserves at their target: at once ("pure"), or from '
        'the year in which they would first fall below it ("eventual").'
    )
    target_fund_ratio: dict[int, Annotated[float, Field(ge=0, le=1000)]] = _provision(
        "That target: year-end reserves in percent of the year's cost. 100 unless set."
    )
    payable_benefits: dict[int, bool] = _provision(
        "After depletion, benefits are cut to what income can pay."
    )
    retirement_age_indexing: dict[int, bool | Percent] = _provision(
        "Percent of each gain in the path's life expectancy at 65 that is added to the normal "
        "retirement age, up to 75; true is 100."
    )
    longevity_indexing: dict[int, bool | Percent] = _provision(
        "New retirement benefits fall in proportion as the path's life expectancy at 65 rises: "
        "true, false, or the percent of that fall."
    )
    stabiliser: Stabiliser | None = Field(None, description="See the table below.")

    def __init__(self, /, **values: Any) -> None:
        for name, value in values.items():
            by_year = name in type(self).model_fields and name != "stabiliser"
            if by_year and not isinstance(value, Mapping):
                problem = f"{value!r} needs the year from which it holds, as in {{ 2030 = ... }}"
                raise PlacedError((name,), problem)
        super().__init__(**values)

    def _provisions(self) -> dict[str, dict[int, Any]]:
        """The provisions by year that are set, each in the order of its years."""
        given = ((name, getattr(self, name)) for name in type(self).model_fields)
        return {name: dict(sorted(v.items())) for name, v in given if v and isinstance(v, dict)}

    def _check(self) -> None:
        for year, points in self.bend_points.items():
            if list(points) != sorted(set(points)):
                raise PlacedError(("bend_points", str(year)), f"{list(points)} should be rising")
        needs = {
            "benefit_credit": ("taxable_maximum", "tax_threshold"),
            "price_indexing_percentile": ("price_indexing",),
            "target_fund_ratio": ("pay_as_you_go",),
        }
        provisions = self._provisions()
        for name, others in needs.items():
            if name in provisions and not provisions.keys() & others:
                raise PlacedError((name,), f"it does nothing without {' or '.join(others)}")
        for name, by_year in provisions.items():
            limit = 1.0 if name in _IN_PERCENT else _IN_POINTS.get(name, 0.0)
            _warn_of_fraction(name, by_year.values(), limit)
        rate = max(self.payroll_tax_rate.values(), default=0)
        if 1 < rate <= _LARGEST_RISE:
            warnings.warn(
                f"reform.payroll_tax_rate: {rate:g} is the whole rate, not a rise; if you meant "
                "a rise, add today's rate to it",
                SstfWarning,
                stacklevel=3,
            )


def _warn_of_fraction(name: str, given: Iterable[Any], limit: float) -> None:
    values = [max(v, default=0) if isinstance(v, tuple) else v for v in given]
    # A phase-in may start small, so only its largest value counts. A whole tax rate never does.
    choose = min if name == "payroll_tax_rate" else max
    value = choose((v for v in values if isinstance(v, float) and v), key=abs, default=0.0)
    if 0 < abs(value) <= limit:
        warnings.warn(
            f"reform.{name}: {value:g} is read as {value:g} percent; "
            f"if you meant a fraction, write {100 * value:g}",
            SstfWarning,
            stacklevel=4,
        )
