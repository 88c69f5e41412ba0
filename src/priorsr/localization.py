"""The paper's frequency localization (Algorithms III.1 and V.1): from a dual to the lines."""

import numpy as np
from numpy.typing import ArrayLike

from ._exchange.whitening import starting_grid
from ._fit import exact_fit, nonnegative, settle
from ._prior import Prior
from ._problem import Problem, checked_dual, checked_lines
from ._reduced import NO_LINES, Lines, Reduced
from ._types import Complexes, Integers, Reals

__all__ = ["localize"]

# |Q| meets its bound when it is this close to it, which allows for a first-order solver's dual.
_TOUCH = 1e-4
# Lines under this share of the strongest may be that solver's error, so a fit first does without.
_FAINT = 1e-4
# The misfit that the coefficients may leave: under the certificate's, with room for rounding.
_MISFIT = 5e-7


def localize(
    samples: ArrayLike,
    indices: ArrayLike,
    n: int,
    prior: Prior | None,
    dual: ArrayLike,
    start: tuple[ArrayLike, ArrayLike] | None = None,
) -> tuple[Reals, Complexes]:
    """The frequencies where |Q| meets w, with the known poles, sorted, and their coefficients.

    Parameters
    ----------
    samples, indices, n, prior
        As for `recover`.
    dual
        The paper's q, of length n, scaled so that |Q| reaches w.
    start
        A solver's frequencies and coefficients. Those at which |Q| meets w then stand in for the
        peaks, whose places a nearly flat |Q| tells only roughly.
    """
    reduced = Reduced(Problem.checked(samples, indices, n, prior))
    observed = checked_dual(dual, n)[reduced.problem.indices]
    if start is None:
        lines = _from_dual(reduced, observed)
    else:
        lines = reduced.lines(*checked_lines(*start))
        values = reduced.atoms(lines.frequencies).conj() @ observed
        lines = lines.take(np.abs(values) > (1 - _TOUCH) * reduced.weights[lines.arcs])
        lines = settle(reduced, lines, _MISFIT)
    return reduced.spectrum(lines)[:2]


def _from_dual(reduced: Reduced, dual: Complexes, touch: float = _TOUCH) -> Lines:
    peaks = reduced.peaks(dual, 1 - touch)
    lines = _at(reduced, dual, peaks.frequencies, peaks.arcs, touch)
    if np.linalg.norm(reduced.misfit(lines)) <= _MISFIT:
        return lines
    # Where |Q| is flat it meets its bound on whole stretches, and its peaks are not enough.
    grid = starting_grid(reduced)
    places, arcs = np.r_[peaks.frequencies, grid.frequencies], np.r_[peaks.arcs, grid.arcs]
    spread = _at(reduced, dual, places, arcs, touch)
    return min(lines, spread, key=lambda found: float(np.linalg.norm(reduced.misfit(found))))


def _at(reduced: Reduced, dual: Complexes, places: Reals, arcs: Integers, touch: float) -> Lines:
    """Lines at those of the places where |Q| meets w.

    There can be more of them than samples, so least squares would not do: each takes the sign of
    Q and a non-negative amplitude.
    """
    atoms = reduced.atoms(places)
    values = atoms.conj() @ dual
    touches = np.abs(values) > (1 - touch) * reduced.weights[arcs]
    if not touches.any():
        return NO_LINES
    signs = np.exp(1j * np.angle(values[touches]))
    amounts = nonnegative(reduced.project(signs[:, None] * atoms[touches]), reduced.remainder)
    lines = Lines(places[touches], amounts * signs, arcs[touches])
    exact = exact_fit(reduced, lines.take(amounts > _FAINT * amounts.max()))
    return exact or settle(reduced, lines.take(amounts > 0), _MISFIT / 1000)
