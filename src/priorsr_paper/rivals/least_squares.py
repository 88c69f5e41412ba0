"""Least squares at given frequencies: the floor for one who knows them."""

import numpy as np
from numpy.typing import NDArray

from .series import Series


def predict(series: Series, wanted: NDArray) -> NDArray:
    """Fit the trend and a line at each known frequency, and seek no other."""
    columns = series.columns(series.times, series.known) / series.errors[:, None]
    coefficients = np.linalg.lstsq(columns, series.values / series.errors, rcond=1e-6)[0]
    return series.columns(wanted, series.known) @ coefficients
