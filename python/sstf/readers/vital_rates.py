"""Death or birth rates by year and age, from an agency's file, for Lee's models."""

import re
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.readers import cbo
from sstf.readers.columns import Table
from sstf.readers.decoding import PathLike
from sstf.readers.demographic import births_per_woman, death_rates
from sstf.readers.files import Opened, choose_grid, read_grids
from sstf.readers.grid import Grid, row_text, text_of
from sstf.readers.headings import find_table
from sstf.readers.names import column_name
from sstf.readers.recognise import BIRTH_RATES, DEATH_RATES, recognise
from sstf.readers.tidy import amounts, by_sex, open_period_table, sexes_named, years_and_ages

TOTAL = "total"
_HEADINGS = (
    {"age", "female", "male"},
    {"age", "mx"},
    *({name} for name in ("q(x)", "asfr", "m_tot", "number_of_people", cbo.BIRTHS, cbo.DEATHS)),
)
_SSA_BY_AGE = re.compile(r"deathprobs|death probabilities|probabilities of death", re.IGNORECASE)


@dataclass(frozen=True)
class VitalRates:
    """``rows`` are `year`, `sex`, `age` and `rate`: deaths per person-year or births per woman.

    The sex is "total" for both together, and for a life table that does not tell it.
    """

    source: str
    rows: pl.DataFrame
    births: bool = False


def read_vital_rates(
    path: PathLike,
    columns: tuple[str, ...] = (),
    sheet: str | None = None,
    decimal: str | None = None,
) -> VitalRates | None:
    """None for a plain table, with a column for each age. ``columns`` are those asked for."""
    grid = choose_grid(read_grids(path), path, sheet)
    if not _is_agency_file(grid, path, set(map(column_name, columns))):
        return None
    opened = Opened(path, [grid], find_table(grid, decimal))
    table = open_period_table(opened)
    if "mx" in table.names:
        named = sexes_named(table, path)
        sex = named.pop() if len(named) == 1 else TOTAL
        return VitalRates(str(path), _column(table, "mx", sex))
    file = recognise(opened)
    if file.kind in BIRTH_RATES:
        rows = births_per_woman(file.read()).with_columns(sex=pl.lit("female"))
        return VitalRates(str(path), rows, births=True)
    if file.kind not in DEATH_RATES:
        raise InputError(
            f"{path}: this file holds counts ({file.kind}), not rates; give death or birth rates, "
            "such as Mx_1x1, a period life table or asfrRR"
        )
    rows = death_rates(file.read())
    if TOTAL in table.names:
        rows = pl.concat([rows, _column(table, TOTAL, TOTAL)])
    return VitalRates(str(path), rows)


def _column(table: Table, name: str, sex: str) -> pl.DataFrame:
    rates = amounts(table, table.index(name), gaps=True)
    return by_sex(years_and_ages(table), {sex: {"rate": rates}})


def _is_agency_file(grid: Grid, path: PathLike, asked: set[str]) -> bool:
    for index, row in enumerate(grid.rows[:40]):
        names = {column_name(text_of(cell)) for cell in row}
        if any(headings <= names for headings in _HEADINGS):
            return True
        if {"year", "0", "1", "2"} <= names:
            # SSA's death probabilities are laid out as anybody's rates by age are.
            marks = " ".join([Path(path).name, *map(row_text, grid.rows[:index])])
            return asked <= set(SEXES) and bool(asked or _SSA_BY_AGE.search(marks))
    return False
