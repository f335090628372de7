"""The array type that passes between modules."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
