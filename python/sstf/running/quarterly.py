"""Lin's quarterly projection of the combined fund, on the paper's co-integrated economy."""

from typing import Annotated, Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike
from pydantic import Field, NonNegativeFloat

from sstf import _core
from sstf.base.errors import InputError
from sstf.base.forks import uses_polars
from sstf.base.validated import Parameters, PlacedError
from sstf.models.builtin import estimates, lin_economy
from sstf.plan.randomness import matrices

#: Equation 5.3. The 75-year model leaves it out, having the baseline for its centre.
_INTERCEPT = (-0.085, -0.120, 0.681, 0.613)

Counts = Annotated[tuple[NonNegativeFloat, ...], Field(min_length=1, max_length=400)]
Quarter = tuple[float, float, float, float]


class _Inputs(Parameters):
    workers: Counts
    beneficiaries: Counts
    reserves: float
    contribution: NonNegativeFloat
    benefit: NonNegativeFloat
    initial: tuple[Quarter, Quarter]
    as_printed: bool
    paths: Annotated[int, Field(ge=1, le=1_000_000)]
    seed: Annotated[int, Field(ge=0, lt=2**63)]

    def _check(self) -> None:
        if len(self.beneficiaries) != len(self.workers):
            raise PlacedError(
                ("beneficiaries",),
                f"it has {len(self.beneficiaries)} values and workers has {len(self.workers)}; "
                "give both for each quarter",
            )


@uses_polars
def quarterly_fund(
    workers: ArrayLike,
    beneficiaries: ArrayLike,
    *,
    reserves: float = 436.385,
    contribution: float = 2483.64,
    benefit: float = 7451.42,
    initial: ArrayLike | None = None,
    as_printed: bool = False,
    paths: int = 5000,
    seed: int = 1,
) -> pl.DataFrame:
    """Project the combined fund by Lin's equation 4.9. The defaults are those of the end of 1994.

    ``workers`` and ``beneficiaries`` are in thousands, one for each quarter to project.
    ``reserves`` is in billions; ``contribution`` and ``benefit`` are dollars a year per head, in
    the quarter before the first. ``initial`` holds the last two quarters, oldest first, each as
    inflation, 100 ln(1 + return), wage growth (all for the quarter) and 100 ln(1 + unemployment).

    Contributions grow with wages and benefits with prices. The paper prints the reverse, which
    ``as_printed`` gives.

    Returns a row for each `path` and `quarter` (from 1), with `inflation`, `nominal_return`,
    `wage_growth` and `unemployment` on the scales of ``initial``, and `contributions`, `benefits`,
    `interest` and closing `reserves` in billions.
    """
    given = _Inputs(
        workers=_plain(workers),
        beneficiaries=_plain(beneficiaries),
        reserves=reserves,
        contribution=contribution,
        benefit=benefit,
        initial=estimates("lin_start")["initial"] if initial is None else _plain(initial),
        as_printed=as_printed,
        paths=paths,
        seed=seed,
    )
    changes = {"intercept": _INTERCEPT, "initial": given.initial}
    form = lin_economy().model_copy(update=changes).state_space()
    quarters = len(given.workers)
    economy = _core.sample(given.seed, "economy", matrices(form), 0, given.paths, quarters)
    inputs = {
        "workers": given.workers,
        "beneficiaries": given.beneficiaries,
        "reserves": given.reserves,
        "amounts": (given.contribution, given.benefit),
    }
    arrays = {name: np.array(values, dtype=float) for name, values in inputs.items()}
    indexing = ("prices", "wages") if given.as_printed else ("wages", "prices")
    fund = _core.quarterly_fund({**arrays, "indexing": indexing}, economy)
    if not np.isfinite(fund).all():
        raise InputError("the fund grows too large to hold; make the inputs less extreme")
    path, quarter = np.indices((given.paths, quarters)).reshape(2, -1)
    names = ("inflation", "nominal_return", "wage_growth", "unemployment")
    names_of_fund = ("contributions", "benefits", "interest", "reserves")
    return pl.DataFrame(
        {"path": path, "quarter": quarter + 1}
        | dict(zip(names, economy.reshape(-1, 4).T, strict=True))
        | dict(zip(names_of_fund, fund.reshape(-1, 4).T, strict=True))
    )


def _plain(values: Any) -> Any:
    """An array or a series as lists, which the checks can read."""
    return np.asarray(values).tolist() if hasattr(values, "__array__") else values
