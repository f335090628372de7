"""Years, quarters and months, from the ways in which dates are written."""

import calendar
import re
from collections import Counter
from collections.abc import Callable, Sequence

from sstf.readers.names import year_of

_MONTHS = {
    name: number
    for number, full in enumerate(
        (
            *("january", "february", "march", "april", "may", "june", "july", "august"),
            *("september", "october", "november", "december"),
        ),
        start=1,
    )
    for name in (full, full[:3])
} | {"sept": 9}

_YEAR, _TIME = r"(?P<year>\d{4})", r"(?:[ T]\d\d?:\d\d[\d:.+Z-]*(?: ?[AP]M)?)?"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
        rf"{_YEAR}(?:[-/]|[- ]?M)(?P<month>\d\d?)",
        r"(?P<year>(?:18|19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<month>\d\d?)[-/]{_YEAR}",
        rf"{_YEAR}[- :]?Q(?P<quarter>[1-4])",
        rf"Q(?P<quarter>[1-4])[- /]?{_YEAR}",
        rf"{_YEAR}[- ](?P<name>[a-z]+)",
        rf"(?:(?P<day>\d\d?)[-/. ]+)?(?P<name>[a-z]+)[-/. ]+{_YEAR}",
        rf"(?P<name>[a-z]+)\.? (?P<day>\d\d?),? {_YEAR}",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_YEAR}{_TIME}",
    )
]

#: Words the error for the label at a position.
Refuse = Callable[[int, str], Exception]


def is_period(label: str) -> bool:
    """Whether a label is a date, a month, a quarter or a plausible year."""
    return bool(_fields(label)) or 1500 < (year_of(label) or 0) < 2500


def has_months(labels: Sequence[str]) -> bool:
    """Whether any label says more than its year."""
    return any(map(_fields, labels))


def month_of(label: str) -> int | None:
    """The month in 4, 04, M04, Apr or April."""
    number = re.fullmatch(r"m?(0?[1-9]|1[0-2])(?:\.0+)?", label, re.IGNORECASE)
    return int(number[1]) if number else _MONTHS.get(label.lower().rstrip("."))


def time_columns(labels: Sequence[str], refuse: Refuse) -> dict[str, list[int]]:
    """`year`, with `quarter` or `month` if the dates are more than one a year."""
    dates = [_fields(label) for label in labels]
    for position, date in enumerate(dates):
        if not date:
            raise refuse(position, "is not a date; write it like 2025-04-01, 2025-04 or 2025Q2")
    years = [date["year"] for date in dates]
    if len(set(zip(years, labels, strict=True))) == len(set(years)):
        return {"year": years}
    day, month = _day_and_month(dates, refuse)
    seen: dict[tuple[int, int], int] = {}
    months = []
    for position, date in enumerate(dates):
        number, on = date.get("month", date.get(month, 0)), date.get("day", date.get(day, 1))
        if not (1 <= number <= 12 and 1 <= on <= calendar.monthrange(date["year"], number)[1]):
            raise refuse(position, "is not in the calendar; correct it")
        if seen.setdefault((date["year"], number), on) != on:
            raise refuse(
                position, "is one of several dates a month; give monthly, quarterly or annual data"
            )
        months.append(number)
    # By the usual step, so that one mistyped date does not turn quarters into months.
    usual, count = Counter(number % 3 for number in months).most_common(1)[0]
    if 3 * count <= 2 * len(months):
        return {"year": years, "month": months}
    for position, number in enumerate(months):
        if number % 3 != usual:
            raise refuse(position, "is out of step with the other dates, which are quarterly")
    return {"year": years, "quarter": [(number + 2) // 3 for number in months]}


def _fields(label: str) -> dict[str, int]:
    """The numbers in a date, by name; none if it is not one."""
    found = next(filter(None, (form.fullmatch(label) for form in _FORMS)), None)
    texts = {key: text for key, text in found.groupdict().items() if text} if found else {}
    name = texts.pop("name", "").lower()
    fields = {key: int(text) for key, text in texts.items()}
    if name:
        return fields | {"month": _MONTHS[name]} if name in _MONTHS else {}
    if "quarter" in fields:
        fields["month"] = 3 * fields.pop("quarter") - 2
    return fields


def _day_and_month(dates: list[dict[str, int]], refuse: Refuse) -> tuple[str, str]:
    """Which is which in 01/04/2025: the day passes 12 somewhere, or it alone never changes."""
    first, second = ({date[key] for date in dates if key in date} for key in ("first", "second"))
    if not first or max(first) > 12:
        return "first", "second"
    if max(second) > 12 or len(second) == 1 < len(first):
        return "second", "first"
    if len(first) == 1:
        return "first", "second"
    position = next(n for n, date in enumerate(dates) if date.get("first") != date.get("second"))
    raise refuse(position, "may have its day or its month first; write dates like 2025-04-01")
