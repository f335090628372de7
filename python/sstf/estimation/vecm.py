"""Vector error-correction models by Johansen's maximum likelihood."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.base.errors import InputError
from sstf.estimation.estimate import Coefficients, Estimate, Test, admissible, indexed, search
from sstf.estimation.history import History
from sstf.estimation.johansen import ReducedRank, reduced_rank, trace_p_values
from sstf.estimation.options import Options
from sstf.estimation.regression import Regression, Rows, lagged, regress, usable_rows
from sstf.estimation.var import largest_order
from sstf.processes.matrices import companion
from sstf.processes.var import Vecm

#: For each of Johansen's five cases, the terms inside the co-integrating relations and outside.
_TERMS = {
    "none": ((), ()),
    "restricted_constant": (("intercept",), ()),
    "constant": ((), ("intercept",)),
    "restricted_trend": (("trend",), ("intercept",)),
    "trend": ((), ("intercept", "trend")),
}


def fit_vecm(history: History, options: Options) -> Estimate:
    """Choose the order (of the VAR in levels) without a restriction on the rank, then the rank."""
    series = len(history.names)
    if series < 2:
        raise InputError(
            f"a vecm ties several series together, but there is only {history.names[0]}; name "
            'more columns, or fit an "arma" with differences = 1'
        )
    if options.rank is not None and options.rank > series:
        raise InputError(f"rank is {options.rank}; with {series} series it is at most {series}")
    if options.seasonal and history.periods_a_year != 4:
        raise InputError("seasonal needs quarterly data; add a column quarter, or leave it out")
    if order := options.lags("order", 1):
        return _estimate(_Design(history, options, order))
    constants = sum(map(len, _TERMS[options.deterministic])) + 3 * options.seasonal
    largest = largest_order(history, options, series, constants)
    rows = usable_rows(history.values, largest)
    best, candidates = search(
        range(1, largest + 1),
        lambda order: _Design(history, options, order).regress(None, rows).score,
        options.criterion,
    )
    return replace(_estimate(_Design(history, options, best)), candidates=candidates)


@dataclass
class _Design:
    """The regressors of one order. Time is 0 in the last period, as in the process."""

    history: History
    options: Options
    order: int

    def __post_init__(self) -> None:
        values = self.history.values
        periods = len(values)
        self.inside, self.outside = _TERMS[self.options.deterministic]
        terms = {"intercept": np.ones(periods), "trend": np.arange(1.0 - periods, 1.0)}
        before = lagged(values, 1)[:, 0]
        self.changes = values - before
        self.levels = np.column_stack([before, *(terms[term] for term in self.inside)])
        # Each of three quarters less the fourth: the four effects sum to zero, so that they add
        # no drift and leave the trace statistic's distribution alone.
        quarters = np.eye(4)[self.history.periods % 4]
        seasons = (quarters[:, :3] - quarters[:, 3:])[:, : 3 * self.options.seasonal]
        lags = lagged(self.changes, self.order - 1).reshape(periods, -1)
        self.short_run = np.column_stack([lags, *(terms[term] for term in self.outside), seasons])

    def regress(self, beta: Floats | None, rows: Rows) -> Regression:
        """Least squares given the co-integrating vectors, or on all the levels without them."""
        relations = self.levels if beta is None else self.levels @ beta
        regressors = np.hstack([relations, self.short_run])
        label = f"VECM({self.order})"
        return regress(self.history, label, self.changes, regressors, rows, unbiased=False)

    def names(self, rank: int) -> list[list[str]]:
        """The name of each regressor's coefficient in each equation."""
        series = range(len(self.history.names))
        return [
            [f"alpha[{i}][{r}]" for r in range(rank)]
            + [f"gamma[{lag}][{i}][{j}]" for lag in range(self.order - 1) for j in series]
            + [f"{term}[{i}]" for term in self.outside]
            + [f"seasonal[{quarter}][{i}]" for quarter in range(3 * self.options.seasonal)]
            for i in series
        ]


