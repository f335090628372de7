import polars as pl
import pytest

from sstf.base.errors import InputError, SstfWarning
from sstf.readers.files import Opened, read_grids
from sstf.readers.hmd import read_hfd, read_hmd
from sstf.readers.recognise import Recognised, recognise
from sstf.readers.ssa import read_death_probabilities, read_population
from tests.readers import samples
from tests.readers.samples import AGENCY_FILES, save_workbook

# For each kind: the number of rows, and the last of them.
EXPECTED = {
    "ssa_population": (12, (2031, "male", 100, 110, 11, 22, 33, 44)),
    "ssa_death_probabilities": (12, (2032, "male", 3, 0.00018)),
    "ssa_life_table": (4, (2021, "female", 1, 0.0003, 79.75)),
    "cbo_fertility": (4, (2030, "foreign-born", 30, 115.75)),
    "cbo_migration": (4, (2030, "other", "emigration", "male", 0, 2400)),
    "hmd_death_rate": (8, (2021, "male", 110, 6)),
    "hmd_population": (4, (2021, "male", 0, 2110)),
    "hmd_life_table": (2, (2020, "male", 110, 1, 1.25)),
    "hfd_fertility": (3, (2020, 14, 125)),
}


@pytest.mark.filterwarnings("ignore:.*territory")
@pytest.mark.parametrize("name", AGENCY_FILES)
def test_each_kind_is_recognised_and_read_however_it_is_saved(saved, tmp_path, name):
    kind, text = AGENCY_FILES[name]
    clean = recognise(saved(text, name)).read()
    assert (clean.height, clean.row(-1)) == EXPECTED[kind]
    rows = [line.split("," if name.endswith("csv") else None) for line in text.splitlines()]
    german = "\r\n".join(";".join(row).replace(".", ",").upper() for row in rows)
    for path in (
        saved(
            german.replace(";,;", ";.;").encode("utf-16"), "download_M" if "_M_" in name else "x"
        ),
        save_workbook(tmp_path / f"{name}.xlsx", sheet=rows),
    ):
        assert recognise(path).kind == kind
        assert recognise(path).read().equals(clean)


def test_name_and_title_tell_the_report_and_the_date(saved):
    path = saved(samples.POPULATION, "SSPopDec_Alt3_TR2031.csv")
    assert recognise(path) == Recognised(path, "ssa_population", 2031, "high-cost", "december")
    path = saved(samples.POPULATION, "download.csv")
    assert recognise(path) == Recognised(path, "ssa_population")
    with pytest.raises(InputError, match="say 2030 and 2031"):
        recognise(saved(samples.LIFE_TABLE, "PerLifeTables_F_Hist_TR2030.csv"))


def test_the_sex_is_never_guessed(saved):
    with pytest.raises(InputError, match="tells the sex"):
        read_death_probabilities(saved(samples.DEATH_PROBABILITIES))
    titled = "Death probabilities, females\n" + samples.DEATH_PROBABILITIES
    assert set(read_death_probabilities(saved(titled))["sex"]) == {"female"}
    with pytest.raises(InputError, match="both as male and as female"):
        read_death_probabilities(saved(titled, "DeathProbsE_M.csv"))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (samples.POPULATION, ",1010,101,", ",1010,111,", r"row 3, column D \(m_tot\).* sum"),
        (samples.POPULATION, "2031,99,", "2031,98,", "row 6: a second row for year 2031, age 98"),
        (samples.POPULATION, "2031,100,", "2032,100,", "no row for year 2031, age 100"),
        (samples.DEATH_PROBABILITIES, "0.005", "5", "not between 0 and 1"),
        (samples.DEATH_PROBABILITIES, "2,3\n", "2,5\n", "heading is '5', not 3"),
        (samples.CBO_MIGRATION, "OFN", "Other", "row 5, .* is not one of"),
        (samples.CBO_MIGRATION, "250.0", "-250", "is negative"),
        (samples.HMD_RATES, "period", "cohort", "by cohort"),
        (samples.HMD_RATES, "109 ", "105-109", "not a single age"),
        (samples.HMD_RATES, "Death rates", "Figures", "no title says"),
        (samples.HMD_LIFE_TABLE, "Males", "Total", "both sexes"),
        (samples.web_page([["a"], [1]], [["b"], [2]]), "", "", "several tables, and none"),
        (samples.PLAIN, "", "", "no known file has the headings year, fertility"),
    ],
    ids=lambda value: value[:12],
)
def test_mistakes_are_refused(saved, text, old, new, message):
    with pytest.raises(InputError, match=message):
        recognise(saved(text.replace(old, new), "M.csv")).read()


def test_hmd_dots_and_border_changes(saved):
    assert read_hmd(saved(samples.HMD_RATES)).row(3) == (2020, "male", 110, None)
    with pytest.warns(SstfWarning, match="territory changed in 2021"):
        read_hmd(saved(samples.HMD_POPULATION))


def test_the_united_states_is_chosen_from_the_fertility_file_of_all(saved):
    text = "Code Year Age ASFR\nAAA 2020 30 0.125\nUSA 2020 30 0.0625\n"
    assert read_hfd(saved(text)).rows() == [(2020, 30, 62.5)]
    with pytest.raises(InputError, match="several countries"):
        read_hfd(saved(text.replace("USA", "BBB")))


def test_published_population_against_a_plain_reading(data_dir):
    path = data_dir / "population" / "SSPopJul_TR2024.csv"
    plain, frame = pl.read_csv(path), read_population(path)
    assert frame.filter(sex="male")["population"].to_list() == plain["M Tot"].to_list()
    assert frame.filter(sex="female")["widowed"].to_list() == plain["F Wid"].to_list()


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("mortality/DeathProbsE_F_Alt2_TR2025.csv", 78 * 120),
        ("mortality/PerLifeTables_M_Hist_TR2020.csv", 118 * 120),
        ("mortality/PerLifeTables_F_Hist_TR2023.xlsx", 121 * 120),
        ("fertility/fertilityRates_byYearAgePlace.csv", 74 * 36 * 3),
        ("immigration/grossMigration_byYearAgeSexStatusFlow.csv", 78 * 102 * 12),
    ],
)
def test_published_files_are_read_whole(data_dir, name, rows):
    file = Opened(data_dir / name, read_grids(data_dir / name))
    assert recognise(file).read().drop_nulls().height == rows
