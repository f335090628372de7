"""A figure's numbers as text, and the table that `sstf validate` prints."""

import math
from collections.abc import Sequence

from sstf.results.text import paragraph, table
from sstf.validation.figure import Figure
from sstf.validation.report import Report

COLUMNS = ("Published", "Ours", "Difference", "Tolerance", "Result")
RESULTS = {True: "pass", False: "miss", None: ""}


def _own_digits(value: float) -> int | None:
    """The decimals with which a cited figure was printed; None for a computed one."""
    return next((digits for digits in range(7) if round(value, digits) == value), None)


def _digits(figure: Figure) -> int:
    """Three figures, or more to show the tolerance. Ours has no say, so the layout is stable."""
    size = abs(figure.published) if 0 < abs(figure.published) < math.inf else None
    digits = 2 - math.floor(math.log10(size)) if size else 2
    if size and size < 1:
        digits = max(min(digits, 3), digits - 1)
    if figure.tolerance:
        digits = max(digits, -math.floor(math.log10(figure.tolerance)))
    return max(digits, min(_own_digits(figure.published) or 0, 3))


def _number(value: float, digits: int, sign: str = "") -> str:
    if not math.isfinite(value):
        return "none" if value == math.inf else "not a number"
    # Years take no comma.
    return format(value, f"{sign}z{',' if abs(value) >= 10_000 else ''}.{digits}f")


def cells(figure: Figure) -> dict[str, str]:
    """The figure under each of `COLUMNS`."""
    digits, own = _digits(figure), _own_digits(figure.published)
    whole = own == 0 and abs(figure.published) >= 10
    printed = digits if own is None else 0 if whole else max(own, min(digits, 2))
    difference, tolerance = figure.ours - figure.published, figure.tolerance
    values = (
        _number(figure.published, printed),
        _number(figure.ours, digits),
        _number(difference, digits, "+") if math.isfinite(difference) else "",
        "" if tolerance is None else _number(tolerance, digits if tolerance else 0),
        RESULTS[figure.passed],
    )
    return dict(zip(COLUMNS, values, strict=True))


def counts(figures: Sequence[Figure]) -> list[int]:
    """How many figures pass, miss, and have no pass mark."""
    return [sum(figure.passed is result for figure in figures) for result in RESULTS]


def report_text(report: Report) -> str:
    """Each section as a table, with its sources and notes under it."""
    parts = []
    for section, figures in report.sections.items():
        remarks = list(dict.fromkeys(text for f in figures for text in (f.source, f.note) if text))
        rows = [[section, *COLUMNS, "See"]]
        for one in figures:
            see = ",".join(str(remarks.index(text) + 1) for text in (one.source, one.note) if text)
            rows.append([f"  {one.name}", *cells(one).values(), see])
        notes = (paragraph(f"  {number}. {text}") for number, text in enumerate(remarks, 1))
        parts.append("\n".join([table(rows), *notes]))
    total = "{} figures pass, {} miss, and {} have no pass mark.".format(*counts(report.figures))
    return "\n\n".join([*parts, paragraph(total, report.omission)])
