"""New issues never pay less than nothing, unless that is assumed."""

import numpy as np
import pytest

import sstf


def nominal(run):
    real, prices = (run.annual(name)[name].to_numpy() for name in ("real_interest", "inflation"))
    return 100 * ((1 + real / 100) * (1 + prices / 100) - 1)


@pytest.mark.parametrize("model", ["ssa", "cbo", "lee-tuljapurkar"])
def test_the_floor_holds_and_is_counted(model):
    run = sstf.simulate(model=model, paths=100)
    assert nominal(run).min() >= 0
    assert run.annual("effective_yield")["effective_yield"].min() >= 0
    # The count includes the year after the last, whose cost is the target fund.
    floored = (
        nominal(sstf.simulate(model=model, paths=100, horizon=len(run.years) + 1)) < 1e-9
    ).sum()
    assert run.clipped.filter(driver="real_interest")["count"].item() == floored > 0


def test_an_assumed_negative_rate_stays():
    result = sstf.project(assumptions={"real_interest": {2030: -4.0}})
    assert np.all(result.annual["real_interest"].to_numpy()[4:] == -4.0)
