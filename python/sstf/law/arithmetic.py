"""The benefit rules' unrounded arithmetic, on arrays. The rules themselves are in rust/law."""

import numpy as np
from numpy.typing import ArrayLike

from sstf import _core
from sstf.base.arrays import Floats
from sstf.law.history import enacted


def claim_adjustment(age: ArrayLike, normal_age: ArrayLike, year: int) -> Floats:
    """A retirement benefit over the primary insurance amount, for a claim at an exact age.

    The reduction and the credit are current law's for those who turn 62 in ``year``.
    """
    names = ("worker_reduction", "delay_credit", "last_credit_age", "normal_retirement_age")
    reduction, credit, last, normal = (enacted(name, [year])[0] for name in names)
    early = np.asarray(np.subtract(normal_age, age), dtype=float)
    return _core.claim_adjustment(early, reduction, credit, last - normal)
