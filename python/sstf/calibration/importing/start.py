"""A baseline's starting state, brought to a report's first year and its last historical figures."""

import numpy as np
import polars as pl

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.baseline.baseline import Baseline
from sstf.calibration.assumptions import centre_curves
from sstf.calibration.importing.rolling import roll
from sstf.calibration.published import Published, deterministic, modelled
from sstf.law.history import indexed_amount

AGE_GROUPS = {
    "under_20": slice(20),
    "age_20_64": slice(20, 65),
    "age_65_and_over": slice(65, AGES),
}
_WORKERS = {"oasi": "retired", "di": "disabled"}
#: Tax collected differs from the law's rate by less than this, in points of payroll.
_TAX_NOISE = 0.06


def carried_forward(baseline: Baseline, report: Published) -> Baseline:
    """Roll to the report's first year through its history, and correct the level of benefits.

    No table gives benefits in force, so they are scaled by last year's cost per worker beneficiary.
    """
    first = report.years[0]
    lived = Published(report.report, since=baseline.first_year)
    baseline = baseline.with_curves("intermediate", **centre_curves(lived, exact=True))
    ours = modelled(deterministic(baseline))
    year = first - 1 - baseline.first_year
    payroll = report.at("economic_variables", "taxable_payroll", first - 1)
    scale = {}
    for fund, kind in _WORKERS.items():
        workers = f"{kind}_workers"
        cost = report.at("rates", f"{fund}_cost_rate", first - 1) * payroll / 100
        theirs = cost / report.at(f"{fund}_beneficiaries", workers, first - 1)
        scale[fund] = theirs / (ours[f"{fund}_cost"][year] / ours[workers][year])
    rolled = roll(baseline, first)
    return rolled.with_ages(
        retired_benefit=rolled.by_age("retired_benefit") * scale["oasi"],
        primary_insurance_amount=rolled.by_age("primary_insurance_amount") * scale["oasi"],
        disabled_benefit=rolled.by_age("disabled_benefit") * scale["di"],
    )


def with_population(baseline: Baseline, people: Floats) -> Baseline:
    """Beneficiaries are counted apart from the population, so their numbers stay."""
    change = baseline.by_age("population") / np.maximum(people, 1e-9)
    return baseline.with_ages(
        population=people,
        retired_share=np.minimum(baseline.by_age("retired_share") * change, 1.5),
        disabled_share=np.minimum(baseline.by_age("disabled_share") * change, 1),
    )


def anchored(baseline: Baseline, report: Published) -> Baseline:
    """Take from each table that is there its figures for the years before the first."""
    last = baseline.first_year - 1
    if report.has("population"):
        people = baseline.by_age("population")
        for column, ages in AGE_GROUPS.items():
            year_end = report.between("population", column, last, last + 1).mean()
            people[:, ages] *= year_end / people[:, ages].sum()
        baseline = with_population(baseline, people)
    for fund, kind in _WORKERS.items():
        if report.has(table := f"{fund}_beneficiaries"):
            shares = baseline.by_age(f"{kind}_share")
            ours = (shares * baseline.by_age("population")).sum()
            shares *= report.at(table, f"{kind}_workers", last) / ours
            baseline = baseline.with_ages(**{f"{kind}_share": shares})
    if report.has("economy"):
        growth = report.between("economy", "real_wage_growth", last - 1, last)
        baseline = baseline.with_constants(past_real_wage_growth=growth)
    if report.has("immigration"):
        adjusting, arriving = (
            report.series("immigration", f"lpr_{name}")[-1] for name in ("adjustments", "inflow")
        )
        if total := adjusting + arriving:
            baseline = baseline.with_constants(status_adjustment_share=adjusting / total)
    if report.has("economic_variables"):
        baseline = _economy(baseline, report)
    if report.has("operations"):
        baseline = _reserves(baseline, report)
    if report.has("income_components"):
        baseline = _tax_rates(baseline, report)
    return baseline


def _economy(baseline: Baseline, report: Published) -> Baseline:
    name, first, constants = "economic_variables", baseline.first_year, baseline.constants
    rows = report.report.table(name).filter(pl.col("year") < first)
    rows = rows.drop_nulls(["average_wage_index", "adjusted_cpi"])
    years, known = rows["year"].to_numpy(), baseline.tables["history"]["year"]
    wages = baseline.by_year("history", "wage_index", known)
    wages[np.isin(known, years)] = rows.filter(np.isin(years, known))["average_wage_index"]
    baseline = baseline.with_curves("history", wage_index=(known, wages))

    wage_index = dict(zip(known.astype(int).tolist(), wages.tolist(), strict=True)).__getitem__
    people = baseline.by_age("population")
    others = (people * baseline.by_age("other_share")).sum() / people[:, 20:65].sum()
    taxed = baseline.by_year("intermediate", "taxable_share", first - 1) / 100
    taxed *= 1 - constants.uncovered_share * others
    payroll, gdp = (report.at(name, column, first - 1) for column in ("taxable_payroll", "gdp"))
    return baseline.with_constants(
        bend_points=indexed_amount("bend_points", first, wage_index),
        taxable_maximum=indexed_amount("taxable_maximum", first, wage_index),
        effective_yield=last_yield(report),
        earnings_share=float(payroll / gdp / taxed),
    )


def last_yield(report: Published) -> float:
    """The effective yield of the year before the first, percent.

    The published factors run from one midyear to the next. The projection's are carried back half
    a year, as they are smooth where history's are not.
    """
    factors = report.series("economic_variables", "interest_factor", before=1)[:3]
    first, second = factors[1:] / factors[:-1] - 1
    return float(100 * (first - (second - first) / 2))


def _reserves(baseline: Baseline, report: Published) -> Baseline:
    """Only the combined reserves are printed. DI's are held to what its rounded ratio allows."""
    first, di = baseline.first_year, baseline.constants.reserves[1]
    if report.has("fund_ratios", "rates", "economic_variables"):
        payroll = report.at("economic_variables", "taxable_payroll", first)
        cost = report.at("rates", "di_cost_rate", first) * payroll / 100
        ratio = report.at("fund_ratios", "di", first)
        di = min(max(di, cost * (ratio - 0.5) / 100), cost * (ratio + 0.5) / 100)
    both = report.at("operations", "reserves", first - 1)
    return baseline.with_constants(reserves=[round(both - di, 1), round(di, 1)])


def _tax_rates(baseline: Baseline, report: Published) -> Baseline:
    """Follow a change of the law, which a factor on collections would hide from every reform."""
    rates = list(baseline.constants.payroll_tax_rates)
    collection = np.median(baseline.by_year("years", "collection_factor", report.years))
    for index, fund in enumerate(_WORKERS):
        owed = np.median(report.series("income_components", f"{fund}_payroll_tax")) / collection
        if abs(owed - rates[index]) > _TAX_NOISE:
            rates[index] = round(float(owed), 2)
    return baseline.with_constants(payroll_tax_rates=rates)
