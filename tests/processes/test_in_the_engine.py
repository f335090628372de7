"""Processes, bindings and both further layers of uncertainty, through a whole simulation."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sstf
from sstf import Arma, Binding, Model, WhiteNoise, _core, registry
from tests.processes.examples import each_example

QUIET = WhiteNoise(sigma=0)
EMPTY = Model(name="empty")


def values(run, driver):
    return run.annual(driver)[driver].to_numpy().reshape(len(run), -1)


@cache
def centre(driver):
    return sstf.project(model=EMPTY).annual[driver].to_numpy()


def deviations(driver, binding, paths, **options):
    run = sstf.simulate(model=EMPTY, processes={driver: binding}, paths=paths, seed=7, **options)
    return values(run, driver) - centre(driver)


class Linear(sstf.Process):
    kind = "linear"

    def state_space(self):
        return sstf.StateSpace([[0.5]], [[0.25]], [[1]])


class ByHand(sstf.Process):
    kind = "by_hand"
    middle: float = 0.0

    def simulate(self, shocks):
        y = 0.25 * shocks
        for step in range(1, y.shape[1]):
            y[:, step] += 0.5 * y[:, step - 1]
        return y

    def central_path(self, steps):
        return np.full((steps, 1), self.middle)


@each_example
def test_the_engine_gives_the_closed_form_moments(process):
    paths, form = 20_000, process.state_space()
    y, errors = sstf.sample(process, paths=paths, steps=12), 4.5 / np.sqrt(paths)
    assert (abs(y.mean(0) - form.mean(12)) < errors * np.sqrt(form.variance(12))).all()
    assert_allclose(y.var(0), form.variance(12), rtol=errors * 2**0.5)


def test_both_plugin_routes_meet_the_same_shocks():
    expected = Arma(ar=[0.5], sigma=0.25).simulate(
        _core.normal_shocks(7, "inflation", 0, 20, 75, 1)
    )
    for process in (Linear(), ByHand()):
        assert_allclose(deviations("inflation", process, 20), expected[:, :, 0], atol=1e-12)


def test_a_projection_takes_the_central_path():
    moved = sstf.project(model=EMPTY, processes={"inflation": ByHand(middle=0.5)})
    assert_allclose(moved.annual["inflation"], centre("inflation") + 0.5)


def test_a_faulty_plugin_stops_the_run_by_name():
    class Faulty(sstf.Process):
        kind = "faulty"

        def simulate(self, shocks):
            return np.where(shocks > 2.5, np.nan, shocks)

    with pytest.raises(sstf.PluginError, match=r"'faulty' of .* returned NaN"):
        sstf.simulate(model=EMPTY, processes={"inflation": Faulty()}, paths=50)


def test_a_driver_follows_the_documented_equation():
    logit = {"kind": "logit", "lower": 0, "upper": 100}
    wages = Binding(
        process=WhiteNoise(sigma=0.01),
        scale=100,
        bounds={"upper": 9},
        loadings=[
            {"driver": "unemployment", "coefficient": -6, "transform": logit},
            {"driver": "unemployment", "coefficient": 4, "lag": 1, "transform": logit},
        ],
    )
    jobs = Binding(process=Arma(ar=[0.8], sigma=0.3), transform=logit)
    model = Model(name="m", processes={"real_wage_growth": wages, "unemployment": jobs})
    run = sstf.simulate(model=model, paths=30, seed=7)
    u, noise = (
        sstf.sample(model.processes[name].process, paths=30, seed=7, name=name)[:, :, 0]
        for name in ("unemployment", "real_wage_growth")
    )
    odds = centre("unemployment") / (100 - centre("unemployment")) * np.exp(u)
    assert_allclose(values(run, "unemployment"), 100 * odds / (1 + odds))
    unbounded = (
        centre("real_wage_growth") + 100 * noise - 6 * u + 4 * np.pad(u, ((0, 0), (1, 0)))[:, :-1]
    )
    assert (unbounded > 9).any()
    assert_allclose(values(run, "real_wage_growth"), unbounded.clip(max=9), atol=1e-9)


def test_an_ultimate_shift_is_drawn_once_and_phased_in():
    binding = Binding(process=QUIET, ultimate_sd=sstf.ultimate_sd(1.5, 1.85), ultimate_phase_in=4)
    shifts = deviations("real_wage_growth", binding, 2000)
    share = np.minimum(np.arange(1, 76) / 4, 1)
    assert_allclose(shifts, np.outer(shifts[:, -1], share), atol=1e-12)
    assert (shifts[:, -1] >= 0.35).mean() == pytest.approx(0.2, abs=0.03)


def test_an_ultimate_shift_leaves_the_annual_shocks_alone():
    plain = deviations("inflation", ByHand(), 10)
    shifted = deviations("inflation", Binding(process=ByHand(), ultimate_sd=0.5), 10)
    gap = (shifted - plain)[:, 5:]
    assert np.ptp(gap, axis=1).max() < 1e-12 < np.abs(gap).min()


def drifting(variance):
    uncertainty = {"names": ["drift"], "covariance": [[variance]]}
    return Binding(process=sstf.RandomWalk(sigma=0.1), coefficient_uncertainty=uncertainty)


def test_an_uncertain_drift_adds_its_closed_form_variance():
    years = np.array([1, 25, 75])
    found = deviations("inflation", drifting(0.02**2), 2000)[:, years - 1].var(axis=0)
    assert_allclose(found, 0.1**2 * years + 0.02**2 * years**2, rtol=0.12)


def test_certain_coefficients_change_no_path_even_from_an_uncertain_start():
    process = sstf.Structural(sigma=0.2, level_sigma=0.05, initial_covariance=[[0.25]])
    certain = {"names": ["drift"], "covariance": [[0]]}
    drawn = deviations("inflation", Binding(process=process, coefficient_uncertainty=certain), 10)
    assert_allclose(drawn, deviations("inflation", process, 10), atol=1e-12)


@pytest.mark.parametrize(
    "binding",
    [ByHand(), drifting(1e-4), Binding(process=Linear(), ultimate_sd=0.3)],
    ids=["numpy", "coefficients", "ultimate"],
)
def test_a_path_is_the_same_bits_in_any_run(binding):
    whole = deviations("inflation", binding, 40, threads=1)
    assert_array_equal(deviations("inflation", binding, 25, threads=2, chunk_size=7), whole[:25])


def above_floor(run):
    return (100 + values(run, "real_interest")) * (100 + values(run, "inflation")) > 1e4 + 1e-6


def test_changing_one_driver_leaves_the_others_their_draws():
    ssa = registry.model("ssa")
    whole = sstf.simulate(model=ssa, paths=10)
    replaced = sstf.simulate(model=ssa, processes={"inflation": ByHand()}, paths=10)
    alone = sstf.simulate(model=ssa.only(["real_interest"]), paths=10)
    for run in (replaced, alone):
        # The floor on the nominal rate depends on inflation.
        free = above_floor(run) & above_floor(whole)
        assert free.mean() > 0.9
        assert_array_equal(values(run, "real_interest")[free], values(whole, "real_interest")[free])
        assert (values(run, "inflation") != values(whole, "inflation")).all()
    assert (values(alone, "inflation") == centre("inflation")).all()
