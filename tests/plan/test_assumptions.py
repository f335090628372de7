import numpy as np
import pytest

import sstf
from sstf.plan.mortality import mean_decline, standard_deaths
from sstf.plan.plan import make_plan


@pytest.fixture(scope="module")
def usual():
    return sstf.project()


def balance(projection):
    return projection.summary()["actuarial_balance"][2]


@pytest.mark.parametrize(
    ("driver", "ultimate", "helps"),
    [
        ("fertility", 2.0, True),
        ("legal_immigration", 1400, True),
        ("legal_emigration", 500, False),
        ("other_immigration", 800, True),
        ("unemployment", 6.0, False),
        ("inflation", 3.0, True),
        ("real_interest", 2.8, True),
        ("real_wage_growth", 1.7, True),
        ("disability_incidence", 5.5, False),
        ("disability_recovery", 14.0, True),
    ],
)
def test_an_ultimate_value_is_reached_and_moves_the_balance(usual, driver, ultimate, helps):
    moved = sstf.project(assumptions={driver: {"ultimate": ultimate}})
    assert moved.annual[driver][-1] == pytest.approx(ultimate)
    change = balance(moved) - balance(usual)
    assert change > 0.02 if helps else change < -0.02


def test_the_baselines_own_ultimate_values_change_nothing(usual):
    same = {"fertility": 1.75, "inflation": 2.4, "real_interest": 2.3, "real_wage_growth": 1.14}
    projection = sstf.project(assumptions={k: {"ultimate": v} for k, v in same.items()})
    assert projection.annual.equals(usual.annual)


def test_inflation_leaves_real_rates_as_they_were(usual):
    annual = sstf.project(assumptions={"inflation": {"ultimate": 5}}).annual
    for name in ("real_wage_growth", "real_interest"):
        assert annual[name].equals(usual.annual[name])
    assert annual["wage_index"].pct_change()[-1] == pytest.approx(1.05 * 1.0114 - 1)


def test_values_by_year_hold_until_the_next(usual):
    fertility = sstf.project(assumptions={"fertility": {2040: 2.0, 2030: 1.5}}).annual["fertility"]
    assert fertility.to_list() == [*usual.annual["fertility"][:4], *[1.5] * 10, *[2.0] * 61]


def test_an_ultimate_value_is_reached_in_the_year_given():
    fertility = sstf.project(assumptions={"fertility": {"ultimate": 2, "by": 2030}}).annual
    assert fertility["fertility"][3] < 1.95
    np.testing.assert_allclose(fertility["fertility"][4:], 2)


def adjusted_declines(**settings):
    """From the 42 groups' rates, as the Trustees sum them up."""
    plan = make_plan(sstf.Scenario(**settings))
    kept = np.cumprod(1 - plan.centres.paths["mortality_improvement"] / 100, axis=0)
    deaths = np.vstack([np.ones(42), kept]) @ standard_deaths(plan.baseline)
    return 100 * (1 - deaths[1:] / deaths[:-1])


@pytest.mark.parametrize(
    ("alternative", "published"), [("intermediate", 0.73), ("low-cost", 0.25), ("high-cost", 1.28)]
)
def test_mortality_declines_as_the_trustees_assume(alternative, published):
    ours = mean_decline(adjusted_declines(alternative=alternative))
    assert ours == pytest.approx(published, abs=0.01)


def test_mortality_can_be_set_as_a_mean_or_by_year(usual):
    mean = {"mortality_improvement": {"ultimate": 1.28}}
    assert mean_decline(adjusted_declines(assumptions=mean)) == pytest.approx(1.28, abs=1e-5)
    assert balance(sstf.project(assumptions=mean)) < balance(usual) - 0.3
    by_year = adjusted_declines(assumptions={"mortality_improvement": {2030: 0.0, 2050: 2.0}})
    np.testing.assert_allclose(by_year[4:], [0.0] * 20 + [2.0] * 52, atol=1e-10)


def test_a_lower_taxable_share_lowers_benefits_as_well_as_payroll(usual):
    lower = sstf.project(assumptions={"taxable_share": {"ultimate": 78}}).annual
    payroll, cost = (lower[n][-1] / usual.annual[n][-1] for n in ("taxable_payroll", "cost"))
    assert payroll < cost < 0.99


def test_a_process_bounds_a_simulation_but_not_a_projection():
    very_low = {"fertility": {"ultimate": 1.0}}
    assert sstf.project(assumptions=very_low).annual["fertility"][-1] == pytest.approx(1.0)
    with pytest.raises(sstf.InputError, match=r"set bounds under \[processes.fertility\]"):
        sstf.simulate(assumptions=very_low)
    bounded = {"fertility": {"bounds": {"lower": 0.3}}}
    assert len(sstf.simulate(assumptions=very_low, processes=bounded, paths=3)) == 3


def test_a_projection_follows_a_drift():
    drifting = sstf.project(processes={"inflation": sstf.RandomWalk(sigma=1, drift=0.01)})
    assert drifting.annual["inflation"][-1] == pytest.approx(2.4 + 0.75)


def test_trends_go_on_past_the_last_published_year():
    annual = sstf.project(horizon=150).annual
    for name in ("life_expectancy_65_male", "wage_index", "gdp"):
        assert (annual[name].diff()[75:] > 0).all()
    assert annual["cost_rate"].diff().abs().max() < 0.3


def test_a_rate_that_looks_like_a_fraction_is_warned_of():
    with pytest.warns(sstf.SstfWarning, match="write 2.4"):
        sstf.project(assumptions={"inflation": {"ultimate": 0.024}})
