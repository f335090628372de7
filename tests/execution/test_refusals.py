"""The engine answers wrong inputs with an error, never a panic."""

from functools import partial

import numpy as np
import pytest

import sstf
from sstf import _core
from sstf.law.values import each
from sstf.plan.engine_law import engine_law
from sstf.plan.plan import make_plan

NONE = np.empty((1, 4, 0))


@pytest.fixture(scope="module")
def plan():
    return make_plan(sstf.Scenario(horizon=3, model="cbo"))  # the model that reads every array


def run(plans, **changes):
    usual = {"seed": 1, "paths": (0, 1), "threads": 1, "series": [], "external": NONE}
    return _core.run(plans, **usual | changes)


def changed(plan, change):
    """For each input, the name and the engine's plan-maker with that one changed or left out."""
    tables = [plan.inputs, engine_law(plan.law)]
    for index, table in enumerate(tables):
        for name, value in table.items():
            own = {key: item for key, item in table.items() if key != name} | change(name, value)
            both = [own if i == index else other for i, other in enumerate(tables)]
            yield name, partial(_core.Plan, *both, plan.randomness.linear)


@pytest.mark.parametrize(
    "change",
    [
        lambda name, value: {},
        lambda name, value: {name: "text"},
        lambda name, value: {name: value[..., None] if isinstance(value, np.ndarray) else [value]},
        lambda name, value: {name: np.full(np.shape(value) or (), np.nan)},
    ],
    ids=["missing", "text", "misshapen", "nan"],
)
def test_a_wrong_input_is_refused_by_name(plan, change):
    for name, make in changed(plan, change):
        with pytest.raises(ValueError, match=name):
            make()


def test_an_input_that_the_engine_does_not_read_is_refused(plan):
    inputs, law, extra = plan.inputs, engine_law(plan.law), {"unheard_of": [1.0] * 4}
    for tables in ((inputs | extra, law), (inputs, law | extra)):
        with pytest.raises(ValueError, match="does not read unheard_of"):
            _core.Plan(*tables, plan.randomness.linear)


@pytest.mark.parametrize("number", [0, -1, 0.5, 1000, 1e300])
def test_no_finite_value_causes_a_panic(plan, number):
    def filled(name, value):
        if isinstance(value, np.ndarray):
            return {name: np.full_like(value, number)}
        return {name: each(lambda _: number, value)}

    outcomes = set()
    for _, make in changed(plan, filled):
        try:
            run([make()])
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
