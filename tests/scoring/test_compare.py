import json

import numpy as np
import pytest
from typer.testing import CliRunner

import sstf
from sstf.cli.app import app

pytestmark = pytest.mark.slow

TAX = {"name": "tax", "reform": {"payroll_tax_rate": {2027: 16.9}}}
COLA = {"name": "cola", "reform": {"cola_change": {2027: -0.3}}}
EQUITIES = {"name": "equities", "reform": TAX["reform"] | {"equity_share": {2027: 40}}}


def oasdi(run, measure):
    return run.paths.filter(fund="oasdi")[measure].to_numpy()


def test_one_scenario_meets_its_own_current_law():
    scenario = TAX | {"assumptions": {"fertility": {"ultimate": 2.0}}, "paths": 200}
    result = sstf.compare(scenario)
    assert list(result.runs) == ["current law", "tax"]
    current = sstf.simulate(scenario | {"reform": {}})
    assert result.runs["current law"].paths.equals(current.paths)

    change = oasdi(sstf.simulate(scenario), "actuarial_balance") - oasdi(
        current, "actuarial_balance"
    )
    row = result.changes().filter(fund="oasdi", measure="actuarial_balance").row(0, named=True)
    assert [row["p2.5"], row["p50"], row["p97.5"]] == pytest.approx(
        np.percentile(change, [2.5, 50, 97.5])
    )
    assert row["mean_se"] == pytest.approx(change.std(ddof=1) / np.sqrt(200))
    assert row["sd"] < oasdi(current, "actuarial_balance").std() / 10


def test_each_run_is_that_of_its_scenario_alone():
    scenarios = [TAX, {"name": "low", "alternative": "low-cost"}, EQUITIES, COLA]
    progress = []
    result = sstf.compare(scenarios, paths=64, progress=lambda *done: progress.append(done))
    for scenario, run in zip(scenarios, result.runs.values(), strict=True):
        assert run.paths.equals(sstf.simulate(scenario, paths=64).paths)
    assert set(result.changes()["against"]) == {"tax"}
    assert progress == sorted(progress)
    assert progress[-1] == (256, 256)
    assert result.summary()["name"].unique(maintain_order=True).to_list() == list(result.runs)


def test_solvency_and_its_paired_error():
    higher = {"name": "higher", "reform": {"payroll_tax_rate": {2027: 17.0}}}
    result = sstf.compare(TAX, higher, paths=400)
    first, second = result.solvency().filter(fund="oasdi").to_dicts()
    assert first["probability"] == pytest.approx(
        1 - result.runs["tax"].depletion()["probability"][-1]
    )
    assert first["change"] is None
    assert second["change"] == pytest.approx(second["probability"] - first["probability"])
    assert 0 < second["change_se"] < second["probability_se"] / 2


def test_a_depletion_that_never_comes_has_no_known_delay():
    row = sstf.compare(TAX, paths=200).changes().filter(fund="oasdi", measure="depletion_year")
    assert row["p2.5"][0] > 10
    assert row["p97.5"][0] is None
    assert row["mean"][0] is None


def test_a_setting_of_one_scenario_holds_for_all():
    result = sstf.compare(TAX, COLA | {"seed": 7, "paths": 30, "horizon": 40})
    facts = {(run.scenario.seed, len(run), len(run.years)) for run in result.runs.values()}
    assert facts == {(7, 30, 40)}


@pytest.mark.parametrize("key", ["seed", "paths", "horizon"])
def test_different_futures_are_refused_unless_overridden(key):
    scenarios = TAX | {"paths": 8, key: 20}, COLA | {"paths": 8, key: 30}
    with pytest.raises(sstf.InputError, match=f"{key}: .*20 in 'tax', 30 in 'cola'.*--{key}"):
        sstf.compare(*scenarios)
    assert len(sstf.compare(*scenarios, **{key: 10}).runs) == 2


def test_models_share_a_horizon_and_are_never_subtracted():
    result = sstf.compare(models=["ssa", "cbo"], paths=32)
    assert list(result.runs) == ["ssa", "cbo"]
    assert {run.years[-1] for run in result.runs.values()} == {2100}
    alone = sstf.simulate(model="cbo", paths=32)
    assert np.allclose(
        oasdi(result.runs["cbo"], "actuarial_balance"), oasdi(alone, "actuarial_balance")
    )
    assert result.changes().is_empty()
    assert "less" not in repr(result)


def test_a_reform_is_scored_within_each_model():
    changes = sstf.compare(COLA, models=["ssa", "holmer"], paths=32).changes()
    assert set(changes.select("name", "against").rows()) == {
        ("cola (ssa)", "current law (ssa)"),
        ("cola (holmer)", "current law (holmer)"),
    }


def test_a_scenario_against_itself_changes_nothing():
    result = sstf.compare(TAX, TAX, paths=32)
    assert list(result.runs) == ["tax 1", "tax 2"]
    assert (result.changes()["mean"] == 0).all()


@pytest.mark.parametrize(
    ("scenarios", "options", "message"),
    [
        ([], {}, "nothing to compare"),
        ([], {"models": "ssa"}, "give a list"),
        ([], {"models": ["ssa", "ssa"]}, "'ssa' is there twice|'current law' is there twice"),
        ([], {"models": ["ssa", "cbx"]}, "unknown model 'cbx'"),
        ([TAX, {"name": "old", "reform": {"cola_change": {2000: 1}}}], {}, "old: reform.cola"),
    ],
)
def test_mistakes(scenarios, options, message):
    with pytest.raises(sstf.InputError, match=message):
        sstf.compare(*scenarios, **options)


def test_finished_and_saved_runs(tmp_path):
    scenarios = [{"reform": one["reform"], "paths": 20, "horizon": 20} for one in (TAX, COLA)]
    expected = sstf.compare(*scenarios).changes().drop("name", "against")
    runs = [
        sstf.simulate(one, out=tmp_path / name) for one, name in zip(scenarios, "ab", strict=True)
    ]
    for given, names in (
        (runs, ["run 1", "run 2"]),
        ([tmp_path / "a", tmp_path / "b"], ["a", "b"]),
    ):
        result = sstf.compare(*given)
        assert list(result.runs) == names
        assert result.changes().drop("name", "against").equals(expected)
    with pytest.raises(sstf.InputError, match=r"seed: the runs differ \(1, 2\)"):
        sstf.compare(runs[0], sstf.simulate(scenarios[1], seed=2))
    for given, options in (([runs[0]], {}), ([runs[0], TAX], {}), (runs, {"paths": 5})):
        with pytest.raises(sstf.InputError, match=r"give run\.scenario"):
            sstf.compare(*given, **options)


def test_the_command(tmp_path):
    file = tmp_path / "rise.toml"
    file.write_text("[reform]\npayroll_tax_rate = { 2027 = 14.4 }\n")
    result = json.loads(
        CliRunner().invoke(app, ["compare", str(file), "--paths", "64", "--json"]).stdout
    )
    assert result["changes"]["rise"]["against"] == "current law"
    assert 1.8 < result["changes"]["rise"]["oasdi"]["actuarial_balance"]["p50"] < 2.0
    assert list(result["solvency"]) == list(result["runs"]) == ["current law", "rise"]
    words = ["compare", "--all-models", "--paths", "16", "--horizon", "10"]
    table = CliRunner().invoke(app, words).stdout
    assert all(f"\n{model} " in table for model in ("ssa", "cbo", "holmer", "lee-tuljapurkar"))
