"""What may be given as history, and the refusal of what would be misread."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import sstf
from sstf.estimation import likelihood
from tests.estimation import series
from tests.estimation.series import dated, estimates

Y = series.arma(40, [0.6], sigma=0.1, mean=2)  # 1986 to 2025
FRAME = dated(fertility=Y)
PAIR = dated(u=series.var(40)[:, 0], i=series.var(40)[:, 1])
QUARTERS = series.quarterly(series.vecm(80))
DEATHS, BIRTHS = series.death_rates(30)[0], series.birth_rates(30)[0]


def changed(year, value, frame=FRAME, column="fertility"):
    new = pl.when(pl.col("year") == year).then(value).otherwise(column)
    return frame.with_columns(new.alias(column))


def without(year):
    return FRAME.filter(pl.col("year") != year)


def ar1(history, **options):
    return sstf.fit(history, "var", order=1, **options).process


def test_every_container_gives_the_same_fit(tmp_path):
    years = FRAME["year"].to_numpy()
    FRAME.with_columns(remark=pl.lit("seen")).write_csv(tmp_path / "history.csv")
    for history in (
        Y,
        list(Y),
        FRAME.lazy(),
        {"Year": years, "Fertility": Y, "remark": ["seen"] * 40},
        pd.Series(Y, years, name="fertility"),
        pd.DataFrame({"fertility": Y, "remark": "seen"}, years),
        tmp_path / "history.csv",
    ):
        assert ar1(history, columns="Fertility") == ar1(FRAME)


def test_unsorted_years_are_sorted():
    assert ar1(FRAME.sample(fraction=1, shuffle=True, seed=1)) == ar1(FRAME)


def test_a_missing_year_is_not_read():
    expected = ar1(FRAME, missing=2000, transform="log")
    assert expected != ar1(FRAME, transform="log")
    for history in (without(2000), changed(2000, None), changed(2000, -9.0)):
        assert ar1(history, missing=[2000], transform="log") == expected


def test_missing_keeps_the_calendar_and_cut_splices():
    pairs = np.delete(np.column_stack([Y[:-1], Y[1:]]), [13, 14], axis=0)
    assert ar1(FRAME, missing=2000).ar[0][0][0] == pytest.approx(np.polyfit(*pairs.T, 1)[0])
    assert ar1(FRAME, cut=range(2000, 2005)) == ar1(np.delete(Y, range(14, 19)))


def test_first_and_last_year():
    assert ar1(without(1988), first_year=1990, last_year=2020) == ar1(Y[4:35])


def test_empty_ends_are_left_out_with_a_warning():
    with pytest.warns(sstf.SstfWarning, match="uses 1987 to 2025 only, as fertility has no"):
        assert ar1(changed(1986, None)) == ar1(Y[1:])


def test_a_constrained_mean_is_in_the_units_of_the_series():
    fit = sstf.fit(FRAME, "white_noise", transform="log", mean=1.75)
    assert fit.process.sigma == pytest.approx(np.sqrt(np.mean(np.log(Y / 1.75) ** 2)))
    assert estimates(fit)["mean"] == pytest.approx(np.log(1.75))
    assert_allclose(fit.bands(2)["p50"], 1.75)


def test_decimals_for_a_driver_in_percent_are_pointed_out():
    with pytest.warns(sstf.SstfWarning, match="inflation is in percent a year.*multiply"):
        sstf.fit(dated(inflation=Y / 100), "white_noise")


LOGIT = {"kind": "logit", "lower": 0, "upper": 4}

REFUSED = [
    (FRAME[:6], "arma", {}, "too short: 1986 to 1991 gives 6 .* needs 10"),
    (FRAME[:15], "arma", {"order": (4, 1)}, r"1986 to 2000 .* ARMA\(4,1\) needs 18"),
    (PAIR[:12], "vecm", {"order": 2}, r"too short.*VECM\(2\) needs 15"),
    (PAIR, "var", {"max_order": 9}, "max_order is 9, but 1986 to 2025 is too short"),
    (FRAME[:0], "arma", {}, "no rows"),
    (None, "arma", {}, "the history"),
    (dated(y=np.full(30, 2.1)), "arma", {}, "y is constant at 2.1 in 1996 to 2025"),
    (dated(y=np.zeros(30)), "var", {}, "y is constant at 0"),
    (dated(y=np.full(30, np.nan)), "var", {}, "no year of the history has a value for y"),
    (without(2000), "arma", {}, "gap: there is no row for 2000"),
    (changed(2000, None), "arma", {}, "no value of fertility for 2000"),
    (np.where(np.arange(40) == 4, np.nan, Y), "arma", {}, "no value of y1 for year 5"),
    (pl.concat([FRAME, FRAME[3]]), "arma", {}, "1989 is repeated"),
    (changed(1999, 0.0), "arma", {"transform": "log"}, "is 0 in 1999, but the log .* above 0"),
    (changed(1999, 4.0), "arma", {"transform": LOGIT}, "is 4 in 1999.* between 0 and 4"),
    (changed(1999, 1e200), "arma", {}, r"1e\+200 in 1999, which is too large"),
    (FRAME, "arma", {"transform": "sqrt"}, "unknown transform 'sqrt'"),
    (FRAME, "arma", {"transform": {"tfr": "log"}}, "transform: unknown column 'tfr'"),
    (FRAME, "arma", {"transform": LOGIT, "mean": 5}, "mean of fertility is 5, outside"),
    (FRAME, "arma", {"missing": 1918}, "missing lists 1918, but .* 1986 to 2025"),
    (FRAME, "arma", {"missing": 1990, "cut": 1990}, "1990 is both missing and cut"),
    (FRAME, "arma", {"first_year": 1917}, "first year is 1917"),
    (FRAME, "arma", {"first_year": 2020, "last_year": 1990}, "2020, is after the last"),
    (FRAME, "arma", {"columns": "fertilty"}, "did you mean 'fertility'"),
    (FRAME, "arma", {"columns": "year"}, "dates the rows"),
    (FRAME, "arima", {}, "did you mean 'arma'"),
    (FRAME, "arma", {"rank": 1}, "rank does not apply to the kind 'arma'.* vecm"),
    (FRAME, "arma", {"order": (1, 1, 1)}, "give the d of an ARIMA as differences"),
    (FRAME, "arma", {"order": -1}, "order: -1"),
    (FRAME, "arma", {"order": 1, "criterion": "aic"}, "nothing for criterion to choose"),
    (FRAME, "arma", {"criterion": "sic"}, "criterion: 'sic'"),
    (FRAME, "arma", {"differences": 1, "mean": 2}, "no long-run mean"),
    (FRAME, "arma", {"drift": True}, "give differences = 1"),
    (FRAME, "var", {"order": 0}, "one number of lags, from 1"),
    (FRAME, "var", {"order": 2, "start": "history", "missing": 2024}, "2024 is missing"),
    (FRAME, "vecm", {}, "there is only fertility"),
    (FRAME, "structural", {"fixed": {"slope_sigma": 0}}, "unknown parameter of a moving_mean"),
    (FRAME, "structural", {"fixed": {"level_persistence": 1}}, "at least 0 and below 1"),
    (FRAME, "structural", {"fixed": {"sigma": 0, "level_sigma": 0}}, "no shocks"),
    (FRAME, "structural", {"structure": "local_level", "mean": 2}, "no long-run mean"),
    (dated(legal_immigration=Y * 5e5), "arma", {}, "in 1986, but .* thousands a year"),
    (PAIR, "arma", {}, r"fits one series, but there are 2 \(u, i\)"),
    (PAIR, "var", {"drivers": "inflation"}, "2 columns .* but 1 drivers"),
    (PAIR, "var", {"drivers": "disability_recovery"}, "the 2 columns male, female"),
    (PAIR, "var", {"mean": {"u": 5}}, "no value for i"),
    (PAIR.with_columns(w=pl.col("u") - pl.col("i")), "var", {}, "u, i, w are exact combinations"),
    (PAIR, "vecm", {"rank": 3}, "at most 2"),
    (PAIR, "vecm", {"seasonal": True}, "needs quarterly data"),
    (QUARTERS, "var", {}, "quarterly, which only the kind 'vecm' takes"),
    (QUARTERS.drop("quarter"), "vecm", {}, "2006 is repeated.* column quarter"),
    (pl.concat([QUARTERS[:5], QUARTERS[6:]]), "vecm", {}, "no row for 2007 Q2"),
    (changed(2010, 5, QUARTERS, "quarter"), "vecm", {}, "a quarter of 2010 is 5"),
    (QUARTERS[:-1], "vecm", {"start": "history"}, "ends in 2025 Q3.* make 2024 the last"),
    (changed(2001, 0.0, DEATHS, "male_5"), "lee_carter", {}, "male_5 is 0 in 2001"),
    (FRAME, "lee_carter", {}, "a column of rates for each age"),
    (changed(2001, 80.0, BIRTHS, "age_20"), "lee_fertility", {}, "age_20 is 80 in 2001"),
    (BIRTHS.rename({"age_15": "teens"}), "lee_fertility", {}, "first age in their name"),
]


@pytest.mark.parametrize(
    ("history", "kind", "options", "message"), REFUSED, ids=[row[3] for row in REFUSED]
)
def test_bad_input(history, kind, options, message):
    with pytest.raises(sstf.InputError, match=message):
        sstf.fit(history, kind, **options)


@pytest.mark.parametrize(
    ("y", "kind", "options", "message"),
    [
        (np.arange(40.0), "random_walk", {}, "fits y1 exactly"),
        (np.arange(40.0), "structural", {}, "fits y1 exactly"),
        (np.sin(np.arange(40.0)), "arma", {"order": 2}, "did not converge|exactly|unit root"),
        (1.1 ** np.arange(40) + Y, "var", {"order": 1}, "cannot be used .*explosive"),
    ],
)
def test_a_history_without_a_usable_fit(y, kind, options, message):
    with pytest.raises(sstf.FitError, match=message):
        sstf.fit(y, kind, **options)


@pytest.mark.parametrize(("kind", "options"), [("arma", {"order": (2, 1)}), ("structural", {})])
def test_an_optimiser_that_stops_short_is_an_error(monkeypatch, kind, options):
    monkeypatch.setattr(likelihood, "MAX_ITERATIONS", 1)
    with pytest.raises(sstf.FitError, match="did not converge from any of"):
        sstf.fit(FRAME, kind, **options)
