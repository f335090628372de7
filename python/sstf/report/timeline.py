"""Lines and bands over the years: the one form behind fans, sample paths and overlays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sstf.base.arrays import Floats
from sstf.report.figure import GREY, ORANGE, Figure, Pen, Spec, axis, layer, targets, zero_line
from sstf.report.words import digits_for, number


@dataclass
class Timeline:
    """Collects what is drawn over some years, in the order of drawing. NaN leaves a gap."""

    years: Sequence[float]
    unit: str
    _layers: list[Spec] = field(default_factory=list)
    _key: list[Pen] = field(default_factory=list)
    _told: dict[str, list[Floats]] = field(default_factory=dict)
    _drawn: list[Floats] = field(default_factory=list)

    def line(self, pen: Pen, values: ArrayLike, *, keyed: bool = True) -> None:
        """Draw a line."""
        self._layers.append(layer("line", self._rows(pen, keyed, y=values), style=pen.stroke))

    def band(self, pen: Pen, low: ArrayLike, high: ArrayLike, *, opacity: float = 1.0) -> None:
        """Draw a band. One that can be seen through goes by the key of its line."""
        rows = self._rows(pen, opacity == 1, y=low, y2=high)
        self._layers.append(layer("area", rows, style={"fill": pen.colour, "opacity": opacity}))

    def _rows(self, pen: Pen, keyed: bool, **channels: ArrayLike) -> list[Spec]:
        columns = [np.asarray(values, dtype=np.float64) for values in channels.values()]
        self._drawn += columns
        self._told[pen.label] = columns
        self._key += [pen] * keyed
        points = list(zip(self.years, *columns, strict=True))
        if len(points) == 1:  # a line through one point would be invisible
            points = [(points[0][0] + side, *points[0][1:]) for side in (-0.5, 0.5)]
        return [dict(zip(("x", *channels), point, strict=True)) for point in points]

    @property
    def extent(self) -> tuple[float, float]:
        """The lowest and the highest value so far."""
        return float(np.nanmin(self._drawn)), float(np.nanmax(self._drawn))

    def figure(
        self,
        title: str,
        notes: Sequence[str],
        basis: str,
        *,
        scale: Spec | None = None,
        below_zero: str = "",
        show: Callable[[float], str] | None = None,
        time: str = "Year",
    ) -> Figure:
        """Finish. ``below_zero`` says what negative values are, and ``show`` words a value."""
        (low, high), first, last = self.extent, self.years[0], self.years[-1]
        if scale is None and high - low <= 1e-6 * max(abs(high), 1):
            scale = {"domain": [round(low, 6) - 1, round(high, 6) + 1]}
        marks = [zero_line("y")] if low < -1e-6 < high else []
        ground = []
        if below_zero and low < -1e-6:
            ground = [
                layer("rect", [{"y": 0}], style={"fill": ORANGE, "opacity": 0.09}, y2="height")
            ]
            style = {"align": "left", "baseline": "bottom", "dx": 6, "dy": -6, "color": GREY}
            row = {"text": below_zero}
            marks.append(layer("text", [row], style=style, x=0, y="height"))
        half = (self.years[1] - first) / 2 if last > first else 0.5
        domain = [first, last] if last > first else [first - half, last + half]
        strips = [
            {"x": max(year - half, domain[0]), "x2": min(year + half, domain[1]), "tip": tip}
            for year, tip in zip(self.years, self._tips(show), strict=True)
        ]
        ticks = {"values": list(self.years)} if last - first < 4 else {"tickMinStep": 1}
        return Figure(
            title,
            axis(time, scale={"domain": domain, "nice": False}, format="d", **ticks),
            axis(self.unit, scale={"nice": 6, **(scale or {})}),
            [*ground, *self._layers, *marks, targets(strips)],
            self._key,
            notes,
            basis,
        )

    def _tips(self, show: Callable[[float], str] | None) -> list[tuple[str, dict[str, str]]]:
        digits = digits_for(self.extent)
        word = show or (lambda value: number(value, digits))
        return [
            (
                f"{year:g}" if show else f"{year:g}, {self.unit}",
                {
                    label: " to ".join(word(float(column[row])) for column in columns)
                    for label, columns in self._told.items()
                    if not np.isnan(columns[0][row])
                },
            )
            for row, year in enumerate(self.years)
        ]
