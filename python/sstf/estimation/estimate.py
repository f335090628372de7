"""What every estimator hands back, and the search among orders that they share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import block_diag

from sstf.base.arrays import Floats
from sstf.base.errors import FitError, InputError, SstfError
from sstf.estimation.options import Criterion
from sstf.processes.base import Process

OrderT = TypeVar("OrderT")


@dataclass(frozen=True)
class Coefficients:
    """Estimates under the names that `CoefficientUncertainty` uses, with their covariance.

    A variance of NaN marks a value that was given, or that lies on a boundary.
    """

    names: tuple[str, ...] = ()
    values: Floats = field(default_factory=lambda: np.zeros(0))
    covariance: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    @classmethod
    def independent(cls, key: str, values: ArrayLike, errors: ArrayLike = np.nan) -> "Coefficients":
        """The entries of one parameter, with these standard errors and no correlation."""
        array = np.asarray(values, dtype=np.float64)
        variances = np.broadcast_to(np.square(errors), array.shape).ravel()
        return cls(indexed(key, array.shape), array.ravel(), np.diag(variances))

    def __add__(self, other: "Coefficients") -> "Coefficients":
        """Both sets, taken as uncorrelated."""
        return Coefficients(
            self.names + other.names,
            np.concatenate([self.values, other.values]),
            block_diag(self.covariance, other.covariance),
        )

    def only(self, names: Sequence[str]) -> "Coefficients":
        """These coefficients, in this order."""
        position = {name: index for index, name in enumerate(self.names)}
        kept = [position[name] for name in names]
        return Coefficients(tuple(names), self.values[kept], self.covariance[np.ix_(kept, kept)])

    @property
    def errors(self) -> Floats:
        """The standard errors."""
        return np.sqrt(np.diag(self.covariance))


def indexed(key: str, shape: tuple[int, ...]) -> tuple[str, ...]:
    """The names of a parameter's entries in C order: ``ar[0][0]``, ``ar[0][1]``, ...."""
    return tuple(key + "".join(f"[{i}]" for i in index) for index in np.ndindex(shape))


def squeezed(values: Floats) -> Any:
    """A value for each series, as a bare number where there is one series."""
    return values[0] if len(values) == 1 else values


class Test(NamedTuple):
    """A row of `Fit.tests`."""

    test: str
    series: str | None
    null_hypothesis: str
    statistic: float
    p_value: float | None


class Score(NamedTuple):
    """A maximised Gaussian likelihood, on the transformed scale."""

    log_likelihood: float
    parameters: int
    observations: int

    def criterion(self, name: Criterion) -> float:
        """-2 log likelihood plus Akaike's, Schwarz's or Hannan and Quinn's penalty."""
        log_n = math.log(self.observations)
        penalty = {"aic": 2.0, "bic": log_n, "hq": 2 * math.log(log_n)}[name]
        return penalty * self.parameters - 2 * self.log_likelihood


def _raise(error: SstfError) -> NoReturn:
    raise error


@dataclass(frozen=True)
class Estimate:
    """A fitted model on the transformed scale.

    ``process`` starts at zero and has no trend. ``ending`` gives the parameters that make it the
    model's own forecast, as a deviation from the flat path ``centre``. ``residuals`` are one-step
    errors [periods, series], NaN where there is none. The parameters in ``held`` are never drawn.
    """

    label: str
    process: Process
    centre: Floats
    ending: Callable[[], Mapping[str, Any]]
    coefficients: Coefficients
    residuals: Floats
    score: Score | None
    stationary: bool
    lag_terms: int = 0
    roots: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    tests: tuple[Test, ...] = ()
    candidates: Mapping[str, Score | None] = field(default_factory=dict)
    moving_mean: Floats | None = None
    held: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        """A closure cannot be pickled, so what ``ending`` gives or raises goes in its place."""
        try:
            ending: Callable[[], Mapping[str, Any]] = partial(dict, self.ending())
        except SstfError as error:
            ending = partial(_raise, error)
        return vars(self) | {"ending": ending}

    def continued(self) -> Process:
        """The process that carries on from the end of the history."""
        return self.process.model_copy(update=self.ending())


def search(
    orders: Sequence[OrderT], score: Callable[[OrderT], Score], criterion: Criterion
) -> tuple[OrderT, dict[str, Score | None]]:
    """The order with the lowest criterion, and each order's score: None where the fit failed."""
    scores: dict[OrderT, Score] = {}
    failures: list[Exception] = []
    for order in orders:
        try:
            scores[order] = score(order)
        except (FitError, InputError) as error:
            failures.append(error)
    if not scores:
        raise failures[0]
    best = min(scores, key=lambda order: scores[order].criterion(criterion))
    return best, {str(order).strip("()"): scores.get(order) for order in orders}


def admissible(cls: type[Process], label: str, fix: str, **parameters: Any) -> Process:
    """The process, or a `FitError` if the estimates are not those of one that can be run."""
    try:
        return cls(**parameters)
    except InputError as error:
        # The process's own advice is about typing its parameters in.
        cause = str(error).partition(";")[0]
        raise FitError(f"the fitted {label} cannot be used ({cause}); {fix}") from None
