"""A figure's numbers as text, and the table that `sstf validate` prints."""

import math
from collections.abc import Sequence

from sstf.results.printing import paragraph, table
from sstf.validation.figure import Figure, Kind
from sstf.validation.report import Report

NUMBERS = ("Published", "Derived", "Ours", "Difference", "Tolerance")
COLUMNS = (*NUMBERS, "Result", "Kind")
RESULTS = {True: "pass", False: "miss", None: ""}
DERIVED = 'A value under "Derived" is one that we worked out; its source does not print it.'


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
    reference = "" if math.isnan(figure.published) else _number(figure.published, printed)
    values = (
        *(("", reference) if figure.derived else (reference, "")),
        _number(figure.ours, digits),
        _number(difference, digits, "+") if math.isfinite(difference) else "",
        "" if tolerance is None else _number(tolerance, digits if tolerance else 0),
        RESULTS[figure.passed],
        "" if figure.kind is Kind.NO_MARK else figure.kind.value,
    )
    return dict(zip(COLUMNS, values, strict=True))


def tally(figures: Sequence[Figure], kind: Kind) -> str:
    """How many figures of a kind pass, as "3 of 4"; their number, if it has no pass mark."""
    results = [figure.passed for figure in figures if figure.kind is kind]
    if not results:
        return ""
    return str(len(results)) if kind is Kind.NO_MARK else f"{results.count(True)} of {len(results)}"


def _summary_text(report: Report) -> str:
    """A line for each kind. There is no total, as passes of different kinds do not add up."""
    lines = []
    for kind in Kind:
        if count := tally(report.figures, kind):
            verb = "" if kind is Kind.NO_MARK else " pass"
            lines.append(paragraph(f"{kind.capitalize()}: {count}{verb} ({kind.meaning})."))
    return "\n".join(lines)


def report_text(report: Report) -> str:
    """Each section as a table, with its sources and notes under it."""
    parts = []
    for section, figures in report.sections.items():
        remarks = list(dict.fromkeys(text for f in figures for text in (f.source, f.note) if text))
        texts = [cells(one) for one in figures]
        used = [column for column in COLUMNS if any(text[column] for text in texts)]
        rows = [[section, *used, "See"]]
        for one, row in zip(figures, texts, strict=True):
            see = ",".join(str(remarks.index(text) + 1) for text in (one.source, one.note) if text)
            rows.append([f"  {one.name}", *(row[column] for column in used), see])
        notes = (paragraph(f"  {number}. {text}") for number, text in enumerate(remarks, 1))
        parts.append("\n".join([table(rows), *notes]))
    return "\n\n".join([*parts, _summary_text(report), paragraph(DERIVED, report.omission)])
