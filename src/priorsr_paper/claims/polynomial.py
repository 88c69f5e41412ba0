"""How narrow the blocks must be for the polynomial of Theorem VI.3 to certify a draw.

References
----------
The paper's Theorem VI.3, and its linear system (VI.17).
"""

from math import factorial

import mpmath
import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from priorsr.certificate import three_s_certificate

# The half widths that are tried, ten to a decade.
WIDTHS = np.logspace(-60, -3, 571)
# Q's Taylor series at a line reaches double precision within the widest of them, up to n = 256.
TERMS = 22
# Two lines d cells apart cost about 5 log10(1/d) digits, so this is ample for any two doubles.
DIGITS = 120


def certified_width(frequencies: NDArray, coefficients: NDArray, indices: NDArray, n: int) -> float:
    """The largest half width of blocks about the lines in which |Q| < 1, or 0 if there is none."""
    if len(indices) < 3 * len(frequencies):
        return 0.0
    signs = coefficients / abs(coefficients)
    try:
        dual = three_s_certificate(frequencies, coefficients, indices, n)[indices]
        rates = -2j * np.pi * indices
        terms = np.exp(np.outer(frequencies, rates)) * dual
        derivatives = np.array([terms @ rates**order for order in range(TERMS)])
    except ValueError:  # The system is singular in double precision.
        try:
            derivatives = _with_more_digits(frequencies, signs, indices)
        except ZeroDivisionError:
            return 0.0
    # So near a line, rounding would swamp 1 - |Q|. VI.9 to VI.11 give the first three terms
    # exactly, which leaves Q / sign(c) = 1 + rest.
    derivatives[:3] = [0 * signs, 0 * signs, -_bends(signs)]
    series = derivatives / signs / np.array([[float(factorial(order))] for order in range(TERMS)])
    rest = polyval(np.array([WIDTHS, -WIDTHS]), series)
    inside = (2 * rest.real + abs(rest) ** 2 < 0).all(axis=(0, 1))
    return float(WIDTHS[np.logical_and.accumulate(inside)].max(initial=0.0))


def _bends(signs: NDArray) -> NDArray:
    """-Q'' at the lines, as in `three_s_certificate`."""
    return np.where(signs.real != 0, np.sign(signs.real), signs)


def _with_more_digits(frequencies: NDArray, signs: NDArray, indices: NDArray) -> NDArray:
    """Q's derivatives at the lines, one order a row, for VI.17 on the first 3s indices."""
    lags = indices[: 3 * len(frequencies)].tolist()
    with mpmath.workdps(DIGITS):
        rows = mpmath.matrix(
            [
                [(-2j * mpmath.pi * lag) ** order * mpmath.expjpi(-2 * f * lag) for lag in lags]
                for order in range(TERMS)
                for f in map(mpmath.mpf, frequencies.tolist())
            ]
        )
        wanted = np.concatenate([signs, 0 * signs, -_bends(signs)]).tolist()
        dual = mpmath.lu_solve(rows[: len(lags), :], wanted)
        return np.array([complex(value) for value in rows * dual]).reshape(TERMS, -1)
