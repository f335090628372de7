"""The agencies' own files."""

import numpy as np
import pytest

import sstf
from sstf.baseline.folder import load_baseline
from sstf.calibration.published import Published, deterministic, modelled
from sstf.readers.trustees import read_trustees
from tests.calibration.made import EMBEDDED
from tests.readers.samples import published_workbook


def test_the_workbook_gives_the_trustees_projection(data_dir, tmp_path):
    workbook = published_workbook(data_dir)
    baseline = load_baseline(sstf.import_baseline(workbook, tmp_path / "out").folder)
    report, ours = Published(read_trustees(workbook)), modelled(deterministic(baseline))
    for fund in ("oasi", "di", "oasdi"):
        for rate in (f"{fund}_cost_rate", f"{fund}_income_rate"):
            theirs = report.series("rates", rate)
            np.testing.assert_allclose(ours[rate.removeprefix("oasdi_")], theirs, atol=0.02, rtol=0)
    for case in ("intermediate", "low-cost", "high-cost"):
        theirs = report.of(case).series("economy", "real_wage_growth")
        assert np.array_equal(baseline.by_year(case, "real_wage_growth", report.years), theirs)
    result = sstf.project(baseline=tmp_path / "out").to_dict()
    assert result["oasdi"]["actuarial_balance"] == pytest.approx(-4.42, abs=0.03)
    assert [result[fund]["depletion_year"] for fund in ("oasi", "di", "oasdi")] == [
        2032,
        None,
        2034,
    ]
    # These are computed from the wage index, and must be the amounts that SSA announced.
    assert baseline.constants.bend_points == (1286, 7749)
    assert baseline.constants.taxable_maximum == 184_500


def test_web_pages_and_demographic_files(data_dir, tmp_path):
    patterns = (
        "trustees/*lr4b4.html",
        "population/SSPopDec*",
        "mortality/Death*",
        "fertility/fert*",
    )
    files = [path for pattern in patterns for path in data_dir.glob(pattern)]
    result = sstf.import_baseline(files, tmp_path / "out")
    own = {part for part, source in result.sources.items() if source != "the embedded us-2026"}
    assert own == {
        *("covered_workers", "starting_population", "marital_status"),
        *("death_rates", "mortality_decline_by_age", "ages_of_mothers"),
    }
    # The embedded profiles are smooth estimates from the same files.
    ours, embedded = (modelled(deterministic(b)) for b in (load_baseline(result.folder), EMBEDDED))
    for name in ("population", "life_expectancy_65_female", "cost_rate"):
        np.testing.assert_allclose(ours[name], embedded[name], rtol=0.015, err_msg=name)
