import datetime

import polars as pl
import pytest
import xlsxwriter

from sstf.base.errors import InputError, SstfWarning
from sstf.readers.table import read_table
from tests.readers.samples import PLAIN, PLAIN_COLUMNS, save_workbook

pytestmark = pytest.mark.filterwarnings("error::sstf.base.errors.SstfWarning")


def read(path, *columns, **options):
    return read_table(path, *columns, **options).to_dict(as_series=False)


def test_names_and_types(saved):
    frame = read_table(saved(PLAIN))
    assert frame.to_dict(as_series=False) == PLAIN_COLUMNS
    assert frame.dtypes == [pl.Int64, pl.Float64, pl.Float64, pl.Float64]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("year;v\n2000;1,5\n2001;1.234,5", [1.5, 1234.5]),
        ("year;v\n2000;1,750\n2001;1,625", [1.75, 1.625]),
        ("year;v;w\n2000;1.234;0,5\n2001;987;1", [1234, 987]),
        ('year,v\n2000,"1,234"\n2001,987', [1234, 987]),
        ('year,v\n2000,"1,750"\n2001,"1,6"', [1.75, 1.6]),
        ("year\tv\n2000\t1\u202f234,5\n2001\t1'000", [1234.5, 1000]),
        ("sep=;\nyear;v\n2000;1\n2001;2", [1, 2]),
        ("  year   v\n  2000   .5\n  2001    .", [0.5, None]),
        ("year \u00a0 v\n2000\u00a01\n2001 2", [1, 2]),
        ("year,v\n2000,4.5%\n2001,0", [4.5, 0]),
        ("year,v\n2000,(1.5)\n2001,\u2212$2", [-1.5, -2]),
        ("year,v\n2000,#N/A\n2001,", [None, None]),
        ("year,v\n2000,\n2001,2", [None, 2]),
        ("YEAR,V*\n2000,1.5\u1d43\n2001p,2*", [1.5, 2]),
        ("year,v\n2000,f1.5\n2001,2 f\n\nf Estimated, in part.", [1.5, 2]),
        ("Rates, 2000\nBase year,2000\n\nyear,v\n2000,1\n,\n2001,2\nSource: SSA,2026", [1, 2]),
        ("observation_date,v\n2000-01-01,1\n2001-01-01,2", [1, 2]),
        ("date,v\n31/12/2000,1\n31/12/2001,2", [1, 2]),
        (",v\n2000,1\n2001,2", [1, 2]),
        (",year,v\n0,2000.0,1\n1,2001.0,2", [1, 2]),
        ("year;v\n2.000;1\n2.001;2", [1, 2]),
    ],
)
def test_forms_that_people_save(saved, text, values):
    assert read(saved(text), ["year", "v"]) == {"year": [2000, 2001], "v": values}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year;v\n2000;1.234", r"row 2, column B \(v\): '1.234' may mean 1.234 or 1234"),
        ("year\tv\n2000\t1,234", "may mean"),
        ("year;v\n2000;987\n2001;1,234", "row 3, .* may mean"),
        ("year;v\n2000;1,5\n2001;1,5\n2002;2.5", "row 4, .* one decimal mark"),
        ("year,v\n2000,4.5%\n2001,0.045", "row 3, .* no percent sign"),
        ("year,v\n2000,5k", "no footnote explains"),
        ("year,v\n2000,1\n2001,1,5", "row 3, column C: '5' stands under no heading"),
        ("year,v\n2000,oops\n2001,1", "row 2, .*'oops' is not a number"),
        ("year,v\n2000,1\n2001,oops", "row 3, .*'oops' is not a number"),
        ("year,v\n2O00,1\n2001,1", "row 2, .* not a single year"),
        ("year,v\n2000,1\nTotal,1", "row 3, .* not a single year"),
        ("year,v\n2000.5,1", "not a single year"),
        ("year,v\n2000,1e999", "too large"),
        ("v\n#DIV/0!\n1\n2", "row 2, .* not a number"),
        ("v\n-\n1\n2", "row 2: a dash .* a unit or a missing value"),
        ("v,w\n-,-\n1,2\n2,3", "row 2: a dash"),
        ("age,v\n0,1\n1-4,1", "not a single age"),
        ("age,v\n64,1\n65+,9\n66,1", "row 3, .* overlaps other ages"),
        ("age,v\n1-,1\n0,1", "row 2, .* overlaps other ages"),
        ("date,v\n2000-01-01,1\n2000-02-01,1", "several dates a year"),
        ("year,v,V\n2000,1,2", "columns B and C are both named 'v'"),
        ("year v w\n2000 1 2\n2001 2\n2002 1 2", "row 3: 2 values stand under 3"),
        ('year,v,w\n2000,1,"a\n2001,2,b\n2002,3,c', "row 2: a quotation mark"),
        ("2000,1\n2001,2", "without headings"),
        ("year,v\n", "no rows of numbers"),
        ("", "holds no table"),
        ("%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut", "damaged or cut short"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_place(saved, text, message):
    with pytest.raises(InputError, match=rf"data\.csv.*{message}"):
        read_table(saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,v\n-,percent\n2000,1\n2001,2", "row 2: skipped '- percent'"),
        ("year,v\n2000,1\nProjected:\n2001,2", "row 3: skipped 'Projected:'"),
        ("year,v\n2000,1\nyear,v\n2001,2", "row 3: skipped"),
        ("year,v,remark\n2000,1,checked\n2001,2,", r"column C \(remark\): left out"),
        ("v\n1\n\n2", "empty rows"),
        ("v\n\n1\n2", "empty rows"),
    ],
)
def test_what_is_left_out_is_warned_of(saved, text, message):
    with pytest.warns(SstfWarning, match=message):
        assert read(saved(text))["v"] == [1, 2]


