"""The population projection on its own."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import sstf
from sstf.readers.ssa import read_death_probabilities, read_population

AGE = np.arange(101)
RATES = np.tile(0.0003 + 0.00003 * np.exp(0.095 * AGE), (2, 1)) * [[1.2], [0.8]]
BIRTHS = np.where((AGE >= 20) & (AGE < 40), 0.1, 0.0)


def project(population=None, **changes):
    given = {"first_year": 2030, "birth_rates": BIRTHS, "death_rates": RATES, "horizon": 3}
    people = np.full((2, 101), 1000.0) if population is None else population
    return sstf.project_population(people, **given | changes)


def year_end(result):
    return result.by_age["year_end_population"].to_numpy().reshape(-1, 2, 101)


def test_one_year_by_hand():
    people, rates, births, migrants = np.zeros((2, 101)), np.zeros((2, 101)), 0 * BIRTHS, 0 * RATES
    people[1, 29], people[0, 99], people[0, 100] = 1000, 50, 30
    rates[1, 29], rates[1, 30], rates[0, 0], rates[0, 100] = 0.01, 0.03, 0.05, 0.5
    births[29], births[30], migrants[1, 30] = 0.1, 0.2, 40
    result = project(
        people,
        birth_rates=births,
        death_rates=rates,
        net_migrants=migrants,
        sex_ratio_at_birth=1.5,
        horizon=1,
    )
    women = 1000 * (1 - 0.02 / 1.01) + 40
    born = 0.1 * 1000 / 2 + 0.2 * women / 2
    expected = np.zeros((2, 101))
    expected[1, 30], expected[0, 100] = women, 50 + 30 * (1 - 0.5 / 1.25)
    expected[:, 0] = 0.6 * born * (1 - 0.044 / 1.022), 0.4 * born
    np.testing.assert_allclose(year_end(result)[0], expected)
    assert result.annual.row(0, named=True) == pytest.approx(
        {
            "year": 2030,
            "population": (1080 + expected.sum()) / 2,
            "year_end_population": expected.sum(),
            "births": born,
            "deaths": 1000 * 0.02 / 1.01 + 12 + 0.6 * born * 0.044 / 1.022,
            "net_migrants": 40,
            "shortfall": 0,
        }
    )


def test_a_life_tables_population_is_stationary():
    """Person-years come from integrating the hazard, not from the projection's own steps."""
    months = np.arange(130 * 12) / 12 + 1 / 24
    hazard = 0.00003 * np.exp(0.095 * months) * np.array([[1.2], [0.8]])
    alive = np.exp(-(np.cumsum(hazard, axis=1) - hazard / 2) / 12)
    lived = alive.reshape(2, 130, 12).mean(axis=2)
    rates = (alive * hazard).reshape(2, 130, 12).mean(axis=2) / lived
    births = BIRTHS * 2 / (BIRTHS @ lived[1, :101])
    result = project(
        lived, birth_rates=births, death_rates=rates, sex_ratio_at_birth=1, horizon=200
    )
    np.testing.assert_allclose(result.annual["population"], lived.sum(), rtol=5e-4)
    np.testing.assert_allclose(result.annual["deaths"], 2, rtol=2e-3)
    np.testing.assert_allclose(year_end(result)[-1, :, :85], lived[:, :85], rtol=3e-3)
    np.testing.assert_allclose(year_end(result)[-1, :, 100], lived[:, 100:].sum(axis=1), rtol=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_everyone_is_accounted_for(seed):
    random = np.random.default_rng(seed)
    years, ages = random.integers(1, 40), random.integers(70, 120)
    people, migrants = random.uniform(0, 100, (2, ages)), random.normal(0, 20, (years, 2, ages))
    with pytest.warns(sstf.SstfWarning, match="could not leave"):
        result = project(
            people,
            birth_rates=BIRTHS * random.uniform(0, 2, (years, 1)),
            death_rates=random.uniform(0, 0.3, (years, 2, ages)),
            net_migrants=migrants,
            horizon=None,
        )
    annual = result.annual
    change = np.diff(annual["year_end_population"], prepend=people.sum())
    flows = annual["births"] - annual["deaths"] + annual["net_migrants"]
    np.testing.assert_allclose(change, flows, atol=1e-8)
    asked = annual["net_migrants"] - annual["shortfall"]
    np.testing.assert_allclose(asked, migrants.sum(axis=(1, 2)), atol=1e-8)
    assert year_end(result).min() >= 0


def test_every_form_of_input_gives_the_same_result():
    rates = RATES * np.array([1, 0.9, 0.8])[:, None, None]
    expected = project(death_rates=rates).by_age
    year, sex, age = np.indices(rates.shape).reshape(3, -1)
    columns = {"Year": year + 2030, "Sex": np.array(["M", "Female"])[sex], "Age": age}
    long = columns | {"mx": rates.ravel()}
    wide = {"year": year[sex == 0] + 2030, "age": age[sex == 0]}
    wide |= {"female": rates[:, 1].ravel(), "male": rates[:, 0].ravel()}
    for form in (
        np.asfortranarray(rates),
        np.ascontiguousarray(rates[::-1, :, ::-1])[::-1, :, ::-1],
        rates.tolist(),
        pl.DataFrame(long).sample(fraction=1, shuffle=True, seed=1),
        pl.DataFrame(wide),
        pd.DataFrame(long).set_index(list(columns))["mx"],
        pd.DataFrame(wide),
    ):
        assert project(death_rates=form, horizon=None).by_age.equals(expected)
    assert project(
        death_rates=rates, birth_rates={"age": AGE[20:40], "rate": BIRTHS[20:40]}
    ).by_age.equals(expected)
    as_chances = project(death_rates=None, death_probabilities=rates / (1 + rates / 2))
    np.testing.assert_allclose(as_chances.by_age["population"], expected["population"])


def test_an_open_group_under_100_dies_at_its_own_rate():
    people, rates = np.zeros((2, 86)), np.full((2, 86), 0.01)
    people[:, 85], rates[:, 85] = 500, 0.2
    result = project(people, death_rates=rates)
    expected = 1000 * (1 - 0.2 / 1.1) ** np.arange(1, 4)
    np.testing.assert_allclose(result.annual["year_end_population"], expected, rtol=2e-3)
    assert year_end(result)[0, 0, 100] > 0


def frame(years, ages=AGE):
    rows = [(year, age, 0.01, 0.01) for year in years for age in ages]
    return pl.DataFrame(rows, ["year", "age", "male", "female"], orient="row")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"death_rates": RATES.T}, r"shape \(101, 2\)"),
        ({"death_rates": RATES * 1000}, "male, age .*per thousand"),
        ({"death_rates": np.where(AGE == 7, np.nan, RATES)}, "missing at male, age 7"),
        ({"death_rates": frame([2030, 2032])}, "nothing for 2031"),
        ({"death_rates": frame([2030], range(0, 101, 5))}, "no row for year 2030, male, age 1"),
        ({"death_rates": frame([2030, 2030])}, "several rows"),
        ({"death_rates": RATES[:, :50]}, "from age 0 to 49"),
        ({"death_rates": frame([2030]).drop("male")}, "has the columns"),
        ({"death_probabilities": RATES}, "either"),
        ({"death_rates": None, "death_probabilities": np.eye(86)[[85, 85]]}, "closes a life table"),
        ({"birth_rates": BIRTHS * 1000}, "per woman"),
        ({"birth_rates": BIRTHS[15:50]}, "array starts at age 0"),
        ({"population": frame([2020])}, "1 January 2030"),
        ({"population": "people.csv"}, "give a frame or an array"),
        ({"birth_rates": pd.Series(BIRTHS)}, "no column .* named age"),
        ({"population": -RATES}, "zero or more"),
        ({"sex_ratio_at_birth": 105}, "boys per girl"),
        ({"sex_ratio_at_birth": 0.512}, "boys per girl"),
        ({"horizon": None}, "give horizon"),
        ({"horizon": 10**9}, "to 1000"),
        (
            {"horizon": None, "death_rates": frame([2030]), "net_migrants": frame([2030, 2031])},
            "end in different years",
        ),
    ],
)
def test_mistakes_are_refused(changes, message):
    with pytest.raises(sstf.InputError, match=message):
        project(**changes)


