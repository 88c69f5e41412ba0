"""A Markov chain over sets of lines. Each step takes one line out, and puts one or none back.

References
----------
C. Andrieu and A. Doucet, "Joint Bayesian model selection and estimation of noisy sinusoids via
reversible jump MCMC", IEEE Transactions on Signal Processing 47(10), 1999.
"""

from math import exp, floor, log, log1p, sqrt
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from priorsr.internal import Reals, compiled

from .evidence import (
    Factor,
    Likelihood,
    Probe,
    Values,
    append,
    gain,
    height,
    log_evidence,
    misfit,
    project,
    remove,
)
from .loops import inner
from .prior import USUAL_LEVEL, LinePrior, log_density, log_prior, moments, quantile
from .scan import Scan, account, drawn_share, enter, promised, reset, weigh

# The share of steps that take no line out, and so may add one.
FRESH = 0.3
# A line that is put back first tries so many small moves.
NUDGES = 3

Line = tuple[float, float, int]  # A frequency, a level, and the number of a known line or -1.


class Chain(NamedTuple):
    """`shifts` take a line to its aliases. `period` is that of the spectrum, or else 0."""

    values: Values
    prior: LinePrior
    scan: Scan
    factor: Factor
    probe: Probe
    shifts: Reals
    period: float
    m: float  # The number of samples in a series.


@compiled
def advance(
    chain: Chain, likelihood: Likelihood, rng: Generator, lines: Reals, known: int, pace: int
) -> Reals:
    """From the first set in `lines`, fill in the others, `pace` steps apart. Returns their scores.

    A set is a row of frequencies and a row of levels. Its known lines come first, and NaN last.
    Its scores are its log posterior density, and its log evidence.
    """
    factor, scores = chain.factor, np.zeros((len(lines), 2))
    for sweep in range(1, len(lines)):
        _take_up(chain, likelihood, rng, lines[sweep - 1], known)
        for _ in range(pace):
            _step(chain, likelihood, rng)
        count, free = factor.size[0], known
        scores[sweep, 1] = log_evidence(chain.values, likelihood, factor)
        score = scores[sweep, 1] + log_prior(chain.prior, factor.levels, count)
        for j in range(count):
            place = factor.poles[j]
            if place < 0:
                place, free = free, free + 1
                score += log_density(chain.prior, factor.frequencies[j]) + log(free - known)
            lines[sweep, 0, place], lines[sweep, 1, place] = factor.frequencies[j], factor.levels[j]
        scores[sweep, 0] = score
    return scores


@inner
def _logistic(rng: Generator) -> float:
    share = rng.random()
    return log(share) - log1p(-share)


@inner
def _accepts(rng: Generator, rise: float) -> bool:
    return log(rng.random()) < rise


@inner
def _put(chain: Chain, line: Line, width: int) -> None:
    """Add a line. Unless `width` takes in all the factor's columns, the scan is left behind."""
    values, factor, scan = chain.values, chain.factor, chain.scan
    project(values, factor, line[0], chain.probe)
    scanned = width == factor.rows.shape[2]
    if scanned:
        enter(values, factor, scan, line[0], line[2])
    append(values, factor, line, chain.probe, width)
    if scanned:
        account(values, factor, scan, height(values, factor) - 2, 2, 1.0)


@inner
def _build(chain: Chain, lines: Reals, known: int, rise: float, width: int) -> None:
    """Start the factor anew from these lines, with all their levels raised."""
    chain.factor.size[0] = 0
    if width == chain.factor.rows.shape[2]:
        reset(chain.values, chain.factor, chain.scan)
    for j in range(lines.shape[1]):
        if not np.isnan(lines[0, j]):
            _put(chain, (lines[0, j], lines[1, j] + rise, j if j < known else -1), width)


@inner
def _take_up(
    chain: Chain, likelihood: Likelihood, rng: Generator, lines: Reals, known: int
) -> None:
    """Start from these lines, and try to move all levels at once: that is a change of the noise."""
    rise, factor, change = _logistic(rng) * exp(-3 * rng.random()), chain.factor, 0.0
    for sign in (-1, 1):
        _build(
            chain, lines, known, rise * (sign > 0), len(factor.columns) + len(chain.values.target)
        )
        change += sign * log_evidence(chain.values, likelihood, factor)
        change += sign * log_prior(chain.prior, factor.levels, factor.size[0])
    _build(chain, lines, known, rise if _accepts(rng, change) else 0.0, factor.rows.shape[2])


