"""Each check of `sstf.testing` catches a process that breaks that rule alone."""

import ast
import random
from pathlib import Path

import numpy as np
import pytest
from pydantic import field_validator

import sstf
from sstf import PluginError
from sstf.base import plugins
from sstf.processes.base import process_class
from sstf.processes.checked import checked_simulate
from sstf.testing import check_process

PLUGINS = sorted((Path(__file__).parents[2] / "plugins").glob("*/src/sstf_*.py"))


def process_of(function):
    class Suspect(sstf.Process):
        kind = "suspect"

        def simulate(self, shocks):
            return function(shocks)

    return Suspect()


def test_a_sound_process_passes_in_any_memory_order():
    process = process_of(lambda e: np.asfortranarray(e.cumsum(axis=1)))
    check_process(process)
    assert checked_simulate(process, np.ones((2, 3, 1))).flags.c_contiguous


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda e: e[:, :, 0], r"returned shape \(67, 150\) from simulate, not \(67, 150, 1\)"),
        (lambda e: None, "returned NoneType"),
        (lambda e: e * 1j, "returned complex128"),
        (
            lambda e: np.where(np.arange(150)[:, None] == 4, np.nan, e),
            "NaN from simulate, in step 5",
        ),
        (lambda e: np.ma.masked_less(e, 0), "returned NaN"),
        (lambda e: e + np.inf, "returned infinity"),
        (lambda e: e.missing, "raised AttributeError in simulate"),
        (lambda e: e + np.random.normal(), "global random generator"),  # noqa: NPY002
        (lambda e: e + random.random(), "global random generator"),
        (lambda e: e + np.random.default_rng().normal(), "not deterministic"),
        (lambda e: np.multiply(e, 2, out=e), "writes into its shocks"),
        (lambda e: e - e.mean(axis=0), "depends on chunking"),
        (lambda e: np.random.default_rng(1).normal(size=e.shape), "depends on chunking"),
        (lambda e: e - e.mean(axis=1, keepdims=True), "looks ahead"),
    ],
)
def test_a_fault_is_caught_and_named(function, message):
    with pytest.raises(PluginError, match=f"'suspect' of .*test_conformance .*{message}"):
        check_process(process_of(function))


def test_parameters_must_round_trip():
    class Percent(sstf.Process):
        kind = "percent"
        rate: float | None = 1.0

        @field_validator("rate")
        @classmethod
        def _as_fraction(cls, rate):
            return rate and rate / 100

        def simulate(self, shocks):
            return shocks

    for rate in (5, None):
        with pytest.raises(PluginError, match="does not round-trip through TOML"):
            check_process(Percent(rate=rate))


def test_a_class_overrides_exactly_one_method():
    class Neither(sstf.Process):
        kind = "neither"

    class Both(sstf.Arma):
        def simulate(self, shocks):
            return shocks

    for make in (Neither, lambda: Both(sigma=1)):
        with pytest.raises(PluginError, match="exactly one of state_space and simulate"):
            make()


@pytest.mark.parametrize(
    ("form", "message"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: ([[1]], [[1]], [[1]]), "returned tuple"),
        (lambda: sstf.StateSpace([[1]], [1], [[1]]), "shock_loading: its size is 1 "),
        (lambda: sstf.StateSpace([[np.nan]], [[1]], [[1]]), "transition: holds NaN"),
    ],
)
def test_a_faulty_state_space_names_its_plugin(form, message):
    class Linear(sstf.Process):
        kind = "linear"

        def state_space(self):
            return form()

    with pytest.raises(PluginError, match=f"'linear' of .*test_conformance.*{message}"):
        Linear()


def test_the_example_plugins_are_installed():
    kinds = {"garch", "regime_switching", "block_bootstrap", "cycle"}
    packages = {plugins.origin(process_class(kind)).package for kind in kinds}
    assert packages == {path.stem.replace("_", "-") for path in PLUGINS}


@pytest.mark.parametrize("path", PLUGINS, ids=lambda path: path.stem)
def test_an_example_plugin_uses_only_public_names(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
    assert [line for line in imports if "sstf" in line] == ["import sstf"]
    used = {
        n.attr for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) == "sstf"
    }
    assert used <= set(sstf.__all__)
