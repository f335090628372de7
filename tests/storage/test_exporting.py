import openpyxl
import polars as pl
import pytest

import sstf
from sstf.base import spreadsheets


def test_a_workbook_holds_the_tables_and_text_stays_text(live, saved, command, tmp_path):
    assert command("export", saved, "--to", tmp_path / "run.xlsx").returncode == 0
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    assert book.sheetnames == ["summary", "depletion", "bands", "clipped", "about"]
    about = {key.value: value for key, value in book["about"].rows}
    assert (about["scenario"].value, about["scenario"].data_type) == ("=1+1", "s")
    assert about["seed"].value == str(2**62 + 3)
    assert book["summary"]["C2"].value == pytest.approx(live.summary()["mean"][0], rel=1e-15)
    assert book["bands"].max_row == 1 + 2 * len(live.series) * len(live.years)


def test_csv_keeps_every_digit(live, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheets, "_ROWS_AT_ONCE", 100)
    live.export(tmp_path / "paths.CSV", table="paths")
    assert pl.read_csv(tmp_path / "paths.CSV", schema=live.paths.schema).equals(live.paths)
    live.export(tmp_path / "summary.csv")
    assert pl.read_csv(tmp_path / "summary.csv")["p50"].equals(live.summary()["p50"])
    live.export(tmp_path / "about.csv", table="about")
    assert "scenario,'=1+1\n" in (tmp_path / "about.csv").read_text()


def test_a_projection_is_exported(command, tmp_path):
    assert command("project", "--horizon", 5, "--to", tmp_path / "years.csv").returncode == 0
    projection = sstf.project(horizon=5)
    assert pl.read_csv(tmp_path / "years.csv").equals(projection.annual)
    projection.export(tmp_path / "all.xlsx")
    assert openpyxl.load_workbook(tmp_path / "all.xlsx").sheetnames == [
        "annual",
        "summary",
        "about",
    ]


def test_an_unknown_format_or_table_is_refused(live, tmp_path):
    with pytest.raises(sstf.InputError, match=r"should end in \.csv or \.xlsx"):
        live.export(tmp_path / "run.xls")
    with pytest.raises(sstf.InputError, match="did you mean 'paths'"):
        live.export(tmp_path / "run.csv", table="path")
    assert not any(tmp_path.iterdir())