@inner
def _step(chain: Chain, likelihood: Likelihood, rng: Generator) -> None:
    values, factor = chain.values, chain.factor
    present = rng.random() > FRESH
    if factor.size[0] == (0 if present else len(factor.levels) - 1):
        return
    if present:
        chosen = int(rng.random() * factor.size[0])
        frequency, level, pole = remove(values, factor, chosen, factor.rows.shape[2])
        account(values, factor, chain.scan, height(values, factor), 2, -1.0)
    else:
        centre, scale = _new_levels(factor)
        frequency, level, pole = np.nan, centre + scale * _logistic(rng), -1
    left = misfit(values, factor)
    if pole < 0:
        frequency = _redrawn(chain, likelihood, rng, frequency, level, left)
    if np.isnan(frequency):
        return
    project(values, factor, frequency, chain.probe)
    level = _new_level(chain, likelihood, rng, level, left)
    if pole < 0:
        frequency = _nudged(chain, likelihood, rng, frequency, level, left)
    _put(chain, (frequency, level, pole), factor.rows.shape[2])


@inner
def _new_levels(factor: Factor) -> tuple[float, float]:
    """The centre and scale of the logistic distribution that proposes a new line's level."""
    count = factor.size[0]
    if not count:
        return USUAL_LEVEL, 1.5
    mean, squares = moments(factor.levels, count)
    return mean, 0.6 * sqrt((1 + squares) / count)


@inner
def _level_odds(chain: Chain, level: float) -> float:
    """The log prior odds of one more line of this level."""
    levels, count = chain.factor.levels, chain.factor.size[0]
    levels[count] = level
    return log_prior(chain.prior, levels, count + 1) - log_prior(chain.prior, levels, count)


@inner
def _gain_at(
    chain: Chain, likelihood: Likelihood, frequency: float, level: float, left: float
) -> float:
    project(chain.values, chain.factor, frequency, chain.probe)
    return gain(likelihood, chain.probe, level, left)


@inner
def _redrawn(
    chain: Chain,
    likelihood: Likelihood,
    rng: Generator,
    frequency: float,
    level: float,
    left: float,
) -> float:
    """A Gibbs draw of the frequency, or NaN for no line. Metropolis corrects the scan's errors."""
    centre, scale = _new_levels(chain.factor)
    distance = abs(level - centre) / scale
    proposal = -distance - 2 * log1p(exp(-distance)) - log(scale)
    odds = _level_odds(chain, level) - proposal + log((1 - FRESH) / FRESH)
    if odds == -np.inf:
        return np.nan
    # A set has no order, and a known line is as likely to be taken out as any other.
    count, free = chain.factor.size[0], 0
    for j in range(count):
        free += chain.factor.poles[j] < 0
    odds += log((free + 1) / (count + 1)) + weigh(likelihood, chain.scan, level, left)
    drawn, change = np.nan, 0.0
    if _logistic(rng) < odds:
        drawn = quantile(chain.prior, drawn_share(chain.scan, rng.random(), rng.random()))
    for sign, place in ((1, drawn), (-1, frequency)):
        if not np.isnan(place):
            exact = _gain_at(chain, likelihood, place, level, left)
            change += sign * (exact - promised(chain.scan, place))
    return drawn if _accepts(rng, change) else frequency


@inner
def _new_level(
    chain: Chain, likelihood: Likelihood, rng: Generator, level: float, left: float
) -> float:
    """Metropolis moves of the probed line's level."""
    step = 1 / sqrt(2 * likelihood.copies.sum())
    score = gain(likelihood, chain.probe, level, left) + _level_odds(chain, level)
    for _ in range(NUDGES):
        other = level + step * _logistic(rng)
        trial = gain(likelihood, chain.probe, other, left) + _level_odds(chain, other)
        if _accepts(rng, trial - score):
            level, score = other, trial
    return level


@inner
def _nudged(
    chain: Chain,
    likelihood: Likelihood,
    rng: Generator,
    frequency: float,
    level: float,
    left: float,
) -> float:
    """Metropolis moves of the probed line's frequency: small steps, and a jump to an alias."""
    # About the standard error of a lone line. Its neighbours can only widen that.
    error = 0.4 / sqrt(exp(level) * chain.m * 2 * likelihood.copies.sum())
    score = gain(likelihood, chain.probe, level, left) + log_density(chain.prior, frequency)
    for move in range(NUDGES + (len(chain.shifts) > 0)):
        if move < NUDGES:
            other = frequency + error * _logistic(rng) * exp(2 * rng.random())
        else:
            other = frequency + chain.shifts[int(rng.random() * len(chain.shifts))]
        if chain.period:
            other -= chain.period * floor(other / chain.period + 0.5)
        if chain.values.parts == 1:
            other = abs(other)
        trial = log_density(chain.prior, other)
        if trial > -np.inf:
            trial += _gain_at(chain, likelihood, other, level, left)
            if _accepts(rng, trial - score):
                frequency, score = other, trial
    return frequency