def test_options(saved):
    path = saved("age;share;n\n99;5%;1.234\n100+;0,5;")
    assert read(path, fractions=["share"]) == {
        "age": [99, 100],
        "share": [0.05, 0.5],
        "n": [1234, None],
    }
    assert read(path, ["n"], decimal=".") == {"n": [1.234, None]}
    with pytest.raises(InputError, match="did you mean 'share'"):
        read_table(path, ["shares"])
    with pytest.raises(InputError, match="a column headed 'year' is needed, beside age, share"):
        read_table(path, required=["year"])


def test_a_workbook_is_read_as_it_is_seen(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "w.xlsx") as book:
        book.add_worksheet("Cover").write("A1", "Some rates")
        sheet = book.add_worksheet("Data")
        sheet.write_row("C3", ["Date", "Rate", "Exact", "Error"])
        for row, year, rate in [(4, 2000, 0.07), (5, 2001, 0.01234)]:
            day = datetime.date(year, 7, 1)
            sheet.write_datetime(f"C{row}", day, book.add_format({"num_format": "d-mmm-yy"}))
            sheet.write(f"D{row}", rate, book.add_format({"num_format": "0.0%"}))
        sheet.write("E4", 1.234567890123456e-12)
        sheet.write_rich_string("E5", "1.", "5", book.add_format({"font_script": 1}), "2")
        sheet.write_formula("F5", "=1/0", None, "#DIV/0!")
    assert read(tmp_path / "w.xlsx", ["year", "rate", "exact"]) == {
        "year": [2000, 2001],
        "rate": [7, 1.234],
        "exact": [1.234567890123456e-12, 1.5],
    }
    with pytest.raises(InputError, match=r"sheet 'Data', row 5, column F \(error\): '#DIV/0!'"):
        read_table(tmp_path / "w.xlsx")


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(tmp_path):
    path = save_workbook(tmp_path / "w.xlsx", data=[["year", "v"], [2000, 1], [2001, "=B2+1"]])
    with pytest.raises(InputError, match=r"row 3, .*never calculated"):
        read_table(path)


def test_one_of_several_sheets_must_be_named(tmp_path):
    path = save_workbook(tmp_path / "w.xlsx", a=[["v"], [1], [2]], b=[["v"], [3]])
    with pytest.raises(InputError, match=r"several tables \('a', 'b'\)"):
        read_table(path)
    assert read(path, sheet="B") == {"v": [3]}
