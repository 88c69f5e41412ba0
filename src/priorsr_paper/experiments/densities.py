"""The densities of frequency that the config can name."""

import numpy as np
from numpy.typing import NDArray

from ..job import Settings

# A density is tabulated on this many equal cells, which the usual counts of steps divide.
CELLS = 19_200


def tabulated(spec: Settings, shift: float = 0.0, cells: int = CELLS) -> NDArray:
    """The density at the middle of each cell, with mean 1, after moving it up by `shift`."""
    f = ((np.arange(cells) + 0.5) / cells - shift) % 1
    if "levels" in spec:
        values = np.take(spec["levels"], (f * len(spec["levels"])).astype(int), mode="wrap")
    else:  # Von Mises bumps, whose standard deviation is about `width`.
        concentration = (2 * np.pi * spec["width"]) ** -2
        bumps = (np.exp(concentration * (np.cos(2 * np.pi * (f - c)) - 1)) for c in spec["bumps"])
        values = sum(bumps, 0 * f)
    floor = spec.get("floor", 0)
    return floor + (1 - floor) * values / values.mean()


def quantiles(shares: NDArray, density: NDArray, edges: NDArray) -> NDArray:
    """The frequencies below which these shares of the mass lie; `density` is between `edges`."""
    masses = np.append(0, np.cumsum(density * np.diff(edges)))
    return np.interp(shares, masses / masses[-1], edges)
