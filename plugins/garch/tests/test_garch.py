import numpy as np
import pytest
from sstf_garch import Garch

import sstf
from sstf.testing import check_process

pytestmark = pytest.mark.slow

GARCH = Garch(ar=0.5, omega=0.4, alpha=0.2, beta=0.6)


def shocks(paths, steps):
    return np.random.default_rng(1).standard_normal((paths, steps, 1))


def test_conforms():
    check_process(GARCH)


def test_follows_a_hand_recursion():
    process = Garch(ar=0.5, omega=1, alpha=0.25, beta=0.5, initial=2, initial_variance=4)
    # h is 4, then 1 + 16/4 + 2 = 7, then 1 + 7/4 + 3.5 = 6.25.
    expected = [5, 2.5 - 7**0.5, (2.5 - 7**0.5) / 2 + 2.5]
    np.testing.assert_allclose(process.simulate(np.array([[[2.0], [-1], [1]]])).ravel(), expected)


def test_has_the_closed_form_variance_and_fat_tails():
    last = GARCH.simulate(shocks(100_000, 20))[:, -1]
    assert last.var() == pytest.approx(2 / (1 - 0.25), rel=0.03)
    assert (last**4).mean() / last.var() ** 2 > 3.3


@pytest.mark.parametrize("unit", [1, 0.001])
def test_fit_recovers_the_parameters_in_any_unit(unit):
    fitted = Garch.fit(unit * (7 + GARCH.simulate(shocks(1, 20_000)).ravel()))
    found = [fitted.ar, fitted.omega / unit**2, fitted.alpha, fitted.beta]
    assert found == pytest.approx([0.5, 0.4, 0.2, 0.6], abs=0.06)


def test_refuses_an_unbounded_variance():
    with pytest.raises(sstf.InputError, match=r"alpha \+ beta is 1.1"):
        Garch(omega=1, alpha=0.5, beta=0.6)
    with pytest.raises(sstf.FitError, match="no long-run variance"):
        Garch.fit(shocks(1, 200).ravel() * 1.03 ** np.arange(200))


@pytest.mark.parametrize("history", [[1.0, 2.0], [1.0] * 50, [np.nan, *range(50)], np.eye(40)])
def test_fit_refuses_an_unusable_history(history):
    with pytest.raises(sstf.InputError, match="garch needs"):
        Garch.fit(history)
