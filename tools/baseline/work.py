"""Who works and is insured, what they earn in a year, and what over a career."""

import re
from typing import Any

import numpy as np
import polars as pl
from scipy.optimize import brentq
from scipy.stats import norm

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from tools.baseline.smoothing import AGE, smooth
from tools.baseline.sources import (
    Rows,
    Sources,
    after,
    age_range,
    finest_ages,
    number,
    row_of,
)

HEADINGS = ("Men", "Women")
_WORKING_AGES = range(14, 90)
#: Twenty earners for the lower four fifths, then twelve ever smaller groups in the tail.
_EDGES = np.concatenate([np.linspace(0, 0.8, 21), 1 - 0.2 * 0.65 ** np.arange(1, 12), [1]])
WEIGHTS = np.diff(_EDGES)


def across(rows: Rows, *labels: str) -> dict[range, float]:
    """A row of a table whose columns are a total and then age groups."""
    heading = next(row for row in rows if sum(age_range(cell) is not None for cell in row) > 4)
    groups = [ages for cell in heading if (ages := age_range(cell))]
    return dict(zip(groups, row_of(rows, *labels)[1:], strict=False))


def profiles(
    sources: Sources, covered: Floats, lawful: Floats, disabled: Floats
) -> dict[str, Floats]:
    """``covered``, ``lawful`` and ``disabled`` are shares of the population by sex and age."""
    workers, known = sources.supplement("4.B5"), min(2015, sources.rolls_year)
    able = sources.july(sources.workers_year) * (covered - disabled)
    rates, earnings, insured = np.empty((3, 2, AGES))
    for sex, heading in enumerate(HEADINGS):
        counts = across(workers, heading, str(sources.workers_year))
        rates[sex] = smooth((14, 20, 27, 45, 57, 63, 70, 89), counts, able[sex], _WORKING_AGES)
        totals = across(sources.supplement("4.B13"), heading)
        earnings[sex] = smooth((17, 25, 35, 45, 55, 63, 75), totals, able[sex] * rates[sex])
        label = ("Male", "Female")[sex]
        counts = across(sources.supplement_2015("4.C2"), "Insured in event", label, str(known))
        # The last group stops at the normal retirement age, so the one before it is carried on.
        counts = {ages: count for ages, count in counts.items() if ages.start < 65}
        exposure = sources.december(known)[sex] * lawful[sex]
        insured[sex] = smooth((18, 22, 27, 37, 47, 55, 62), counts, exposure, range(18, AGES))
    working = sources.december(sources.first_year - 1) * (covered - disabled) * rates
    return {
        "work_rate": np.minimum(rates, 1),
        "work_unemployment": np.tile(_unemployment_response(sources), (2, 1)),
        "earnings": earnings / np.average(earnings, weights=working),
        "disability_insured": np.minimum(insured, 1),
    }


def _unemployment_response(sources: Sources) -> Floats:
    """The fall in log work rates per point of unemployment, in annual changes before 2020."""
    years = range(1995, min(2020, sources.workers_year + 1))
    factors = sources.report.report.table("economic_factors")
    unemployment = factors.filter(pl.col("year").is_in(list(years)))["unemployment"].to_numpy()
    workers = [across(sources.supplement("4.B5"), str(year)) for year in years]
    knots, slopes = [], []
    for ages in (range(14, 25), range(25, 55), range(55, AGES)):
        rates = [
            sum(count for group, count in counts.items() if group[-1] in ages)
            / sources.july(year)[:, ages].sum()
            for year, counts in zip(years, workers, strict=True)
        ]
        knots.append(min(float(np.mean(ages)), 62))
        slopes.append(-np.polyfit(np.diff(unemployment), np.diff(np.log(rates)), 1)[0])
    return np.asarray(np.interp(AGE, knots, slopes))


def annual_distribution(sources: Sources) -> dict[str, Any]:
    """Wage earners by amount, with the tail that gives that year's taxable share."""
    table = sources.supplement("4.B7")
    tops = re.findall(r"\d\N{EN DASH} ?([\d,]+)", " ".join(after(table[:5], "Year")[1]))
    edges = (np.array([-1, *map(number, tops)]) + 1) / sources.wage_index[sources.workers_year]
    total, *counts = row_of(table, str(sources.workers_year))
    above = 1 - np.cumsum([0, *counts[:-1]]) / total
    kept = [0, 1, 3, 4, 5, 6, 8, -1]
    edges, above = edges[kept], above[kept]
    taxable = row_of(sources.supplement("4.B1"), str(sources.rolls_year))[3] / 100
    excess = np.trapezoid(above, edges) * (1 / taxable - 1)
    return {
        "earnings_distribution": np.column_stack([edges, above]),
        "earnings_tail_index": 1 + edges[-1] * above[-1] / excess,
    }


