"""The short cut for signals with few lines: guess them by an exact fit, then prove the guess."""

import numpy as np

from .._fit import exact_fit, fit
from .._reduced import NO_LINES, Lines, Reduced
from .._scan import Scan
from .._types import Complexes
from .whitening import Points, Whitened

# A greedy search seldom succeeds with fewer samples a line, and costs too much with more lines.
SAMPLES_PER_LINE = 3
MOST_LINES = 100
# Steps of each intermediate fit, and the misfit from which the full fit is worth trying.
ROUGH_STEPS = 4
NEARLY_EXACT = 1e-3

# Corrections aim stray peaks this far under the bound.
MARGIN = 0.15
# Before each correction, the peak past which a proof has seldom followed.
HOPELESS = (1.5, 1.3, 1.2, 1.12, 1.06, 1.03, 1.01, 1.0)


def pursue(reduced: Reduced) -> Lines | None:
    """An exact fit by adding the best-matching line and refitting them all, or None."""
    most = min(reduced.dimension // SAMPLES_PER_LINE, MOST_LINES)
    scan, lines, misfit = Scan(reduced), NO_LINES, reduced.remainder
    for _ in range(most):
        best = int((scan(misfit) / scan.weights).argmax())
        lines, misfit = fit(reduced, scan.extended(lines, best), ROUGH_STEPS)
        if np.linalg.norm(misfit) < NEARLY_EXACT and (exact := exact_fit(reduced, lines)):
            return exact
    return None


def prove(
    space: Whitened, lines: Lines, start: Complexes, tolerance: float
) -> tuple[Complexes, float] | None:
    """A dual near `start` that certifies the lines, and its peak; None if none turns up.

    The dual must take each line's sign with level modulus. Peaks that stray past the bound are
    pressed down by least-squares corrections that keep those conditions and remember earlier ones.
    """
    reduced = space.reduced
    signs = np.exp(1j * np.angle(lines.coefficients))
    raw = (signs / reduced.weights[lines.arcs])[:, None] * reduced.atoms(lines.frequencies)
    slopes = raw[reduced.is_inside(lines)] * (1j * reduced.lags / reduced.span)
    conditions = (np.vstack([raw, 1j * raw, slopes]) @ space.basis.T).view(float)
    wanted = np.zeros(len(conditions))
    wanted[: len(raw)] = 1
    if len(conditions) > 2 * len(start):
        return None
    frame, triangle = np.linalg.qr(conditions.T)
    try:
        z = start.view(float) + frame @ np.linalg.solve(
            triangle.T, wanted - conditions @ start.view(float)
        )
    except np.linalg.LinAlgError:
        return None
    freedom = np.eye(len(z)) - frame @ frame.T
    for hopeless in HOPELESS:
        dual = space.dual(z.view(complex))
        peaks = reduced.peaks(dual, 1 - MARGIN)
        highest = peaks.heights.max(initial=0.0)
        if abs(highest - 1) < tolerance / 10:
            return dual, highest
        if not 1 < highest < hopeless:
            break
        stray = np.flatnonzero(np.abs(peaks.heights - 1) > 1e-9)
        stray = stray[np.argsort(-peaks.heights[stray])[: len(z)]]
        rows = space.atoms(Points(peaks.frequencies[stray], peaks.arcs[stray]))
        rows = (np.exp(1j * np.angle(rows.conj() @ z.view(complex)))[:, None] * rows).view(float)
        reach = rows @ freedom
        leverage = (reach * rows).sum(axis=1)
        # Close to a line the polynomial is pinned, so it can only be pressed a little.
        goals = 1 - MARGIN * np.minimum(10 * leverage / (rows * rows).sum(axis=1), 1)
        stiffness = reach @ rows.T + np.diag(0.1 * np.abs(leverage) + 1e-12)
        gain = np.linalg.solve(stiffness, reach).T
        z = z + gain @ np.minimum(goals - peaks.heights[stray], 0)
        freedom = freedom - 0.8 * gain @ reach
    return None
