"""Array aliases shared by the package."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.floating]
Complexes = NDArray[np.complexfloating]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
