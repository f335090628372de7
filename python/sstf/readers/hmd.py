"""Text files of the Human Mortality Database and the Human Fertility Database.

Only period files by single year and age are read. The last age is open, and a dot is null.
"""

import re
import warnings
from dataclasses import replace
from pathlib import Path

import polars as pl

from sstf.base.drivers import SEXES
from sstf.base.errors import InputError, SstfWarning
from sstf.readers.columns import Table
from sstf.readers.decoding import PathLike
from sstf.readers.grid import row_text
from sstf.readers.tidy import amounts, by_sex, open_period_table, sex_of, years_and_ages

# These four have the same headings, so the title alone tells them apart.
_QUANTITIES = {
    "death_rate": r"\bdeath rates\b",
    "deaths": r"\bdeaths\b",
    "exposure": r"\bexposures?\b",
    "population": r"\bpopulation size\b",
}
# A title names the country, and then what the figures are.
_TITLE = re.compile(
    r"(.*?)[\s,;\"]*\b(?:death rates|deaths|exposures?|population size|life tables?"
    r"|(?:period |age.specific )*fertility rates)\b",
    re.IGNORECASE,
)
_CODE_IN_NAME = re.compile(
    r"([A-Z]{3}[A-Z_]*)(?:\.(?:Mx|Deaths|Exposures|Population|[fm]ltper)|asfr)"
)
_UNITED_STATES = re.compile(r"(?:the)?(?:unitedstates(?:ofamerica)?|usa?)(?:totalpopulation)?")


def foreign_country(table: Table, path: PathLike) -> str | None:
    """The country that a file's codes, title or name give, unless it is the United States."""
    codes = set(table.labels(table.index("code"))) if "code" in table.names else set()
    if len(codes) > 1:
        return None  # the United States is read from among them
    titles = (_TITLE.match(row_text(row)) for row in table.grid.rows[: table.header])
    marks = [*titles, _CODE_IN_NAME.match(Path(path).name)]
    country = next(filter(None, [*(mark[1].strip('"# ') for mark in marks if mark), *codes]), None)
    if country and _UNITED_STATES.fullmatch(re.sub(r"[^a-z]", "", country.lower())):
        return None
    return country


def quantity_of(table: Table) -> str:
    """What a file with columns Female and Male holds."""
    found = [name for name, words in _QUANTITIES.items() if re.search(words, table.title.lower())]
    if len(found) != 1:
        raise InputError(
            f"{table.grid.source}: no title says what the figures are; keep the first line, which "
            "has one of 'Death rates', 'Deaths', 'Exposure to risk' and 'Population size'"
        )
    return found[0]


def read_hmd(path: PathLike) -> pl.DataFrame:
    """Mx_1x1, Deaths_1x1, Exposures_1x1 or Population: `year`, `sex`, `age` and one quantity.

    That is `death_rate` (central, per person-year), `deaths`, `exposure` (person-years) or
    `population` (persons on 1 January).
    """
    table = open_period_table(path)
    name = quantity_of(table)
    if name == "population":
        table = _after_border_changes(table)
    index = years_and_ages(table)
    return by_sex(index, {s: {name: amounts(table, table.index(s), gaps=True)} for s in SEXES})


def read_hmd_life_table(path: PathLike) -> pl.DataFrame:
    """fltper_1x1 or mltper_1x1: `year`, `sex`, `age`, `q` and `life_expectancy`."""
    table = open_period_table(path)
    if re.search(r"\btotal\b|both sexes", table.title.lower()):
        raise InputError(f"{path}: this life table is for both sexes; give fltper and mltper")
    sex = sex_of(table, path)
    index = years_and_ages(table)
    columns = {
        "q": amounts(table, table.index("qx"), at_most=1, gaps=True),
        "life_expectancy": amounts(table, table.index("ex"), at_most=150, gaps=True),
    }
    return by_sex(index, {sex: columns})


def read_hfd(path: PathLike) -> pl.DataFrame:
    """asfrRR: `year`, `age`, `births_per_1000`. Of several countries, the United States."""
    table = open_period_table(path)
    codes = table.labels(table.index("code")) if "code" in table.names else []
    if len(set(codes)) > 1:
        own = [row for row, code in zip(table.body, codes, strict=True) if code.upper() == "USA"]
        if not own:
            raise InputError(f"{path}: it holds several countries, but not USA; keep one of them")
        table = replace(table, body=own)
    index = years_and_ages(table)
    rates = amounts(table, table.index("asfr"), at_most=1, gaps=True)
    return index.with_columns(births_per_1000=1000 * rates).sort("year", "age")


def _after_border_changes(table: Table) -> Table:
    """A year of changed territory stands twice: as 1959- before the change and 1959+ after."""
    rows = list(zip(table.body, table.labels(table.index("year")), strict=True))
    changed = {year[:-1] for _, year in rows if year.endswith("+")}
    if not changed:
        return table
    warnings.warn(
        f"{table.grid.source}: the territory changed in {', '.join(sorted(changed))}; "
        "the population after the change is used",
        SstfWarning,
        stacklevel=3,
    )
    before = {f"{year}-" for year in changed}
    for row, year in rows:
        table.grid.rows[row][table.index("year")] = year.removesuffix("+")
    return replace(table, body=[row for row, year in rows if year not in before])
