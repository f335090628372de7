import numpy as np
import polars as pl
import pytest

import sstf


@pytest.fixture(scope="module")
def run():
    """About half of its paths are never depleted."""
    return sstf.simulate(paths=400, reform={"payroll_tax_rate": {2026: 16.9}})


def row(run, measure):
    return run.summary().filter(fund="oasdi", measure=measure).row(0, named=True)


def test_the_summary_is_that_of_the_paths(run):
    values = run.paths.filter(fund="oasdi")["actuarial_balance"].to_numpy()
    found = row(run, "actuarial_balance")
    assert (found["mean"], found["sd"]) == pytest.approx((values.mean(), values.std(ddof=1)))
    ours = [found[key] for key in ("p2.5", "p10", "p50", "p90", "p97.5")]
    assert ours == pytest.approx(np.percentile(values, [2.5, 10, 50, 90, 97.5]))


def test_paths_that_are_never_depleted_count_as_late(run):
    years = run.paths.filter(fund="oasdi")["depletion_year"]
    found = row(run, "depletion_year")
    assert found["p10"] == years.sort(nulls_last=True)[39]
    assert (found["mean"], found["sd"], found["p90"]) == (None, None, None)
    assert run.depletion()["probability"][-1] == years.count() / 400


@pytest.mark.parametrize("running_average", [False, True])
def test_bands_are_those_of_the_annual_values(run, running_average):
    values = run.annual("cost_rate", "di")["cost_rate"].to_numpy().reshape(400, 75)
    if running_average:
        values = values.cumsum(axis=1) / np.arange(1, 76)
    bands = run.bands("di_cost_rate", percentiles=[5, 50], running_average=running_average)
    assert bands["year"].to_list() == list(range(2026, 2101))
    np.testing.assert_allclose(bands.select("p5", "p50"), np.percentile(values, [5, 50], axis=0).T)


def test_replayed_series_belong_to_the_same_paths(run):
    last = run.annual("cost_rate").filter(pl.col("year") == 2100)["cost_rate"]
    np.testing.assert_allclose(last, run.paths.filter(fund="oasdi")["final_cost_rate"], rtol=1e-15)


def test_one_path_has_no_spread():
    found = row(sstf.simulate(paths=1), "actuarial_balance")
    assert found["sd"] is None
    assert found["p2.5"] == found["mean"] == found["p97.5"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"series": "cost_rat"}, "did you mean 'cost_rate'"),
        ({"series": "cost_rate", "fund": "hi"}, "unknown fund"),
        ({"series": "cost_rate", "percentiles": [150]}, "from 0 to 100"),
        ({"series": "cost_rate", "paths": 401}, "from 1 to 400"),
    ],
)
def test_a_wrong_question_is_refused(run, arguments, message):
    with pytest.raises(sstf.InputError, match=message):
        run.bands(**arguments)
