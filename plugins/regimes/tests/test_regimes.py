import numpy as np
import pytest
from sstf_regimes import RegimeSwitching

import sstf
from sstf.testing import check_process

pytestmark = pytest.mark.slow

# The long-run shares are 0.8 and 0.2, so the means average zero.
TWO = {"means": [-1, 4], "sigmas": [0.5, 2], "transition": [[0.95, 0.05], [0.2, 0.8]]}


def shocks(paths, steps):
    return np.random.default_rng(1).standard_normal((paths, steps, 2))


def test_conforms():
    check_process(RegimeSwitching(**TWO))


def test_follows_a_hand_recursion():
    # The cuts are 0.84 at the start, 1.64 after the calm regime and -0.84 after the other.
    chosen = np.array([[[1, 0.8], [0, 1.6], [1, 1.7], [-1, -0.8], [2, -0.9]]], dtype=float)
    assert RegimeSwitching(**TWO).simulate(chosen).ravel().tolist() == [-0.5, -1, 6, 2, 0]


def test_has_the_closed_form_variance_and_autocovariance():
    paths = RegimeSwitching(**TWO).simulate(shocks(100_000, 6))[:, :, 0]
    np.testing.assert_allclose(paths.var(axis=0), 4 + 0.8 * 0.25 + 0.2 * 4, rtol=0.03)
    assert np.cov(paths[:, 4], paths[:, 5])[0, 1] == pytest.approx(4 * 0.75, rel=0.03)


def test_the_central_path_is_the_mean():
    process = RegimeSwitching(**TWO, initial=[0, 1])
    np.testing.assert_allclose(process.central_path(5).ravel(), 4 * 0.75 ** np.arange(5))
    mean = process.simulate(shocks(100_000, 5)).mean(axis=0)
    np.testing.assert_allclose(mean, process.central_path(5), atol=0.04)


def test_a_regime_with_no_chance_never_comes():
    turn = np.roll(np.eye(3), 1, axis=1)
    process = RegimeSwitching(means=[0, 1, 2], sigmas=[0] * 3, transition=turn, initial=[0, 1, 0])
    assert (process.simulate(shocks(500, 4))[:, :, 0] == [1, 2, 0, 1]).all()


def test_fit_recovers_the_parameters():
    fitted = RegimeSwitching.fit(10 + RegimeSwitching(**TWO).simulate(shocks(1, 3000)).ravel())
    np.testing.assert_allclose(fitted.transition, TWO["transition"], atol=0.04)
    np.testing.assert_allclose(fitted.sigmas, TWO["sigmas"], rtol=0.1)
    assert fitted.means[1] - fitted.means[0] == pytest.approx(5, abs=0.3)
    np.testing.assert_allclose(fitted.central_path(3), 0, atol=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sigmas": [1]}, "sigmas has 1 entries"),
        ({"transition": [[0.9, 0.2], [0.5, 0.5]]}, r"transition\[0\] sums to 1.1"),
        ({"transition": [[1, 0], [0, 1]]}, "give initial"),
        ({"initial": [1]}, "initial has 1 entries"),
    ],
)
def test_refuses_what_is_no_markov_chain(change, message):
    with pytest.raises(sstf.InputError, match=message):
        RegimeSwitching(**TWO | change)


@pytest.mark.parametrize("history", [[1.0, 2.0], [1.0] * 50, [np.nan, *range(50)]])
def test_fit_refuses_an_unusable_history(history):
    with pytest.raises(sstf.InputError, match="regime_switching needs"):
        RegimeSwitching.fit(history)


def test_a_regime_that_shrinks_to_a_point_is_no_fit():
    with pytest.raises(sstf.FitError, match="none of its starts"):
        RegimeSwitching.fit([0.0] * 20 + [1.0] * 20)