class Formula:
    """The benefit formula on multiples of the wage index."""

    def __init__(self, sources: Sources) -> None:
        wage = sources.wage_index[sources.first_year - 2]
        self.maximum = sources.law("taxable_maximum") / sources.last(
            "economic_variables", "average_wage_index", back=0
        )
        self.factors = sources.law("formula_factors")
        self.bend_points = [12 * point / wage for point in sources.law("bend_points")]

    def benefits(self, earnings: Floats) -> Floats:
        """The benefit of each average of earnings."""
        edges = np.array([0, *self.bend_points, np.inf])
        bands = np.clip(earnings[..., None] - edges[:-1], 0, np.diff(edges))
        return np.asarray(bands @ self.factors / 100)

    def earnings(self, benefits: Floats) -> Floats:
        """The reverse."""
        corners = np.array([0, *self.bend_points, 1e3])
        return np.asarray(np.interp(benefits, self.benefits(corners), corners))

    def mean(self, levels: Floats, profile: Floats, ages: range, scale: float = 1.0) -> float:
        """The mean benefit of career earners, averaging their earnings over some ages."""
        earnings = np.outer(levels, profile[ages] / profile[27:62].mean())
        averages = np.minimum(earnings, self.maximum).mean(axis=1) * scale
        return float(WEIGHTS @ self.benefits(averages))


def retirement_awards(sources: Sources, sex: int, column: int = 0) -> dict[range, float]:
    """A year's awards by age, without conversions: their number, or in column 1 their mean."""
    table, column = sources.supplement("6.A4"), 2 + 2 * sex + column
    rows = table[: len(table) - len(after(table, "Disabled workers"))]
    values = {ages: number(row[column]) for ages, row in finest_ages(rows).items()}
    values[range(66, 67)] = row_of(rows, "New entitlements")[column]
    return values


def careers(sources: Sources, profile: Floats) -> Floats:
    """Career earnings [sex, earner].

    The shape is that of the 2014 awards, read back through the formula, with a Pareto tail that
    gives each sex's earnings above the maximum. The level gives the latest mean award.
    """
    formula = Formula(sources)
    return np.array([_careers(sources, formula, profile[sex], sex) for sex in range(2)])


def _careers(sources: Sources, formula: Formula, profile: Floats, sex: int) -> Floats:
    awards = retirement_awards(sources, sex)

    def monthly_wage(year: int) -> float:
        wages = [sources.indexed_wage(year - (ages.start - 62), year) for ages in awards]
        return float(np.average(wages, weights=list(awards.values()))) / 12

    rows = after(sources.supplement_2015("6.B4"), HEADINGS[sex])
    bins = rows[1 : len(rows) - len(after(rows, "2,100"))]
    tops = np.array([number(re.split(r"\N{EN DASH}| than ", row[0])[1]) for row in bins])
    below = np.cumsum([number(row[1]) for row in bins]) / number(rows[0][1])
    earnings = formula.earnings(tops / monthly_wage(2014))
    scores = np.linspace(norm.ppf(below[0]), norm.ppf(below[-1]), 5)
    logs = np.interp(scores, norm.ppf(below), np.log(earnings))
    slopes = np.diff(logs) / np.diff(scores)
    # Log earnings go on in a straight line in the normal score, up to the top tenth.
    scores = np.array([-4, *scores, 4])
    logs = np.array(
        [logs[0] - slopes[0] * (scores[1] + 4), *logs, logs[-1] + slopes[-1] * (4 - scores[-2])]
    )
    tail = _EDGES[:-1] >= 0.9
    start = _EDGES[:-1][tail][0]

    def levels(scale: float, index: float) -> Floats:
        def at(share: Floats | float) -> Floats:
            return np.asarray(np.exp(np.interp(norm.ppf(share), scores, logs)))

        left = ((1 - _EDGES) / (1 - start)) ** (1 - 1 / index)
        pareto = -np.diff(left) * (1 - start) / (1 - 1 / index) / WEIGHTS * at(start)
        return np.asarray(scale * np.where(tail, pareto, at(_EDGES[:-1] + WEIGHTS / 2)))

    # Medicare's base has no maximum, but it also covers a few workers whom OASDI does not.
    medicare = sources.supplement("4.B14")
    covered = (
        row_of(sources.supplement("4.B1"), str(sources.workers_year))[3]
        / row_of(medicare, "All workers")[0]
    )
    taxable = row_of(sources.supplement("4.B13"), HEADINGS[sex])[0]
    taxable /= covered * row_of(medicare, HEADINGS[sex])[0]
    latest = sources.rolls_year
    award = row_of(sources.supplement("6.A2"), f"{latest} (Dec")[1 + sex] / monthly_wage(latest)

    def taxable_share(career: Floats) -> float:
        annual = np.outer(career, profile[27:62] / profile[27:62].mean())
        return float(
            (WEIGHTS @ np.minimum(annual, formula.maximum)).sum() / (WEIGHTS @ annual).sum()
        )

    def fitted(index: float) -> Floats:
        scale = brentq(
            lambda s: formula.mean(levels(s, index), profile, range(27, 62)) - award, 0.5, 2
        )
        return levels(scale, index)

    return fitted(brentq(lambda index: taxable_share(fitted(index)) - taxable, 1.2, 20))
