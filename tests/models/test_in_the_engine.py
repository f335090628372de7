"""The named models as the engine runs them, against the papers' own equations and findings."""

from functools import cache

import numpy as np
import pytest

import sstf
from sstf import _core
from sstf.models.builtin import NAMES, estimates, lin_economy
from sstf.report.findings import findings

pytestmark = pytest.mark.slow


def series(run, name):
    return run.annual(name)[name].to_numpy().reshape(len(run), -1)


def balances(**settings):
    return sstf.simulate(**settings).paths.filter(fund="oasdi")["actuarial_balance"].to_numpy()


@cache
def unchanged(**settings):
    return sstf.project(**settings).annual


@pytest.mark.parametrize("name", NAMES)
def test_without_shocks_a_model_is_the_baseline(name):
    baseline = unchanged(alternative="low-cost", horizon=40)
    annual = sstf.project(model=name, alternative="low-cost", horizon=40).annual
    assert annual.select(baseline.columns).equals(baseline)


@pytest.mark.parametrize("name", NAMES)
def test_threads_and_chunks_change_nothing(name):
    one = sstf.simulate(model=name, paths=70, threads=1)
    assert one.paths.equals(sstf.simulate(model=name, paths=70, threads=2, chunk_size=33).paths)


def test_ssa_economy_obeys_equations_6_to_9_in_decimals():
    run, centre = sstf.simulate(paths=400), sstf.project().annual

    def deviation(name, transform=lambda x: x):
        return transform(series(run, name) / 100) - transform(centre[name].to_numpy() / 100)

    u = deviation("unemployment", lambda x: np.log(x / (1 - x)))
    i = deviation("inflation", lambda x: np.log(x + 0.03))
    r, w = deviation("real_interest"), deviation("real_wage_growth")
    lags = np.stack([x[:, 2 - lag : -lag] for x in (u, i, r) for lag in (1, 2)], axis=-1)
    shocks = [
        u[:, 2:] - lags @ [0.96, -0.30, 0.40, -0.08, 0.75, 0.61],
        i[:, 2:] - lags @ [-0.77, 0.72, 0.60, 0.30, -4.85, 1.80],
        r[:, 2:] - lags @ [0.06, -0.05, 0.03, -0.03, 1.23, -0.32],
        w[:, 2:] + 0.06 * u[:, 2:] - 0.04 * u[:, 1:-1],
    ]
    sigmas = [*estimates("ssa_economy")["sigma"], estimates("ssa_wages")["sigma"]]
    assert np.std(shocks, axis=(1, 2)) == pytest.approx(sigmas, rel=0.02)


def test_lin_drivers_are_the_yearly_averages_of_the_quarterly_series():
    run, centre = sstf.simulate(model="lin", paths=3, horizon=4), sstf.project(horizon=4).annual
    shocks = _core.normal_shocks(1, "economy", 0, 3, 4, 16).reshape(3, 16, 4)
    prices, returns, wages, idle = lin_economy().simulate(shocks).reshape(3, 4, 4, 4).mean(2).T
    for name, expected in (
        ("inflation", 4 * prices),
        ("real_interest", 4 * (returns - prices)),
        ("real_wage_growth", 4 * (wages - prices)),
        ("unemployment", (100 + centre["unemployment"].to_numpy()[:, None]) * np.expm1(idle / 100)),
    ):
        assert series(run, name) - centre[name].to_numpy() == pytest.approx(expected.T)


def test_holmers_spread_rises_with_each_layer():
    arima, structural, uncertain = (
        balances(model=name, paths=1000).std()
        for name in ("holmer-arima", "holmer-structural", "holmer")
    )
    # Each deviation has an error of 2.2%, so a tenth is more than three errors of a ratio.
    assert 1.1 * arima < structural < uncertain / 1.1


def test_uncertain_means_widen_ssa():
    assert (
        balances(model="ssa-uncertain-means", paths=1000).std() > 1.1 * balances(paths=1000).std()
    )