def _estimate(design: _Design) -> Estimate:
    history, options = design.history, design.options
    series = len(history.names)
    rows = usable_rows(history.values, design.order)
    design.regress(None, rows)  # refuses a short or collinear sample
    solved = reduced_rank(design.changes[rows], design.levels[rows], design.short_run[rows])
    p_values = trace_p_values(solved.trace, options.deterministic)
    rank = options.rank
    if rank is None:
        rank = int(np.argmax([*(p_values >= options.significance), True]))
    beta = solved.vectors[:, :rank] @ np.linalg.inv(solved.vectors[:rank, :rank])
    beta[:rank] = np.eye(rank)
    fit = design.regress(beta, rows)

    shapes = {
        "alpha": (series, rank),
        "gamma": (design.order - 1, series, series),
        **dict.fromkeys(design.outside, (series,)),
        "seasonal": (3 * options.seasonal, series),
    }
    slopes = fit.named(design.names(rank))
    slopes = slopes.only([name for key in shapes for name in indexed(key, shapes[key])])
    terms = {key: slopes.only(indexed(key, s)).values.reshape(s) for key, s in shapes.items()}
    alpha, gamma = terms["alpha"], terms["gamma"]
    label = f"VECM({design.order}) of rank {rank}"
    process = admissible(
        Vecm,
        label,
        "try a lower rank or order, or other deterministic terms",
        **({"alpha": alpha, "beta": beta[:series]} if rank else {}),
        gamma=gamma,
        frequency="quarterly" if history.periods_a_year == 4 else "annual",
        **fit.shocks(),
    )
    centre = np.nanmean(history.values[-history.periods_a_year :], axis=0)
    # In levels, lag i has gamma[i] - gamma[i - 1], with -(I + alpha beta') before the first.
    first = -np.eye(series) - alpha @ beta[:series].T
    in_levels = np.diff([first, *gamma, np.zeros_like(first)], axis=0)
    free_in_beta = rank * (len(beta) - rank)
    return Estimate(
        label=label,
        process=process,
        centre=centre,
        ending=lambda: _ending(design, terms, beta, centre),
        coefficients=_relations(design, solved, beta, fit) + slopes + fit.sigmas(),
        residuals=fit.residuals,
        score=fit.score._replace(parameters=fit.score.parameters + free_in_beta),
        stationary=rank == series,
        lag_terms=design.order,
        roots={"ar": np.linalg.eigvals(companion(in_levels))},
        tests=tuple(
            Test("trace", None, f"rank <= {r}", solved.trace[r], p_values[r]) for r in range(series)
        ),
        held=("beta", "cointegration_intercept", "cointegration_trend", "seasonal"),
    )


def _relations(design: _Design, solved: ReducedRank, beta: Floats, fit: Regression) -> Coefficients:
    """Beta and the terms beside it. The first ``rank`` rows are the identity, and have no error."""
    series, rank = len(design.history.names), beta.shape[1]
    alpha, rest = fit.slopes[:, :rank], solved.levels[:, rank:]
    precision = alpha.T @ np.linalg.solve(fit.shock_covariance, alpha)
    variances = np.outer(np.diag(np.linalg.inv(rest.T @ rest)), np.diag(np.linalg.inv(precision)))
    errors = np.vstack([np.full((rank, rank), np.nan), np.sqrt(variances)])
    found = Coefficients.independent("beta", beta[:series], errors[:series])
    for term in design.inside:
        found += Coefficients.independent(f"cointegration_{term}", beta[series], errors[series])
    return found


def _ending(
    design: _Design, terms: dict[str, Floats], beta: Floats, centre: Floats
) -> dict[str, Any]:
    """The deterministic terms and last values, for y less the centre."""
    history, series = design.history, len(centre)
    if history.periods_a_year == 4 and history.periods[-1] % 4 != 3:
        raise InputError(
            f"the history ends in {history.label(-1)}, but a projection starts with a first "
            f"quarter; make {history.years[-1] - 1} the last year, or start at zero"
        )
    ending = {term: terms[term] for term in design.outside}
    ending |= {f"cointegration_{term}": beta[series] for term in design.inside}
    ending["cointegration_intercept"] = centre @ beta[:series] + ending.get(
        "cointegration_intercept", 0.0
    )
    if design.options.seasonal:
        ending["seasonal"] = np.vstack([terms["seasonal"], -terms["seasonal"].sum(axis=0)])
    return ending | {"initial": history.last(design.order) - centre}
