"""Warnings for bindings that are legal, but seldom do what their author meant."""

import inspect
import math
import warnings
from collections.abc import Mapping
from typing import Any

from sstf.base.errors import SstfWarning
from sstf.base.validated import show

#: A scale this many times above or below 1 converts units, and cannot be taken for a multiplier.
_CHANGE_OF_UNITS = 10


def warn_of_lost_settings(lost: Mapping[str, Any]) -> None:
    """A fitted process is bound without these settings of its fit."""
    if lost:
        named = " and ".join(f"{key} {show(value)}" for key, value in lost.items())
        _warn(
            f"this process was fitted with the {named}, which `fit.process` does not carry, so "
            "its shocks will have the wrong size; give `fit.binding` in its place, or set "
            f"{' and '.join(lost)} beside the process"
        )


def warn_of_replaced_scale(driver: str, own: Any, new: Any) -> None:
    """An amendment's scale takes the place of the model's, and may have been meant to multiply."""
    if not own or own == 1 or not isinstance(new, float) or new in (0, own):
        return
    if isinstance(own, tuple):
        effect = "its differences between components are lost"
        fix = "a list of the model's values, each multiplied"
    elif _in_units_of(own, new):
        return
    else:
        effect, fix = f"the shocks become {new / own:.3g} times the model's", f"{new * own:g}"
    _warn(
        f"scale = {new:g} for {driver} replaces the model's own scale of {show(own)} and does not "
        f"multiply it, so {effect}; for {new:g} times the model's shocks, give {fix}"
    )


def _in_units_of(own: float, new: float) -> bool:
    """Whether ``new`` plainly allows for the model's change of units, as 200 does for 100."""
    units = abs(math.log(abs(own)))
    if new / own < 0 or units < math.log(_CHANGE_OF_UNITS):
        return False
    return abs(math.log(new / own)) < abs(math.log(abs(new))) and not math.isclose(new**2, abs(own))


def _warn(message: str) -> None:
    """Blame the caller's line, so that Python shows it once however often a model is resolved."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("sstf", "pydantic"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SstfWarning, stacklevel=level)
