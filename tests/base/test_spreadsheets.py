import csv

import openpyxl
import polars as pl
import pytest

from sstf.base.errors import InputError
from sstf.base.spreadsheets import write_csv, write_xlsx

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1", "\t1"]
TEXTS = ["plain", 'a "b", c', "Côte", "{=A1}", "007", "mailto:x", "<r>a & b</r>"]


def test_csv_disarms_formulas_and_leaves_the_rest(tmp_path):
    texts = pl.Series("=name", FORMULAS + TEXTS, pl.Categorical)
    frame = texts.to_frame().with_columns(value=-0.1)
    write_csv(frame, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["'=name", "value"]
    assert rows == [[text, "-0.1"] for text in ["'" + f for f in FORMULAS] + TEXTS]
    assert frame.columns == ["=name", "value"]


def test_xlsx_keeps_text_as_text(tmp_path):
    numbers = pl.DataFrame({"x": [-1.5, None, float("inf")], "n": [1, 2, 2**62 + 1]})
    write_xlsx({"a": pl.DataFrame({"=name": FORMULAS + TEXTS}), "b": numbers}, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    cells = [(cell.value, cell.data_type, cell.hyperlink) for cell in book["a"]["A"]]
    assert cells == [(text, "s", None) for text in ["=name", *FORMULAS, *TEXTS]]
    assert list(book["b"].values) == [("x", "n"), (-1.5, 1), (None, 2), ("inf", str(2**62 + 1))]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"a/b": {"x": [1]}}, "needs a name"),
        ({"a": {"x": [1]}, "A": {"x": [1]}}, "needs a name"),
        ({"a": {"x": range(1_048_576)}}, "1,048,576 rows"),
        ({"a": {"x": ["x" * 32_768]}}, "32,767 characters"),
        ({"a": {"x": [[1, 2]]}}, "column 'x' holds List"),
    ],
)
def test_what_xlsx_would_lose_is_refused(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        write_xlsx({name: pl.DataFrame(data) for name, data in sheets.items()}, tmp_path / "t.xlsx")
    assert not list(tmp_path.iterdir())
