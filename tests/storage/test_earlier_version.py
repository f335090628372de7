"""A run that 0.1.0 saved, on an embedded baseline that has been corrected since."""

from pathlib import Path

import polars as pl
import pytest

import sstf
from sstf.report import further_runs

FOLDER = Path(__file__).parent.parent / "fixtures" / "run-0.1.0"


def median(run):
    return run.to_dict()["oasdi"]["actuarial_balance"]["p50"]


@pytest.mark.filterwarnings("error")
def test_it_opens_and_exports_as_saved(tmp_path):
    run = sstf.load(FOLDER)
    assert run.about["baseline_digest"] != sstf.project().about["baseline_digest"]
    assert median(run) == 0.34149142595029636
    run.export(tmp_path / "run.csv")
    row = pl.read_csv(tmp_path / "run.csv").filter(fund="oasdi", measure="actuarial_balance")
    assert row["p50"].item() == pytest.approx(median(run))


def test_it_runs_again_with_a_warning():
    with pytest.warns(sstf.SstfWarning, match=r"sstf 0\.1\.0.*may differ"):
        again = sstf.simulate(FOLDER)
    assert 0 < abs(median(again) - median(sstf.load(FOLDER))) < 0.05


def test_what_it_does_not_hold_is_computed_again_with_a_warning():
    run = sstf.load(FOLDER)
    with pytest.warns(sstf.SstfWarning, match=r"sstf 0\.1\.0.*computed again"):
        assert len(run.annual("gdp")) == 500 * 4
    with pytest.warns(sstf.SstfWarning, match="computed again"):
        assert len(run._pyramid(2027)) == 202


@pytest.mark.filterwarnings("ignore::sstf.SstfWarning")
def test_a_reform_is_never_scored_across_versions():
    laws = further_runs.against_current_law(sstf.load(FOLDER))
    assert median(laws[further_runs.REFORM]) == median(sstf.simulate(FOLDER))


def test_its_report_is_whole_and_says_what_was_computed_again(command, tmp_path):
    done = command("report", FOLDER, "--out", tmp_path / "report.html")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("computed again") == 1
    page = (tmp_path / "report.html").read_text("utf-8")
    assert 'id="left-out"' not in page
    assert f"Computed again with sstf {sstf.__version__}: the reform against current law" in page
