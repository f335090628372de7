"""Starting death rates and the age pattern of their decline, from life tables and the like."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from sstf.base.ages import OPEN_AGE, central_rates, close_rates
from sstf.base.arrays import Floats
from sstf.base.drivers import SEXES
from sstf.base.errors import InputError
from sstf.baseline.baseline import Baseline
from sstf.baseline.schema import AGE_COLUMNS
from sstf.calibration.importing.demography import check_ages, latest_year
from sstf.calibration.importing.origins import Origins
from sstf.calibration.importing.supplied import Source, Supplied, best
from sstf.readers.recognise import DEATH_RATES

#: Over fewer projected years, a pattern of decline would be mostly the short range's.
_SHORTEST_PROJECTION = 25


@dataclass(frozen=True)
class _Choice:
    """The file that gives one sex's rates, and the year that is read from it."""

    source: Source
    year: int


def import_mortality(baseline: Baseline, supplied: Supplied, origins: Origins) -> Baseline:
    """Rates of the year before the first are taken as they are.

    Older ones give the shape by age only. They are scaled, under 65 and from 65, to the baseline's
    adjusted death rates: their own year may be one of a pandemic, and no trend would undo that.
    """
    quotient, parts = _deaths_over_exposure(supplied)
    sources, last = supplied.of_kind(*DEATH_RATES) + quotient, supplied.first_year - 1
    if not sources:
        return baseline
    chosen = _choose(sources, last)
    rates, declines = baseline.by_age("death_rate"), baseline.by_age("mortality_decline")
    weights, projected = baseline.by_age("standard_population"), []
    for sex, choice in chosen.items():
        own = _rates(choice.source, sex, choice.year)
        if choice.year < last:
            for band in (slice(65), slice(65, None)):
                own[band] *= (
                    weights[sex, band] @ rates[sex, band] / (weights[sex, band] @ own[band])
                )
        rates[sex] = np.minimum(own, AGE_COLUMNS["death_rate_male"].high)
        end = choice.source.years[-1]
        if end - last > _SHORTEST_PROJECTION and last + 1 in choice.source.years:
            declines[sex] = _decline(choice.source, sex, last + 1, end)
            projected.append(choice.source)

    used = [choice.source for choice in chosen.values()]
    used = [part for source in used for part in (parts if source in quotient else [source])]
    year = next(iter(chosen.values())).year
    only = "" if len(chosen) == 2 else f", {SEXES[next(iter(chosen))]} only"
    if year == last:
        origins.take("death_rates", used, f"{year}{only}")
        origins.kept.add("death_rates")
    else:
        origins.take("death_rates", used, f"the shape by age of {year}{only}")
        origins.notes.append(
            f"The death rates of {year} are not those of {last}, so their level is not used: it is "
            "the embedded baseline's, or is fitted to the report's life expectancy."
        )
    if projected:
        origins.take("mortality_decline_by_age", projected, f"from {last + 1}{only}")
    return baseline.with_ages(death_rate=rates, mortality_decline=declines)


def _deaths_over_exposure(supplied: Supplied) -> tuple[list[Source], list[Source]]:
    """Death rates from the two files that make them, and those files."""
    deaths, exposures = supplied.of_kind("hmd_deaths"), supplied.of_kind("hmd_exposure")
    if not deaths and not exposures:
        return [], []
    if len(deaths) != 1 or len(exposures) != 1 or deaths[0].years != exposures[0].years:
        raise InputError(
            f"{(deaths + exposures)[0].file.path}: death rates need one file of deaths and one of "
            "exposures, for the same years; give both, or Mx_1x1"
        )
    if deaths[0].file.country != exposures[0].file.country:
        raise InputError(
            f"{deaths[0].file.path} is for {deaths[0].country} and {exposures[0].file.path} for "
            f"{exposures[0].country}; give deaths and exposures of one country"
        )
    rows = deaths[0].rows.join(exposures[0].rows, on=["year", "sex", "age"])
    rate = pl.when(pl.col("exposure") > 0).then(pl.col("deaths") / pl.col("exposure"))
    rows = rows.select("year", "sex", "age", death_rate=rate).sort("year", "sex", "age")
    return [replace(deaths[0], rows=rows)], deaths + exposures


def _choose(sources: list[Source], last: int) -> dict[int, _Choice]:
    """For each sex that has a file, the one with the latest year up to ``last``."""

    def rank(source: Source) -> tuple[int, ...]:
        year = max((year for year in source.years if year <= last), default=0)
        kind = source.file.kind
        preference = -DEATH_RATES.index(kind) if kind in DEATH_RATES else -len(DEATH_RATES)
        return year, source.file.report_year or 0, preference

    chosen = {}
    for index, sex in enumerate(SEXES):
        if own := [source for source in sources if sex in source.rows["sex"]]:
            source = best(own, rank, f"{sex} death rates")
            check_ages(source)
            chosen[index] = _Choice(source, latest_year(source, last))
    if len(chosen) == 2:
        men, women = chosen.values()
        reports = {choice.source.file.report_year for choice in chosen.values()} - {None}
        if men.year != women.year or len(reports) > 1:
            raise InputError(
                f"men's death rates would be from {men.source.file.path} (for {men.year}) and "
                f"women's from {women.source.file.path} (for {women.year}); give both sexes from "
                "the same report and year"
            )
    return chosen


def _rates(source: Source, sex: int, year: int) -> Floats:
    rows = source.rows.filter(year=year, sex=SEXES[sex]).sort("age")
    column = "q" if "q" in rows.columns else "death_rate"
    values = rows[column].to_numpy()
    place = f"{source.file.path}: year {year}, {SEXES[sex]}"
    if (missing := np.isnan(values[: OPEN_AGE + 1])).any():
        raise InputError(f"{place}, age {missing.argmax()} has no value; give it one")
    if not values[:65].any() or not values[65:OPEN_AGE].any():
        raise InputError(f"{place} has no deaths under 65, or none from 65; check the file")
    return close_rates(central_rates(values) if column == "q" else values)


def _decline(source: Source, sex: int, first: int, last: int) -> Floats:
    """The mean decline by age, in percent a year, within the range that the pattern may take."""
    before, after = (np.maximum(_rates(source, sex, year), 1e-12) for year in (first, last))
    rule = AGE_COLUMNS["mortality_decline_male"]
    decline = 100 * (1 - (after / before) ** (1 / (last - first)))
    return np.asarray(np.clip(decline, rule.low, rule.high))
