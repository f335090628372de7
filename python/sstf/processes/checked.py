"""Calls into a plugin's code, with its answers checked before they reach the engine."""

from collections.abc import Callable

import numpy as np

from sstf.base.arrays import Floats
from sstf.processes.base import Process, blame


def checked_simulate(process: Process, shocks: Floats) -> Floats:
    """`Process.simulate` as a finite C-ordered array [paths, steps, dimension]."""
    shape = (*shocks.shape[:2], process.dimension)
    return _checked(process, "simulate", lambda: process.simulate(shocks), shape)


def checked_central_path(process: Process, steps: int) -> Floats:
    """`Process.central_path` as a finite C-ordered array [steps, dimension]."""
    shape = (steps, process.dimension)
    return _checked(process, "central_path", lambda: process.central_path(steps), shape)


def _checked(
    process: Process, method: str, call: Callable[[], Floats], shape: tuple[int, ...]
) -> Floats:
    try:
        answer: object = call()
    except Exception as error:
        raise blame(process, f"raised {type(error).__name__} in {method}: {error}") from error
    if not isinstance(answer, np.ndarray) or answer.dtype.kind not in "fiu":
        found = answer.dtype if isinstance(answer, np.ndarray) else type(answer).__name__
        raise blame(process, f"returned {found} from {method}, not an array of real numbers")
    if answer.shape != shape:
        axes = ", ".join(("paths", "steps", "dimension")[-len(shape) :])
        raise blame(process, f"returned shape {answer.shape} from {method}, not {shape} ({axes})")
    floats = answer.astype(np.float64, copy=False)
    # Only a subclass can be masked, and numpy.ma is slow to load.
    plain = floats if type(floats) is np.ndarray else np.ma.filled(floats, np.nan)
    values = np.ascontiguousarray(plain)
    if not np.isfinite(values).all():
        where = tuple(np.argwhere(~np.isfinite(values))[0])
        found = "NaN" if np.isnan(values[where]) else "infinity"
        raise blame(process, f"returned {found} from {method}, in step {where[-2] + 1}")
    return values
