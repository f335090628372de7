"""Replaces the one unit root of a VECM of order 2 with a smaller root.

With a' alpha = 0, the common trend c(t) = a' (y(t) - gamma y(t-1)) is a random walk. Adding
-(1 - root) d c(t-1) to the equation, where beta' d = 0 and a' d = 1, makes it an AR(1) with that
root. The pull leaves the co-integrating relations alone, and every other root stays as it was.
"""

from typing import Any

import numpy as np

from sstf.base.arrays import Floats

#: Linear algebra libraries differ in the last bits, which must not reach a seed's results.
_DECIMALS = 10


def orthogonal_to(columns: Any) -> Floats:
    """The direction at right angles to all columns of a matrix [n, n - 1]."""
    return np.asarray(np.linalg.svd(np.transpose(columns))[2][-1], dtype=np.float64)


def damped(vecm: dict[str, Any], root: float) -> dict[str, Any]:
    """The `alpha`, `beta` and `gamma` of the same model with ``root`` for its unit root."""
    alpha, beta, (gamma,) = (np.array(vecm[key]) for key in ("alpha", "beta", "gamma"))
    weights, direction = orthogonal_to(alpha), orthogonal_to(beta)
    weights /= weights[np.argmax(abs(weights))]
    pull = -(1 - root) * direction / (weights @ direction)
    # c(t-1) = a' (I - gamma) y(t-1) + a' gamma (y(t-1) - y(t-2))
    terms = {
        "alpha": np.column_stack([alpha, pull]),
        "beta": np.column_stack([beta, weights - weights @ gamma]),
        "gamma": (gamma + np.outer(pull, weights @ gamma))[None],
    }
    return {key: value.round(_DECIMALS).tolist() for key, value in terms.items()}
