"""The tables of the Trustees Report that are read: title, columns and units.

Columns stand in the order of the report. Beside each name is a pattern that the column's heading
must match, in lower case and without spaces or hyphens, so a rearranged table is refused.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """How to find a table, and what it holds."""

    number: str  # in the 2026 report; only for messages, as the numbers change
    title: str
    columns: dict[str, str]
    unless: str = ""  # marks a sister table of the same title
    groups: tuple[str, ...] = ()  # patterns of headings over equally many columns, left to right
    dash_is_zero: bool = False  # a dash for what did not yet exist, rather than for no data


_FUNDS = ("oasi", "di", "oasdi")


def _by_fund(**columns: str) -> dict[str, str]:
    return {f"{fund}_{name}": heading for fund in _FUNDS for name, heading in columns.items()}


LAYOUTS = {
    # Children per woman; age-sex-adjusted deaths per 100,000.
    "fertility_mortality": Layout(
        "V.A1",
        "Fertility and Mortality Assumptions",
        {
            "fertility": "fertility",
            "death_rate": "total",
            "death_rate_under_65": "under65",
            "death_rate_65_and_over": "65andover",
        },
    ),
    # Thousands. "lpr" is lawful permanent residents, "other" temporary or unlawfully present.
    "immigration": Layout(
        "V.A2",
        "Immigration Assumptions",
        {
            "lpr_inflow": "inflow",
            "lpr_outflow": "outflow",
            "lpr_adjustments": "adjustments",
            "lpr_net": "net",
            "other_inflow": "inflow",
            "other_outflow": "outflow",
            "other_adjustments": "adjustments",
            "other_net": "net",
            "total_net": "total",
        },
        groups=("lawful permanent|lpr", "temporary|other"),
    ),
    # Thousands on 1 July; ratios to the population aged 20-64.
    "population": Layout(
        "V.A3",
        "Social Security Area Population",
        {
            "under_20": "under20",
            "age_20_64": "2064",
            "age_65_and_over": "65and",
            "total": "total",
            "aged_dependency_ratio": "aged",
            "total_dependency_ratio": "total",
        },
    ),
    # Years.
    "life_expectancy": Layout(
        "V.A4",
        "Period Life Expectancy",
        {
            "male_at_birth": "(?<!fe)male",
            "female_at_birth": "female",
            "male_at_65": "(?<!fe)male",
            "female_at_65": "female",
        },
        groups=("at birth", "at age 65"),
    ),
    # Percent change over the year before.
    "economy": Layout(
        "V.B1",
        "Principal Economic Assumptions",
        {
            "productivity": "productivity",
            "gdp_price_index": "gdp",
            "hours": "hours",
            "earnings_share": "compensation",
            "nominal_wage_growth": "nominal",
            "real_wage_growth": "real(?!wagediff)",
            "inflation": "consumer",
        },
    ),
    # Percent. The real rate is the yield on the issues of the year before.
    "economic_factors": Layout(
        "V.B2",
        "Additional Economic Factors",
        {
            "unemployment": "unemployment",
            "labor_force_growth": "force",
            "employment_growth": "(?<!un)employment",
            "real_gdp_growth": "gdp",
            "nominal_interest": "nominal",
            "real_interest": "real",
        },
    ),
    # Thousands at the end of the year.
    "oasi_beneficiaries": Layout(
        "V.C4",
        "OASI Beneficiaries With Benefits",
        {
            "retired_workers": "worker",
            "spouses": "spouse",
            "children": "child",
            "widows": "widow",
            "mothers_fathers": "mother",
            "surviving_children": "child",
            "parents": "parent",
            "total": "total",
        },
    ),
    # Thousands at the end of the year; prevalence per thousand insured.
    "di_beneficiaries": Layout(
        "V.C5",
        "DI Beneficiaries With Benefits",
        {
            "disabled_workers": "worker",
            "spouses": "spouse",
            "children": "child",
            "total": "total",
            "gross_prevalence": "gross",
            "adjusted_prevalence": "adjusted",
        },
    ),
    # Percent of taxable payroll: oasi_income_rate, oasi_cost_rate, oasi_balance, di_..., oasdi_...
    "rates": Layout(
        "IV.B1",
        "Annual Income Rates, Cost Rates, and Balances",
        _by_fund(income_rate="income", cost_rate="cost", balance="balance"),
        unless="gdp|hospital|andhi",
        groups=_FUNDS,
    ),
    # Percent of taxable payroll: oasi_payroll_tax, ..., oasdi_total.
    "income_components": Layout(
        "IV.B2",
        "Components of Annual Income Rates",
        _by_fund(
            payroll_tax="payroll", benefit_tax="taxation", reimbursements="general", total="total"
        ),
        groups=_FUNDS,
        dash_is_zero=True,
    ),
    # Thousands; beneficiaries on 30 June.
    "workers": Layout(
        "IV.B4",
        "Covered Workers and Beneficiaries",
        {
            "covered_workers": "workers",
            "oasi_beneficiaries": "oasi",
            "di_beneficiaries": "(?<!oas)di",
            "oasdi_beneficiaries": "oasdi",
            "workers_per_beneficiary": "workersper",
            "beneficiaries_per_100_workers": "per100",
        },
        dash_is_zero=True,
    ),
    # Reserves at the start of the year in percent of its cost; null once depleted.
    "fund_ratios": Layout(
        "IV.B5", "Trust Fund Ratios", {"oasi": "oasi", "di": "(?<!oas)di", "oasdi": "oasdi"}
    ),
    # CPI is 100 in the first year; the wage index is in dollars, payroll and GDP in billions.
    "economic_variables": Layout(
        "VI.G1",
        "Selected Economic Variables",
        {
            "adjusted_cpi": "cpi",
            "average_wage_index": "wageindex",
            "taxable_payroll": "payroll",
            "gdp": "domestic",
            "payroll_to_gdp": "ratio",
            "interest_factor": "interest",
        },
    ),
    # Billions of current dollars, until the year before depletion; reserves at the year's end.
    "operations": Layout(
        "VI.G2",
        "Operations of the Combined OASI and DI Trust Funds",
        {
            "non_interest_income": "noninterest",
            "interest": "(?<!non)interest",
            "total_income": "total",
            "cost": "cost",
            "reserves": "reserves",
        },
        unless="cpiindexed|fiscalyear",
    ),
    # Billions of current dollars, without interest: oasi_income, oasi_cost, ..., oasdi_balance.
    "dollars": Layout(
        "VI.G3",
        "Annual Non-Interest Income, Cost, and Balance",
        _by_fund(income="income", cost="cost", balance="balance"),
        unless="cpiindexed|gdp",
        groups=_FUNDS,
    ),
    # By `earner` (very_low, low, medium, high, maximum) and the year of turning 65. Ages in years,
    # benefits in CPI-indexed dollars a year, replacement in percent of average earnings.
    "benefit_examples": Layout(
        "V.C7",
        "Annual Scheduled Benefit Amounts",
        {
            "normal_age": "ageat",
            "benefit_at_normal_age": "dollars",
            "replacement_at_normal_age": "percent",
            "age_65": "ageat",
            "benefit_at_65": "dollars",
            "replacement_at_65": "percent",
        },
        groups=("normal retirement age", "at age 65"),
    ),
}
