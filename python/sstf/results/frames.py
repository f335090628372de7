"""Frames made from arrays.

Two things shape this. polars' thread pool hangs in a forked child, so nothing here uses it. And
importing polars takes as long as a whole simulation, so it waits until a frame is asked for.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from sstf.base.arrays import Floats

if TYPE_CHECKING:
    import polars as pl


def frame_of(columns: Mapping[str, Any]) -> pl.DataFrame:
    """A frame of arrays, lists or series, in which an array's NaN is null."""
    import polars as pl

    def column(name: str, values: Any) -> pl.Series:
        if isinstance(values, np.ndarray) and values.dtype.kind == "f":
            return pl.Series(name, values, nan_to_null=bool(np.isnan(values).any()))
        return pl.Series(name, values)

    return pl.DataFrame([column(name, values) for name, values in columns.items()])


def frame_of_rows(rows: Sequence[Mapping[str, Any]], types: Mapping[str, Any]) -> pl.DataFrame:
    """A frame with a column of each of these Python types, even if there is no row."""
    import polars as pl

    return pl.DataFrame(
        [pl.Series(name, [row[name] for row in rows], kind) for name, kind in types.items()]
    )


def annual_frame(paths: range, years: range, series: dict[str, Floats]) -> pl.DataFrame:
    """A row for each path and year, from each series' values [path, year]."""
    keys = {
        "path": np.repeat(np.arange(paths.start, paths.stop), len(years)),
        "year": np.tile(years, len(paths)),
    }
    return frame_of(keys | {name: values.ravel() for name, values in series.items()})


def stacked(key: str, frames: Mapping[Any, pl.DataFrame]) -> pl.DataFrame:
    """The frames one above another, told apart by a first column."""
    import polars as pl

    labelled = [
        pl.DataFrame([pl.Series(key, [label] * len(frame)), *frame])
        for label, frame in frames.items()
    ]
    if not labelled:
        return pl.DataFrame(schema={key: pl.String})
    whole = reduce(pl.DataFrame.vstack, labelled)
    return pl.DataFrame([column.rechunk() for column in whole])
