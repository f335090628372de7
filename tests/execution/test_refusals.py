"""The engine answers wrong arrays with an error, never a panic."""

import numpy as np
import pytest

import sstf
from sstf import _core
from sstf.plan.plan import make_plan

NONE = np.empty((1, 4, 0))


@pytest.fixture(scope="module")
def plan():
    return make_plan(sstf.Scenario(horizon=3, model="cbo"))  # the model that reads every array


def run(plans, **changes):
    usual = {"seed": 1, "paths": (0, 1), "threads": 1, "series": [], "external": NONE}
    return _core.run(plans, **usual | changes)


def test_a_missing_misshapen_or_nan_array_is_refused_by_name(plan):
    for name, array in plan.arrays.items():
        rest = {key: value for key, value in plan.arrays.items() if key != name}
        for wrong in ({}, {name: array[..., None]}, {name: np.full(array.shape or (), np.nan)}):
            with pytest.raises(ValueError, match=name):
                _core.Plan(rest | wrong, plan.randomness.linear)


@pytest.mark.parametrize("value", [0.0, -1.0, 0.5, 1e300])
def test_no_finite_value_causes_a_panic(plan, value):
    outcomes = set()
    for name, array in plan.arrays.items():
        try:
            run(
                [
                    _core.Plan(
                        plan.arrays | {name: np.full_like(array, value)}, plan.randomness.linear
                    )
                ]
            )
            outcomes.add("ran")
        except ValueError:  # a panic is a BaseException, and passes through
            outcomes.add("refused")
    assert outcomes == {"ran", "refused"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"paths": (0, 0)}, "at least 1"),
        ({"threads": 0}, "at least 1"),
        ({"paths": (2**32, 1)}, "path numbers"),
        ({"series": [10**6]}, "only .* series"),
        ({"external": np.zeros((1, 4, 1))}, "external outputs"),
    ],
)
def test_a_wrong_request_is_refused(plan, changes, message):
    with pytest.raises(ValueError, match=message):
        run([plan.core], **changes)


def test_plans_of_different_worlds_do_not_run_together(plan):
    other = make_plan(sstf.Scenario(horizon=3, alternative="low-cost"))
    with pytest.raises(ValueError, match="only in their law"):
        run([plan.core, other.core])
