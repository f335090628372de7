import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sstf
from sstf import Arma, Binding, InputError, Structural, WhiteNoise
from sstf.models.uncertain import simulate_uncertain

pytestmark = pytest.mark.slow


class Scaled(sstf.Process):
    kind = "scaled"
    size: float

    def simulate(self, shocks):
        return self.size * shocks


def bind(process, names, covariance):
    uncertainty = {"names": names, "covariance": covariance}
    return Binding(process=process, coefficient_uncertainty=uncertainty)


def normals(*shape):
    return np.random.default_rng(len(shape) + shape[-1]).standard_normal(shape)


def test_holmers_errors_of_the_ultimate_value():
    assert sstf.ultimate_sd(1.5, 1.85) == pytest.approx(0.416, abs=5e-4)
    assert sstf.ultimate_sd(1.5, 1.85, measurement_error=0.186) == pytest.approx(0.455, abs=1e-3)
    fertility = sstf.ultimate_sd(math.log(1.95), math.log(1.79), measurement_error=0.021)
    assert fertility == pytest.approx(0.104, abs=5e-4)


@pytest.mark.parametrize("probability", [0, 0.5, 20, math.nan])
def test_the_probability_is_below_a_half(probability):
    with pytest.raises(InputError, match=r"^probability: "):
        sstf.ultimate_sd(1.5, 1.85, probability=probability)


def test_each_path_takes_its_first_admissible_draw():
    binding = bind(Arma(ar=[0.8], sigma=1), ["ar[0]", "sigma"], [[0.01, 0.02], [0.02, 0.2]])
    # The factor is [[0.1, 0], [0.2, 0.4]]. The second path first explodes, then has sigma < 0.
    draws = np.array([[[1, 1], [0, 0], [0, 0]], [[3, 0], [0, -3], [-1, 0]]], dtype=float)
    shocks = normals(2, 10, 1)
    found = simulate_uncertain(binding, shocks, draws)
    assert_allclose(found[:1], Arma(ar=[0.9], sigma=1.6).simulate(shocks[:1]))
    assert_allclose(found[1:], Arma(ar=[0.7], sigma=0.8).simulate(shocks[1:]))


def test_no_admissible_draw_is_an_error():
    binding = bind(Arma(ar=[0.8], sigma=1), ["ar[0]"], [[1]])
    with pytest.raises(InputError, match=r"none of a path's 4 draws of ar\[0\].*explosive"):
        simulate_uncertain(binding, normals(1, 5, 1), np.ones((1, 4, 1)))


def test_a_path_does_not_depend_on_its_chunk():
    binding = bind(Arma(ar=[0.8], ma=[0], sigma=1), ["ar[0]", "ma[0]"], [[0.02, 0.01], [0.01, 0.1]])
    shocks, draws = normals(530, 8, 1), normals(530, 16, 2)
    cuts = [1, 4, 300]
    chunks = zip(np.split(shocks, cuts), np.split(draws, cuts), strict=True)
    pieces = [simulate_uncertain(binding, *chunk) for chunk in chunks]
    assert_array_equal(np.concatenate(pieces), simulate_uncertain(binding, shocks, draws))


def test_zero_draws_give_the_process_itself_with_its_uncertain_start():
    process = Structural(sigma=1, level_sigma=0.5, initial_covariance=[[4]])
    shocks, start = normals(3, 6, 2), normals(3, 1)
    found = simulate_uncertain(bind(process, ["drift"], [[1]]), shocks, np.zeros((3, 1, 1)), start)
    assert_array_equal(found, process.state_space().simulate(shocks, start))


def test_a_draw_may_change_the_number_of_states():
    binding = bind(sstf.Vecm(sigma=0), ["trend"], [[1]])
    found = simulate_uncertain(binding, np.zeros((2, 3, 1)), np.array([[[0.0]], [[2.0]]]))
    assert found[:, :, 0].tolist() == [[0, 0, 0], [2, 6, 12]]


def test_a_drawn_covariance_stays_symmetric():
    binding = bind(WhiteNoise(covariance=np.eye(2)), ["covariance[1][0]"], [[0.36]])
    found = simulate_uncertain(binding, np.ones((1, 1, 2)), np.ones((1, 1, 1)))
    assert_allclose(found.ravel(), [1, 0.6 + 0.8])


def test_works_for_a_process_that_is_not_linear():
    shocks, draws = normals(5, 4, 1), normals(5, 1, 1)
    found = simulate_uncertain(bind(Scaled(size=2), ["size"], [[9]]), shocks, draws)
    assert_allclose(found, (2 + 3 * draws) * shocks)
