"""Lin's quarterly recursion against the paper's equations, written out by hand."""

import math

import numpy as np
import polars as pl
import pytest

import sstf
from sstf import _core
from sstf.models.builtin import estimates, lin_economy

WORKERS, BENEFICIARIES = np.linspace(139_000, 151_000, 40), np.linspace(42_600, 49_000, 40)
ECONOMY = ["inflation", "nominal_return", "wage_growth", "unemployment"]


@pytest.mark.parametrize("as_printed", [False, True])
def test_the_fund_follows_equation_4_9(as_printed):
    frame = sstf.quarterly_fund(WORKERS, BENEFICIARIES, paths=3, as_printed=as_printed)
    fund, contribution, benefit = 436.385e9, 2483.64 / 4, 7451.42 / 4
    for t, row in enumerate(frame.filter(path=2).iter_rows(named=True)):
        prices, wages = 1 + row["inflation"] / 100, 1 + row["wage_growth"] / 100
        contribution *= prices if as_printed else wages
        benefit *= wages if as_printed else prices
        income = contribution * 1000 * WORKERS[t] * (2 - math.exp(row["unemployment"] / 100))
        outgo, opening = benefit * 1000 * BENEFICIARIES[t], fund
        fund = fund * math.exp(row["nominal_return"] / 100) - outgo + income
        expected = np.array([income, outgo, fund - opening - income + outgo, fund]) / 1e9
        found = [row[name] for name in ("contributions", "benefits", "interest", "reserves")]
        assert found == pytest.approx(expected, rel=1e-9)
    assert row["quarter"] == 40


def test_the_economy_follows_equations_5_1_to_5_3():
    initial = np.array([[0.5, 1.0, 0.9, 4.0], [0.7, 1.1, 0.8, 4.2]])
    frame = sstf.quarterly_fund(WORKERS, BENEFICIARIES, paths=1, seed=5, initial=initial)
    vecm, factor = lin_economy(), np.linalg.cholesky(estimates("lin_economy")["covariance"])
    pi, path = np.array(vecm.alpha) @ np.transpose(vecm.beta), list(initial)
    for shock in _core.normal_shocks(5, "economy", 0, 1, 40, 4)[0]:
        change = pi @ path[-1] + vecm.gamma[0] @ (path[-1] - path[-2]) + factor @ shock
        path.append(path[-1] + change + [-0.085, -0.120, 0.681, 0.613])
    assert frame.select(ECONOMY).to_numpy() == pytest.approx(np.array(path[2:]))


def test_a_path_ignores_the_others_and_any_sequence_will_do():
    few = sstf.quarterly_fund(pl.Series(WORKERS), list(BENEFICIARIES), paths=2)
    assert few.equals(sstf.quarterly_fund(WORKERS, BENEFICIARIES, paths=50).head(80))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"workers": WORKERS[:-1]}, "both for each quarter"),
        ({"workers": []}, "workers"),
        ({"workers": -WORKERS}, "workers"),
        ({"beneficiaries": BENEFICIARIES * np.nan}, "beneficiaries"),
        ({"initial": [[1, 2, 3, 4]]}, "initial"),
        ({"initial": [[0, 1e6, 0, 0]] * 2}, "too large"),
        ({"paths": 0}, "paths"),
    ],
)
def test_bad_input(changes, message):
    given = {"workers": WORKERS, "beneficiaries": BENEFICIARIES, "paths": 2} | changes
    with pytest.raises(sstf.InputError, match=message):
        sstf.quarterly_fund(**given)
