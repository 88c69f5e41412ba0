"""What the rivals on a measured record are given."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray

from priorsr import Prior


class Series(NamedTuple):
    """Samples with their error bars, and the prior in cycles per unit of `times`.

    `bands` has rows (low, high, weight), and `trend` is the degree of a free polynomial.
    """

    times: NDArray
    values: NDArray
    errors: NDArray
    bands: NDArray
    known: NDArray
    trend: int

    @property
    def real(self) -> bool:
        return np.isrealobj(self.values)

    def trend_columns(self, times: NDArray) -> NDArray:
        return legvander(2 * (times - self.times.mean()) / np.ptp(self.times), self.trend)

    def columns(self, times: NDArray, frequencies: NDArray) -> NDArray:
        """The trend's columns and then the lines'. A real line has a cosine and a sine."""
        waves = np.exp(2j * np.pi * np.outer(times, frequencies))
        return np.hstack([self.trend_columns(times), waves.view(float) if self.real else waves])


def signed(frequencies: NDArray) -> NDArray:
    """From [0, 1) to [-1/2, 1/2), which matters between whole times."""
    return frequencies - (frequencies >= 0.5)


def signed_bands(prior: Prior, real: bool) -> NDArray:
    """Rows (low, high, weight) on either side of 0. A real record has only the positive side."""
    rows = []
    for (low, high), weight in zip(prior.bands, prior.weights, strict=True):
        for start, stop in [(low, high)] if low < high else [(low, 1), (0, high)]:
            rows.append((start, min(stop, 0.5), weight))
            rows += [] if real else [(max(start, 0.5) - 1, stop - 1, weight)]
    return np.array([row for row in rows if row[0] < row[1]])
