"""Lee and Carter's mortality index and Lee's fertility index.

Both write a rate by age x and year t as a_x + b_x k_t: the log of the death rate, or the birth
rate itself. The first singular vectors give b and k, and a time-series model then carries k on.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.special import exprel

from sstf.base.arrays import Floats
from sstf.base.errors import FitError, InputError
from sstf.estimation.ages import drop_oldest
from sstf.estimation.arma import fit_arma
from sstf.estimation.bands import Request
from sstf.estimation.estimate import Estimate
from sstf.estimation.history import History, by_column, listed
from sstf.estimation.options import Options
from sstf.estimation.var import fit_random_walk
from sstf.models.effects import Transform
from sstf.processes.noise import WhiteNoise

#: The name of the index in a fit's tables.
INDEX = "index"


@dataclass(frozen=True)
class AgePeriod:
    """The age pattern, and the model of its index.

    The rates are inverse(a + b (index - base)), where inverse undoes the log of death rates.
    """

    rates: History
    a: Floats
    b: Floats
    base: float
    explained: float
    index: History
    model: Estimate

    def table(self) -> pl.DataFrame:
        """a and b for each column of the history."""
        return pl.DataFrame({"series": self.rates.names, "a": self.a, "b": self.b})

    def projection(self, asked: Request) -> pl.DataFrame:
        """The rates that follow the jump-off year, with the band that the index gives them."""
        steps, form = asked.steps, self.model.continued().state_space()
        median, sd = self.model.centre + form.mean(steps), np.sqrt(form.variance(steps))

        def percentile(score: float) -> Floats:
            # Where b is negative, a high rate comes from a low index.
            index = self.index.transforms[0].inverse(median + score * sd * np.sign(self.b))
            return self.rates.in_own_units(self.a + self.b * (index - self.base)).ravel()

        return pl.DataFrame(
            {
                "year": np.repeat(self.rates.years[-1] + 1 + np.arange(steps), len(self.b)),
                "series": self.rates.names * steps,
                **{name: percentile(score) for name, score in asked.normal_scores.items()},
            }
        )

    @property
    def improvement(self) -> Floats:
        """Percent of mortality improvement in each group for a unit change of the index.

        The true relation is 100 (1 - exp(b dk)). This line meets it at no change and at the drift.
        """
        drift = self.model.coefficients.only(["drift"]).values[0]
        return np.asarray(-100 * self.b * exprel(self.b * drift))


def fit_lee_carter(history: History, options: Options) -> tuple[Estimate, AgePeriod]:
    """The index is a random walk with drift. The process is its yearly change."""
    _require_ages(history, options)
    for row, column in np.argwhere(history.observed <= 0):
        fix = drop_oldest(history.names, np.nanmin(history.observed, axis=0) <= 0, options.kind)
        raise InputError(
            f"{history.quote(row, column)}, but Lee-Carter takes the log of death rates, which "
            f"must be above 0; {fix or 'widen the age group, or list the year as missing'}"
        )
    logs = replace(history, transforms=(Transform(kind="log"),) * len(history.names))
    a, b, k, explained = _decompose(logs, options, np.ones(len(history.names)))
    index = replace(history, names=(INDEX,), observed=k[:, None], transforms=(Transform(),))
    walk = fit_random_walk(index, Options(kind="random_walk"))
    drift, sigma = walk.coefficients.values
    renamed = replace(walk.coefficients, names=("intercept", "sigma"))
    changes = replace(
        walk,
        label="Lee-Carter",
        process=WhiteNoise(sigma=sigma, intercept=0.0),
        centre=np.zeros(1),
        ending=lambda: {"intercept": drift},
        coefficients=renamed,
    )
    return changes, AgePeriod(logs, a, b, 0.0, explained, index, walk)


def fit_lee_fertility(history: History, options: Options) -> tuple[Estimate, AgePeriod]:
    """The index, the total fertility rate of the fitted schedule, is an ARMA(1,1) by default."""
    _require_ages(history, options)
    for row, column in np.argwhere((history.observed < 0) | (history.observed >= 1)):
        raise InputError(
            f"{history.quote(row, column)}, but birth rates are per woman and year, from 0 to "
            "below 1; correct the value, or divide rates per 1,000 by 1,000"
        )
    widths = _widths(history.names)
    a, b, k, explained = _decompose(history, options, widths)
    base = float(widths @ a)
    transform = by_column("transform", options.transform, (INDEX,))[0] or Transform()
    index = replace(history, names=(INDEX,), observed=base + k[:, None], transforms=(transform,))
    chosen = options.model_fields_set & {"mean", "order", "max_order", "criterion"}
    settings = {key: getattr(options, key) for key in chosen}
    if chosen <= {"mean"}:
        settings["order"] = (1, 1)
    model = fit_arma(index, Options(kind="arma", **settings))
    estimate = replace(model, label=f"Lee's fertility index, {model.label}")
    return estimate, AgePeriod(history, a, b, base, explained, index, model)


def _require_ages(history: History, options: Options) -> None:
    if len(history.names) < 2:
        raise InputError(
            f"{options.kind} needs a column of rates for each age or group, but there is only "
            f'{history.names[0]}; give them all, or fit that series as an "arma"'
        )


def _widths(names: tuple[str, ...]) -> Floats:
    """The years of age in each column, from the first age in each name."""
    found = [re.search(r"\d+", name) for name in names]
    widths = np.diff([int(age[0]) for age in found if age])
    if len(widths) < len(names) - 1 or (widths <= 0).any():
        raise InputError(
            f"the columns {listed(names)} must each hold their first age in their name, in rising "
            "order, like age_15, age_20; rename or reorder them"
        )
    return np.append(widths, widths[-1]).astype(np.float64)


def _decompose(
    history: History, options: Options, weights: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """a, b, k, and the share of the variation over time that they explain. b sums to one."""
    values = history.values
    a = np.nanmean(values, axis=0)
    _, singular, vectors = np.linalg.svd(values[history.present] - a, full_matrices=False)
    total = weights @ vectors[0]
    if abs(total) < 0.05 * (weights @ abs(vectors[0])):
        raise FitError(
            f"in {history.span} the main movement of the rates is a rise at some ages and an equal "
            "fall at others, so no index of their level describes it; use other years, or fit "
            "their total"
        )
    b, k = vectors[0] / total, (values - a) @ vectors[0] * total
    zero = {"sum": 0.0, "first": k[0], "last": k[-1]}[options.identification]
    a, k = a + b * zero, k - zero
    if options.jump_off == "actual":
        a = values[-1] - b * k[-1]
    return a, b, k, float(singular[0] ** 2 / (singular**2).sum())
