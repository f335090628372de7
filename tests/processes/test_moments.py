"""Means and variances against textbook formulas, published figures and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sstf import Arma, RandomWalk, Structural, Var, Vecm, WhiteNoise
from sstf.processes.matrices import covariance_factor
from sstf.testing import check_process
from tests.processes.examples import COVARIANCE, each_example

pytestmark = pytest.mark.slow

T = np.arange(1.0, 76)[:, None]


@each_example
def test_simulation_has_the_closed_form_moments(process):
    form, paths, steps = process.state_space(), 20_000, 12
    rng = np.random.default_rng(3)
    y = form.simulate(
        rng.standard_normal((paths, steps, form.shock_count)),
        rng.standard_normal((paths, form.initial_shock_count)),
    )
    errors = 4.5 / np.sqrt(paths)  # 4.5 standard errors
    assert (abs(y.mean(0) - form.mean(steps)) < errors * np.sqrt(form.variance(steps))).all()
    assert_allclose(y.var(0), form.variance(steps), rtol=errors * 2**0.5)
    averages = y.cumsum(1) / T[:steps]
    assert_allclose(averages.var(0), form.average_variance(steps), rtol=errors * 2**0.5)


@each_example
def test_conforms_as_a_plugin_must(process):
    check_process(process)


def test_white_noise():
    form = WhiteNoise(sigma=2).state_space()
    assert_allclose(form.variance(75), 4)
    assert_allclose(form.average_variance(75), 4 / T)


def test_random_walk():
    form = RandomWalk(sigma=2, drift=0.5, initial=1).state_space()
    assert_allclose(form.mean(75), 1 + 0.5 * T)
    assert_allclose(form.variance(75), 4 * T)
    assert_allclose(form.average_variance(75), 4 * (T + 1) * (2 * T + 1) / (6 * T))


def test_arma_1_1():
    form = Arma(ar=[0.8], ma=[0.3], sigma=2, intercept=1, initial=[9]).state_space()
    assert_allclose(form.mean(75), 5 + 4 * 0.8**T)
    assert_allclose(form.variance(75), 4 * (1 + 1.1**2 * (1 - 0.64 ** (T - 1)) / 0.36))


def test_a_var_settles_at_the_solution_of_lyapunovs_equation():
    a = np.array([[0.5, 0.2], [-0.1, 0.7]])
    form = Var(ar=[a], covariance=COVARIANCE, intercept=[1, 2]).state_space()
    limit = np.linalg.solve(np.eye(4) - np.kron(a, a), np.ravel(COVARIANCE))
    assert_allclose(form.variance(150)[-1], limit[[0, 3]])
    assert_allclose(form.mean(150)[-1], np.linalg.solve(np.eye(2) - a, [1, 2]))


def test_a_vecm_grows_at_the_rate_of_its_common_trend():
    form = Vecm(alpha=[[-0.2], [0.1]], beta=[[1], [-1]], covariance=COVARIANCE).state_space()
    trend = np.array([1, 2]) / 3  # Granger's representation: orthogonal to alpha, summing to one
    assert_allclose(np.diff(form.variance(150), axis=0)[-1], trend @ COVARIANCE @ trend)


def test_local_level_and_local_linear_trend():
    level = Structural(sigma=2, level_sigma=0.5, initial_covariance=[[9]]).state_space()
    assert_allclose(level.variance(75), 9 + 4 + 0.25 * (T - 1))
    trend = Structural(sigma=2, level_sigma=0.5, slope_sigma=0.1, initial_slope=3).state_space()
    assert_allclose(trend.mean(75), 3 * (T - 1))
    assert_allclose(
        trend.variance(75), 4 + 0.25 * (T - 1) + 0.01 * (T - 2) * (T - 1) * (2 * T - 3) / 6
    )


@pytest.mark.parametrize(
    ("process", "annual", "average"),
    [
        (Structural(sigma=1.034, level_sigma=0.189, level_persistence=0.875), 1.105, 0.200),
        (
            Structural(
                ar=[-0.148, -0.418],
                sigma=0.0001,
                level_persistence=0.9,
                slope_sigma=0.0343,
                slope_persistence=0.78,
            ),
            0.194,
            0.099,
        ),
    ],
)
def test_holmers_structural_models(process, annual, average):
    form = process.state_space()
    assert form.variance(75)[-1, 0] ** 0.5 == pytest.approx(annual, abs=5e-4)
    assert form.average_variance(75)[-1, 0] ** 0.5 == pytest.approx(average, abs=5e-4)


@pytest.mark.parametrize("rank", [1, 5, 30, 41, 42])
def test_a_singular_covariance_in_mixed_units_has_a_triangular_factor(rank):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        root = rng.standard_normal((42, rank)) * 10.0 ** rng.integers(-6, 6, (42, 1))
        root[7] = 0
        covariance, size = root @ root.T, np.linalg.norm(root, axis=1)
        factor = covariance_factor("covariance", covariance)
        assert (factor == np.tril(factor)).all() and (np.diag(factor) >= 0).all()
        assert (abs(factor @ factor.T - covariance) <= 1e-6 * np.outer(size, size)).all()
