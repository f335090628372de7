import pickle

import pytest

import sstf

TEXT = """
baseline = "us-2026"
model = "ssa"
paths = 40
seed = 3

[assumptions]
fertility = { ultimate = 1.6 }
inflation = { 2030 = 3.5, 2035 = 2.5 }

[processes.fertility]
kind = "arma"
ar = [0.9]
ma = []
sigma = 0.05

[reform]
payroll_tax_rate = { 2027 = 14.4 }
"""
SETTINGS = {
    "paths": 40,
    "seed": 3,
    "assumptions": {"fertility": {"ultimate": 1.6}, "inflation": {2030: 3.5, 2035: 2.5}},
    "processes": {"fertility": sstf.Arma(ar=[0.9], sigma=0.05)},
    "reform": {"payroll_tax_rate": {2027: 14.4}},
}


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text(TEXT)
    return path


def test_a_file_an_object_a_dict_and_keywords_are_the_same(file):
    expected = sstf.simulate(**SETTINGS).paths
    for scenario in (file, str(file), sstf.Scenario(**SETTINGS), SETTINGS):
        assert sstf.simulate(scenario).paths.equals(expected)
    assert not sstf.simulate(paths=40, seed=3).paths.equals(expected)


def test_keywords_replace_values_and_join_tables(file):
    run = sstf.simulate(
        file,
        paths=5,
        assumptions={"unemployment": {"ultimate": 5}},
        reform={"cola_change": {2030: -0.3}},
    )
    assert (len(run), run.scenario.seed) == (5, 3)
    assert set(run.scenario.assumptions) == {"fertility", "inflation", "unemployment"}
    assert set(run.scenario.reform._provisions()) == {"payroll_tax_rate", "cola_change"}


def test_a_scenario_survives_toml_and_pickle(file, tmp_path):
    scenario = sstf.Scenario.from_toml(file)
    (tmp_path / "again.toml").write_text(scenario.to_toml())
    assert sstf.Scenario.from_toml(tmp_path / "again.toml") == scenario
    assert pickle.loads(pickle.dumps(scenario)) == scenario


def test_a_model_file_is_found_beside_the_scenario(tmp_path):
    (tmp_path / "mine.toml").write_text('[processes.inflation]\nkind = "white_noise"\nsigma = 1')
    (tmp_path / "plan.toml").write_text('model = "mine.toml"\npaths = 50')
    run = sstf.simulate(tmp_path / "plan.toml")
    assert (run.bands("inflation")["sd"] > 0.5).all()
    assert (run.bands("fertility")["sd"] == 0).all()


def process(**table):
    return {"processes": {"fertility": table}}


VAR = {"kind": "var", "drivers": ["inflation", "real_interest"], "ar": [[[0.5, 0], [0, 0.5]]]}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"path": 10}, "unknown key 'path'; did you mean 'paths'"),
        ({"paths": 0}, "paths: 0 should be greater than or equal to 1"),
        ({"paths": 2.5}, "paths: 2.5 should be a whole number"),
        ({"seed": -1}, "seed: -1"),
        ({"threads": 0}, "threads: 0"),
        ({"horizon": 151}, "horizon: 151"),
        ({"horizon": 2100}, "horizon: 2100 looks like a year"),
        ({"model": "sssa"}, "did you mean 'ssa'"),
        ({"baseline": "us-2025"}, "did you mean 'us-2026'"),
        ({"alternative": "lowcost"}, "did you mean 'low-cost'"),
        ({"assumptions": {"fertlity": {"ultimate": 2}}}, "did you mean 'fertility'"),
        ({"assumptions": {"fertility": {"ultimte": 2}}}, "did you mean 'ultimate'"),
        ({"assumptions": {"fertility": 1.6}}, "write { ultimate = 1.6 }"),
        ({"assumptions": {"fertility": {"ultimate": float("nan")}}}, "fertility.ultimate: nan"),
        ({"assumptions": {"fertility": {2030: float("inf")}}}, "fertility.2030: inf"),
        ({"assumptions": {"fertility": {"ultimate": -1}}}, "-1 should be from 0 to 10"),
        ({"assumptions": {"fertility": {1999: 2}}}, "1999 is outside the projection"),
        ({"assumptions": {"fertility": {"ultimate": 2, 2030: 2}}}, "give either"),
        ({"assumptions": {"inflation": {"ultimate": -4}}}, "the centre of inflation reaches"),
        (process(kind="arma", ar=[1.2], sigma=0.1), "explosive"),
        (process(kind="amra", sigma=0.1), "did you mean 'arma'"),
        (process(kind="arma", sigma=0.1, sgima=1), "did you mean 'sigma'"),
        (process(kind="white_noise", sigma=float("nan")), "processes.fertility.sigma: nan"),
        ({"processes": {"x": {**VAR, "covariance": [[1, 2], [2, 1]]}}}, "positive semi-definite"),
        ({"processes": {"x": {**VAR, "covariance": [[1]]}}}, "processes.x"),
        ({"processes": {"fertilty": {"kind": "white_noise", "sigma": 1}}}, "did you mean 'fert"),
    ],
)
def test_a_mistake_is_refused_before_any_work(settings, message):
    def progress(*_):
        pytest.fail("paths were run")

    with pytest.raises(sstf.InputError) as raised:
        sstf.simulate(**settings, progress=progress)
    assert message in str(raised.value)
    assert "\n" not in str(raised.value)


def test_a_path_without_a_finite_result_is_an_error():
    doom = {"mortality_improvement": {"kind": "random_walk", "sigma": 0, "drift": -50}}
    nobody = {name: {2026: 0} for name in ("legal_immigration", "other_immigration", "fertility")}
    with pytest.raises(sstf.InputError, match="path 0 has no finite result"):
        sstf.simulate(paths=3, model=sstf.Model(name="none"), processes=doom, assumptions=nobody)


def test_mass_emigration_is_limited_and_reported():
    run = sstf.simulate(paths=100, horizon=150, alternative="high-cost")
    assert 0 < run.annual("population")["population"].min() < 30_000
    assert "population" in run.clipped["driver"]


def test_clipped_values_are_counted():
    bounded = {"kind": "white_noise", "sigma": 1, "bounds": {"lower": 1.0}}
    run = sstf.simulate(paths=101, model=sstf.Model(name="none"), processes={"fertility": bounded})
    longer = sstf.simulate(run.scenario, horizon=76).annual("fertility")["fertility"]
    assert longer.min() == 1.0
    assert run.clipped.filter(driver="fertility")["count"].item() == (longer == 1.0).sum()
