"""The variables of Newton's method, and the derivatives of its cost in them.

A line has a frequency, and either a decay or, in the convex program, a variance d = 1/ridge.
"""

import numpy as np

from priorsr.internal import Complexes, Integers, Reals, compiled

from .atoms import Lines
from .samples import EPSILON

# The least ridge, as a share of m: just above the error of the Gram matrix.
LEAST_RIDGE = 1e-13


@compiled
def slots(lines: Lines) -> Integers:
    """Where each line's frequency, and its decay or d, stand among the variables; -1 if fixed.

    The frequencies of all multiples have one place: that of the fundamental.
    """
    places, count, fundamental = np.full((len(lines), 2), -1), 0, -1
    for j, line in enumerate(lines):
        if line["low"] < line["high"] and line["multiple"] and fundamental >= 0:
            places[j, 0] = fundamental
        elif line["low"] < line["high"]:
            places[j, 0], fundamental = count, count if line["multiple"] else fundamental
            count += 1
        if line["slowest"] < line["fastest"] or line["shrinkage"] > 0:
            places[j, 1] = count
            count += 1
    return places


@compiled
def _terms(lines: Lines) -> tuple[Integers, Integers, Complexes, Reals]:
    """How the variables act on the lines, and their bounds.

    A term is a variable, a line and a rate: the variable multiplies the line by exp(rate t), which
    moves it along ``rate c t a``. The rate of d is 0.
    """
    places, count, terms = slots(lines), 0, 0
    for place in places.ravel():
        count = max(count, int(place) + 1)
    variables, owners = np.empty(places.size, np.int64), np.empty(places.size, np.int64)
    rates, bounds = np.zeros(places.size, np.complex128), np.full((count, 2), np.inf)
    for v in range(count):
        bounds[v, 0] = -np.inf
    for j, line in enumerate(lines):
        # The quadratic model holds for about half a line's width.
        reach, (first, second) = 0.5 + abs(line["decay"]) / 4 / np.pi, places[j]
        if first >= 0:
            multiple = line["multiple"] or 1.0
            variables[terms], owners[terms], rates[terms] = first, j, 2j * np.pi * multiple
            down = max(line["low"] - line["frequency"], -reach) / multiple
            up = min(line["high"] - line["frequency"], reach) / multiple
            bounds[first, 0] = max(bounds[first, 0], min(down, up))
            bounds[first, 1] = min(bounds[first, 1], max(down, up))
            terms += 1
        if second >= 0:
            variables[terms], owners[terms], bounds[second, 0] = second, j, -1.0
            if line["shrinkage"] == 0:
                rates[terms] = -1.0
                bounds[second, 0] = max(line["slowest"] - line["decay"], -2 * np.pi * reach)
                bounds[second, 1] = min(line["fastest"] - line["decay"], 2 * np.pi * reach)
            terms += 1
    return variables[:terms], owners, rates, bounds


@compiled
def derivatives(
    lines: Lines, coefficients: Complexes, grams: Reals, sums: Complexes
) -> tuple[Reals, Reals, Reals, Reals, Reals]:
    """The cost's derivatives at fixed coefficients, and the mixed ones. d varies relatively."""
    variables, owners, rates, bounds = _terms(lines)
    side, count = 2 * len(lines), len(bounds)
    gradient, scale = np.zeros(count), np.full(count, EPSILON**4)
    direct, cross = np.zeros((count, count)), np.zeros((count, len(coefficients), side))
    for term, v in enumerate(variables):
        j, rate = owners[term], rates[term]
        line, row, power = lines[j], side + 2 * j, 0.0
        for s in range(len(coefficients)):
            gram, c = grams[s % len(grams)], coefficients[s, j]
            along, power = rate * c, power + c.real**2 + c.imag**2
            pull = -rate.conjugate() * sums[s, 1, j] if rate else -line["ridge"] * c
            gradient[v] += (c.conjugate() * pull).real
            cross[v, s, 2 * j] += pull.real
            cross[v, s, 2 * j + 1] += pull.imag
            for i in range(side):
                cross[v, s, i] += gram[row, i] * along.real + gram[row + 1, i] * along.imag
            for n, u in enumerate(variables):
                other, column = rates[n] * coefficients[s, owners[n]], side + 2 * owners[n]
                product = along.real * (
                    gram[row, column] * other.real + gram[row, column + 1] * other.imag
                ) + along.imag * (
                    gram[row + 1, column] * other.real + gram[row + 1, column + 1] * other.imag
                )
                if n == term:
                    scale[v] += product + abs(rate * along * sums[s, 2, j])
                if owners[n] == j:
                    product -= ((rates[n] * along).conjugate() * sums[s, 2, j]).real
                direct[v, u] += product
        if rate == 0:
            direct[v, v] = line["ridge"] * power
            gradient[v] = (line["shrinkage"] ** 2 / line["ridge"] - direct[v, v]) / 2
            scale[v] += direct[v, v] / (1 + grams[0, 2 * j, 2 * j] / line["ridge"])
        elif line["shrinkage"] > 0:
            scale[v] = 4 * np.sqrt(power) * line["shrinkage"] + EPSILON**4
    return gradient, direct, scale, bounds, cross


@compiled
def information(lines: Lines, coefficients: Complexes, gram: Reals) -> tuple[Reals, Reals]:
    """Fisher's matrix for unit noise: of the variables, and between them and the coefficients."""
    sums = np.zeros((len(coefficients), 3, len(lines)), np.complex128)
    _, direct, _, _, cross = derivatives(lines, coefficients, gram, sums)
    for v in range(len(direct)):
        direct[v, v] += LEAST_RIDGE * direct[v, v] + EPSILON**4
    return direct, cross
