"""The share of paths outside the range of the alternatives."""

from statistics import NormalDist

import pytest

import sstf


@pytest.fixture(scope="module")
def run():
    return sstf.simulate(model="holmer", paths=400, horizon=25)


def test_a_normal_driver_leaves_the_range_as_often_as_it_should():
    model = sstf.Model(name="test", processes={"inflation": {"kind": "white_noise", "sigma": 1}})
    found = sstf.outside_range(sstf.simulate(model=model, horizon=5), "inflation")
    assert found["year"].to_list() == list(range(2026, 2031))
    last, tail = found.row(-1, named=True), NormalDist().cdf(-0.6)
    assert (last["low_cost"], last["high_cost"]) == pytest.approx((3.0, 1.8))
    for key, share in (("below", tail), ("above", tail), ("outside", 2 * tail)):
        assert last[f"{key}_se"] == pytest.approx((share * (1 - share) / 5000) ** 0.5, rel=0.05)
        assert abs(last[key] - share) < 3.5 * last[f"{key}_se"]


def test_a_measure_is_counted_over_the_paths():
    low, high = (
        sstf.project(alternative=name, horizon=25).to_dict()["oasi"]["actuarial_balance"]
        for name in ("low-cost", "high-cost")
    )
    wide = sstf.simulate(
        paths=400, horizon=25, processes={"real_wage_growth": {"ultimate_sd": 1.5}}
    )
    values = wide.paths.filter(fund="oasi")["actuarial_balance"]
    (row,) = sstf.outside_range(wide, fund="oasi").to_dicts()
    assert row["below"] == (values < high).mean() > 0
    assert row["above"] == (values > low).mean() > 0


def test_a_fund_that_lasts_is_inside_a_range_that_is_open(run):
    (row,) = sstf.outside_range(run, "depletion_year", "di").to_dicts()
    assert row["low_cost"] is None
    assert row["above"] == 0


def test_a_saved_run_gives_the_same(run, tmp_path):
    run.save(tmp_path / "run")
    loaded = sstf.load(tmp_path / "run")
    for measure in ("actuarial_balance", "cost_rate"):
        assert sstf.outside_range(loaded, measure).equals(sstf.outside_range(run, measure))


def test_mistakes(run):
    with pytest.raises(sstf.InputError, match="did you mean 'cost_rate'"):
        sstf.outside_range(run, "cost_rat")
    with pytest.raises(sstf.InputError, match="a Projection has no paths"):
        sstf.outside_range(sstf.project(horizon=2))
    drifting = {"kind": "random_walk", "sigma": 0.01, "drift": 0.001, "bounds": [1.5, 1.9]}
    tight = sstf.simulate(paths=5, horizon=30, processes={"fertility": drifting})
    with pytest.raises(sstf.InputError, match="no range"):
        sstf.outside_range(tight)
