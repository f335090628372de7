"""Series over time, from a file or a frame: by year, quarter or month, down or across."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import polars as pl

from sstf.base.errors import InputError, SstfWarning
from sstf.readers.decoding import PathLike
from sstf.readers.files import choose_grid, read_grids
from sstf.readers.grid import Grid, row_text, text_of
from sstf.readers.headings import HeadedTable, find_table
from sstf.readers.names import DATE_NAMES, column_name, year_of
from sstf.readers.periods import has_months, is_period, month_of, time_columns
from sstf.readers.table import check_decimal, table_series
from sstf.readers.wide import turned_table

#: What may head a column of dates, in order of precedence.
_DATED = ("year", *DATE_NAMES, "quarter", "month", "period", "time", "time_period")
_HISTORY = re.compile(r"histor|actual|observed", re.IGNORECASE)
_ABOUT_ZERO = re.compile(
    r"([a-z])[.)]? (?:between|greater than) \W0?\.0+5\b.* and (?:less than )?0?\.0+5\b", re.I
)


def read_series(
    path: PathLike,
    columns: Sequence[str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> pl.DataFrame:
    """`year`, with `quarter` or `month` if a year has several rows, and the columns of values."""
    check_decimal(decimal)
    grid = _history_table(choose_grid(read_grids(path), path, sheet))
    table = turned_table(grid, decimal)
    table = table or find_table(grid, decimal, stacked=True, history_only=_history_rows)
    dates = next((name for name in _DATED if name in table.names), None)
    if dates is None or (dates != "year" and not is_period(table.labels(table.index(dates))[0])):
        dates = "year"  # which is then reported as absent
    when = table.index(dates)
    labels = table.labels(when)
    if has_months(labels):
        time = time_columns(labels, lambda position, cause: table.refuse(position, when, cause))
    elif re.fullmatch(r"[1-6]\d{4}", labels[0]):
        cause = "looks like a spreadsheet's count of days; format the column as dates"
        raise table.refuse(0, when, cause)
    else:
        table.names[when] = "year"
        time = {"year": table.keys(when)}
    if len(time) == 1 and len(set(time["year"])) < len(labels):
        time |= _within_years(table, skip=dates)
    _read_about_zero(table)
    wanted = columns and [name for name in columns if column_name(name) not in time]
    values = table_series(table, wanted, skip={dates, *time}) if wanted or not columns else []
    return pl.DataFrame([pl.Series(name, keys, pl.Int64) for name, keys in time.items()] + values)


def with_time_columns(data: Any) -> Any:
    """A frame or mapping with its dates as `year` and `quarter` or `month`; else as it is."""
    if isinstance(data, pl.DataFrame):
        columns: dict[Any, Any] = {column.name: column for column in data}
    elif isinstance(data, Mapping):
        columns = dict(data)
    elif hasattr(data, "iloc") and data.ndim == 2:  # pandas, which is not a dependency
        columns = dict(data.items())
    elif hasattr(data, "iloc"):
        columns = {data.name: data}
    else:
        return data
    headings = {column_name(str(heading)): heading for heading in columns}
    name = next((name for name in _DATED if name in headings), None)
    if name != "year" and hasattr(getattr(data, "index", None), "month"):
        name, dates = "index", data.index
    elif name and hasattr(columns[headings[name]], "__len__"):
        dates = columns.pop(headings[name])
    else:
        return data
    labels = [str(date).strip() for date in dates]
    if not has_months(labels):
        return data
    time = time_columns(labels, partial(_refuse_in_frame, name, labels))
    if len(time) == 1 and name == "index":
        return data
    return {"y1" if key is None else key: values for key, values in columns.items()} | time


def _refuse_in_frame(name: str, labels: list[str], row: int, cause: str) -> InputError:
    return InputError(f"the history, {name}, row {row} (counting from 0): {labels[row]!r} {cause}")


def _within_years(table: HeadedTable, skip: str) -> dict[str, list[int]]:
    """The column that tells a year's rows apart, if there is one."""
    for name, read in (("month", month_of), ("quarter", _quarter_of)):
        if name in table.names and name != skip:
            column = table.index(name)
            found = [read(label) for label in table.labels(column)]
            if None in found:
                rule = "1 to 12, or its name" if name == "month" else "1, 2, 3 or 4"
                raise table.refuse(found.index(None), column, f"is not a {name}; it must be {rule}")
            return {name: [number or 0 for number in found]}
    return {}


def _quarter_of(label: str) -> int | None:
    found = re.fullmatch(r"q?0?([1-4])(?:[.,]0+)?", label, re.IGNORECASE)
    return int(found[1]) if found else None


def _history_table(grid: Grid) -> Grid:
    """Of two tables one above the other, the first if it is the history. Others are refused."""
    firsts = [text_of(next(cell for cell in row if cell != "")) for row in grid.rows]
    heads = [i for i, text in enumerate(firsts) if column_name(text) == "year"]
    for head, following in pairwise(heads):
        dated = [i for i in range(head, following) if is_period(firsts[i])]
        goes_on = any(map(is_period, firsts[following:]))
        if not (dated and goes_on) or grid.rows[head] == grid.rows[following]:
            continue
        if not any(map(_HISTORY.match, firsts[: dated[0]])):
            raise InputError(
                f"{grid.where(following)}: a second table starts here; keep only the one to fit"
            )
        end = dated[-1] + 1
        _warn_of_projections(grid, end)
        return replace(grid, rows=grid.rows[:end], lines=grid.lines[:end])
    return grid


def _warn_of_projections(grid: Grid, end: int) -> None:
    warnings.warn(
        f"{grid.where(end)}: read the history alone, and left out the projections "
        f"from {row_text(grid.rows[end])[:40]!r} on",
        SstfWarning,
        stacklevel=2,
    )


def _history_rows(table: HeadedTable) -> int | None:
    """Where history ends, if it is followed by several projections of the same years."""
    if "year" not in table.names or table.body[0] == table.header + 1:
        return None
    grid, body = table.grid, table.body
    end = next((i + 1 for i, after in pairwise(body) if after > i + 1), None)
    if end is None or not _HISTORY.match(row_text(grid.rows[body[0] - 1])):
        return None
    column = table.index("year")
    later = [year_of(text_of(grid.rows[i][column])) for i in body if i > end]
    if len(set(later)) == len(later) or has_months(table.labels(column)):
        return None
    _warn_of_projections(grid, end)
    return end


def _read_about_zero(table: HeadedTable) -> None:
    """The Trustees print a footnote's letter in place of a figure that rounds to zero."""
    notes = (_ABOUT_ZERO.match(row_text(row)) for row in table.grid.rows[table.body[-1] + 1 :])
    letters = {note[1] for note in notes if note}
    for i in table.body if letters else ():
        table.grid.rows[i][:] = [0.0 if cell in letters else cell for cell in table.grid.rows[i]]
