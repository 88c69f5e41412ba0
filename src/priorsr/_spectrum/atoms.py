"""Complex exponentials on the observed indices."""

import numpy as np

from .._atom import atom
from .._circle import circle_offset
from .._jit import compiled, subroutine
from .._types import Complexes, Reals

# Its sums must keep their order.
phasor = subroutine(atom, fastmath={"contract"}, forceinline=True)
offset_from = subroutine(circle_offset, forceinline=True)


@subroutine
def fill_atom(frequency: float, lags: Reals, row: Complexes) -> None:
    """Write exp(2πi f l) into `row`."""
    for i in range(len(lags)):
        row[i] = phasor(frequency, lags[i])


@compiled
def atoms(frequencies: Reals, lags: Reals) -> Complexes:
    """One atom a row."""
    rows = np.empty((len(frequencies), len(lags)), np.complex128)
    for j in range(len(frequencies)):
        fill_atom(frequencies[j], lags, rows[j])
    return rows


@subroutine
def preference_at(series: Complexes, frequency: float) -> tuple[float, float, float]:
    """h, h'/h and h''/h for the `series` of a `Preference`."""
    if len(series) == 1:
        return series[0].real, 0.0, 0.0
    value = slope = bend = 0.0
    for k in range(len(series)):
        term = series[k] * phasor(frequency, float(k))
        value += term.real
        slope -= k * term.imag
        bend -= k * k * term.real
    return value, 2 * np.pi * slope / value, 4 * np.pi**2 * bend / value


@compiled
def preferences(series: Complexes, frequencies: Reals) -> Reals:
    """h at each frequency. A solve asks too often for the overhead of `Preference.__call__`."""
    values = np.empty(len(frequencies))
    for j in range(len(frequencies)):
        values[j] = preference_at(series, frequencies[j])[0]
    return values
