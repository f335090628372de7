"""Data given in Python: polars or pandas frames, mappings of columns and NumPy arrays."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.readers.columns import clashes
from sstf.readers.names import KEYS, age_of, column_name, year_of
from sstf.readers.numbers import is_number


def as_array(data: object, what: str = "the array", *, ndim: int | None = None) -> Floats:
    """A new C-ordered float64 array with the same indexing; missing values become NaN."""
    if isinstance(data, pl.DataFrame):
        data = data.to_numpy()
    try:
        array: Any = np.ma.asarray(data.to_numpy() if hasattr(data, "to_numpy") else data)
    except ValueError:
        raise InputError(f"{what} has rows of different lengths") from None
    if array.dtype.kind in "OU":
        cells = array.ravel().tolist()
        # One word turns a whole column into text, so it is the word that is named.
        for cell in cells:
            if isinstance(cell, str) and not is_number(cell):
                _number(cell, what)
        cells = [_number(cell, what) for cell in cells]
        array = np.ma.asarray(cells, dtype=np.float64).reshape(array.shape)
    if array.dtype.kind not in "fiu":
        raise InputError(f"{what} holds values of type {array.dtype}; it must hold real numbers")
    if ndim is not None and array.ndim != ndim:
        raise InputError(f"{what} has shape {array.shape}; it must have {ndim} dimension(s)")
    return np.array(array.astype(np.float64).filled(np.nan), dtype=np.float64, order="C")


def as_frame(
    data: object,
    what: str = "the data",
    *,
    names: Sequence[str] | None = None,
    text: Collection[str] = (),
) -> pl.DataFrame:
    """A frame as `read_table` gives them. `what` starts each message.

    `names` are for the columns of an array, which are otherwise y1, y2, ... A pandas index becomes
    a column if it is named, or if it holds years or dates, which then give `year`.
    """
    series: dict[str, pl.Series] = {}
    for heading, values in _columns(data, what, names):
        name = column_name(heading)
        where = f"{what}, column {heading!r}"
        if name in series:
            raise InputError(f"{what} has two columns named {name!r}; rename one")
        if name in text:
            series[name] = pl.Series(name, [str(value) for value in values], pl.String)
            continue
        array = as_array(_keys(name, values, where) if name in KEYS else values, where, ndim=1)
        if name in KEYS:
            wrong, rule = ~(abs(array) < 10_000) | (array != np.round(array)), "a whole number"
        else:
            wrong, rule = np.isinf(array), "a finite number"
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(f"{where}, row {row} (counting from 0): {array[row]} is not {rule}")
        column = pl.Series(name, array, nan_to_null=True)
        series[name] = column.cast(pl.Int64) if name in KEYS else column
    if len({len(column) for column in series.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in series.items())
        raise InputError(f"{what} has columns of different lengths: {lengths}")
    return pl.DataFrame(series)


def _keys(name: str, values: Any, where: str) -> Any:
    """Years or ages, with those that are text, such as 100+, read as they are in a file."""
    cells = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    labels = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    if not labels:
        return values

    def refuse(label: str, cause: str) -> InputError:
        row = next(n for n, cell in enumerate(cells) if isinstance(cell, str) and cell == label)
        return InputError(f"{where}, row {row} (counting from 0): {str(label)!r} {cause}")

    keys = {str(cell): int(cell) for cell in cells if isinstance(cell, int | np.integer)}
    for label in labels:
        if (key := (year_of if name == "year" else age_of)(label.strip())) is None:
            raise refuse(label, f"is not a single {name}")
        keys[label.strip()] = key
    for clash, cause in clashes(name, keys):
        raise refuse(next(label for label in labels if label.strip() == clash), cause)
    return [keys[cell.strip()] if isinstance(cell, str) else cell for cell in cells]


def _number(cell: Any, what: str) -> float:
    if cell is None or type(cell).__name__ == "NAType":
        return np.nan
    if isinstance(cell, str) and is_number(cell):
        raise InputError(f"{what} holds {cell!r} as text, not as a number; convert it first")
    if isinstance(cell, str | bytes | bool) or not hasattr(cell, "__float__"):
        raise InputError(f"{what} holds {cell!r}, which is not a number; convert it first")
    return float(cell)


def _columns(data: Any, what: str, names: Sequence[str] | None) -> list[tuple[str, Any]]:
    if isinstance(data, pl.LazyFrame):
        data = data.collect()
    if isinstance(data, pl.DataFrame):
        return [(column.name, column) for column in data]
    if isinstance(data, pl.Series) and data.name:
        return [(data.name, data)]
    if isinstance(data, Mapping):
        return [(str(name), values) for name, values in data.items()]
    if hasattr(data, "iloc"):  # pandas, which is not a dependency
        if data.ndim == 1:
            data = data.to_frame((names or ["y1"])[0] if data.name is None else data.name)
        columns = [(str(name), values) for name, values in data.items()]
        return _index_columns(data.index, {column_name(name) for name, _ in columns}) + columns
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(name, data[name]) for name in data.dtype.names]
    array = as_array(data, what)
    if array.ndim not in (1, 2):
        raise InputError(f"{what} has shape {array.shape}; it must have rows and columns")
    array = array[:, None] if array.ndim == 1 else array
    names = names or [f"y{n + 1}" for n in range(array.shape[1])]
    if len(names) != array.shape[1]:
        raise InputError(
            f"{what} has {array.shape[1]} columns; it must have {len(names)}: {', '.join(names)}"
        )
    return list(zip(names, array.T, strict=True))


def _index_columns(index: Any, taken: set[str]) -> list[tuple[str, Any]]:
    columns = []
    for level, name in enumerate(index.names):
        values = index.get_level_values(level)
        if hasattr(values, "year"):
            name, values = "year", values.year
        elif name is None and values.dtype.kind in "iuf" and len(values):
            name = "year" if values.min() > 1500 and values.max() < 2500 else None
        if name is not None and column_name(str(name)) not in taken:
            columns.append((str(name), values))
    return columns
