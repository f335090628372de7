"""Each kind of file changes its own part of the baseline, and no other."""

import json

import numpy as np
import pytest

import sstf
from sstf.baseline.folder import load_baseline
from sstf.calibration.published import deterministic, modelled
from sstf.cli.import_ import import_
from tests.calibration import made
from tests.calibration.made import EMBEDDED
from tests.readers.samples import save_workbook

pytestmark = pytest.mark.slow

PEOPLE, RATES = EMBEDDED.by_age("population"), EMBEDDED.by_age("death_rate")
DYING = RATES / (1 + RATES / 2)
YEARS = range(2026, 2101)


@pytest.fixture
def take(tmp_path):
    def run(*files):
        result = sstf.import_baseline(files, tmp_path / "out")
        return result, load_baseline(result.folder)

    return run


@pytest.fixture(scope="module")
def sheets():
    """Tables of 2026 in which the embedded baseline's own projection stands."""
    sheets = made.report(EMBEDDED, 2026)
    for name, rows in sheets.items():
        if name != "fertility_mortality":
            rows.insert(4, [2025, *rows[5][1:]])
    return sheets


def changed(baseline):
    """The columns that differ from the embedded ones, without their sex."""
    names = set()
    for table, columns in EMBEDDED.tables.items():
        for column in set(columns) - {"year", "age", "earner"}:
            if table == "ages_by_year":
                pair = [b.by_year_and_age(column, YEARS) for b in (baseline, EMBEDDED)]
            elif "year" in columns:
                pair = [b.by_year(table, column, YEARS) for b in (baseline, EMBEDDED)]
            else:
                pair = [b.tables[table][column] for b in (baseline, EMBEDDED)]
            if not np.allclose(*pair, rtol=1e-9, atol=1e-12):
                names.add(column.removesuffix("_male").removesuffix("_female"))
    return names


def scaled(rows, column, factor):
    return [
        [*row[:column], row[column] * factor, *row[column + 1 :]]
        if isinstance(row[0], int)
        else row
        for row in rows
    ]


def test_no_files_export_the_embedded_baseline(capsys, tmp_path):
    import_(out=tmp_path / "out", as_json=True)
    assert set(json.loads(capsys.readouterr().out)["sources"].values()) == {"the embedded us-2026"}
    copy = load_baseline(tmp_path / "out")
    assert copy.name == "us-2026-copy"
    assert copy.with_constants(name="us-2026").digest == EMBEDDED.digest


@pytest.mark.parametrize("files", [None, [np.ones(3)]])
def test_files_must_be_paths(tmp_path, files):
    with pytest.raises(sstf.InputError, match="give a path"):
        sstf.import_baseline(files, tmp_path / "out")


