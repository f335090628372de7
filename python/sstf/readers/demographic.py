"""The agencies' files, and frames read from CBO's, as the inputs of a population projection."""

import os
from dataclasses import replace
from typing import Any

import polars as pl

from sstf.base.ages import central_rates
from sstf.base.errors import InputError
from sstf.readers import cbo
from sstf.readers.by_age import ByAge, is_frame, read_by_age
from sstf.readers.files import Opened, read_grids
from sstf.readers.frames import as_frame
from sstf.readers.recognise import BIRTH_RATES, DEATH_RATES, POPULATIONS, Recognised, recognise

_TEXT = ("sex", "marital_status", "place_of_birth")


def read_people(data: object, first_year: int) -> ByAge:
    """The starting population. Of a file, or of CBO's frame, that of 1 January ``first_year``."""
    name = "population"
    if files := _files(data, name, POPULATIONS):
        if len(files) > 1:
            raise InputError(f"population is {len(files)} files; give one, with both sexes")
        rows = files[0].read().select("year", "sex", "age", name)
        return _mean_of(read_by_age(rows, name), files[0].around_new_year(first_year), first_year)
    frame = _frame(data, name)
    if frame is None or "marital_status" not in frame.columns:
        return read_by_age(data, name)
    parts = [
        read_by_age(rows.drop("marital_status"), f"population ({status})")
        for (status,), rows in frame.group_by("marital_status", maintain_order=True)
    ]
    statuses = sorted(label.strip().lower() for label in frame["marital_status"].unique())
    if statuses != sorted(cbo.MARITAL) or len({(p.values.shape, str(p.years)) for p in parts}) > 1:
        raise InputError(
            f"population has the marital statuses {', '.join(statuses)}; give each of "
            f"{', '.join(cbo.MARITAL)} for the same years and ages, or sum them yourself"
        )
    for part in parts:
        part.refuse(~(part.values >= 0), "it should be zero or more")
    total = replace(parts[0], name=name, values=sum((p.values for p in parts[1:]), parts[0].values))
    return _mean_of(total, [first_year], first_year) if len(total.values) > 1 else total


def read_births(data: object) -> ByAge:
    """Births per woman."""
    name = "birth_rates"
    if files := _files(data, name, BIRTH_RATES):
        data = pl.concat(births_per_woman(file.read()) for file in files)
    elif (frame := _frame(data, name)) is not None and cbo.BIRTHS in frame.columns:
        data = births_per_woman(frame.rename({cbo.BIRTHS: "births_per_1000"}))
    return read_by_age(data, name, by_sex=False)


def read_deaths(data: object, name: str) -> ByAge:
    """Rates or probabilities, as the result's ``name`` says: a file tells what it holds."""
    if files := _files(data, name, DEATH_RATES):
        rows = pl.concat(death_rates(file.read()) for file in files)
        if rows["sex"].n_unique() == 1:
            raise InputError(
                f"{name} has {rows['sex'][0]}s only; give a list of the two sexes' files"
            )
        return read_by_age(rows, "death_rates")
    if (frame := _frame(data, name)) is not None and cbo.DEATHS in frame.columns:
        return read_by_age(frame.with_columns(pl.col(cbo.DEATHS) / 1000), "death_probabilities")
    return read_by_age(data, name)


def death_rates(rows: pl.DataFrame) -> pl.DataFrame:
    """`year`, `sex`, `age` and the central `rate`, from the rows of any file of mortality."""
    rates = central_rates(rows["q"].to_numpy()) if "q" in rows.columns else rows["death_rate"]
    return rows.select("year", "sex", "age").with_columns(rate=pl.Series(rates).fill_nan(None))


def births_per_woman(rows: pl.DataFrame) -> pl.DataFrame:
    """The `rate` of all women, from the rows of any file of fertility."""
    if "place_of_birth" in rows.columns:
        places = pl.col("place_of_birth")
        if rows.select(places.n_unique()).item() > 1:
            rows = rows.filter(places.str.strip_chars().str.to_lowercase() == "all")
        rows = rows.drop("place_of_birth")
    return rows.with_columns(rate=pl.col("births_per_1000") / 1000).drop("births_per_1000")


def _frame(data: object, name: str) -> pl.DataFrame | None:
    return as_frame(data, name, text=_TEXT) if is_frame(data) else None


def _files(data: object, name: str, kinds: tuple[str, ...]) -> list[Recognised]:
    """The files, if ``data`` is a path or a list of them."""
    paths: list[Any] = list(data) if isinstance(data, list | tuple) else [data]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        return []
    try:
        files = [recognise(Opened(path, read_grids(path))) for path in paths]
    except InputError as error:
        raise InputError(
            f"{name}: {error}. For a table of your own, give a frame or an array, such as one "
            "from polars.read_csv"
        ) from None
    for file in files:
        if file.kind not in kinds:
            raise InputError(
                f"{name} is {file.path}, a file of the kind {file.kind}; give {' or '.join(kinds)}"
            )
    return files


def _mean_of(given: ByAge, years: list[int], first_year: int) -> ByAge:
    if absent := sorted(set(years) - set(given.years or ())):
        raise InputError(
            f"population has nothing for {absent[0]}, which a start on 1 January {first_year} "
            "needs; give another first_year, or another file"
        )
    values = given.during(range(years[0], years[-1] + 1)).values.mean(axis=0, keepdims=True)
    return replace(given, values=values, years=[first_year])
