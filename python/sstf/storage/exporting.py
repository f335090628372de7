"""A result's tables as CSV or as a workbook."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from sstf.base.errors import InputError, unknown_name
from sstf.base.forks import with_live_pool
from sstf.base.spreadsheets import write_csv, write_xlsx

Tables = Mapping[str, Callable[[], pl.DataFrame]]


def export(
    tables: Tables, about: dict[str, Any], path: str | PathLike[str], table: str | None
) -> None:
    """Write one table, or by default the first as CSV and all but ``paths`` as a workbook."""
    suffix, tables = Path(path).suffix.lower(), {**tables, "about": lambda: _about_frame(about)}
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"cannot export to {path}: the name should end in .csv or .xlsx")
    if table is not None and table not in tables:
        raise InputError(unknown_name("table", table, tables))
    if suffix == ".csv":
        with_live_pool(write_csv, tables[table or next(iter(tables))](), path)
    else:
        names = [table, "about"] if table else [name for name in tables if name != "paths"]
        with_live_pool(write_xlsx, {name: tables[name]() for name in names}, path)


def _about_frame(about: dict[str, Any]) -> pl.DataFrame:
    """What made the result, as text, so that a seed keeps its every digit."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            value = [f"{package} {version or ''}".strip() for package, version in value.items()]
        return ", ".join(value) if isinstance(value, list) else str(value)

    return pl.DataFrame({"key": list(about), "value": [text(value) for value in about.values()]})
