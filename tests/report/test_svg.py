"""The report's own SVG, held to what Vega draws from the same specification."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import vl_convert

import sstf
from sstf.report import fans
from sstf.report.contents import contents
from sstf.report.figure import NARROW, WIDE, layer
from sstf.report.svg import svg
from sstf.report.timeline import Timeline

pytestmark = pytest.mark.slow

NUMBER = r"-?[\d.]+(?:e-?\d+)?"


def numbers(text):
    return [float(one) for one in re.findall(NUMBER, text)]


def points(path):
    """The corners of a path of straight lines."""
    found, (x, y) = [], (0, 0)
    for command, given in re.findall(r"([MLHVhv])([^MLHVhvZ]*)", path):
        first, *rest = numbers(given)
        moves = {"H": (first, y), "V": (x, first), "h": (x + first, y), "v": (x, y + first)}
        x, y = moves.get(command) or (first, rest[0])
        found.append((x, y))
    return found


def drawn(element, origin=(0, 0), inherited=None):
    """Each visible thing: what it says, its paint, and its points on the page."""
    own = (inherited or {}) | element.attrib
    origin = np.add(origin, numbers(element.get("transform", "0,0")))
    kind = element.tag.rpartition("}")[2]

    def at(*keys):
        return [float(element.get(key, 0)) for key in keys]

    paint = (own.get("fill"), own.get("stroke"), numbers(own.get("stroke-dasharray", "")))
    if kind == "text":
        yield (element.text, own["text-anchor"]), paint, origin + np.array([at("x", "y")])
    elif kind == "line":
        yield "line", paint, np.sort(origin + np.array([at("x1", "y1"), at("x2", "y2")]), axis=0)
    elif kind == "path" and element.get("class") not in ("background", "foreground"):
        corners = np.sort(origin + np.array(points(element.get("d"))), axis=0)
        yield element.get("aria-label", "path"), paint, corners
    for child in element:
        yield from drawn(child, origin, own)


def assert_as_vega(figure, width):
    theirs = vl_convert.vegalite_to_svg(figure.bare(width), allowed_base_urls=[])
    ours, theirs = (
        list(drawn(ElementTree.fromstring(one))) for one in (svg(figure, width), theirs)
    )
    assert len(ours) == len(theirs) > 10, figure.title
    for said, paint, corners in theirs:
        alike = (c for *look, c in ours if look == [said, paint] and c.shape == corners.shape)
        assert any(np.abs(one - corners).max() < 1.1 for one in alike), (
            figure.title,
            said,
            corners,
        )


def test_every_figure_of_a_report_is_drawn_as_vega_draws_it():
    found = contents(sstf.simulate(paths=500, horizon=12, reform={"cola_change": {2027: -0.5}}))
    figures = [figure for section in found["sections"] for figure in section.figures]
    assert len(figures) == 16
    for index, figure in enumerate([*figures, found["drivers"][0]]):
        assert_as_vega(figure, (WIDE, NARROW)[index % 2])


@pytest.mark.parametrize(
    "values", [[1, 2, np.nan, 4, 3], [7.5], [0.0012, 0.0019, 0.0031], [-3e6, 1e5], [0.3] * 6]
)
def test_gaps_single_years_and_extreme_sizes_too(values):
    timeline = Timeline(range(2026, 2026 + len(values)), "units")
    timeline.line(fans.MEDIAN, values)
    assert_as_vega(timeline.figure("", [], ""), NARROW)


@pytest.mark.parametrize(("mark", "style"), [("point", {}), ("line", {"interpolate": "step"})])
def test_what_cannot_be_drawn_is_refused(run, mark, style):
    figure = fans.fan(run, "cost_rate")
    layers = [*figure.layers, layer(mark, [{"x": 2030, "y": 15}], style=style)]
    with pytest.raises(NotImplementedError, match=mark):
        svg(replace(figure, layers=layers), WIDE)