class TestGrowth:
    @staticmethod
    def gains(**values):
        """The growth model's response, as ratios to the baseline, and the rise in real interest."""
        moved = sstf.project(model="cbo", assumptions=values).annual
        base = unchanged(model="cbo")
        ratios = {
            name: moved[name] / base[name] for name in ("wage_index", "gdp", "covered_workers")
        }
        return ratios, moved["real_interest"] - base["real_interest"]

    def test_productivity_lifts_output_at_once_and_capital_follows(self):
        ratios, interest = self.gains(tfp_growth={2026: 10, 2027: 0})
        assert ratios["wage_index"][0] == pytest.approx(np.exp(0.1))
        assert interest[0] == pytest.approx(10.2 * np.expm1(0.1))
        assert ratios["gdp"][-1] == pytest.approx(np.exp(0.1 / 0.7), rel=1e-3)
        assert abs(interest[-1]) < 0.02

    def test_fewer_workers_raise_wages_and_lower_interest(self):
        ratios, interest = self.gains(unemployment={2026: 12})
        labour = ratios["covered_workers"][0]
        assert labour < 0.99
        assert ratios["wage_index"][0] == pytest.approx(labour**-0.3)
        assert interest[0] == pytest.approx(10.2 * (labour**0.7 - 1))

    def test_pay_in_kind_leaves_output_alone_and_stops_at_the_floor(self):
        ratios, _ = self.gains(nonwage_share_growth={2026: 300, 2027: 0})
        start = estimates("cbo_compensation")
        earnings = start["earnings"] * (1 - 1.005 * start["nonwage"]) / (1 - start["nonwage"])
        assert ratios["wage_index"][0] * earnings == pytest.approx(0.3)
        assert ratios["gdp"].to_numpy() == pytest.approx(1)

    def test_the_two_gaps(self):
        ratios, interest = self.gains(price_gap={2026: 1, 2027: 0}, interest_gap={2026: 0.5})
        assert ratios["wage_index"].to_numpy() == pytest.approx(np.exp(0.01))
        assert interest.to_numpy() == pytest.approx(-0.5)

    def test_the_longest_horizon_is_still_the_baseline(self):
        own, base = (sstf.project(model=name, horizon=150) for name in ("cbo", "ssa"))
        assert own.annual["cost_rate"].equals(base.annual["cost_rate"])

    @pytest.mark.parametrize(
        "settings",
        [
            {"assumptions": {"real_wage_growth": {"ultimate": 1.0}}},
            {"assumptions": {"real_interest": {"ultimate": 2.0}}},
            {"processes": {"real_wage_growth": {"kind": "white_noise", "sigma": 1}}},
            {"processes": {"earnings_share_growth": {"kind": "white_noise", "sigma": 1}}},
        ],
    )
    def test_a_derived_driver_cannot_be_set(self, settings):
        with pytest.raises(sstf.InputError, match="derives"):
            sstf.project(model="cbo", **settings)

    def test_a_growth_model_needs_its_inputs(self):
        with pytest.raises(sstf.InputError, match="needs tfp_growth"):
            sstf.project(model=sstf.Model(name="bare", economy="growth"))

    def test_its_bands_are_the_papers(self):
        run = sstf.simulate(model="cbo", paths=1000, horizon=40)
        # CBO's figures 15, 16 and 18: 80% of years lie within "about" 3, 3 and 15 points.
        for name, points in (
            ("real_wage_growth", 3),
            ("real_interest", 3),
            ("corporate_bond_return", 15),
        ):
            low, high = np.percentile(series(run, name)[:, 20:], [10, 90])
            assert (high - low) / 2 == pytest.approx(points, rel=0.2)


def test_a_model_run_past_its_sound_horizon_carries_a_caution():
    with pytest.warns(sstf.SstfWarning, match="lin is made for 10 years"):
        run = sstf.simulate(model="lin", paths=3, horizon=11)
    assert "do not quote" in " ".join(str(run).split())
    assert "do not quote" in findings(run)[0].lead
    assert sstf.simulate(model="lin", paths=3, horizon=10).to_dict()["about"]["caution"] is None
