"""The built-in models, registered like any plugin's.

A script writes ``calibrated.toml``. Each other model in ``published/`` is an ordinary model file
with five shorthands, so that no number stands twice and every number in it is the paper's:

- ``extends`` names a model whose processes it starts from. A table with a kind replaces the one of
  its name, and a table without adds keys to it.
- ``estimated``, in a process, names the tables of ``estimates.toml`` that hold its other keys.
- ``correlation``, beside ``sigma``, stands for the covariance.
- ``combinations``, in a VECM, has a row for each driver, which combines the paper's series.
- ``root``, in a VECM, takes the place of its unit root.
"""

import tomllib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.hooks import hookimpl
from sstf.models.damping import damped
from sstf.models.spec import Model
from sstf.processes.matrices import product
from sstf.processes.var import Vecm

_FOLDER = Path(__file__).with_name("published")
ESTIMATES = _FOLDER / "estimates.toml"

NAMES = (
    "ssa",
    "ssa-uncertain-means",
    "lee-tuljapurkar",
    "cbo",
    "holmer-arima",
    "holmer-structural",
    "holmer",
    "lin",
    "lin-damped",
    "calibrated",
)
#: One model from each paper. Lin's own was made for ten years, so its damped form stands in.
LONG_RANGE_MODELS: tuple[str, ...] = ("ssa", "lee-tuljapurkar", "cbo", "holmer", "lin-damped")


@hookimpl
def register_models() -> dict[str, Callable[[], Model]]:
    return {name: partial(published, name) for name in NAMES}


@cache
def published(name: str) -> Model:
    """The model of that name."""
    return Model.from_table({"name": name, **_table(name)})


def lin_economy() -> Vecm:
    """Lin's VECM in the paper's own four series, a quarter to a step, without its intercept."""
    table = _read(_FOLDER / "lin.toml")["processes"]["economy"]
    terms = {key: table[key] for key in ("alpha", "beta", "gamma")}
    return Vecm.from_table(terms | estimates("lin_economy"))


def estimates(name: str) -> dict[str, Any]:
    """One table of what ``tools/models`` estimated."""
    return dict(_read(ESTIMATES)[name])


@cache
def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _table(name: str) -> dict[str, Any]:
    table = dict(_read(_FOLDER / f"{name}.toml"))
    processes = _table(table.pop("extends"))["processes"] if "extends" in table else {}
    for key, own in table["processes"].items():
        processes[key] = process = ({} if "kind" in own else processes[key]) | _completed(own)
        if "root" in process:
            process |= damped(process, process.pop("root"))
    return table | {"processes": processes}


def _completed(given: dict[str, Any]) -> dict[str, Any]:
    process = dict(given)
    for name in process.pop("estimated", ()):
        process = dict(**process, **estimates(name))  # refuses a key that is in both
    if "correlation" in process:
        sigma = process.pop("sigma")
        process["covariance"] = (np.outer(sigma, sigma) * process.pop("correlation")).tolist()
    if "combinations" in process:
        process |= _combined(process, np.array(process.pop("combinations"), dtype=float))
    return process


def _combined(vecm: dict[str, Any], rows: Floats) -> dict[str, Any]:
    """The same VECM for z = rows y. Unlike loadings, it holds when a driver is switched off."""
    inverse = np.linalg.inv(rows).astype(float)  # exact, for a triangle of zeros and ones
    return {
        "alpha": product(rows, np.array(vecm["alpha"])).tolist(),
        "beta": product(inverse.T, np.array(vecm["beta"])).tolist(),
        "gamma": [product(product(rows, np.array(lag)), inverse).tolist() for lag in vecm["gamma"]],
        "covariance": product(product(rows, np.array(vecm["covariance"])), rows.T).tolist(),
    }
