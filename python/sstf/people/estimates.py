"""The parameters of lives, as ``tools/people`` estimates them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from sstf.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Estimate:
    """A number or a table of them. Its last axes have ``knots``; an axis before them is the sex's.

    A table is linear between its knots, and level beyond the outer ones.
    """

    source: str
    values: Floats
    knots: Mapping[str, Floats] = field(default_factory=dict)

    def at(self, **points: ArrayLike) -> Floats:
        """The values on a grid, with points for any of the axes that have knots."""
        values = self.values
        for axis, (name, knots) in enumerate(self.knots.items(), -len(self.knots)):
            if name in points:
                place = np.interp(np.asarray(points.pop(name)), knots, np.arange(len(knots)))
                low = np.minimum(place.astype(np.intp), len(knots) - 2)
                along = (place - low).reshape(-1, *[1] * (-1 - axis))
                below, above = values.take(low, axis), values.take(low + 1, axis)
                values = below + along * (above - below)
        if points:
            raise KeyError(f"no knots for {', '.join(points)}")
        return values


Estimates = Mapping[str, Estimate]


def parse(text: str) -> Estimates:
    """From TOML with a table for each parameter: ``source``, ``values`` and each axis' knots."""
    return {
        name: Estimate(
            table.pop("source"),
            np.array(table.pop("values"), dtype=float),
            {axis: np.array(knots, dtype=float) for axis, knots in table.items()},
        )
        for name, table in tomllib.loads(text).items()
    }


@cache
def packaged() -> Estimates:
    """The estimates that come with the package."""
    return parse(files(__package__).joinpath("estimates.toml").read_text("utf-8"))
