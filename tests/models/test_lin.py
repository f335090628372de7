"""`lin` keeps to the paper's ten years, and `lin-damped` stands in for it over 75."""

import numpy as np
import pytest

import sstf
from sstf.models.builtin import LONG_RANGE_MODELS, estimates, published
from tools.models.fitting import unbiased_root


def economy(model):
    return published(model).processes["economy"].process


def roots(vecm):
    pi, gamma = np.array(vecm.alpha) @ np.transpose(vecm.beta), np.array(vecm.gamma[0])
    levels = np.block([[np.eye(4) + pi + gamma, -gamma], [np.eye(4), np.zeros((4, 4))]])
    return np.sort_complex(np.linalg.eigvals(levels))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("model", "years"), [("lin", 10), ("lin-damped", 75)])
def test_the_default_horizon_needs_no_caution(model, years):
    run = sstf.simulate(model=model, paths=3)
    assert (len(run.years), run.about["caution"]) == (years, None)


@pytest.mark.filterwarnings("ignore:The model lin is made for")
def test_a_saved_run_keeps_its_horizon(tmp_path):
    as_released = published("lin").model_copy(update={"horizon": 75})
    sstf.simulate(model=as_released, paths=3).save(tmp_path / "run")
    assert len(sstf.simulate(tmp_path / "run").years) == 75
    assert len(sstf.simulate(tmp_path / "run", model="lin").years) == 75


def test_damping_changes_the_unit_root_and_nothing_else():
    printed, damped = economy("lin"), economy("lin-damped")
    *others, unit = roots(printed)
    assert unit == pytest.approx(1)
    assert roots(damped) == pytest.approx([*others, estimates("lin_damping")["root"]], abs=1e-7)
    assert damped.covariance == printed.covariance
    for key in ("alpha", "beta"):
        assert np.array(getattr(damped, key))[:, :3] == pytest.approx(
            np.array(getattr(printed, key))
        )


def test_only_the_damped_variance_settles():
    printed, damped = (economy(m).state_space().variance(75) for m in ("lin", "lin-damped"))
    assert damped[74] == pytest.approx(damped[39], rel=1e-3)
    assert (printed[74] > 1.3 * printed[39]).all()


def test_the_estimator_of_the_root_is_close_to_unbiased():
    series = np.random.default_rng(1).standard_normal((400, 1000))
    for step in range(1, 400):
        series[step] += 0.95 * series[step - 1]
    found = [unbiased_root(path) for path in series[-157:].T]
    assert np.mean(found) == pytest.approx(0.95, abs=0.008)  # least squares alone gives 0.92


def test_models_are_compared_with_the_damped_form():
    assert {"lin", "lin-damped"} & set(LONG_RANGE_MODELS) == {"lin-damped"}
