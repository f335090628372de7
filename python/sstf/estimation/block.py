"""From an estimate to the tables of a scenario: drivers, units and TOML."""

import json
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.drivers import DRIVERS
from sstf.base.errors import FitError, InputError, SstfWarning
from sstf.estimation.estimate import Estimate
from sstf.estimation.history import History, listed
from sstf.models.binding import Binding
from sstf.processes.base import Process
from sstf.processes.coefficients import CoefficientUncertainty

_LINE = 100


def match_drivers(
    history: History, given: tuple[str, ...] | None
) -> tuple[History, tuple[str, ...]]:
    """The drivers that the series stand for, with a driver's components put in its own order."""
    names = history.names
    groups = DRIVERS["mortality_improvement"].components
    drivers = given or (("mortality_improvement",) if set(names) == set(groups) else names)
    if len(drivers) == len(names):
        return history, drivers
    wide = DRIVERS.get(drivers[0]) if len(drivers) == 1 else None
    if wide is None or wide.width == 1:
        raise InputError(
            f"there are {len(names)} columns ({listed(names)}) but {len(drivers)} drivers "
            f"({listed(drivers)}); give a driver for each column"
        )
    if set(names) != set(wide.components):
        raise InputError(
            f"{wide.name} takes one column, or the {wide.width} columns {listed(wide.components)}, "
            f"not {listed(names)}; rename them"
        )
    if len(set(history.transforms)) > 1:
        raise InputError(f"the columns of {wide.name} share one transform; give the same for all")
    order = [names.index(component) for component in wide.components]
    return replace(history, names=wide.components, observed=history.observed[:, order]), drivers


def check_units(history: History, drivers: tuple[str, ...]) -> None:
    """Refuse values that a built-in driver cannot take, and warn of decimals given for percent."""
    each = drivers * (len(history.names) // len(drivers))
    for name, driver, series in zip(history.names, each, history.observed.T, strict=True):
        if driver not in DRIVERS:
            continue
        unit, (lower, upper) = DRIVERS[driver].unit, DRIVERS[driver].limits
        # A real year may pass the limits (mortality in 1918), but most years cannot.
        outside = np.flatnonzero((series < lower) | (series > upper))
        if len(outside) > history.present.sum() / 2:
            raise InputError(
                f"{name} is {series[outside[0]]:g} in {history.label(outside[0])}, but the driver "
                f"{driver} is in {unit}, from {lower:g} to {upper:g}; convert the column"
            )
        if unit.startswith("percent") and np.nanmax(abs(series)) < (1 if upper > 100 else 0.3):
            warnings.warn(
                f"{name} never passes {np.nanmax(abs(series)):.3g}, but the driver {driver} is in "
                f"{unit}; if the values are decimals, multiply them by 100",
                SstfWarning,
                stacklevel=4,
            )
            return


def make_binding(
    history: History,
    drivers: tuple[str, ...],
    process: Process,
    scale: Floats | None,
    uncertainty: CoefficientUncertainty | None,
) -> Binding:
    """The process with its drivers and their transforms."""
    pairs = zip(drivers, history.transforms, strict=False)
    transforms = {driver: transform for driver, transform in pairs if transform.kind != "none"}
    return Binding(
        process=process,
        drivers=drivers,
        transform=(transforms.get(drivers[0]) if len(drivers) == 1 else transforms) or None,
        scale=scale,
        coefficient_uncertainty=uncertainty,
    )


def estimation_error(estimate: Estimate, process: Process) -> CoefficientUncertainty:
    """The covariance of those of the process's own parameters that have a standard error."""
    coefficients, own = estimate.coefficients, process.model_fields_set - set(estimate.held)
    pairs = zip(coefficients.names, coefficients.errors, strict=True)
    names = [name for name, error in pairs if name.partition("[")[0] in own and error > 0]
    if not names:
        raise FitError(
            f"the fitted {estimate.label} has no coefficient with a standard error, so there is "
            "none to draw; leave out the coefficient uncertainty"
        )
    covariance = coefficients.only(names).covariance
    return CoefficientUncertainty(names=names, covariance=(covariance + covariance.T) / 2)


def as_toml(name: str, binding: Binding, assumptions: Mapping[str, Mapping[int, float]]) -> str:
    """One flat table for the process, so that a key typed below it belongs to it."""
    process, table = binding.process, binding.to_table()
    for key in type(process).model_fields.keys() - process.model_fields_set:
        table.pop(key, None)
    if binding.drivers == (name,):
        del table["drivers"]
    for key, value in table.pop("coefficient_uncertainty", {}).items():
        table[f"coefficient_uncertainty.{key}"] = value
    lines = []
    for driver, by_year in assumptions.items():
        lines += [f"[assumptions.{_key(driver)}]"]
        lines += [*(f"{year} = {_value(value)}" for year, value in by_year.items()), ""]
    lines += [f"[processes.{_key(name)}]", *(f"{k} = {_value(v)}" for k, v in table.items())]
    return "\n".join(lines) + "\n"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any, indent: str = "") -> str:
    """tomli_w would give each number a line of its own, which hides a matrix."""
    if isinstance(value, dict):
        if value.keys() == {"kind"}:
            return _value(value["kind"])
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "    "
    items = [_value(item, inner) for item in value]
    if len(flat := ", ".join(items)) < _LINE - len(inner) and "\n" not in flat:
        return f"[{flat}]"
    rows = [items[0]]
    for item in items[1:]:
        if isinstance(value[0], list) or len(inner + rows[-1] + item) + 3 > _LINE:
            rows.append(item)
        else:
            rows[-1] += f", {item}"
    return "[\n" + "".join(f"{inner}{row},\n" for row in rows) + f"{indent}]"
