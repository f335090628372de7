"""Draws `Figure.bare` as SVG.

Vega draws the same picture, and a test holds this one to it. But starting its JavaScript engine and
compiling some forty charts takes several times as long as the simulation that they show.

Only the marks and properties that figures use are known here. Any other is an error, never dropped.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from typing import Any

from sstf.report.figure import Figure, Spec
from sstf.report.scales import Scale

#: SVG's name for each of a mark's properties that all its rows share.
_ATTRIBUTES = {
    "fill": "fill",
    "color": "fill",
    "fillOpacity": "fill-opacity",
    "opacity": "opacity",
    "stroke": "stroke",
    "strokeWidth": "stroke-width",
    "strokeDash": "stroke-dasharray",
    "fontSize": "font-size",
    "fontWeight": "font-weight",
}
#: Those that place a text, or that follow from the rows.
_OTHERS = {"type", "aria", "tooltip", "orient", "align", "baseline", "dx", "dy", "limit"}
_CHANNELS = {"x", "x2", "y", "y2", "order", "text", "description"}
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
#: How far a text's baseline lies below its point, in font sizes.
_BASELINES = {"top": 0.79, "middle": 0.3, "bottom": -0.21}
_TICK = 5


def svg(figure: Figure, width: int) -> str:
    """The figure's plot at that width."""
    spec = figure.bare(width)
    padding, config, height = spec["padding"], spec["config"], spec["height"]
    plot = _Plot(
        spec["layer"],
        width - padding["left"] - padding["right"],
        height - padding["top"] - padding["bottom"],
        config,
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{config["font"]}">'
        f'<rect width="{width}" height="{height}" fill="{config["background"]}"/>'
        f'<g fill="none" transform="translate({padding["left"]},{padding["top"]})">'
        f"{''.join([*plot.axis('x'), *plot.axis('y'), *map(plot.layer, spec['layer'])])}</g></svg>"
    )


def _quoted(text: str) -> str:
    return escape(text).replace("\n", "&#xA;")


def _text(text: str, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x:.2f}" y="{y:.2f}" text-anchor="{anchor}">{escape(text)}</text>'


def _line(x: float, y: float, x2: float, y2: float) -> str:
    return f'<line x1="{x:.2f}" y1="{y:.2f}" x2="{x2:.2f}" y2="{y2:.2f}"/>'


def _shortened(text: str, ems: float) -> str:
    """The text, cut where a generous guess at its width runs out of room."""
    for index, letter in enumerate(text):
        wide = letter in "MWmw@%" or unicodedata.east_asian_width(letter) in "WF"
        ems -= 1 if wide else 0.75 if letter.isupper() else 0.35 if letter in " fijlt()-." else 0.6
        if ems < 0:
            return text[: max(index - 1, 0)] + "\N{HORIZONTAL ELLIPSIS}"
    return text


