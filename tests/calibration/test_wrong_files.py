"""Files that look right and are not: each is refused, or warned of, for its real cause."""

import warnings

import numpy as np
import pytest

import sstf
from sstf.baseline.folder import load_baseline
from tests.calibration import made
from tests.calibration.made import EMBEDDED
from tests.calibration.test_parts import DYING, PEOPLE, RATES, scaled, sheets  # noqa: F401
from tests.conftest import ROOT
from tests.readers.samples import published_workbook

pytestmark = pytest.mark.slow

CASES = ROOT / "tests/cases/files"
COHORT = (CASES / "CohLifeTables_M_Alt2_TR2025.csv").read_text()


def warned(folder, *files):
    """The warnings of an import, each of which must also be kept with the baseline."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sstf.import_baseline(files, folder / "out")
    messages = [str(warning.message) for warning in caught]
    kept = " ".join((folder / "out/SOURCES.md").read_text().split())
    assert all(message in kept for message in messages)
    return " ".join(messages)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("CohLifeTables_M_Alt2_TR2025.csv", COHORT),
        ("PerLifeTables_M_Alt2_TR2025.csv", COHORT),
        ("men.csv", COHORT.replace(",", ";").upper()),
        ("men.csv", COHORT.replace("Birth,,,\nYear", "Birth Year")),
        ("men.csv", COHORT.replace("Birth,,,", "Birth,,,o")),
        ("men.csv", COHORT.replace("Birth,,,", "Cohort life table")),
        ("CohLifeTables_M.csv", COHORT.replace("Birth,,,\n", "")),
        ("q_M.csv", "Birth,,,\nYear,0,1,2\n2025,0.1,0.1,0.1\n2026,0.1,0.1,0.1\n"),
    ],
    ids=range(8),
)
def test_a_table_by_cohort_is_refused_whatever_its_name(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(sstf.InputError, match=r"by cohort.*PerLifeTables"):
        sstf.import_baseline(tmp_path / name, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_period_table_is_read_in_silence(tmp_path):
    assert warned(tmp_path, CASES / "PerLifeTables_M_Alt2_TR2025.csv") == ""
    rate = load_baseline(tmp_path / "out").by_age("death_rate")[0, 0]
    assert rate == pytest.approx(0.00034 / (1 - 0.00017))


def test_a_foreign_file_is_named_with_its_country(tmp_path):
    assert "is for Japan, not the United States" in warned(tmp_path, CASES / "foreign_Mx_1x1.txt")


@pytest.mark.parametrize(
    ("name", "title", "code", "country"),
    [
        ("asfrRR.txt", "Sweden, Period fertility rates by calendar year and age", None, "Sweden"),
        ("asfrRR.txt", "England and Wales, Period fertility rates", None, "England and Wales"),
        ("asfrRR.txt", "Period fertility rates by calendar year and age", "JPN", "JPN"),
        ("FRATNPasfrRR.txt", "", None, "FRATNP"),
        ("asfrRR.txt", "United States of America, Period fertility rates", None, None),
        ("asfrRR.txt", "U.S.A., Period fertility rates", None, None),
        ("USAasfrRR.txt", "", "USA", None),
    ],
)
def test_the_country_of_birth_rates(tmp_path, name, title, code, country):
    weights, coded = EMBEDDED.by_year_and_age("fertility", [2025])[0], bool(code)
    rows = [[title], ["Code"] * coded + ["Year", "Age", "ASFR"]]
    rows += [[code] * coded + [2025, age, f"{weights[age]:.5f}"] for age in range(12, 56)]
    found = warned(tmp_path, made.save_rows(tmp_path / name, rows, "  "))
    assert f"is for {country}, not" in found if country else found == ""


def test_deaths_and_exposures_must_be_of_one_country(tmp_path):
    deaths = made.hmd(tmp_path / "d.txt", "Deaths", 2025, RATES * 1e6, "Japan")
    exposures = made.hmd(tmp_path / "e.txt", "Exposure to risk", 2025, np.full((2, 101), 1e6))
    with pytest.raises(sstf.InputError, match=r"for Japan and .* for the United States"):
        sstf.import_baseline([deaths, exposures], tmp_path / "out")


def test_alignment_does_not_hide_implausible_death_rates(sheets, tmp_path):  # noqa: F811
    rates = made.save_rows(tmp_path / "rates.csv", sheets["rates"])
    people = made.ssa_population(tmp_path / "SSPopDec.csv", {2025: PEOPLE})
    low = made.hmd(tmp_path / "low.txt", "Death rates", 2025, RATES * 0.6)
    assert warned(tmp_path, rates, people) == ""
    assert "With low.txt the projection is implausibly far" in warned(tmp_path, rates, people, low)


def test_the_wrong_sex_is_implausible(tmp_path):
    men = made.death_probabilities(tmp_path / "q_M.csv", {2025: DYING[1]})
    assert "life expectancy at birth by up to" in warned(tmp_path, men)


@pytest.mark.parametrize(
    ("table", "factor", "message"),
    [
        ("workers", 1.5, "alignment multiplies work_factor by 1.50"),
        ("fertility_mortality", 1.5, "tables are implausibly far from the embedded us-2026"),
    ],
)
def test_implausible_tables_are_warned_of(sheets, tmp_path, table, factor, message):  # noqa: F811
    path = made.save_rows(tmp_path / "table.csv", scaled(sheets[table], 1, factor))
    assert message in warned(tmp_path, path)


def test_the_agencies_own_files_are_plausible(data_dir, tmp_path):
    patterns = ("population/*", "mortality/Death*", "fertility/fert*", "immigration/gross*")
    files = [path for pattern in patterns for path in data_dir.glob(pattern)]
    assert warned(tmp_path, published_workbook(data_dir), *files) == ""


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("old_report_five_year_rows.html", "rows are five years apart.*single-year table"),
        ("old_report_period_rows.html", "rows are periods of years, such as '2000 to 2005'"),
        ("login_page_Mx_1x1.txt", "this is a web page"),
    ],
)
def test_the_message_names_the_cause(tmp_path, name, message):
    with pytest.raises(sstf.InputError, match=message):
        sstf.import_baseline(CASES / name, tmp_path / "out")
