"""A household as a user writes it down: checked, with its earnings files read."""

import datetime
import re
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from sstf.base.errors import InputError, unknown_name
from sstf.base.validated import Parameters, PlacedError, show
from sstf.readers.decoding import read_toml
from sstf.readers.earnings import read_earnings

HouseholdLike = Mapping[str, Any] | str | PathLike[str]

_WIDOWED = ("widow", "divorced widow", "disabled widow")
ROLES = (
    *("spouse", "divorced spouse", "caring spouse", "child", "student", "disabled child"),
    *_WIDOWED,
    *(f"{role}er" for role in _WIDOWED),
)
_YEARS = range(1800, 2501)


def _date(value: Any, pattern: str, example: str) -> str:
    written = value.isoformat()[:10] if isinstance(value, datetime.date) else value
    if isinstance(written, str) and (found := re.fullmatch(pattern, written.strip())):
        with suppress(ValueError):
            if (date := datetime.date(*(int(part or 1) for part in found.groups()))).year in _YEARS:
                return date.isoformat()
    raise ValueError(f"{show(written)} is not {example}")


def as_day(value: Any) -> str:
    """A day as the rules take it."""
    return _date(value, r"(\d{4})-(\d\d?)-(\d\d?)", "a date; write it as in 1960-03-15")


def as_month(value: Any) -> str:
    """A month as the rules take it. A day stands for its month."""
    return _date(value, r"(\d{4})-(\d\d?)(?:-(\d\d?))?", 'a month; write it as in "2025-01"')[:7]


def _as_role(value: Any) -> str:
    role = " ".join(str(value).lower().replace("_", " ").split())
    if role not in ROLES:
        raise ValueError(unknown_name("role", value, ROLES))
    return role


Day = Annotated[str, BeforeValidator(as_day)]
Month = Annotated[str, BeforeValidator(as_month)]
Dollars = Annotated[float, Field(le=1e12)]


class Person(Parameters):
    """What the worker and the relatives have in common."""

    born: Day
    earnings: dict[int, Dollars] = Field(default_factory=dict)
    works_until: int | None = Field(None, ge=1951, le=2300)
    stops_work: Month | None = None
    cared_for: tuple[Day, ...] = Field((), max_length=30)

    def _check(self) -> None:
        for year in self.earnings:
            if year not in _YEARS:
                raise PlacedError(("earnings",), f"{year} is not a year; write all four digits")
        if self.works_until and self.works_until < (self.last_worked or self.works_until + 1):
            problem = "should not be before the last year with earnings, of which there must be one"
            raise PlacedError(("works_until",), f"{self.works_until} {problem}")
        for born in self.cared_for:
            if born <= self.born:
                raise PlacedError(("cared_for",), f"{born} is before the parent's own birth")

    @property
    def last_worked(self) -> int | None:
        """The last year with earnings on the record."""
        return max((year for year, dollars in self.earnings.items() if dollars > 0), default=None)

    def for_rules(self, wages: Mapping[int, float]) -> dict[str, Any]:
        """The keys that the rules read, with the last earnings carried on by these wages."""
        earnings = dict(self.earnings)
        if self.works_until and (last := self.last_worked) and last in wages:
            later = (year for year in range(last + 1, self.works_until + 1) if year in wages)
            earnings |= {year: round(earnings[last] * wages[year] / wages[last]) for year in later}
        given = {key: value for key, value in self if key != "works_until"}
        return given | {"earnings": earnings}


class Worker(Person):
    """The person on whose record the family draws."""

    earnings: dict[int, Dollars]
    claims: Month | None = None
    disabled: Day | None = None
    recovered: Month | None = None
    died: Day | None = None


class Relative(Person):
    """Someone who claims on the worker's record."""

    role: Annotated[str, BeforeValidator(_as_role)]
    claims: Month
    claims_own: Month | None = None
    married_years: float | None = None


class Household(Parameters):
    """A worker and their family. docs/benefit.md describes each key."""

    worker: Worker
    family: tuple[Relative, ...] = Field((), max_length=30)
    other_income: float | None = Field(None, ge=0, le=1e12)

    @property
    def people(self) -> dict[str, Person]:
        """Everyone, by the name of their place."""
        return {"worker": self.worker} | {f"family[{i}]": one for i, one in enumerate(self.family)}

    @property
    def last_claim(self) -> str | None:
        """The month by which everyone has claimed."""
        months = [self.worker.claims, *(one.claims for one in self.family)]
        return max(filter(None, months), default=None)

    def for_rules(self, wages: Mapping[int, float]) -> dict[str, Any]:
        """As the rules take it."""
        worker, *family = (person.for_rules(wages) for person in self.people.values())
        return {"worker": worker, "family": family, "other_income": self.other_income}


def household_of(given: HouseholdLike) -> Household:
    """From a mapping or a TOML file. The files that a TOML file names are relative to it."""
    if not isinstance(given, str | PathLike):
        if not isinstance(given, Mapping):
            raise InputError(f"household: {show(given)} should be a TOML file's path, or a dict")
        return _from_table(given, Path())
    if Path(given).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xml"):
        raise InputError(
            f"{given}: this is an earnings record; give a TOML file with the table [worker], and "
            f'in it born, claims and earnings = "{Path(given).name}"'
        )
    try:
        return _from_table(read_toml(given), Path(given).parent)
    except PlacedError as error:
        raise InputError(f"{given}: {error}") from None


def _from_table(table: Mapping[str, Any], home: Path) -> Household:
    table = dict(table)
    if "worker" in table:
        table["worker"] = _with_earnings(table["worker"], home)
    if isinstance(table.get("family"), list | tuple):
        table["family"] = [_with_earnings(person, home) for person in table["family"]]
    return Household.from_table(table)


def _with_earnings(person: Any, home: Path) -> Any:
    if not (isinstance(person, Mapping) and isinstance(person.get("earnings"), str | PathLike)):
        return person
    record = read_earnings(path := home / Path(person["earnings"]).expanduser())
    if record.born and "born" in person:
        try:
            differs = as_day(person["born"]) != record.born
        except ValueError:
            differs = False  # the household's own check names a date that is none
        if differs:
            raise InputError(
                f"{path}: the statement is of someone born on {record.born}, not on "
                f"{person['born']}; correct born, or leave it out"
            )
    return ({"born": record.born} if record.born else {}) | {**person, "earnings": record.dollars}
