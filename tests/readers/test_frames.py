import numpy as np
import pandas as pd
import polars as pl
import pytest

from sstf.base.errors import InputError
from sstf.readers.frames import as_array, as_frame

VALUES = np.arange(6.0).reshape(2, 3)
COLUMNS = {"Year": [2000, 2001], "Real wage": [1.5, None]}
WAGES = pd.Series([1.5, None], name="Real wage")


@pytest.mark.parametrize(
    "data",
    [
        VALUES,
        np.asfortranarray(VALUES),
        np.repeat(VALUES, 2, axis=1)[:, ::2],
        VALUES[::-1].copy()[::-1],
        VALUES.astype(">f4"),
        np.asfortranarray(VALUES.astype(object)),
        VALUES.astype(int).tolist(),
        pl.DataFrame(VALUES),
        pd.DataFrame(VALUES),
    ],
)
def test_any_memory_order_gives_the_same_bytes(data):
    array = as_array(data)
    assert array.shape == (2, 3)
    assert array.tobytes(order="A") == VALUES.tobytes()
    assert not np.shares_memory(array, VALUES)


@pytest.mark.parametrize(
    "data",
    [
        COLUMNS,
        pl.DataFrame(COLUMNS),
        pl.LazyFrame(COLUMNS),
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).set_index("Year"),
        WAGES.set_axis([2000, 2001]),
        WAGES.set_axis(pd.to_datetime(["2000-07-01", "2001-07-01"])),
        np.ma.masked_equal([[2000, 1.5], [2001, -9]], -9),
    ],
)
def test_every_kind_of_frame_gives_the_same_one(data):
    frame = as_frame(data, names=["year", "real_wage"])
    assert frame.schema == {"year": pl.Int64, "real_wage": pl.Float64}
    assert frame.rows() == [(2000, 1.5), (2001, None)]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"v": ["1,5"]}), {}, "column 'v' holds '1,5'"),
        ({"v": [1j]}, {}, "real numbers"),
        ({"v": [1, np.inf]}, {}, "row 1 .* not a finite number"),
        ({"year": [2000.5]}, {}, "not a whole number"),
        ({"v": [1], "V": [2]}, {}, "two columns named 'v'"),
        ({"v": [1], "w": [1, 2]}, {}, "different lengths"),
        (VALUES, {"names": ["a", "b"]}, "3 columns; it must have 2"),
    ],
)
def test_mistakes_are_refused(data, options, message):
    with pytest.raises(InputError, match=f"^history.*{message}"):
        as_frame(data, "history", **options)
