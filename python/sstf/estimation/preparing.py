"""From what the user gave to a checked, ordered and transformed sample."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sstf.base.errors import InputError, SstfWarning, unknown_name
from sstf.estimation.ages import agency_rates, columns_by_age, drop_oldest, up_to_age
from sstf.estimation.averaging import UNITS, average_years
from sstf.estimation.history import FEWEST, History, Integers, by_column, listed, period_label
from sstf.estimation.options import Options
from sstf.models.effects import Transform
from sstf.readers.frames import as_frame
from sstf.readers.names import column_name
from sstf.readers.series import read_series, with_time_columns

_TIME = ("year", "quarter", "month")


def prepare(data: object, options: Options) -> History:
    """Choose the columns and years, and refuse whatever would be misread."""
    columns = options.columns
    if rates := agency_rates(data, options.kind, columns):
        data, columns = columns_by_age(rates, options), None
    frame = _as_frame(data, columns)
    names = up_to_age(_series_names(frame, columns), options.last_age)
    if frame.is_empty():
        raise InputError(f"the history has no rows; it needs at least {FEWEST}")
    dated = "year" in frame.columns
    periods, per_year = _periods(frame)
    order = np.argsort(periods, kind="stable")
    periods, values = periods[order], frame.select(pl.nth(_positions(frame, names))).to_numpy()
    values = values[order]

    def label(period: int | np.integer) -> str:
        return period_label(int(period), per_year, dated)

    inside = _window(periods // per_year, options)
    periods, values = periods[inside], values[inside]
    for period in periods[1:][np.diff(periods) == 0]:
        fix = "keep one row for each year (or give dates, or a column quarter or month)"
        if "age" in frame.columns:
            fix = "give a row for each year and a column for each age"
        raise InputError(f"{label(period)} is repeated in the history; {fix}")
    partial: dict[tuple[int, int], str] = {}
    if options.average and per_year > 1:
        (periods, values, partial), per_year = average_years(periods, values, per_year), 1
    if per_year == 12 or (per_year == 4 and options.kind != "vecm"):
        takers = "only the kind 'vecm' takes" if per_year == 4 else "no kind takes"
        raise InputError(
            f"the history is {UNITS[per_year]}ly, which {takers}; to fit {options.kind!r} to each "
            "year's mean, give --average (in Python, average=True)"
        )

    # Lay the rows on the full calendar, so that an absent row and an empty cell look alike.
    calendar = np.arange(periods[0], periods[-1] + 1)
    table = np.full((len(calendar), len(names)), np.nan)
    table[periods - periods[0]] = values
    years = calendar // per_year
    for key in ("missing", "cut"):
        for year in sorted(set(getattr(options, key)) - set(years.tolist())):
            raise InputError(
                f"{key} lists {year}, but the history runs from {label(calendar[0])} to "
                f"{label(calendar[-1])}; leave that year out"
            )
    missing, cut = np.isin(years, options.missing), np.isin(years, options.cut)
    table[missing | cut] = np.nan
    complete = np.flatnonzero(~np.isnan(table).any(axis=1))
    if not len(complete):
        blank = [names[column] for column in np.flatnonzero(np.isnan(table).all(axis=0))]
        which = listed(blank) if blank else f"all of {listed(names)}"
        fix = drop_oldest(names, np.isnan(table).all(axis=0), options.kind) or "check the data"
        raise InputError(f"no year of the history has a value for {which}; {fix}")
    rows = np.arange(complete[0], complete[-1] + 1)
    unexplained = np.isnan(table) & ~(missing | cut)[:, None]
    too_old = drop_oldest(names, unexplained.any(axis=0), options.kind)
    for row, column in np.argwhere(unexplained[rows]):
        period = calendar[rows[row]]
        cause = f"no value of {names[column]}" if period in periods else "no row"
        if part := partial.get((period, column)):
            cause = f"a value of {names[column]} in {part}"
        fix = too_old or (
            "fill it, or list the year as missing (to keep its place in time) or as cut (to "
            "splice the two sides)"
        )
        raise InputError(f"the history has a gap: there is {cause} for {label(period)}; {fix}")
    for (year, column), part in partial.items():
        if unexplained[year - calendar[0], column]:
            unexplained[year - calendar[0]] = False
            problem = f"{year} is left out, as {names[column]} has a value in {part}"
            warnings.warn(problem, SstfWarning, stacklevel=4)
    if unexplained.any():
        empty = listed([names[column] for column in np.flatnonzero(unexplained.any(axis=0))])
        warnings.warn(
            f"the fit uses {label(calendar[rows[0]])} to {label(calendar[rows[-1]])} only, as "
            f"{empty} has no values beyond them" + (too_old and f"; to use every year, {too_old}"),
            SstfWarning,
            stacklevel=4,
        )
    rows = rows[~cut[rows]]
    # Lee's fertility model transforms its index, not the rates by age.
    given = {} if options.kind == "lee_fertility" else options.transform
    transforms = tuple(one or Transform() for one in by_column("transform", given, names))
    return History(names, calendar[rows], table[rows], transforms, per_year, dated)


def _positions(frame: pl.DataFrame, names: Sequence[str]) -> list[int]:
    """By position, as polars reads a name like ``*`` or ``^a$`` as a pattern."""
    return [frame.columns.index(name) for name in names]


def _as_frame(data: Any, columns: Sequence[str] | None) -> pl.DataFrame:
    if isinstance(data, str | PathLike):
        return read_series(data, columns)
    if isinstance(data, pl.LazyFrame):
        data = data.collect()
    data = with_time_columns(data)
    headings = list(data) if isinstance(data, Mapping) else list(getattr(data, "columns", ()))
    if columns and headings:
        # Columns that were not asked for may hold anything.
        known = [column_name(str(heading)) for heading in headings]
        wanted = {*_TIME, *map(column_name, columns)}
        for name in sorted(wanted - {*known, *_TIME}):
            raise InputError(f"the history: {unknown_name('column', name, known)}")
        kept = [heading for heading, name in zip(headings, known, strict=True) if name in wanted]
        data = {key: data[key] for key in kept} if isinstance(data, Mapping) else data[kept]
    return as_frame(data, "the history", names=columns)


def _series_names(frame: pl.DataFrame, columns: Sequence[str] | None) -> tuple[str, ...]:
    available = [name for name in frame.columns if name not in _TIME]
    names = tuple(map(column_name, columns)) if columns else tuple(available)
    for index, name in enumerate(names):
        if name in _TIME:
            raise InputError(f"the column {name} dates the rows; name a column of values")
        if name not in available:
            raise InputError(f"the history: {unknown_name('column', name, available)}")
        if name in names[:index]:
            raise InputError(f"the column {name!r} is named twice; name it once")
    if not names:
        raise InputError("the history has no column of values beside its years")
    return names


def _periods(frame: pl.DataFrame) -> tuple[Integers, int]:
    """The period of each row, and the number of periods in a year."""
    if "year" not in frame.columns:
        for unit in set(UNITS.values()).intersection(frame.columns):
            raise InputError(f"the history has a column {unit} but no column year; add one")
        return np.arange(1, frame.height + 1), 1
    years: Integers = frame["year"].to_numpy()
    per_year = 12 if "month" in frame.columns and len(set(years)) < len(years) else 4
    unit = UNITS[per_year]
    if unit not in frame.columns:
        return years, 1
    within = frame[unit].to_numpy()
    for row in np.flatnonzero(~np.isin(within, range(1, per_year + 1))):
        rule = "1, 2, 3 or 4" if per_year == 4 else "1 to 12"
        raise InputError(f"a {unit} of {years[row]} is {within[row]:g}; it must be {rule}")
    return per_year * years + within.astype(np.int64) - 1, per_year


def _window(years: Integers, options: Options) -> NDArray[np.bool_]:
    first = years[0] if options.first_year is None else options.first_year
    last = years[-1] if options.last_year is None else options.last_year
    for key, year in (("first", first), ("last", last)):
        if year not in years:
            raise InputError(
                f"the {key} year is {year}, for which the history ({years[0]} to {years[-1]}) has "
                "no row; give one of its years"
            )
    if first > last:
        raise InputError(f"the first year, {first}, is after the last, {last}; swap them")
    return np.asarray((years >= first) & (years <= last))
