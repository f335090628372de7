from dataclasses import replace

import pytest

from sstf.base.alternatives import ALTERNATIVES
from sstf.base.errors import InputError
from sstf.readers.recognise import recognise
from sstf.readers.trustees import read_trustees
from sstf.readers.trustees_sheet import Sheet
from sstf.readers.trustees_tables import LAYOUTS
from tests.readers.samples import (
    fund_ratio_rows,
    published_workbook,
    save_workbook,
    web_page,
    workers_rows,
)

WORKERS = [
    (2029, 150000, 50000, 0, 50000, 3, 33),
    (2030, 151000, 51000, 0, 51000, 2.9, 34),
    (2031, 162000, 51000, 7000, 58000, 2.8, 36),
    (2032, 163000, 52000, 7100, 59100, 2.7, 37),
]
HIGH_COST_RATIOS = [(2030, 50, 200, 70), (2031, 19, 209, 39), (2032, None, 218, None)]


@pytest.fixture(scope="module")
def report(data_dir):
    return read_trustees(published_workbook(data_dir))


def test_a_later_report_with_other_table_numbers(tmp_path):
    contents = [["Trust Fund Ratios"], ["Covered Workers and Beneficiaries"]]
    path = save_workbook(tmp_path / "r.xlsx", c=contents, x=fund_ratio_rows(), y=workers_rows())
    report = read_trustees(path)
    assert (report.first_year, report.names) == (2031, ("workers", "fund_ratios"))
    assert report.table("workers", "low-cost").rows() == WORKERS
    assert report.table("fund_ratios", "high-cost").rows() == HIGH_COST_RATIOS
    assert (recognise(path).kind, recognise(path).report_year) == ("trustees", 2031)
    with pytest.raises(InputError, match="no table titled 'Immigration Assumptions'"):
        report.table("immigration")
    with pytest.raises(InputError, match="no high-cost projection"):
        report.table("workers", "high-cost")


def test_web_pages_in_one_table_or_two(saved):
    ratios = fund_ratio_rows()
    pages = saved(web_page(workers_rows()), "a"), saved(web_page(ratios[:4], ratios[4:]), "b")
    report = read_trustees(*pages)
    assert report.table("workers", "low-cost").rows() == WORKERS
    assert report.table("fund_ratios", "high-cost").rows() == HIGH_COST_RATIOS


def test_a_sheet_saved_as_text_with_decimal_commas(saved):
    def spell(cell):
        text = f"{cell:,}" if isinstance(cell, int | float) else cell or ""
        return text if " " in text else text.translate(str.maketrans(".,", ",."))

    path = saved("\n".join(";".join(map(spell, row)) for row in workers_rows()))
    assert read_trustees(path).table("workers", "low-cost").rows() == WORKERS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<td>OASI<td>DI", "<td>DI<td>OASI", "column C: the heading .* not that of oasi_bene"),
        ("<td>8100", "<td>a", r"row 11, column D \(di_beneficiaries\).* gives no value"),
        ("<td>8100", "<td>81O", "not a number"),
        ("<td>8100", "<td>", "not a number"),
        ("<td>40", "<td>40<td>1", "7 columns of figures, not 6"),
        ("<td>2029", "<td>2025", "2030 follows 2025"),
        ("<td>2031<td>152", "<td>2O31<td>152", "row 10: .* does not start with a year"),
        ("Low-cost:", "Optimistic:", "row 12: .* does not start with a year"),
        ("2029-2032", "2029-2105", "cut short"),
        ("2029-2032", "2029-2032 [In millions]", "in millions"),
    ],
)
def test_a_changed_table_is_refused(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read_trustees(saved(web_page(workers_rows()).replace(old, new))).table("workers")


def test_a_table_whose_years_are_not_first_is_not_passed_over(tmp_path):
    moved = [[*row[1:], row[0]] if len(row) > 1 else row for row in workers_rows()]
    with pytest.raises(InputError, match=r"sheet 'b': the years of .* are in column G"):
        read_trustees(save_workbook(tmp_path / "r.xlsx", a=fund_ratio_rows(), b=moved))


def test_files_that_disagree_are_refused(saved):
    page = web_page(workers_rows())
    with pytest.raises(InputError, match="different reports"):
        read_trustees(saved(page, "a"), saved(web_page(fund_ratio_rows(2032)), "b"))
    with pytest.raises(InputError, match="different figures"):
        read_trustees(saved(page, "a"), saved(page.replace("8100", "8101"), "b"))


def test_figures_of_the_2026_report(report):
    def value(table, column, year, alternative="intermediate"):
        return report.table(table, alternative).filter(year=year)[column].item()

    assert (report.first_year, report.names) == (2026, tuple(LAYOUTS))
    assert [value("rates", "oasdi_cost_rate", 2100, a) for a in ALTERNATIVES] == [
        20.02,
        12.99,
        32.51,
    ]
    assert value("operations", "reserves", 2025) == 2561.3
    assert value("fertility_mortality", "fertility", 2025) == 1.59  # after a footnote letter
    assert value("economy", "earnings_share", 2000) == 0  # a footnote letter alone
    assert value("fund_ratios", "oasdi", 2034) > 0
    assert value("fund_ratios", "oasdi", 2035) is None
    medium = report.table("benefit_examples").filter(earner="medium", year=2100)
    assert medium["normal_age"].item() == 67


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize(
    ("table", "total", "parts", "unit"),
    [
        ("immigration", "lpr_inflow", "lpr_net lpr_outflow -lpr_adjustments", 1),
        ("immigration", "other_inflow", "other_net other_outflow other_adjustments", 1),
        ("population", "total", "under_20 age_20_64 age_65_and_over", 1),
        ("di_beneficiaries", "total", "disabled_workers spouses children", 1),
        ("rates", "oasdi_income_rate", "oasi_cost_rate di_cost_rate oasdi_balance", 0.01),
        ("income_components", "di_total", "di_payroll_tax di_benefit_tax di_reimbursements", 0.01),
        ("operations", "total_income", "non_interest_income interest", 0.1),
        ("dollars", "oasdi_income", "oasi_cost di_cost oasdi_balance", 1),
    ],
)
def test_named_columns_add_up(report, alternative, table, total, parts, unit):
    frame = report.table(table, alternative)
    terms = [-frame[name[1:]] if name[0] == "-" else frame[name] for name in parts.split()]
    # Each figure is rounded to half a unit.
    assert (frame[total] - sum(terms)).abs().max() <= unit * (len(terms) + 1) / 2 + 1e-9


@pytest.mark.parametrize(
    ("table", "order"),
    [
        ("immigration", [0, 5, 6, 7, 8, 1, 2, 3, 4, 9]),
        ("dollars", [0, 4, 5, 6, 1, 2, 3, 7, 8, 9]),
        ("life_expectancy", [0, 1, 2, 3, 4, 7, 8, 5, 6, 9, 10, 11, 12]),
    ],
)
def test_groups_of_like_columns_in_another_order_are_refused(report, table, order):
    sheet = report.sheets[table]
    grid = replace(sheet.grid, rows=[[row[j] for j in order] for row in sheet.grid.rows])
    with pytest.raises(InputError, match="in that order"):
        Sheet(grid, sheet.layout).table("intermediate")


def test_published_pages_equal_the_workbook(report, data_dir):
    pages = read_trustees(*(data_dir / "trustees").glob("trustees2026*.html"))
    assert (pages.first_year, pages.names) == (2026, ("workers", "economic_variables"))
    for name in pages.names:
        for alternative in ALTERNATIVES:
            assert pages.table(name, alternative).equals(report.table(name, alternative))