def test_ssas_rates_give_ssas_old_people(data_dir):
    """Few people over 60 migrate, so deaths alone must carry them ten years on.

    From 90, SSA's population of the 2024 report outlives its death probabilities of the 2025 one,
    by 2% in the nineties and a fifth at 100. So those ages are held to the probabilities alone.
    """
    july = read_population(data_dir / "population/SSPopJul_TR2024.csv")
    files = (data_dir / f"mortality/DeathProbsE_{sex}_Alt2_TR2025.csv" for sex in "MF")
    dying = pl.concat(map(read_death_probabilities, files))
    around = july.filter(pl.col("year").is_in([2025, 2026]))
    result = sstf.project_population(
        around.group_by("sex", "age").agg(pl.col("population").mean()),
        first_year=2026,
        horizon=10,
        death_probabilities=dying,
        birth_rates=BIRTHS,
    )
    for sex in ("male", "female"):
        ours, theirs, cohorts = (
            rows.filter(sex=sex, year=year)["population"].to_numpy()
            for rows, year in ((result.by_age, 2035), (july, 2035), (july, 2026))
        )
        for year in range(2026, 2035):
            q = sum(dying.filter(sex=sex, year=y)["q"].to_numpy() for y in (year, year + 1)) / 2
            cohorts = np.append(0, cohorts * np.sqrt((1 - q[:-1]) * (1 - q[1:]))[: len(cohorts)])
        for ages, expected, tolerance in (
            (slice(70, 80), theirs, 0.01),
            (slice(80, 90), theirs, 0.01),
            (slice(90, 100), cohorts, 0.003),
            (slice(100, None), cohorts, 0.03),
        ):
            assert ours[ages].sum() == pytest.approx(expected[ages].sum(), rel=tolerance)
