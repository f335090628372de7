"""Population, marital status, ages of mothers and ages of migrants, from demographic files."""

import numpy as np
import polars as pl

from sstf.base.ages import AGES, CHILDBEARING, OPEN_AGE, close_counts
from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.baseline.baseline import Baseline
from sstf.baseline.schema import YEAR_AGE_COLUMNS
from sstf.calibration.importing.origins import Origins
from sstf.calibration.importing.start import with_population
from sstf.calibration.importing.supplied import Source, Supplied, best
from sstf.readers.by_age import read_by_age
from sstf.readers.recognise import BIRTH_RATES, POPULATIONS

#: A file that ends longer ago than this says little about the first year.
OLDEST_DATA = 10
#: Counts of the United States differ by about 2% with the area covered.
_SAME_COUNTRY = 0.1
_PATTERN_STEP = 5
_MIGRANTS = {
    "legal_immigrants": ("immigration", ["lpr"]),
    "legal_emigrants": ("emigration", ["lpr"]),
    "other_arrivals": ("immigration", ["nonimmigrant", "other"]),
}


def latest_year(source: Source, wanted: int) -> int:
    """The year of a file that stands in for ``wanted``: that one, or the nearest before it."""
    year = max((year for year in source.years if year <= wanted), default=0)
    if year < wanted - OLDEST_DATA:
        raise InputError(
            f"{source.file.path} covers {source.span}, but a projection from {wanted + 1} needs a "
            f"year from {wanted - OLDEST_DATA} to {wanted}; give another file, or leave it out"
        )
    return year


def check_ages(source: Source) -> None:
    """Refuse a file that does not reach from birth to the engine's open age."""
    ages = source.rows["age"].to_numpy()
    if ages.min() > 0 or ages.max() < OPEN_AGE:
        raise InputError(
            f"{source.file.path} runs from age {ages.min()} to {ages.max()}; give every age from 0 "
            f"to at least {OPEN_AGE}"
        )


def _counts(source: Source, column: str, years: list[int]) -> Floats:
    """Persons [year, sex, age]."""
    rows = source.rows.filter(pl.col("year").is_in(years)).select("year", "sex", "age", column)
    given = read_by_age(rows, f"{source.file.path}: {column}")
    given.refuse(np.isnan(given.values), "give it a value")
    return close_counts(given.values)


