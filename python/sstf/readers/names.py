"""Headings, years and ages, from the ways in which they are written."""

import re

from sstf.readers.numbers import RAISED, spelling

KEYS = ("year", "age")
_ALIASES = {"calendar_year": "year", "years": "year", "ages": "age"}
DATE_NAMES = ("date", "observation_date")  # stand in for `year` where there is none

_MARKED = re.compile(rf"[{RAISED}]+$")
_OPEN_AGE = re.compile(r"(\d+) ?(?:\+|-|(?:and|or|&) (?:over|older|under|less))", re.IGNORECASE)
_DATE = re.compile(
    r"(\d{4})([-/.])\d\d?\2\d\d?(?:[ T]00:00(?::00)?)?|\d\d?([-/.])(?:\d\d?|[A-Za-z]{3})\3(\d{4})"
)


def column_name(heading: str) -> str:
    """A heading in lower case, with underscores between its words and no footnote mark."""
    name = "_".join(_MARKED.sub("", heading[:1000]).lower().replace("\u200b", "").split())
    name = re.sub(r"^(\d+)[.,]0+$", r"\1", name)  # an age under a format with decimals
    return _ALIASES.get(name, name)


def year_of(label: str) -> int | None:
    """The year in 2026, 2026.0, 2,026, 2026p or a date, whichever way round day and month are."""
    if date := _DATE.fullmatch(label):
        return int(date[1] or date[4])
    readings, letters = _whole_readings(label)
    if readings and max(readings) > 1500:
        return max(readings)
    return min(readings) if readings and min(readings) >= 0 and not letters else None


def age_of(label: str) -> int | None:
    """The age in 65, 65.0 or an open group such as 100+ or 12-."""
    open_age = _OPEN_AGE.fullmatch(label)
    readings, letters = _whole_readings(open_age[1] if open_age else label)
    return min(readings) if readings and not letters else None


def open_end(label: str) -> str:
    """The side on which an age group is open: "+" for older, "-" for younger, else empty."""
    if not _OPEN_AGE.fullmatch(label):
        return ""
    return "-" if label.lower().endswith(("-", "under", "less")) else "+"


def is_date(label: str) -> bool:
    """Whether a label gives day and month as well as a year."""
    return bool(_DATE.fullmatch(label))


def _whole_readings(label: str) -> tuple[list[int], str]:
    found = spelling(label)
    if not found or found.percent:
        return [], ""
    values = found.values.values()
    return [int(v) for v in values if abs(v) < 10_000 and v == int(v)], found.letters
