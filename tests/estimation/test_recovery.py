"""Known parameters and orders come back from long simulated series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import sstf
from tests.estimation import series
from tests.estimation.series import errors, estimates

pytestmark = pytest.mark.slow


def assert_recovers(fit, truth, precision):
    """Within 3.5 standard errors, which are themselves small enough for that to mean something."""
    found, error = estimates(fit), errors(fit)
    for name, value in truth.items():
        assert abs(found[name] - value) < 3.5 * error[name], name
        assert error[name] < precision, name


def entries(key, values):
    return {key + "".join(f"[{i}]" for i in at): value for at, value in np.ndenumerate(values)}


def p_values(fit):
    return dict(
        fit.tests.filter(test="likelihood_ratio").select("null_hypothesis", "p_value").rows()
    )


def test_white_noise_and_random_walk():
    steps = series.arma(4000, sigma=0.5, mean=0.2)
    assert_recovers(sstf.fit(steps, "white_noise"), {"mean": 0.2, "sigma": 0.5}, 0.01)
    walk = sstf.fit(steps.cumsum(), "random_walk", missing=range(10, 3990, 3))
    assert_recovers(walk, {"drift": 0.2, "sigma": 0.5}, 0.01)


def test_arma_through_a_transform():
    y = 4 / (1 + np.exp(-series.arma(1200, [1.1, -0.4], [0.4], 0.2, 0.3)))
    fit = sstf.fit(y, "arma", order=(2, 1), transform={"kind": "logit", "lower": 0, "upper": 4})
    truth = {"mean": 0.3, "ar[0]": 1.1, "ar[1]": -0.4, "ma[0]": 0.4, "sigma": 0.2}
    assert_recovers(fit, truth, 0.06)


def test_units_do_not_matter():
    y = series.arma(60, [0.7], [0.3])
    small, large = (sstf.fit(scale * (y + 50), "arma", order=(1, 1)) for scale in (1e-6, 1e7))
    assert_allclose(
        [*small.process.ar, *small.process.ma], [*large.process.ar, *large.process.ma], 1e-4
    )
    assert large.process.sigma / small.process.sigma == pytest.approx(1e13, rel=1e-4)


def test_arma_order_search():
    fit = sstf.fit(series.arma(300, [0.6, -0.4]), "arma", max_order=(3, 0), criterion="hq")
    assert (len(fit.process.ar), len(fit.process.ma)) == (2, 0)
    assert fit.orders["order"].to_list() == ["0, 0", "1, 0", "2, 0", "3, 0"]
    _, log_likelihood, *criteria = fit.orders.row(2)
    penalties = np.array([2, np.log(300), 2 * np.log(np.log(300))])
    assert_allclose(criteria, 4 * penalties - 2 * log_likelihood)


def test_the_criterion_decides_the_order():
    y = series.var(120, seed=3)
    fits = {name: sstf.fit(y, "var", criterion=name) for name in ("aic", "bic", "hq")}
    for name, fit in fits.items():
        assert len(fit.process.ar) == fit.orders[name].arg_min() + 1
    assert len(fits["aic"].process.ar) > len(fits["bic"].process.ar)


@pytest.mark.parametrize("mean", [None, {"y1": 5, "y2": 3}])
def test_var(mean):
    fit = sstf.fit(series.var(4000), "var", mean=mean, missing=range(100, 200, 7))
    means = {} if mean else entries("mean", [5, 3])
    assert_recovers(fit, entries("ar", series.VAR_LAGS) | means, 0.03)
    assert len(fit.process.ar) == 2
    assert_allclose(fit.process.covariance, series.COVARIANCE, rtol=0.1)


def test_diagonal_var():
    own = np.array([[0.7, -0.3], [-0.2, 0.2]])
    fit = sstf.fit(
        series.autoregression(4000, [np.diag(row) for row in own], 1), "var", diagonal=True
    )
    means = entries("mean", 1 / (1 - own.sum(axis=0)))
    assert_recovers(fit, entries("diagonal_ar", own) | means, 0.02)


@pytest.mark.parametrize("diagonal", [False, True])
def test_standard_errors_match_the_spread_of_estimates(diagonal):
    fits = [sstf.fit(series.var(150, s), "var", order=1, diagonal=diagonal) for s in range(150)]
    for name in ("mean[0]", "mean[1]", "sigma[1]"):
        spread = np.std([estimates(fit)[name] for fit in fits])
        assert np.mean([errors(fit)[name] for fit in fits]) == pytest.approx(spread, rel=0.3)


def test_vecm_finds_its_order_rank_and_coefficients():
    fit = sstf.fit(series.vecm(3000, intercept=0.1), "vecm")
    assert np.shape(fit.process.alpha) == (2, 1)
    assert len(fit.process.gamma) == 1
    truth = entries("alpha", series.ALPHA) | entries("gamma", [series.GAMMA])
    assert_recovers(fit, truth | {"beta[1][0]": -0.8, "intercept[0]": 0.1}, 0.03)
    assert fit.roots["modulus"][0] == pytest.approx(1)
    assert fit.roots["modulus"][1] < 0.9


def test_the_trace_test_finds_no_relation_and_a_full_set():
    walks = sstf.fit(series.noise((400, 3)).cumsum(axis=0), "vecm", deterministic="none")
    assert walks.process.alpha == ()
    assert np.shape(sstf.fit(series.var(400), "vecm").process.alpha) == (2, 2)


def test_moving_mean():
    y = series.arma(1000, [0.85], sigma=0.5, mean=2, seed=1) + series.noise(1000, 2)
    fit = sstf.fit(y, "structural")
    truth = {"mean": 2, "sigma": 1, "level_sigma": 0.5, "level_persistence": 0.85}
    assert_recovers(fit, truth, 0.15)
    assert p_values(fit)["no moving mean"] < 0.001
    assert p_values(fit)["no trend"] > 0.05


def test_moving_slope():
    level = series.arma(400, -np.poly([0.9, 0.6])[1:], sigma=0.3, seed=1)
    y = lfilter([1], [1, 0.4], level + 0.5 * series.noise(400, 2))
    fixed = {"level_sigma": 0, "slope_persistence": 0.6}
    fit = sstf.fit(y, "structural", structure="moving_slope", order=1, mean=0, fixed=fixed)
    truth = {"ar[0]": -0.4, "sigma": 0.5, "slope_sigma": 0.3, "level_persistence": 0.9}
    assert_recovers(fit, truth, 0.08)
    assert fit.process.slope_persistence == 0.6


def test_local_linear_trend():
    slope = np.cumsum(0.15 * series.noise(600, 1))
    y = np.cumsum(slope + 0.7 * series.noise(600, 2)) + series.noise(600, 3)
    fit = sstf.fit(y, "structural", structure="local_linear_trend")
    assert_recovers(fit, {"sigma": 1, "level_sigma": 0.7, "slope_sigma": 0.15}, 0.15)
    assert p_values(fit)["slope_sigma = 0"] < 0.001


def test_local_level_order_search():
    y = lfilter([1], [1, 0.6], np.cumsum(0.3 * series.noise(200, 1)) + series.noise(200, 2))
    fit = sstf.fit(y, "structural", structure="local_level", max_order=2)
    assert len(fit.process.ar) == 1
    assert_recovers(fit, {"ar[0]": -0.6, "sigma": 1, "level_sigma": 0.3}, 0.08)


def test_a_level_that_does_not_move_is_put_at_zero():
    fit = sstf.fit(series.arma(60, ma=[-0.3]), "structural", structure="local_level")
    assert fit.process.level_sigma == 0
    assert errors(fit)["level_sigma"] is None
    assert p_values(fit)["level_sigma = 0"] == 1
    assert "level_sigma is estimated at its lower bound, 0." in fit.notes


def test_lee_carter():
    frame, a, b, k = series.death_rates(400)
    fit = sstf.fit(frame, "lee_carter")
    assert_recovers(fit, {"drift": -0.5, "sigma": 0.6}, 0.04)
    assert_allclose(fit.age_pattern["b"], b, rtol=0.001)
    assert_allclose(fit.age_pattern["a"], a + b * k.mean(), atol=0.001)


def test_lee_fertility():
    frame, total = series.birth_rates(500)
    fit = sstf.fit(frame, "lee_fertility")
    assert_allclose(fit.history["observed"], total, atol=0.006)
    assert_recovers(fit, {"mean": 2.1, "ar[0]": 0.8, "ma[0]": 0.4, "sigma": 0.08}, 0.05)


@pytest.mark.parametrize(("identification", "zero"), [("first", 0), ("last", -1), ("sum", ...)])
def test_identification_moves_the_index_and_nothing_else(identification, zero):
    frame = series.death_rates(40)[0]
    fit = sstf.fit(frame, "lee_carter", identification=identification)
    assert fit.history["observed"].to_numpy()[zero].sum() == pytest.approx(0, abs=1e-9)
    assert fit.age_pattern["b"].sum() == pytest.approx(1)
    assert_allclose(fit.rates(3)["p50"], sstf.fit(frame, "lee_carter").rates(3)["p50"])


def test_an_actual_jump_off_starts_from_the_last_rates():
    frame = series.death_rates(40)[0]
    last = np.array(frame.row(-1)[1:])
    misses = {}
    for jump_off in ("actual", "fitted"):
        fit = sstf.fit(frame, "lee_carter", jump_off=jump_off)
        step = np.exp(fit.age_pattern["b"].to_numpy() * estimates(fit)["drift"])
        misses[jump_off] = abs(fit.rates(1)["p50"].to_numpy() / (last * step) - 1).max()
    assert misses["actual"] < 1e-12 < 1e-3 < misses["fitted"]

    births = series.birth_rates(40)[0]
    index = sstf.fit(births, "lee_fertility", order=1, jump_off="actual").history["observed"]
    assert index[-1] == pytest.approx(5 * sum(births.row(-1)[1:]), abs=1e-12)


def test_an_estimated_initial_state_finds_a_start_far_from_the_mean():
    truth = sstf.Structural(sigma=1, level_sigma=0.3, level_persistence=0.8, initial_level=20)
    series = sstf.sample(truth, paths=1, steps=120)[0, :, 0]
    fit = sstf.fit(series, "structural", mean=0, initial_state="estimated")
    found = fit.coefficients.rows_by_key("name", unique=True)
    for name, value in (("level_0", 20), ("level_persistence", 0.8)):
        estimate, error = found[name]
        assert abs(estimate - value) < 3 * error < 0.2 * value
    with pytest.raises(sstf.InputError, match="no stationary distribution"):
        sstf.fit(series, "structural", structure="local_level", initial_state="stationary")
