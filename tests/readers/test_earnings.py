"""Earnings records, as tables and as SSA's XML statement."""

import pytest

import sstf
from sstf.readers import limits
from sstf.readers.earnings import read_earnings

DOLLARS = {2022: 950, 2023: 61_000}


def statement(*rows, head=""):
    years = "".join(
        f'<osss:Earnings startYear="{first}" endYear="{last}"><osss:FicaEarnings>{amount}'
        "</osss:FicaEarnings><osss:MedicareEarnings>7</osss:MedicareEarnings></osss:Earnings>"
        for first, last, amount in rows
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>{head}'
        "<osss:OnlineSocialSecurityStatementData xmlns:osss=http://ssa.gov/osss/schemas/2.0>"
        "<osss:UserInformation><osss:DateOfBirth>1990-05-15</osss:DateOfBirth>"
        f"</osss:UserInformation><osss:EarningsRecord>{years}</osss:EarningsRecord>"
        "</osss:OnlineSocialSecurityStatementData>"
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "record").write_text(text, encoding)
        return tmp_path / "record"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "2022,950\n2023,61000\n",
        'My record\n\nYear,Employer,Earnings\n2023,Mill,"$61,000"\n2022,Shop,$950\n',
        "year;wages\n2022;950\n2023;61.000\n",
        "Work Year\tTaxed Medicare Earnings\tTaxed Social Security Earnings\n"
        "2022\t$1\t$950\n2023\t$2\t$61,000\n",
    ],
)
def test_tables(saved, text):
    assert read_earnings(saved(text)).dollars == DOLLARS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_statement(saved, encoding):
    rows = [(1937, 1950, 40), (2022, 2022, 950), (2023, 2023, 61000), (2024, 2024, -1)]
    with pytest.warns(sstf.SstfWarning, match="no amount for 2024"):
        record = read_earnings(saved(statement(*rows), encoding))
    assert (record.dollars, record.born) == (DOLLARS | {2024: 0}, "1990-05-15")


def test_a_statement_of_someone_else(saved):
    worker = {"born": "1991-05-15", "earnings": saved(statement())}
    with pytest.raises(sstf.InputError, match="born on 1990-05-15, not on 1991-05-15"):
        sstf.benefit({"worker": worker}, on="2060-01")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,earnings\n2022,5\n2022,6\n", "row 3.*'2022' is there twice"),
        ("year,earnings\n2022,5\n2023,-6\n", "row 3.*'-6' is negative"),
        ("year,earnings\n2022,\n2023,\n", "gives no amount"),
        ("year\n2022\n2023\n", "headed 'earnings' is needed"),
        ("year,his pay,her pay\n2022,5,6\n", "not clear which"),
        (statement((2022, 2022, "&a;"), head='<!DOCTYPE x [<!ENTITY a "5">]>'), "DOCTYPE"),
        (statement((2022, 2022, "nan")), "FicaEarnings is 'nan'"),
        (statement((1981, 1990, 5)), "one sum runs to 1990"),
        (statement((2022, 2022, 5))[:-20], "damaged"),
        ("<notes/>", "no EarningsRecord"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes(saved, text, message):
    with pytest.raises(sstf.InputError, match=message):
        read_earnings(saved(text))


def test_a_huge_file(saved):
    with pytest.raises(sstf.InputError, match="larger than the limit"):
        read_earnings(saved(statement() + " " * limits.EARNINGS_BYTES))
