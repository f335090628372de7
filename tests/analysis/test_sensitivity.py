"""The deterministic table of sensitivities."""

import json

import pytest
from typer.testing import CliRunner

import sstf
from sstf.cli.app import app

pytestmark = pytest.mark.slow


def balance(**settings):
    return sstf.project(**settings).to_dict()["oasdi"]["actuarial_balance"]


def by_assumption(**settings):
    return sstf.sensitivity(**settings).rows_by_key("assumption", named=True, unique=True)


@pytest.fixture(scope="module")
def rows():
    return by_assumption()


def test_all_together_are_the_alternatives(rows):
    assert rows["all"]["centre"] == balance()
    assert rows["all"]["low_cost"] == balance(alternative="low-cost")
    assert rows["all"]["high_cost"] == balance(alternative="high-cost")


def test_each_low_cost_assumption_helps_and_each_high_cost_one_hurts(rows):
    assert {"fertility", "mortality_improvement", "immigration", "taxable_share"} < rows.keys()
    for name, row in rows.items():
        assert row["low_cost_change"] > 0 > row["high_cost_change"], name


def test_a_row_is_the_scenario_with_that_one_path(rows):
    annual = sstf.project(alternative="high-cost", horizon=76).annual
    path = dict(annual.select("year", "fertility").rows()[:75])
    assert rows["fertility"]["high_cost"] == pytest.approx(balance(assumptions={"fertility": path}))
    assert rows["fertility"]["high_cost_ultimate"] == pytest.approx(1.4)


def test_the_scenario_holds_in_every_row_but_that_of_its_own_assumption(rows):
    found = by_assumption(assumptions={"fertility": {"ultimate": 1.5}})
    assert found["fertility"]["centre_ultimate"] == 1.5
    assert found["fertility"]["low_cost"] == rows["fertility"]["low_cost"]
    assert found["inflation"]["low_cost"] < rows["inflation"]["low_cost"] - 0.3


def test_a_series_in_a_year_under_the_growth_model():
    found = by_assumption(model="cbo", measure="di_cost_rate", year=2035, horizon=10)
    assert found["all"]["centre"] == sstf.project(horizon=10).annual["di_cost_rate"][-1]
    assert found["real_wage_growth"]["low_cost_change"] < 0


def test_the_bounds_of_idle_processes_shut_out_no_alternative(rows):
    assert by_assumption(processes={"fertility": {"bounds": [1.5, 1.9]}}) == rows


def test_the_command_shows_a_fund_that_lasts():
    flags = ["sensitivity", "--measure", "depletion_year", "--fund", "di", "--horizon", "30"]
    last = json.loads(CliRunner().invoke(app, [*flags, "--json"]).stdout)["sensitivity"][-1]
    assert last["centre"] is last["high_cost_change"] is None
    text = CliRunner().invoke(app, flags).stdout
    line = next(line for line in text.splitlines() if line.startswith("all"))
    assert line.split() == ["all", ">2055", "-", f"{last['high_cost']:.0f}", "-"]
