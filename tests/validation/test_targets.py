"""What the projection must reach, stated apart from the code that reports it."""

import numpy as np
import pytest

import sstf
from sstf.baseline.folder import load_baseline


@pytest.mark.parametrize(
    ("alternative", "balances"),
    [
        ("intermediate", {"oasdi": (-4.42, 0.05), "oasi": (-4.55, 0.07), "di": (0.13, 0.07)}),
        ("low-cost", {"oasdi": (-0.66, 0.15)}),
        ("high-cost", {"oasdi": (-9.43, 0.20)}),
    ],
)
def test_actuarial_balance(alternative, balances):
    ours = sstf.project(alternative=alternative).to_dict()
    for fund, (published, tolerance) in balances.items():
        assert ours[fund]["actuarial_balance"] == pytest.approx(published, abs=tolerance), fund


def test_depletion():
    assert sstf.project().summary()["depletion_year"].to_list() == [2032, None, 2034]


def test_no_factor_has_more_than_eight_knots():
    years = load_baseline("us-2026").tables["years"]
    assert max(np.isfinite(values).sum() for name, values in years.items() if name != "year") <= 8
