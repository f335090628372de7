"""The Parquet files of a saved run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sstf.base.errors import InputError
from sstf.base.forks import with_live_pool

if TYPE_CHECKING:
    import polars as pl


def write_tables(frames: Mapping[Path, pl.DataFrame]) -> None:
    """Write each frame to its file; a failure, such as a full disk, is an OSError."""
    with_live_pool(_write, frames)


def read_tables(paths: Sequence[Path], columns: list[str] | None = None) -> list[pl.DataFrame]:
    """Read files, or some of their columns."""
    return with_live_pool(_read, paths, columns)


def _write(frames: Mapping[Path, pl.DataFrame]) -> None:
    import polars as pl

    for path, frame in frames.items():
        try:
            with path.open("wb") as file:
                frame.write_parquet(file, row_group_size=100_000)
        except pl.exceptions.PolarsError as error:
            raise OSError(str(error)) from error


def _read(paths: Sequence[Path], columns: list[str] | None) -> list[pl.DataFrame]:
    import polars as pl

    frames = []
    for path in paths:
        try:
            with path.open("rb") as file:
                frames.append(pl.read_parquet(file, columns=columns))
        except (OSError, pl.exceptions.PolarsError) as error:
            raise InputError(f"cannot read {path}: {error}") from None
    return frames
