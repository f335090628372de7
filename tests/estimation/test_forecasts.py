"""A process that continues from history is statsmodels' forecast, in closed form and simulated."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR, VECM, UnobservedComponents
from statsmodels.tsa.arima.model import ARIMA

import sstf
from tests.estimation import series
from tests.estimation.series import dated, errors, estimates

STEPS, PATHS = 12, 20_000

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:::statsmodels")]


def assert_forecasts(fit, mean, variance):
    mean, variance = (np.reshape(moment, (STEPS, -1)) for moment in (mean, variance))
    centre = np.array([by_year[2026] for by_year in fit.assumptions.values()])
    form = fit.process.state_space()
    assert_allclose((centre + form.mean(STEPS) - mean) / np.sqrt(variance), 0, atol=1e-4)
    assert_allclose(form.variance(STEPS), variance, rtol=1e-4)

    paths = centre + sstf.sample(fit.process, paths=PATHS, steps=STEPS, seed=1)
    assert_allclose((paths.mean(axis=0) - mean) / np.sqrt(variance / PATHS), 0, atol=4.5)
    assert_allclose(paths.var(axis=0), variance, rtol=4.5 * np.sqrt(2 / PATHS))


def assert_same_forecast(fit, result, **future):
    forecast = result.get_forecast(STEPS, **future)
    assert_forecasts(fit, forecast.predicted_mean, forecast.var_pred_mean)


def test_white_noise():
    y = series.arma(60, mean=3)
    fit = sstf.fit(dated(y=y), "white_noise", start="history")
    assert_same_forecast(fit, ARIMA(y, trend="c").filter([y.mean(), y.var(ddof=1)]))


def test_random_walk():
    y = np.cumsum(series.arma(60, mean=0.3))
    fit = sstf.fit(dated(y=y), "random_walk", start="history")
    model = ARIMA(y, order=(0, 1, 0), trend="t")
    assert_same_forecast(fit, model.filter([np.diff(y).mean(), np.diff(y).var(ddof=1)]))


@pytest.mark.parametrize("missing", [[], [1960, 2023]])
def test_arma(missing):
    frame = dated(y=series.arma(90, [0.9, -0.3], [0.4], mean=2))
    fit = sstf.fit(frame, "arma", order=(2, 1), start="history", missing=missing)
    y = np.where(frame["year"].is_in(missing), np.nan, frame["y"])
    theirs = ARIMA(y, order=(2, 0, 1)).fit(cov_type="approx")
    assert fit.log_likelihood == pytest.approx(theirs.llf, abs=1e-4)
    *ours, sigma = estimates(fit).values()
    assert_allclose([*ours, sigma**2], theirs.params, atol=2e-3)
    assert_allclose(list(errors(fit).values())[:4], theirs.bse[:4], rtol=0.01)
    forecast = theirs.model.filter([*ours, sigma**2]).get_forecast(STEPS)
    if missing:
        # The process takes the smoothed value of a missing year as known, so only means agree.
        assert_allclose(fit.bands(STEPS)["p50"], forecast.predicted_mean, rtol=1e-6)
    else:
        assert_forecasts(fit, forecast.predicted_mean, forecast.var_pred_mean)


def test_arima_with_drift():
    y = np.cumsum(series.arma(90, [0.5], [0.3], mean=0.4))
    fit = sstf.fit(dated(y=y), "arma", order=(1, 1), differences=1, drift=True, start="history")
    intercept, ar, ma, sigma = estimates(fit).values()
    model = ARIMA(y, order=(1, 1, 1), trend="t")
    assert fit.log_likelihood == pytest.approx(model.fit().llf, abs=1e-3)
    assert_same_forecast(fit, model.filter([intercept / (1 - ar), ar, ma, sigma**2]))


def test_var():
    y = series.var(80)
    fit = sstf.fit(dated(u=y[:, 0], i=y[:, 1]), "var", order=2, start="history")
    theirs = VAR(y).fit(2)
    assert fit.log_likelihood == pytest.approx(theirs.llf)
    assert errors(fit)["ar[1][0][1]"] == pytest.approx(theirs.stderr[4, 0])
    assert_forecasts(fit, theirs.forecast(y, STEPS), np.diagonal(theirs.mse(STEPS), 0, 1, 2))


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize(
    ("deterministic", "code"),
    [
        ("none", "n"),
        ("restricted_constant", "ci"),
        ("constant", "co"),
        ("restricted_trend", "coli"),
        ("trend", "colo"),
    ],
)
def test_vecm(deterministic, code, order):
    y = series.vecm(90, intercept=0.1)
    frame = dated(u=y[:, 0], i=y[:, 1])
    fit = sstf.fit(frame, "vecm", order=order, rank=1, deterministic=deterministic, start="history")
    theirs = VECM(y, k_ar_diff=order - 1, coint_rank=1, deterministic=code).fit()
    assert fit.log_likelihood == pytest.approx(theirs.llf)
    assert errors(fit)["beta[1][0]"] == pytest.approx(theirs.stderr_beta[1, 0])
    assert errors(fit)["alpha[1][0]"] == pytest.approx(theirs.stderr_alpha[1, 0])
    mean, _, upper = theirs.predict(STEPS, alpha=0.3173105078629141)  # one standard deviation
    assert_forecasts(fit, mean, (upper - mean) ** 2)


def test_quarterly_vecm_gives_annual_averages():
    y = series.vecm(162, intercept=0.05)  # starts in a third quarter
    y += np.resize([[0.5, 0], [0, 1], [-0.5, 0], [0, -1]], y.shape)
    fit = sstf.fit(series.quarterly(y), "vecm", order=2, rank=1, seasonal=True, start="history")
    theirs = VECM(y, k_ar_diff=1, deterministic="co", seasons=4).fit()
    quarters = theirs.predict(4 * STEPS)
    assert_allclose(fit.log_likelihood, theirs.llf)
    # A shock moves a year's average by the mean of its effects on those quarters that follow it.
    responses = np.pad(theirs.orth_ma_rep(4 * STEPS - 1), ((3, 0), (0, 0), (0, 0)))
    averaged = sum(responses[lag : lag + 4 * STEPS] for lag in range(4)) / 4
    variance = np.square(averaged).sum(axis=2).cumsum(axis=0)[3::4]
    assert_forecasts(fit, quarters.reshape(STEPS, 4, 2).mean(axis=1), variance)
    assert fit.history["quarter"][0] == 3


@pytest.mark.parametrize(
    ("structure", "drift", "theirs"),
    [
        ("local_level", False, "llevel"),
        ("local_level", True, "lldtrend"),
        ("local_linear_trend", False, "lltrend"),
    ],
)
def test_local_models(structure, drift, theirs):
    slope = 0.1 * np.cumsum(series.noise(80, 3)) * (theirs == "lltrend")
    y = 10 + np.cumsum(0.2 * drift + slope + 0.6 * series.noise(80, 1)) + series.noise(80, 2)
    fit = sstf.fit(dated(y=y), "structural", structure=structure, drift=drift, start="history")
    variances = [value**2 for name, value in estimates(fit).items() if "sigma" in name]
    model = UnobservedComponents(y, theirs)
    result = model.smooth(variances)
    if drift:
        # statsmodels keeps the drift as a state, so its variance holds the drift's error too.
        assert_allclose(fit.bands(STEPS)["p50"], result.forecast(STEPS), rtol=1e-5)
        return
    assert fit.log_likelihood == pytest.approx(result.llf, abs=1e-3)
    assert fit.log_likelihood > model.fit(disp=False).llf - 1e-3
    assert_allclose(fit.history["moving_mean"], result.level.smoothed, atol=1e-3)
    assert_same_forecast(fit, result)


def test_a_local_level_with_a_lag_and_no_noise_is_an_arima():
    y = 50 + np.cumsum(series.arma(80, [0.5], mean=0.4))
    options = {"structure": "local_level", "order": 1, "drift": True, "fixed": {"sigma": 0}}
    fit = sstf.fit(dated(y=y), "structural", start="history", **options)
    ar, drift, sigma, _ = estimates(fit).values()
    model = ARIMA(y, order=(1, 1, 0), trend="t")
    assert_same_forecast(fit, model.filter([drift / (1 - ar), ar, sigma**2]))


def test_moving_mean_is_noise_around_an_autoregression():
    y = series.arma(100, [0.85], sigma=0.6, mean=2, seed=4) + series.noise(100, 5)
    fit = sstf.fit(dated(y=y), "structural", start="history")
    mean, sigma, level_sigma, persistence = estimates(fit).values()
    model = UnobservedComponents(y - mean, irregular=True, autoregressive=1)
    result = model.smooth([sigma**2, level_sigma**2, persistence])
    assert fit.log_likelihood == pytest.approx(result.llf)
    assert_allclose(fit.history["moving_mean"], mean + result.autoregressive.smoothed)
    forecast = result.get_forecast(STEPS)
    assert_forecasts(fit, mean + forecast.predicted_mean, forecast.var_pred_mean)


def test_moving_slope_with_one_shock_is_an_autoregression():
    y = series.arma(90, -np.poly([0.9, 0.6, -0.5])[1:], mean=1)
    fixed = {"sigma": 0, "level_sigma": 0}
    fit = sstf.fit(
        dated(y=y), "structural", structure="moving_slope", order=1, fixed=fixed, start="history"
    )
    found = estimates(fit)
    ar = -np.poly([found[key] for key in ("ar[0]", "level_persistence", "slope_persistence")])[1:]
    result = ARIMA(y, order=(3, 0, 0)).filter([found["mean"], *ar, found["slope_sigma"] ** 2])
    assert fit.log_likelihood == pytest.approx(result.llf)
    assert_same_forecast(fit, result)


def test_lee_carter_steps_add_up_to_the_forecast_of_the_index():
    fit = sstf.fit(series.death_rates(70)[0], "lee_carter", start="history")
    k = fit.history["observed"].to_numpy()
    model = ARIMA(k, order=(0, 1, 0), trend="t")
    forecast = model.filter([np.diff(k).mean(), np.diff(k).var(ddof=1)]).get_forecast(STEPS)
    mean, variance = np.diff([k[-1], *forecast.predicted_mean]), forecast.var_pred_mean
    assert_forecasts(fit, mean, np.diff([0, *variance]))

    _, a, b = fit.age_pattern.row(5)
    rates = fit.rates(STEPS).filter(series=series.GROUPS[5])
    assert_allclose(rates.select("p2.5", "p97.5"), np.exp(a + b * forecast.conf_int()), rtol=1e-6)


def test_lee_fertility():
    fit = sstf.fit(series.birth_rates(70)[0], "lee_fertility", mean=1.9, start="history")
    _, ar, ma, sigma = estimates(fit).values()
    index = fit.history["observed"].to_numpy()
    result = ARIMA(index, order=(1, 0, 1)).filter([1.9, ar, ma, sigma**2])
    assert_same_forecast(fit, result)
