"""The Rust engine. Private: plans and results go through the rest of the package."""

from collections.abc import Sequence
from typing import final

from sstf.base.arrays import Floats

GENERAL_SERIES: list[str]
FUND_SERIES: list[str]
AGE_SERIES: list[str]
PERIOD_MEASURES: list[str]
FINAL_MEASURES: list[str]
SURVIVOR_FLOOR: float
DISABILITY_TAPER_YEARS: float

@final
class Plan:
    """Checked inputs, and all that can be computed before any path."""

    def __new__(
        cls, arrays: dict[str, Floats], processes: Sequence[tuple[str, dict[str, Floats]]]
    ) -> Plan: ...

def run(
    plans: Sequence[Plan],
    *,
    seed: int | None,
    paths: tuple[int, int],
    threads: int,
    series: Sequence[int],
    external: Floats,
    vectors: str = "widest",
) -> tuple[Floats, Floats, list[int]]:
    """Project ``paths`` = (first, count) under plans that differ only in their law.

    Gives measures [path, plan, fund, measure], series [path, plan, series, year], and the count of
    clipped path-years for each driver column and then the population. Without a seed the shocks
    are zero. ``external`` [path, year, output] holds the outputs of processes run in NumPy.
    """

def normal_shocks(
    seed: int, name: str, first_path: int, paths: int, steps: int, components: int
) -> Floats:
    """The shocks [path, step, component] of the process of this name."""

def sample(
    seed: int, name: str, matrices: dict[str, Floats], first_path: int, paths: int, steps: int
) -> Floats:
    """The outputs [path, step, output] of a state space."""

def quarterly_fund(arrays: dict[str, Floats], economy: Floats) -> Floats:
    """Lin's recursion: [path, quarter, (contributions, benefits, interest, reserves)].

    ``economy`` is [path, quarter, 4]; quarterly.rs describes it and the arrays.
    """

def project_population(arrays: dict[str, Floats]) -> tuple[Floats, Floats]:
    """People [year, (year end, midyear), sex, age]; and births, deaths and shortfall of each year.

    Takes ``population`` [sex, age], ``birth_rates`` [year, age], ``dying`` [year, sex, step],
    ``migrants`` [year, sex, age] and ``male_birth_share``.
    """