class _Plot:
    """The area inside the axes, whose top left corner is the origin."""

    def __init__(self, layers: Sequence[Spec], width: int, height: int, config: Spec) -> None:
        self.sizes, self.config = {"width": width, "height": height}, config
        self.scales: dict[str, Scale] = {}
        self.axes: dict[str, Spec | None] = {}
        for name, pixels in (("x", (0, width)), ("y", (height, 0))):
            channels = (one["encoding"].get(name, {}) for one in layers)
            own = next(channel for channel in channels if "scale" in channel)
            rows = (row for one in layers for row in one["data"]["values"])
            values = [
                v for row in rows for key in (name, f"{name}2") if (v := row.get(key)) is not None
            ]
            self.scales[name] = Scale.of(own["scale"], values, *pixels)
            self.axes[name] = own["axis"]

    def axis(self, name: str) -> Iterator[str]:
        """The grid, ticks, labels and title of the axis ``x`` or ``y``."""
        if not (own := self.axes[name]):
            return
        axis = {"grid": True} | self.config["axis"] | self.config[f"axis{name.upper()}"] | own
        (width, height), ticks = self.sizes.values(), self.scales[name].ticks(axis)
        # Half a pixel puts a thin line on one row of pixels.
        places, gap = [round(place) + 0.5 for place, _ in ticks], axis["labelPadding"]
        if name == "x":
            grid = [_line(x, 0.5, x, height + 0.5) for x in places]
            rules = [_line(x, height + 0.5, x, height + 0.5 + _TICK) for x in places]
            rules.append(_line(0.5, height + 0.5, width + 0.5, height + 0.5))
            labels = [_text(label, x, height + _TICK + gap + 9.5, "middle") for x, label in ticks]
            title = _text(axis["title"], width / 2, height + 36.5, "middle")
        else:
            grid, rules = [_line(0.5, y, width + 0.5, y) for y in places], []
            labels = [_text(label, 0.5 - gap, y + 4.5, "end") for y, label in ticks]
            title = _text(axis["title"], axis["titleX"], axis["titleY"] - 2.5, "start")
        told = f"{name.upper()}-axis: {axis['title']}, from {ticks[0][1]} to {ticks[-1][1]}"
        yield f'<g role="graphics-symbol" aria-roledescription="axis" aria-label="{_quoted(told)}">'
        if axis["grid"]:
            yield f'<g stroke="{axis["gridColor"]}" opacity="{axis.get("gridOpacity", 1)}">'
            yield from (*grid, "</g>")
        yield from (f'<g stroke="{axis["tickColor"]}">', *rules, "</g>")
        for part, texts in (("label", labels), ("title", [title])):
            yield f'<g class="role-axis-{part}" fill="{axis[f"{part}Color"]}" '
            yield from (f'font-size="{axis[f"{part}FontSize"]}">', *texts, "</g>")
        yield "</g>"

    def layer(self, layer: Spec) -> str:
        """One layer's marks."""
        kind = layer["mark"]["type"]
        mark = self.config.get(kind, {}) | layer["mark"]
        unknown = mark.keys() - _ATTRIBUTES.keys() - _OTHERS | layer["encoding"].keys() - _CHANNELS
        shapes = {"line": self._paths, "area": self._paths, "rect": self._rects}
        shapes |= {"rule": self._rules, "text": self._texts}
        if unknown or kind not in shapes:
            raise NotImplementedError(f"a report cannot draw a {kind} with {sorted(unknown)}")
        shared = "".join(
            f' {_ATTRIBUTES[key]}="{" ".join(map(str, v)) if isinstance(v, list) else v}"'
            for key, v in mark.items()
            if key in _ATTRIBUTES
        )
        hidden = "" if "description" in layer["encoding"] else ' aria-hidden="true"'
        marks = "".join(shapes[kind](self._placed(layer), mark))
        return f'<g class="mark-{kind} role-mark"{shared}{hidden}>{marks}</g>'

    def _placed(self, layer: Spec) -> list[Spec | None]:
        """The rows with their positions in pixels. One that lacks a value is None."""
        positions = {k: v for k, v in layer["encoding"].items() if k[0] in self.scales}
        fixed = {
            k: self.sizes.get(v["value"], v["value"]) for k, v in positions.items() if "value" in v
        }
        scales = [(key, self.scales[key[0]]) for key in positions if key not in fixed]
        return [
            None
            if None in row.values()
            else row | fixed | {key: scale(row[key]) for key, scale in scales}
            for row in layer["data"]["values"]
        ]

    def _box(self, row: dict[str, float]) -> tuple[float, float, float, float]:
        """Two corners. A row without a position in one direction spans the plot in it."""
        x, x2 = (row["x"], row.get("x2", row["x"])) if "x" in row else (0, self.sizes["width"])
        y, y2 = (row["y"], row.get("y2", row["y"])) if "y" in row else (0, self.sizes["height"])
        return x, y, x2, y2

    def _paths(self, rows: Sequence[Any], mark: Spec) -> Iterator[str]:
        area, pieces = mark["type"] == "area", []
        for _, piece in filter(lambda group: group[0], groupby(rows, bool)):
            boxes = [self._box(row) for row in piece]
            points = [box[:2] for box in boxes] + [box[2:] for box in reversed(boxes) if area]
            pieces.append("M" + "L".join(f"{x:.2f},{y:.2f}" for x, y in points) + "Z" * area)
        yield f'<path d="{"".join(pieces)}"/>'

    def _rects(self, rows: Sequence[Any], mark: Spec) -> Iterator[str]:
        for row in filter(None, rows):
            x, y, x2, y2 = self._box(row)
            told = row.get("description")
            label = f' role="graphics-symbol" aria-label="{_quoted(told)}"' if told else ""
            yield f'<path{label} d="M{x:.2f},{y:.2f}H{x2:.2f}V{y2:.2f}H{x:.2f}Z"/>'

    def _rules(self, rows: Sequence[Any], mark: Spec) -> Iterator[str]:
        return (_line(*self._box(row)) for row in filter(None, rows))

    def _texts(self, rows: Sequence[Any], mark: Spec) -> Iterator[str]:
        size = mark["fontSize"]
        down = mark.get("dy", 0) + round(size * _BASELINES[mark.get("baseline", "middle")])
        for row in filter(None, rows):
            text = row["text"]
            if "limit" in mark:
                room = self.sizes["width"] - int(mark["limit"]["expr"].removeprefix("width - "))
                text = _shortened(text, room / size)
            anchor = _ANCHORS[mark.get("align", "center")]
            yield _text(text, row["x"] + mark.get("dx", 0), row["y"] + down, anchor)
