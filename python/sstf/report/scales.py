"""From a figure's numbers to pixels and ticks. Ends and ticks fall where Vega puts them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sstf.report.figure import Spec
from sstf.report.words import MINUS, number

#: The Vega expressions that an axis may have for its labels.
_LABELS = {"abs(datum.value)": lambda value: f"{abs(value):g}"}


def _step(span: float, count: int) -> float:
    """1, 2 or 5 times a power of ten, whichever cuts the span most nearly into so many parts."""
    power = 10.0 ** math.floor(math.log10(span / count))
    # Each bound is the geometric mean of two neighbouring choices.
    bounds = ((1, 2**0.5), (2, 10**0.5), (5, 50**0.5), (10, math.inf))
    return power * next(size for size, bound in bounds if span / count / power < bound)


def _in_steps(value: float, step: float) -> float:
    return round(value / step, 9)  # or 0.3 would fall short of three tenths


def _widened(low: float, high: float, count: int) -> tuple[float, float]:
    """The ends moved out to whole steps. That can lengthen the step, and so move them again."""
    step = 0.0
    for _ in range(10):
        if step == (step := _step(high - low, count)):
            break
        low, high = math.floor(_in_steps(low, step)) * step, math.ceil(_in_steps(high, step)) * step
    return low, high


@dataclass(frozen=True)
class Scale:
    """Maps the values ``first`` and ``last`` to the pixels ``start`` and ``end``."""

    first: float
    last: float
    start: float
    end: float

    @classmethod
    def of(cls, options: Spec, values: Sequence[float], start: float, end: float) -> Self:
        """From Vega-Lite's ``domain``, ``zero``, ``padding`` and ``nice``."""
        if unknown := options.keys() - {"domain", "zero", "padding", "nice"}:
            raise NotImplementedError(f"a report's scale cannot have {sorted(unknown)}")
        first, last = options.get("domain") or (min(values), max(values))
        if options.get("zero"):
            first, last = min(first, 0), max(last, 0)
        padding = options.get("padding", 0)
        margin = (last - first) * padding / (abs(end - start) - 2 * padding)
        first, last = first - margin, last + margin
        if (nice := options.get("nice", "domain" not in options)) and first < last:
            first, last = _widened(first, last, 10 if nice is True else nice)
        return cls(first, last, start, end)

    def __call__(self, value: float) -> float:
        share = (value - self.first) / (self.last - self.first) if self.last != self.first else 0.5
        return self.start + share * (self.end - self.start)

    def ticks(self, axis: Spec) -> list[tuple[float, str]]:
        """The pixel and the label of each tick of a Vega-Lite axis."""
        low, high = sorted((self.first, self.last))
        if low == high:
            return [(self(low), f"{low:,g}".replace("-", MINUS))]
        step = max(_step(high - low, axis["tickCount"]), axis.get("tickMinStep", 0))
        whole = range(math.ceil(_in_steps(low, step)), math.floor(_in_steps(high, step)) + 1)
        values = axis.get("values") or [index * step for index in whole]
        digits = max(-math.floor(round(math.log10(step), 9)), 0)

        def label(value: float) -> str:
            if "labelExpr" in axis:
                return _LABELS[axis["labelExpr"]](value)
            if "format" in axis:
                return format(round(value), axis["format"]).replace("-", MINUS)
            return number(value, digits)

        return [(self(value), label(value)) for value in values]
