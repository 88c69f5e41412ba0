"""The greedy step, forwards and backwards: which lines to add to a fit, and which to drop.

There is a matrix for each group of the samples, and a vector for each series.
"""

import numpy as np

from priorsr.internal import Complexes, Integers, Reals, compiled, subroutine

from ..model.atoms import Lines, correlations, gram_matrix, joined
from ..model.covariance import pair_form
from ..model.derivatives import information
from ..model.newton import Fit, flat


@compiled
def peaks(spectrum: Reals, penalty: Reals, periodic: bool) -> tuple[Reals, Reals]:
    """Places and heights of the local maxima within the bands, edges included."""
    size, count = len(spectrum), 0
    places, heights = np.empty(size // 2 + 1), np.empty(size // 2 + 1)
    for j in range(size):
        before = j - 1 if j else (size - 1 if periodic else 1)
        after = j + 1 if j < size - 1 else (0 if periodic else j - 1)
        left, top, right = spectrum[before], spectrum[j], spectrum[after]
        rises = top >= left or penalty[before] > penalty[j]
        falls = top >= right or penalty[after] > penalty[j]
        if rises and falls and top > 0 and penalty[j] < np.inf and count < len(places):
            inner = top > left and top > right
            places[count] = j + ((right - left) / (4 * top - 2 * left - 2 * right) if inner else 0)
            heights[count] = top
            count += 1
    return places[:count], heights[:count]


@subroutine
def _pair_forms(matrices: Reals, vectors: Reals) -> Reals:
    """The same for every block, summed over the series."""
    forms = np.zeros(vectors.shape[1] // 2)
    for s in range(len(vectors)):
        for j in range(0, vectors.shape[1], 2):
            forms[j // 2] += pair_form(
                matrices[s % len(matrices)], j, vectors[s, j], vectors[s, j + 1]
            )
    return forms


@compiled
def eliminate(matrices: Reals, vectors: Reals, pair: int) -> None:
    """Condition the other pairs of rows on this one, in place."""
    for group in range(len(matrices)):
        matrix = matrices[group]
        for pivot in (2 * pair, 2 * pair + 1):
            row = matrix[pivot].copy()
            if not row[pivot] > 0:
                continue
            for s in range(group, len(vectors), len(matrices)):
                share = vectors[s, pivot] / row[pivot]
                for i in range(len(row)):
                    vectors[s, i] -= share * row[i]
            for i in range(len(row)):
                for j in range(len(row)):
                    matrix[i, j] -= row[i] / row[pivot] * row[j]


@compiled
def picks(
    gram: Reals, sums: Reals, thresholds: Reals, most: int, cut: float
) -> tuple[Integers, Reals]:
    """The greedy step: orthogonal least squares among the candidates, to `cut` times the best."""
    order, gains = np.empty(most, np.int64), np.empty(most)
    taken, least = np.zeros(len(thresholds), np.bool_), 0.0
    for count in range(most):
        forms, best, share = _pair_forms(gram, sums), -1, least
        for j in range(len(thresholds)):
            if not taken[j] and forms[j] / thresholds[j] > share:
                best, share = j, forms[j] / thresholds[j]
        if best < 0:
            return order[:count], gains[:count]
        order[count], gains[count], taken[best] = best, forms[best], True
        least = max(least, cut * share)
        eliminate(gram, sums, best)
    return order, gains


@compiled
def drops(inverse: Reals, coefficients: Complexes, thresholds: Reals) -> np.ndarray:
    """The greedy step backwards: drop lines, one by one, whose loss is under their threshold."""
    spare, values = np.zeros(len(thresholds), np.bool_), coefficients.view(np.float64)
    while True:
        forms, best, share = _pair_forms(inverse, values), -1, 1.0
        for j in range(len(thresholds)):
            if not spare[j] and forms[j] < share * thresholds[j]:
                best, share = j, forms[j] / thresholds[j]
        if best < 0:
            return spare
        spare[best] = True
        eliminate(inverse, values, best)


def conditional(fit: Fit, new: Lines) -> tuple[Reals, Reals]:
    """The Gram matrices of new atoms once the fit has adapted to them, and their correlations."""
    samples, lines, side = fit.samples, joined(fit.lines, new), 2 * fit.size
    whole, added = gram_matrix(samples, lines), slice(side, 2 * len(lines))
    # A candidate almost within the fit's span would need an amplitude that no step can reach.
    gram = whole[:, added, added].copy()
    flat(gram)[:, :: 2 * len(new) + 1] += 1e-4 * samples.m
    if fit.size:
        overlap = whole[:, added, :side]
        follow = fit.solve(overlap.transpose(1, 0, 2)).transpose(1, 0, 2)
        gram -= follow @ overlap.transpose(0, 2, 1)
    if fit.size and samples.series == 1:  # Among many series, one cannot move a frequency.
        held = lines[fit.size :]
        held["high"], held["fastest"] = held["low"], held["slowest"]
        cross = flat(information(lines, lines["coefficient"].copy()[None], whole)[1])
        cross = cross[:, added] - cross[:, :side] @ follow[0].T
        gram -= cross.T @ fit.covariance.variables @ cross
    return gram, correlations(samples, new, fit.residual)[:, 0].copy().view(float)
