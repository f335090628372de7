"""Tell from its content which agency file a file is."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from sstf.base.errors import InputError
from sstf.readers import cbo, hmd, ssa
from sstf.readers.columns import Table
from sstf.readers.decoding import PathLike
from sstf.readers.files import Opened, read_grids
from sstf.readers.tidy import open_period_table
from sstf.readers.trustees import find_sheets

# Each kind of plain table, by the columns that give it away.
_KINDS: dict[str, tuple[set[str], Callable[[PathLike], pl.DataFrame]]] = {
    "ssa_population": ({"m_tot", "f_tot"}, ssa.read_population),
    "ssa_life_table": ({"q(x)"}, ssa.read_life_table),
    "ssa_death_probabilities": ({"year", "0", "1", "2"}, ssa.read_death_probabilities),
    "cbo_fertility": ({cbo.BIRTHS}, cbo.read_cbo_fertility),
    "cbo_migration": ({"migration_flow"}, cbo.read_cbo_migration),
    "cbo_mortality": ({cbo.DEATHS}, cbo.read_cbo_mortality),
    "cbo_population": ({"marital_status", "number_of_people"}, cbo.read_cbo_population),
    "hmd_life_table": ({"mx", "qx"}, hmd.read_hmd_life_table),
    "hmd": ({"year", "age", "female", "male"}, hmd.read_hmd),
    "hfd_fertility": ({"asfr"}, hmd.read_hfd),
}
#: The kinds that give the same thing, in order of preference.
DEATH_RATES = (
    "ssa_death_probabilities",
    "ssa_life_table",
    "cbo_mortality",
    "hmd_life_table",
    "hmd_death_rate",
)
BIRTH_RATES = ("cbo_fertility", "hfd_fertility")
POPULATIONS = ("ssa_population", "cbo_population", "hmd_population")
_WANTED = (
    "give the Trustees' single-year tables, SSA's population, death-probability or life-table "
    "files, CBO's files of the Social Security area's population, mortality, fertility or "
    "migration, or Human Mortality or Fertility Database files"
)
_REPORTS = {r"(?<![a-z])tr(\d{4})(?!\d)", r"(\d{4}) (?:oasdi )?trustees\W? report"}
_MONTHS = {"july": r"popjul|\bjuly\b", "december": r"popdec|\bdecember\b"}
_ALTERNATIVES = {
    "low-cost": r"alt1|\blow.cost",
    "intermediate": r"alt2|\bintermediate",
    "high-cost": r"alt3|\bhigh.cost",
}


@dataclass(frozen=True)
class Recognised:
    """A file's kind, with what its title or its name says of it; None where neither does.

    The kinds are trustees, ssa_population, ssa_death_probabilities, ssa_life_table, cbo_fertility,
    cbo_migration, cbo_mortality, cbo_population, hmd_population, hmd_death_rate, hmd_deaths,
    hmd_exposure, hmd_life_table and hfd_fertility.
    """

    path: PathLike
    kind: str
    report_year: int | None = None
    alternative: str | None = None
    month: str | None = None  # of a population: january, july or december
    country: str | None = None  # if it is not the United States

    def around_new_year(self, year: int) -> list[int]:
        """The years of a population whose mean is that at the start of ``year``."""
        if self.month is None:
            raise InputError(
                f"{self.path}: neither its name nor its title says whether it counts people in "
                "July or in December; name it SSPopJul... or SSPopDec..., or put the month above "
                "the headings"
            )
        return {"december": [year - 1], "july": [year - 1, year], "january": [year]}[self.month]

    def read(self) -> pl.DataFrame:
        """The file's rows. A Trustees' file holds many tables, and goes to `read_trustees`."""
        return _KINDS.get(self.kind, _KINDS["hmd"])[1](self.path)


def recognise(path: PathLike) -> Recognised:
    """The kind of a file, or an `InputError` that says what it holds instead."""
    grids = read_grids(path)
    for _, sheet in find_sheets(grids):
        return Recognised(path, "trustees", sheet.report_year)
    if len(grids) > 1 and sum(grid.has_numbers() for grid in grids) > 1:
        raise InputError(
            f"{path}: it holds several tables, and none has the title of a Trustees' table; "
            f"{_WANTED}, each by itself"
        )
    table = open_period_table(path if isinstance(path, Opened) else Opened(path, grids))
    names = set(table.names)
    kind = next((kind for kind, (needed, _) in _KINDS.items() if needed <= names), None)
    if kind is None:
        raise InputError(
            f"{table.grid.where(table.header)}: no known file has the headings "
            f"{', '.join(filter(None, table.names[:8]))}; {_WANTED}"
        )
    if kind == "hmd":
        kind = f"hmd_{hmd.quantity_of(table)}"
    if kind.startswith("ssa"):
        return _describe_ssa(path, kind, table)
    month = "january" if kind.endswith("population") else None
    country = None if kind.startswith("cbo") else hmd.foreign_country(table, path)
    return Recognised(path, kind, month=month, country=country)


def _describe_ssa(path: PathLike, kind: str, table: Table) -> Recognised:
    text = f"{table.title} {Path(path).name}".lower()

    def stated(found: set[str]) -> str | None:
        if len(found) > 1:
            raise InputError(
                f"{path}: its name and title say {' and '.join(sorted(found))}; correct one of them"
            )
        return found.pop() if found else None

    def matching(patterns: dict[str, str]) -> str | None:
        return stated({name for name, pattern in patterns.items() if re.search(pattern, text)})

    year = stated({year for pattern in _REPORTS for year in re.findall(pattern, text)})
    month = matching(_MONTHS) if kind == "ssa_population" else None
    return Recognised(path, kind, int(year) if year else None, matching(_ALTERNATIVES), month)
