"""CBO's files, and the other agencies', in a population projection and in an import."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import sstf
from sstf.baseline.folder import load_baseline
from tests.calibration import made
from tests.conftest import ROOT

MORTALITY = ROOT / "tests/cases/files/cbo_mortality.csv"
SHARES = {"single": 0.4, "married": 0.3, "widowed": 0.2, "divorced": 0.1}
PEOPLE = np.round(made.EMBEDDED.by_age("population"), 1)
STILL = {"horizon": 1, "birth_rates": np.zeros(101), "death_rates": np.full((2, 101), 0.01)}


@pytest.fixture
def cbo_population(tmp_path):
    rows = [["year", "age", "marital_status", "sex", "number_of_people"]]
    rows += [
        [year, age if age < 100 else "100+", status, sex, round(1000 * size * share * people[age])]
        for year, size in ((2025, 0.9), (2026, 1), (2027, 1.1))
        for age in range(101)
        for status, share in SHARES.items()
        for sex, people in zip(("male", "female"), PEOPLE, strict=True)
    ]
    return made.save_rows(tmp_path / "people.csv", rows)


def people_after(population, first_year=2026, **changes):
    result = sstf.project_population(population, first_year=first_year, **STILL | changes)
    return result.by_age["year_end_population"].to_numpy()


def test_cbo_population_is_imported(cbo_population, tmp_path):
    baseline = load_baseline(sstf.import_baseline(cbo_population, tmp_path / "out").folder)
    np.testing.assert_allclose(baseline.by_age("population"), PEOPLE)
    np.testing.assert_allclose(baseline.by_year_and_age("married_male", [2026]), 0.3)
    np.testing.assert_allclose(baseline.by_year_and_age("widowed_female", [2026]), 0.2)


@pytest.mark.filterwarnings("ignore:.*implausibly far")
def test_cbo_mortality_is_imported_as_probabilities_per_thousand(tmp_path):
    baseline = load_baseline(sstf.import_baseline(MORTALITY, tmp_path / "out").folder)
    q = pl.read_csv(MORTALITY).filter(year=2025, age=99)["deaths_per_1000_people"][0] / 1000
    np.testing.assert_allclose(baseline.by_age("death_rate")[:, 99], q / (1 - q / 2))


@pytest.mark.parametrize(
    "read", [str, pd.read_csv, lambda p: pl.read_csv(p, infer_schema_length=None)]
)
def test_cbo_files_are_projected(cbo_population, tmp_path, read):
    rows = [["year", "age", "place_of_birth", "births_per_1000_females"]]
    rows += [[2025, 30, place, rate] for place, rate in (("all", 90), ("foreign-born", 120))]
    births = made.save_rows(tmp_path / "births.csv", rows)
    dying = pl.read_csv(MORTALITY).filter(year=2025, sex="male")["deaths_per_1000_people"] / 1000
    expected = people_after(
        900 * PEOPLE,
        2025,
        birth_rates=0.09 * np.eye(101)[30],
        death_rates=None,
        death_probabilities=np.array([dying, dying]),
    )
    for name in ("death_rates", "death_probabilities"):
        rates = {"birth_rates": read(births), "death_rates": None, name: read(MORTALITY)}
        np.testing.assert_allclose(people_after(read(cbo_population), 2025, **rates), expected)


def test_a_missing_marital_status_is_refused(cbo_population):
    frame = pd.read_csv(cbo_population).query("marital_status != 'widowed'")
    frame.to_csv(cbo_population, index=False)
    for population in (frame, cbo_population):
        with pytest.raises(sstf.InputError, match="widowed"):
            people_after(population)


def test_ssa_files_are_projected(tmp_path):
    july = made.ssa_population(tmp_path / "SSPopJul.csv", {2025: PEOPLE, 2026: 3 * PEOPLE})
    dying = np.array([[0.02] * 101, [0.01] * 101])
    files = [
        made.death_probabilities(tmp_path / f"q_{sex}.csv", {2026: q})
        for sex, q in zip("MF", dying, strict=True)
    ]
    expected = people_after(2000 * PEOPLE, death_rates=None, death_probabilities=dying)
    np.testing.assert_allclose(people_after(july, death_rates=files), expected)
    with pytest.raises(sstf.InputError, match="has males only"):
        people_after(july, death_rates=files[0])
    with pytest.raises(sstf.InputError, match="nothing for 2027"):
        people_after(july, 2027)
    with pytest.raises(sstf.InputError, match="of the kind ssa_population"):
        people_after(july, death_rates=july)


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame, dict])
def test_an_open_age_is_read_in_frames_as_in_files(frame):
    def people(ages, male=(1.0,) * 101):
        return frame({"age": ages, "male": list(male), "female": [1.0] * 101})

    ages = [*map(str, range(100)), "100+"]
    assert np.array_equal(people_after(people(ages)), people_after(np.ones((2, 101))))
    with pytest.raises(sstf.InputError, match=r"row 100 .*'100-104' is not a single age"):
        people_after(people([*ages[:100], "100-104"]))
    with pytest.raises(sstf.InputError, match=r"row 85 .*'85\+' overlaps"):
        people_after(people([*ages[:85], "85+", *ages[86:]]))
    with pytest.raises(sstf.InputError, match="column 'male' holds 'few'"):
        people_after(people(ages, ["1"] * 100 + ["few"]))