def import_population(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    """Take the starting population as it is in the file."""
    first, sources = supplied.first_year, supplied.of_kind(*POPULATIONS)
    if not sources:
        return baseline
    for source in sources:
        check_ages(source)
        needed = source.file.around_new_year(first)
        if not set(needed) <= set(source.years):
            raise InputError(
                f"{source.file.path} covers {source.span}, but a projection from {first} starts "
                f"from {str(source.file.month).title()} {' and '.join(map(str, needed))}; give a "
                "file that has it, or leave this one out"
            )
    source = best(
        sources,
        lambda s: (
            -POPULATIONS.index(s.file.kind),
            s.file.report_year or 0,
            s.file.month != "july",
        ),
        "the starting population",
    )
    years = source.file.around_new_year(first)
    people = _counts(source, "population", years).mean(axis=0) / 1000
    expected = baseline.by_age("population").sum()
    if abs(people.sum() / expected - 1) > _SAME_COUNTRY:
        raise InputError(
            f"{source.file.path} counts {people.sum() * 1000:,.0f} persons in {source.country}, "
            f"but the funds and beneficiaries are those of {expected * 1000:,.0f}; give the "
            "United States, in persons. For another country use sstf.project_population"
        )
    when = f"{str(source.file.month).title()} {' and '.join(map(str, years))}"
    origins.take("starting_population", [source], when)
    if source.file.kind == "cbo_population":
        origins.notes.append(f"{source.name} gives no date, and is taken to be of 1 January.")
    if (report := source.file.report_year) and report < first:
        origins.notes.append(
            f"{source.name} is of the {report} report, so its starting population is a projection: "
            f"{people.sum() / 1000:.1f} million, in place of {expected / 1000:.1f} million."
        )
    return with_population(baseline, people)


def import_marital_status(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    """Take the married and widowed shares from the file that reaches furthest."""
    if not (sources := supplied.of_kind("ssa_population", "cbo_population")):
        return baseline
    source = best(
        sources,
        lambda s: (
            s.years[-1],
            -POPULATIONS.index(s.file.kind),
            s.file.report_year or 0,
            s.file.month != "july",
        ),
        "marital status",
    )
    years = _pattern_years(source, source.file.around_new_year(supplied.first_year)[0])
    people = np.maximum(_counts(source, "population", years), 1)
    shares = {
        f"{status}_{sex}": (_counts(source, status, years) / people)[:, index]
        for status in ("married", "widowed")
        for index, sex in enumerate(SEXES)
    }
    origins.take("marital_status", [source], _until(years))
    return _spliced(baseline, years, shares)


def import_fertility(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    """Take the ages of mothers. The number of children a woman is an assumption, and stays."""
    if not (sources := supplied.of_kind(*BIRTH_RATES)):
        return baseline
    source = best(sources, lambda s: (s.years[-1],), "birth rates")
    # CBO's projection may start in the baseline's first year.
    start = max(supplied.first_year - 1, min(source.years[0], supplied.first_year))
    years, rows = _pattern_years(source, start), source.rows
    if "place_of_birth" in rows.columns:
        rows = rows.filter(place_of_birth="all")
    rows = rows.filter(pl.col("year").is_in(years)).select("year", "age", "births_per_1000")
    given = read_by_age(rows, f"{source.file.path}: the birth rate of all women", by_sex=False)
    given.refuse(np.isnan(given.values), "give it a value")
    if given.ages[0] > 15 or given.ages[-1] < 44 or not given.values.any(axis=(1, 2)).all():
        raise InputError(f"{source.file.path}: give birth rates for at least ages 15 to 44")
    ages = np.clip(np.arange(given.ages.stop), CHILDBEARING[0], CHILDBEARING[-1])
    rates = np.array([np.bincount(ages, year, AGES) for year in given.values[:, 0]])
    origins.take("ages_of_mothers", [source], _until(years))
    origins.notes.append(
        f"{source.name} gives the ages of mothers only. Its total fertility rate, "
        f"{rates[-1].sum() / 1000:.2f} in {years[-1]}, is not used; set that in a scenario."
    )
    return _spliced(baseline, years, {"fertility": rates / rates.sum(axis=1, keepdims=True)})


def _pattern_years(source: Source, start: int) -> list[int]:
    first = latest_year(source, start)
    later = [year for year in source.years if year >= first]
    return sorted({first, later[-1], *(year for year in later if year % _PATTERN_STEP == 0)})


def _until(years: list[int]) -> str:
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    return f"{span}, then any change in the embedded pattern"


def _spliced(baseline: Baseline, years: list[int], columns: dict[str, Floats]) -> Baseline:
    """Put in values [year, age]. After the last year they change as the old ones did."""
    knots = np.union1d(baseline.tables["ages_by_year"]["year"], years)
    table = {name: baseline.by_year_and_age(name, knots) for name in YEAR_AGE_COLUMNS}
    for name, values in columns.items():
        old = table[name]
        later = (old - old[knots == years[-1]]) * (knots > years[-1])[:, None]
        new = np.column_stack([np.interp(knots, years, age) for age in values.T])
        table[name] = np.clip(new + later, 0, 1)
    for sex in SEXES:
        room = 1 - table[f"widowed_{sex}"]
        table[f"married_{sex}"] = np.minimum(table[f"married_{sex}"], room)
    keys = {"year": np.repeat(knots, AGES), "age": np.tile(np.arange(float(AGES)), len(knots))}
    flat = keys | {name: values.ravel() for name, values in table.items()}
    return Baseline(baseline.constants, {**baseline.tables, "ages_by_year": flat})


def import_migration(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    """Take each flow's ages and sexes, summed over the projected years. Its size stays."""
    if not (sources := supplied.of_kind("cbo_migration")):
        return baseline
    source, first = best(sources, lambda s: (s.years[0],), "migration"), supplied.first_year
    rows = source.rows.filter(pl.col("year") >= first)
    weights = {}
    for name, (flow, statuses) in _MIGRANTS.items():
        own = rows.filter(pl.col("status").is_in(statuses), flow=flow)
        counts = np.zeros((2, AGES))
        # CBO's ages are those at the start of the year.
        ages = np.clip(own["age"].to_numpy() + 1, 0, OPEN_AGE)
        sexes = (own["sex"] == SEXES[1]).to_numpy().astype(int)
        np.add.at(counts, (sexes, ages), own["people"].to_numpy())
        if not counts.any():
            raise InputError(
                f"{source.file.path} covers {source.span}, and has no {name.replace('_', ' ')} in "
                f"{first} or later; give a whole, newer file, or leave it out"
            )
        weights[name] = counts / counts.sum()
    origins.take(
        "ages_of_migrants", [source], f"{max(first, source.years[0])} to {source.years[-1]}"
    )
    origins.notes.append(
        f"{source.name} gives the ages and sexes of migrants only; their numbers are assumptions."
    )
    origins.kept.add("migrant_ages")
    return baseline.with_ages(**weights)
