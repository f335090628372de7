"""Johansen's reduced-rank regression and the trace test."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import gamma

from sstf.base.arrays import Floats
from sstf.estimation.options import Deterministic

# Doornik's (1998) gamma approximation to the trace statistic with n common trends. Its mean is
# a combination of (n^2, n, sqrt n, 1, n == 1, n == 2), and so is its variance.
_MEAN_AND_VARIANCE = {
    "none": ((2, -1.00, 0, 0.07, 0.07, 0), (3, -0.33, 0, -0.55, 0, 0)),
    "restricted_constant": ((2, 2.01, 0, 0, 0.06, 0.05), (3, 3.60, 0, 0.75, -0.40, -0.30)),
    "constant": ((2, 1.05, 0, -1.55, -0.50, -0.23), (3, 1.80, 0, 0, -2.80, -1.10)),
    "restricted_trend": ((2, 4.05, 0, 0.50, -0.23, -0.07), (3, 5.70, 0, 3.20, -1.30, -0.50)),
    "trend": ((2, 2.85, 1.35, -5.10, -0.10, -0.06), (3, 4.00, 0, 0.80, -5.80, -2.66)),
}


@dataclass(frozen=True)
class ReducedRank:
    """Eigenvalues, largest first, with their vectors as columns.

    ``levels`` holds the lagged levels net of the short-run terms.
    """

    eigenvalues: Floats
    vectors: Floats
    levels: Floats

    @property
    def trace(self) -> Floats:
        """The statistic for each hypothesis rank <= 0, 1, ..., series - 1."""
        terms = -len(self.levels) * np.log1p(-self.eigenvalues)
        return np.asarray(terms[::-1].cumsum()[::-1])


def reduced_rank(changes: Floats, levels: Floats, short_run: Floats) -> ReducedRank:
    """Solve |lambda S11 - S10 S00^-1 S01| = 0 for dy_t on y_{t-1}, given the short-run terms.

    The eigenvalues are squared canonical correlations. Taking them from QR factors never forms the
    moment matrices, which are ill-conditioned for trending series.
    """
    basis = np.linalg.qr(short_run).Q
    changes, levels = (block - basis @ (basis.T @ block) for block in (changes, levels))
    of_levels = np.linalg.qr(levels)
    cosines = np.linalg.svd(of_levels.Q.T @ np.linalg.qr(changes).Q, full_matrices=False)
    return ReducedRank(cosines.S**2, np.linalg.solve(of_levels.R, cosines.U), levels)


def trace_p_values(trace: Floats, deterministic: Deterministic) -> Floats:
    """Asymptotic p-values of `ReducedRank.trace`."""
    n = np.arange(len(trace), 0, -1)
    terms = np.array([n**2, n, np.sqrt(n), np.ones_like(n), n == 1, n == 2])
    mean, variance = np.array(_MEAN_AND_VARIANCE[deterministic]) @ terms
    return np.asarray(gamma.sf(trace, mean**2 / variance, scale=variance / mean))
