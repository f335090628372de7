"""A process that moves the taxable share."""

import pytest
from numpy.testing import assert_allclose

import sstf
from tests.execution.test_reference import assert_agrees

LOWER = {"taxable_share": {"kind": "white_noise", "sigma": 0, "intercept": -4}}


@pytest.fixture(scope="module")
def usual():
    return sstf.project().annual


def test_a_lasting_shift_acts_as_the_same_assumption_does(usual):
    moved = sstf.project(processes=LOWER).annual
    shares = dict(zip(usual["year"], usual["taxable_share"] - 4, strict=True))
    assumed = sstf.project(assumptions={"taxable_share": shares}).annual
    for series in ("taxable_share", "taxable_payroll", "payroll_tax"):
        assert_allclose(moved[series], assumed[series], rtol=1e-7)
    assert moved["gdp"].equals(usual["gdp"])
    ours, theirs = (one["cost"][-1] / usual["cost"][-1] - 1 for one in (moved, assumed))
    assert theirs < -0.01
    assert ours == pytest.approx(theirs, rel=0.25)


def test_without_a_maximum_the_share_moves_no_tax():
    settings = {"reform": {"taxable_maximum": {2026: "none"}}, "horizon": 3}
    moved, still = sstf.project(processes=LOWER, **settings), sstf.project(**settings)
    assert_allclose(moved.annual["payroll_tax"], still.annual["payroll_tax"], rtol=1e-9)


def test_the_reference_agrees():
    walk = {"taxable_share": {"kind": "random_walk", "sigma": 1}}
    reform = {"tax_threshold": {2028: 400_000}, "surtax_rate": {2029: 2}}
    assert_agrees(1, range(2), processes=walk, reform=reform, horizon=10)
