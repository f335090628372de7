import pytest

from sstf import _core
from sstf.base.drivers import DRIVERS
from sstf.results.labels import MEASURES, SERIES, measure_label, series_label


def test_every_series_and_measure_has_a_title_and_a_unit():
    assert list(SERIES) == [*dict.fromkeys([*_core.GENERAL_SERIES, *_core.FUND_SERIES, *DRIVERS])]
    assert list(MEASURES) == [*_core.PERIOD_MEASURES, *_core.FINAL_MEASURES]
    for table in (SERIES, MEASURES):
        assert all(title and unit for title, unit in table.values())
        assert len({title for title, _ in table.values()}) == len(table)


@pytest.mark.parametrize(
    ("name", "title", "unit"),
    [
        ("cost_rate", "OASDI cost rate", "percent of taxable payroll"),
        ("di_fund_ratio", "DI trust fund ratio", "percent of the year's cost"),
        ("disability_incidence_male", "Disability incidence, male", "per thousand exposed"),
        (
            "mortality_improvement_male_65",
            "Decline in death rates, male, age group 65",
            "percent a year",
        ),
        ("price_gap", "Price gap", ""),
    ],
)
def test_names_with_a_fund_or_a_component(name, title, unit):
    assert series_label(name) == (title, unit)


def test_a_further_period():
    assert measure_label("actuarial_balance_25")[0] == "Actuarial balance over 25 years"
