import pytest

import sstf

STEP = {"start": 2030, "tax_step": 0.1}


@pytest.mark.parametrize(
    ("reform", "message"),
    [
        ({"payroll_tax_rate": {2027: 60}}, r"reform.payroll_tax_rate.2027: 60 .* 50"),
        ({"payroll_tax_rate": {2027: -1}}, r"reform.payroll_tax_rate.2027: -1"),
        ({"payroll_tax_rate": {2027: "14.4"}}, r"payroll_tax_rate.* should be a number"),
        ({"payroll_tax_rate": {2027: float("nan")}}, r"payroll_tax_rate.*finite"),
        ({"payroll_tax_rate": 14.4}, r"payroll_tax_rate.*needs the year"),
        ({"payroll_tax_rate": {"soon": 14.4}}, r"payroll_tax_rate.*soon"),
        ({"payroll_tax_rate": {2020: 14.4}}, r"payroll_tax_rate: 2020 is before"),
        ({"payroll_tax_rate": {2027: 14, 2020: 13}}, r"payroll_tax_rate: 2020 is before"),
        ({"payroll_tax_rate": {2101: 14.4}}, r"payroll_tax_rate: 2101 is after"),
        ({"payroll_tax_rate": {2027: 14, 20300: 15}}, r"payroll_tax_rate: 20300 is after"),
        ({"payroll_tax": {2027: 14.4}}, r"did you mean 'payroll_tax_rate'"),
        ({"taxable_maximum": {2027: 250}}, r"taxable_maximum.2027: 250"),
        ({"normal_retirement_age": {2027: 80}}, r"normal_retirement_age.2027: 80"),
        ({"benefit_credit": {2027: False}}, r"benefit_credit: it does nothing"),
        ({"bend_points": {2027: [5000, 1000]}}, r"bend_points.*rising"),
        ({"formula_factors": {2027: [90, 32]}}, r"formula_factors: in 2027 there are 2"),
        ({"di_tax_rate": {2027: 13}}, r"di_tax_rate: in 2027 .* payroll_tax_rate"),
        ({"earliest_retirement_age": {2030: 68}}, r"earliest_retirement_age: in 2030"),
        (
            {"equity_share": {2027: 60}, "corporate_bond_share": {2030: 50}},
            r"equity_share: in 2030",
        ),
        ({"taxable_maximum": {2030: "none"}, "tax_threshold": {2027: 4e5}}, r"tax_threshold: in"),
        ({"pay_as_you_go": {2027: "pure"}, "payroll_tax_rate": {2030: 14}}, r"tax_rate: in 2030"),
        ({"pay_as_you_go": {2027: "eventual"}, "stabiliser": STEP}, r"stabiliser: in 2030"),
        ({"stabiliser": STEP | {"start": 2000}}, r"stabiliser: 2000 is before"),
        ({"stabiliser": STEP | {"low": 300}}, r"stabiliser: low"),
        ({"stabiliser": STEP | {"tax_limit": 0}}, r"stabiliser.tax_limit: .*nothing"),
        ({"stabiliser": {"start": 2030}}, r"stabiliser: it would move nothing"),
    ],
)
def test_a_mistake_names_its_provision(reform, message):
    with pytest.raises(sstf.InputError, match=message):
        sstf.project(reform=reform)


@pytest.mark.parametrize(
    ("name", "by_year"),
    [
        ("payroll_tax_rate", {2027: 0.144}),
        ("payroll_tax_rate", {2027: 13.4, 2030: 0.144}),
        ("cola_change", {2027: -0.003}),
        ("benefit_change", {2027: -0.05}),
        ("equity_share", {2027: 0.4}),
        ("formula_factors", {2027: [0.9, 0.32, 0.15]}),
    ],
)
def test_a_fraction_warns_and_runs(name, by_year):
    with pytest.warns(sstf.SstfWarning, match=f"reform.{name}.*fraction"):
        sstf.project(reform={name: by_year})


def test_a_rise_given_for_the_whole_rate_warns():
    with pytest.warns(sstf.SstfWarning, match="payroll_tax_rate: 2 is the whole rate"):
        sstf.Reform(payroll_tax_rate={2027: 2})


def test_a_stabilisers_band_in_fractions_warns():
    with pytest.warns(sstf.SstfWarning, match="stabiliser.high.*write 200"):
        sstf.Reform(stabiliser=STEP | {"low": 1, "high": 2})


@pytest.mark.filterwarnings("error")
def test_a_phase_in_does_not_warn():
    assert sstf.Reform(equity_share={2027: 1, 2040: 40}, cola_change={2027: -0.3})._provisions()
