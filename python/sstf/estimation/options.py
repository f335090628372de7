"""The choices that shape a fit, and which of them each kind takes."""

from typing import Annotated, Literal

from pydantic import Field

from sstf.base.errors import InputError
from sstf.base.validated import Parameters, show
from sstf.models.effects import Transform

Lag = Annotated[int, Field(ge=0, le=24)]
Order = Lag | tuple[Lag, ...]
Criterion = Literal["aic", "bic", "hq"]
Deterministic = Literal["none", "restricted_constant", "constant", "restricted_trend", "trend"]
Structure = Literal["moving_mean", "moving_slope", "local_level", "local_linear_trend"]

_SEARCH = ("order", "max_order", "criterion")
_AGES = ("jump_off", "identification", "last_age")
KINDS_BY_AGE = ("lee_carter", "lee_fertility")

#: What each built-in kind takes, beyond the choices that every kind does.
OPTIONS_OF_KIND = {
    "white_noise": ("transform", "mean"),
    "random_walk": ("transform", "drift"),
    "arma": ("transform", "mean", *_SEARCH, "differences", "drift"),
    "var": ("transform", "mean", *_SEARCH, "diagonal"),
    "vecm": ("transform", *_SEARCH, "rank", "significance", "deterministic", "seasonal"),
    "structural": ("transform", "mean", *_SEARCH, "structure", "drift", "fixed", "initial_state"),
    "lee_carter": _AGES,
    "lee_fertility": ("transform", "mean", *_SEARCH, *_AGES),
}
_OPTIONS_OF_PLUGIN = ("transform", "mean")
_PARTICULAR = {option for options in OPTIONS_OF_KIND.values() for option in options}


class Options(Parameters):
    """The keywords of `sstf.fit`, validated and with their defaults."""

    kind: str
    columns: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    drivers: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    first_year: int | None = None
    last_year: int | None = None
    missing: tuple[int, ...] = ()
    cut: tuple[int, ...] = ()
    average: bool = False
    start: Literal["zero", "history"] = "zero"
    coefficient_uncertainty: bool = False

    # The key None stands for every column.
    transform: dict[str | None, Transform] = Field(default_factory=dict)
    mean: float | dict[str, float] | None = None
    order: Order | None = None
    max_order: Order | None = None
    criterion: Criterion = "bic"
    differences: Annotated[int, Field(ge=0, le=2)] = 0
    drift: bool | None = None
    diagonal: bool = False
    rank: Annotated[int, Field(ge=0)] | None = None
    significance: Annotated[float, Field(gt=0, le=0.5)] = 0.05
    deterministic: Deterministic = "constant"
    seasonal: bool = False
    structure: Structure = "moving_mean"
    fixed: dict[str, float] = Field(default_factory=dict)
    initial_state: Literal["stationary", "estimated"] | None = None
    jump_off: Literal["fitted", "actual"] = "fitted"
    identification: Literal["sum", "first", "last"] = "sum"
    last_age: Annotated[int, Field(ge=0)] | None = None

    def _check(self) -> None:
        allowed = OPTIONS_OF_KIND.get(self.kind, _OPTIONS_OF_PLUGIN)
        for option in sorted(self.model_fields_set & _PARTICULAR - set(allowed)):
            kinds = [kind for kind, options in OPTIONS_OF_KIND.items() if option in options]
            raise InputError(
                f"{option} does not apply to the kind {self.kind!r}; leave it out, or fit "
                + " or ".join(kinds)
            )
        rivals = (("order", "max_order"), ("order", "criterion"), ("rank", "significance"))
        for given, search in rivals:
            if {given, search} <= self.model_fields_set:
                raise InputError(
                    f"{given} = {show(getattr(self, given))} leaves nothing for {search} to "
                    "choose; give one of the two"
                )
        for year in sorted(set(self.missing) & set(self.cut)):
            raise InputError(f"the year {year} is both missing and cut; keep it in one of the two")

    def lags(self, key: str, smallest: int = 0) -> int | None:
        """``order`` or ``max_order``, for a kind whose order is one number."""
        given = getattr(self, key)
        if given is None:
            return None
        lags = given if isinstance(given, tuple) else (given,)
        if len(lags) != 1 or lags[0] < smallest:
            raise InputError(
                f"{key} is {show(given)}; for {self.kind!r} it is one number of lags, "
                f"from {smallest}"
            )
        return int(lags[0])

    def arma_lags(self, key: str) -> tuple[int, int] | None:
        """``order`` or ``max_order`` as (p, q). One number is p."""
        given = getattr(self, key)
        if given is None:
            return None
        lags = given if isinstance(given, tuple) else (given,)
        if len(lags) not in (1, 2):
            raise InputError(
                f"{key} is {show(given)}; it should be p, q: the numbers of AR and MA terms "
                "(give the d of an ARIMA as differences)"
            )
        return lags[0], (*lags, 0)[1]
