import pickle
import tomllib
from typing import Literal

import numpy as np
import polars as pl
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field, model_validator

from sstf import InputError
from sstf.base.validated import Parameters


class Inner(Parameters):
    rate: float = Field(ge=0)
    cap: float = 100.0

    @model_validator(mode="after")
    def _below_the_cap(self):
        if self.rate > self.cap:
            raise ValueError("rate is above cap")
        return self


class Outer(Parameters):
    count: int = 1
    flag: bool = False
    label: str = ""
    side: Literal["low", "high"] = "low"
    grid: tuple[tuple[float, ...], ...] = ()
    either: float | tuple[float, ...] | None = None
    by_year: dict[int, float] = Field(default_factory=dict)
    inner: Inner | None = None
    named: dict[str, Inner] = Field(default_factory=dict)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"cuont": 1}, "top: unknown key 'cuont'; did you mean 'count'?"),
        ({"inner": {"rat": 1}}, "top.inner: unknown key 'rat'; did you mean 'rate'?"),
        ({"inner": {}}, "top.inner: the key 'rate' is missing"),
        ({"inner": 3}, "top.inner: 3 should be a table"),
        ({"inner": {"rate": 101}}, "top.inner: rate is above cap"),
        (
            {"named": {"a": {"rate": -1}}},
            "top.named.a.rate: -1 should be greater than or equal to 0",
        ),
        ({"grid": [[1], [2, np.nan]]}, "top.grid[1][1]: nan should be a finite number"),
        ({"grid": [[1, True]]}, "top.grid[0][1]: True should be a number"),
        ({"grid": [1]}, "top.grid[0]: 1 should be a list"),
        ({"grid": np.ma.masked_equal([[1, 2]], 2)}, "top.grid[0][1]: None should be a number"),
        ({"either": np.inf}, "top.either: inf should be a finite number"),
        ({"either": [1, "x"]}, "top.either[1]: 'x' should be a number"),
        ({"either": "1.5"}, "top.either: '1.5' should be a number"),
        ({"either": {1, 2}}, "top.either: {1, 2} is a set, which has no order; give a list"),
        ({"count": np.True_}, "top.count: True should be a number"),
        ({"count": 1.5}, "top.count: 1.5 should be a whole number"),
        ({"flag": 1}, "top.flag: 1 should be true or false"),
        ({"side": "mid"}, "top.side: 'mid' should be 'low' or 'high'"),
        ({"by_year": {"2030": True}}, "top.by_year.2030: True should be a number"),
        ({"by_year": {"2_030": True}}, "top.by_year.2_030: True should be a number"),
        ({"by_year": {"soon": 1}}, "top.by_year.soon: 'soon' should be a whole number"),
        ({"by_year": {"2030": 1, 2030: 2}}, "top.by_year: ['2030', 2030] gives one key twice"),
        (
            {"by_year": {"2030": 1, "02030": 2}},
            "top.by_year: ['2030', '02030'] gives one key twice",
        ),
        ([1], "top: [1] should be a table of keys and values"),
    ],
)
def test_a_mistake_gives_its_place_value_and_rule(table, message):
    with pytest.raises(InputError) as caught:
        Outer.from_table(table, "top")
    assert str(caught.value) == message
    assert str(pickle.loads(pickle.dumps(caught.value))) == message


def test_arrays_are_read_by_index_whatever_their_memory_order():
    grid = np.arange(6, dtype=np.float32).reshape(2, 3)
    assert Outer(grid=grid.T).grid == ((0, 3), (1, 4), (2, 5))
    assert Outer(grid=np.asfortranarray(grid)[:, ::-2]).grid == ((2, 0), (5, 3))
    assert Outer(either=pl.Series([1.0, 2.0]), count=np.int64(3)) == Outer(either=(1, 2), count=3)


def test_is_frozen_and_copies_are_validated():
    inner = Inner(rate=1)
    with pytest.raises(InputError, match=r"rate: Inner is frozen"):
        inner.rate = 2
    assert inner.model_copy(update={"cap": 5}) == Inner(rate=1, cap=5)
    with pytest.raises(InputError, match="rate is above cap"):
        inner.model_copy(update={"cap": 0})


numbers = st.floats(allow_nan=False, allow_infinity=False)


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.lists(st.lists(numbers)), st.none() | numbers, st.dictionaries(st.integers(), numbers))
def test_round_trips_exactly(grid, either, by_year):
    outer = Outer(grid=grid, either=either, by_year=by_year, named={"a b": Inner(rate=0.1)})
    assert Outer.from_table(tomllib.loads(tomli_w.dumps(outer.to_table()))) == outer
    assert pickle.loads(pickle.dumps(outer)) == outer
