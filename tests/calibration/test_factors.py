"""Adjustment factors must not show up as results."""

from pathlib import Path

import numpy as np
import pytest

import sstf
from sstf.baseline.folder import load_baseline
from sstf.plan.plan import make_plan

OLD_FOLDER = Path(__file__).parent.parent / "fixtures" / "baseline-format-1"
STILL = {"model": sstf.Model(name="still"), "paths": 1}


@pytest.mark.parametrize(
    ("factor", "steepest"),
    [("insured_factor", 0.005), ("incidence_factor", 0.015), ("di_benefit_tax", 0.05)],
)
def test_a_factor_moves_slowly(factor, steepest):
    values = load_baseline("us-2026").by_year("years", factor, range(2010, 2101))
    assert np.abs(np.diff(values)).max() < steepest


def test_returns_change_slowly_from_one_cohort_to_the_next():
    frame = sstf.cohort_returns(birth_years=list(range(1965, 1991)), **STILL)
    rates = frame.filter(sex="both", benefits="scheduled", measure="internal_rate_of_return")
    assert rates["mean"].diff().abs().max() < 0.075
    assert rates["mean"][4] - rates["mean"][0] < 0.37 / 2


def test_no_cohort_is_more_than_fully_insured():
    generous = load_baseline(OLD_FOLDER).with_curves("years", insured_factor=([2026], [1.5]))
    for baseline in (load_baseline("us-2026"), generous):
        assert make_plan(sstf.Scenario(), baseline=baseline).profiles["fully_insured"].max() <= 1


@pytest.mark.parametrize("year", range(2028, 2042, 2))
def test_one_years_rate_never_reprices_the_whole_portfolio(year):
    def yields(rate):
        interest = {"real_interest": {2026: 2.3, year: rate, year + 1: 2.3}}
        result = sstf.project(assumptions=interest, reform={"payroll_tax_rate": {2026: 17}})
        return result.annual["effective_yield"][year - 2026]

    assert 0 < yields(3.3) - yields(2.3) < 0.6