def test_a_folder_that_is_not_ours_is_left_alone(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    with pytest.raises(sstf.InputError):
        sstf.import_baseline([], tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]


@pytest.mark.parametrize(
    ("name", "factors"),
    [("SSPopDec.csv", {2025: 1.02, 2026: 1.5}), ("SSPopJul.csv", {2025: 1.01, 2026: 1.03})],
)
def test_ssa_population(take, tmp_path, name, factors):
    people = {year: PEOPLE * factor for year, factor in factors.items()}
    result, baseline = take(made.ssa_population(tmp_path / name, people))
    np.testing.assert_allclose(baseline.by_age("population"), PEOPLE * 1.02, atol=0.001)
    np.testing.assert_allclose(baseline.by_year_and_age("widowed_male", [2026]), 0.1, atol=0.01)
    retired = [b.by_age("retired_share") * b.by_age("population") for b in (baseline, EMBEDDED)]
    np.testing.assert_allclose(*retired)
    assert changed(baseline) == {
        "population",
        "married",
        "widowed",
        "retired_share",
        "disabled_share",
    }
    assert name in result.sources["starting_population"]
    assert result.sources["death_rates"] == "the embedded us-2026"


def test_hmd_population_is_of_january_and_closed_at_100(take, tmp_path):
    people = np.hstack([PEOPLE, np.full((2, 10), 1.0)])
    _, baseline = take(made.hmd(tmp_path / "p.txt", "Population size", 2026, people * 1000))
    np.testing.assert_allclose(baseline.by_age("population"), PEOPLE + 10 * np.eye(101)[100])


def test_projected_death_probabilities_of_one_sex(take, tmp_path):
    decline = np.linspace(2, 0.5, 101)
    rates = {
        year: 1.1 * RATES[1] * (1 - decline / 100) ** (year - 2025) for year in range(2024, 2060)
    }
    dying = {year: m / (1 + m / 2) for year, m in rates.items()}
    result, baseline = take(made.death_probabilities(tmp_path / "DeathProbsE_F.csv", dying))
    np.testing.assert_allclose(baseline.by_age("death_rate"), RATES * [[1], [1.1]])
    np.testing.assert_allclose(baseline.by_age("mortality_decline")[1], decline)
    assert changed(baseline) == {"death_rate", "mortality_decline"}
    assert "female only" in result.sources["death_rates"]


def test_older_death_rates_give_their_shape_but_not_their_level(take, tmp_path):
    tilt = np.linspace(1.1, 1.4, 101)
    result, baseline = take(made.hmd(tmp_path / "Mx.txt", "Death rates", 2020, RATES * tilt))
    ours, weights = baseline.by_age("death_rate"), EMBEDDED.by_age("standard_population")
    assert (ours * weights).sum() == pytest.approx((RATES * weights).sum())
    assert ours[0, 60] / ours[0, 20] == pytest.approx(
        RATES[0, 60] / RATES[0, 20] * tilt[60] / tilt[20], rel=1e-4
    )
    assert "their level is not used" in " ".join(result.notes)


def test_deaths_over_exposures(take, tmp_path):
    deaths = made.hmd(tmp_path / "d.txt", "Deaths", 2025, RATES * 1.2e6)
    with pytest.raises(sstf.InputError, match="give both"):
        take(deaths)
    exposures = made.hmd(tmp_path / "e.txt", "Exposure to risk", 2025, np.full((2, 101), 1e6))
    result, baseline = take(exposures, deaths)
    np.testing.assert_allclose(baseline.by_age("death_rate"), RATES * 1.2)
    assert result.sources["death_rates"] == "d.txt, e.txt (2025)"


def test_hfd_gives_the_ages_of_mothers_and_not_their_number_of_children(take, tmp_path):
    rows = [[2025, age, 0.3 if 20 <= age < 30 else 0] for age in range(12, 56)]
    _, baseline = take(
        made.save_rows(tmp_path / "asfrRR.txt", [["Year", "Age", "ASFR"], *rows], " ")
    )
    np.testing.assert_allclose(baseline.by_year_and_age("fertility", [2025])[0, 20:30], 0.1)
    assert changed(baseline) == {"fertility"}
    assert np.array_equal(
        *(b.by_year("intermediate", "fertility", YEARS) for b in (baseline, EMBEDDED))
    )


def cbo_migration(path):
    rows = [["year", "age", "sex", "immigration_status", "migration_flow", "number_of_people"]]
    rows += [
        [2030, age, sex, status, flow, 30 if (sex, status, age) == ("female", "LPR+", 24) else 10]
        for age in (24, 25)
        for sex in ("male", "female")
        for status in ("LPR+", "OFN")
        for flow in ("immigration", "emigration")
    ]
    return made.save_rows(path, rows)


def test_alignment_leaves_the_users_profiles_alone(take, sheets, tmp_path):
    tables = {name: sheets[name] for name in ("population", "life_expectancy")}
    result, baseline = take(
        save_workbook(tmp_path / "tables.xlsx", **tables),
        made.hmd(tmp_path / "Mx.txt", "Death rates", 2025, RATES * 1.1),
        made.hmd(tmp_path / "p.txt", "Population size", 2026, PEOPLE * 1020),
        cbo_migration(tmp_path / "migration.csv"),
    )
    np.testing.assert_allclose(baseline.by_age("death_rate"), RATES * 1.1, atol=1e-8)
    np.testing.assert_allclose(baseline.by_age("population"), PEOPLE * 1.02)
    np.testing.assert_allclose(baseline.by_age("legal_immigrants")[:, 25:27] * 6, [[1, 1], [3, 1]])
    np.testing.assert_allclose(baseline.by_age("other_arrivals")[:, 25:27], 0.25)
    assert result.gaps["life_expectancy"] > 0.5


def test_one_table_of_assumptions_moves_the_result(take, sheets, tmp_path):
    rows = scaled(sheets["fertility_mortality"], 1, 1.2)
    result, baseline = take(made.save_rows(tmp_path / "table.csv", rows))
    fertility = 1.2 * EMBEDDED.by_year("intermediate", "fertility", YEARS)
    expected = sstf.project(assumptions={"fertility": dict(zip(YEARS, fertility, strict=True))})
    np.testing.assert_allclose(
        modelled(deterministic(baseline))["cost_rate"],
        expected.to_dict()["annual"]["cost_rate"],
        atol=0.001,
    )
    assert result.sources["immigration_paths"] == "the embedded us-2026"


def test_one_table_of_results_moves_its_own_factor(take, sheets, tmp_path):
    _, baseline = take(made.save_rows(tmp_path / "table.csv", scaled(sheets["workers"], 1, 1.03)))
    assert changed(baseline) == {"work_factor"}
    workers = [modelled(deterministic(b))["covered_workers"] for b in (baseline, EMBEDDED)]
    np.testing.assert_allclose(workers[0], 1.03 * workers[1])


def test_a_new_split_of_the_tax_becomes_the_law(take, sheets, tmp_path):
    rows = scaled(scaled(sheets["income_components"], 1, 11 / 10.6), 5, 1.4 / 1.8)
    result, baseline = take(made.save_rows(tmp_path / "table.csv", rows))
    assert baseline.constants.payroll_tax_rates == pytest.approx((11, 1.4), abs=0.011)
    assert "against the law" in result.notes[0]


def test_rates_that_cannot_be_met_are_warned_of(take, sheets, tmp_path):
    with pytest.warns(sstf.SstfWarning, match="misses the report's annual rates"):
        take(made.save_rows(tmp_path / "table.csv", scaled(sheets["rates"], 4, 1.2), ";"))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"people.csv": (2025, 1)}, "July or in December; name it"),
        ({"SSPopDec.csv": (2024, 1)}, "covers 2024.*December 2025"),
        ({"SSPopJul.csv": (2025, 1)}, "July 2025 and 2026"),
        ({"SSPopDec_TR2027.csv": (2025, 1)}, "give the 2027 single-year workbook"),
        ({"SSPopDec_Alt3.csv": (2025, 1)}, "high-cost alternative"),
        ({"SSPopDec.csv": (2025, 0.2)}, "project_population"),
        ({"SSPopDec.csv": (2025, 1), "SSPopDec (1).csv": (2025, 1.01)}, "different figures"),
        ({"q_M.csv": (2010, 1)}, "from 2015 to 2025"),
        ({"q_M.csv": (2030, 1)}, "covers 2030"),
        ({"q_M.csv": (2025, 1), "q_F.csv": (2022, 1)}, "same report and year"),
        ({"q_M_TR2025.csv": (2025, 1), "q_F_TR2026.csv": (2025, 1)}, "same report and year"),
    ],
)
def test_wrong_mixes_are_refused(take, tmp_path, files, message):
    for name, (year, factor) in files.items():
        if name.startswith("q"):
            made.death_probabilities(tmp_path / name, {year: DYING[0] * factor})
        else:
            made.ssa_population(tmp_path / name, {year: PEOPLE * factor})
    with pytest.raises(sstf.InputError, match=message):
        take(*(tmp_path / name for name in files))
    assert not (tmp_path / "out").exists()
