"""Lines that may stand for others: aliases, echoes, and the multiples of a periodic signal."""

from collections.abc import Iterator
from math import lgamma, log, sqrt

import numpy as np

from priorsr.internal import Integers, Reals, circle_distance, compiled

from ...inputs import grid_of
from ..analysis import LEAST_PERIODS, Analysis
from ..model.atoms import LINE, correlations, is_free, joined, signal
from ..model.covariance import energies, likenesses, variances
from ..model.noise import CERTAIN, FAR, Noise
from ..model.samples import BLOCK, Samples, energy
from ..model.significance import FALSE_ALARM
from ..shapes.envelope import Mask, chain_of
from .warning import FitWarning, naming

# Aliases and multiples are sought for this many of the strongest lines.
ALIASED = 3
# A line is a multiple if within so many standard errors, and this share of a cell more.
ERRORS, SLACK = 4, 0.02
# Lines are not called multiples if chance aligns them so more often than this.
ALIGNED = 0.05
# Aliases are sought of up to so many multiples beyond those found, and of the halves between.
BEYOND = 8
# A multiple's alias is at least this alike to it on the samples, in power.
ALIKE = 0.15
# An unsteady line has a twin where its own spectrum reaches this share of its peak.
TWIN = 0.8
# With fewer series, any two lines may seem coherent.
SNAPSHOTS = 10


def aliases(found: Analysis, cell: float) -> Iterator[FitWarning]:
    """Lines that fit about as well elsewhere, or that may be the leak of an unsteady line."""
    fit, samples = found.fit, found.fit.samples

    def named(frequency: float, other: float, what: str) -> FitWarning:
        at, other = samples.wrapped(np.array([frequency, other])) * cell
        problem = f"the line at {at:.6g} may be an alias of {what} {other:.6g}"
        return FitWarning("alias", problem, ("bands",), (at, other), doubt=True)

    for frequency, other in found.aliases if found.draws is None else ():
        yield named(frequency, other, "one that fits as well, at")
    if found.rivals:
        last = fit.lines[-1]
        at, other = (
            float(last["frequency"] / (last["multiple"] or 1)) * cell,
            found.rivals[0] * cell,
        )
        problem = f"the frequency {at:.6g} may be an alias of one that fits as well, at {other:.6g}"
        yield FitWarning("alias", problem, ("bands",), (at, other), doubt=True)
    if found.rivals or found.periodic or samples.m <= 2 * ALIASED or samples.complete:
        return
    frequencies, own = fit.lines["frequency"], energies(fit) * (found.steady & is_free(fit.lines))
    grid = samples.frequencies

    # A line that is on for a while sees only the steps of that while.
    for burst in found.unsteady[:ALIASED]:
        members = burst.members
        spectrum = samples.periodogram(
            signal(samples, fit.lines[members], fit.coefficients[:, members])
        )
        far = samples.distance(grid, burst.frequency) > burst.reach + BLOCK / 4
        rival = np.where(far & (samples.penalty < np.inf), spectrum, 0).argmax()
        if far[rival] and spectrum[rival] > TWIN * spectrum[~far].max(initial=0):
            yield named(burst.frequency, grid[rival], "one that fits as well, at")
    # What a line that varies, or the slow part of the record, leaves unfitted leaks as it does.
    sources = [(line.frequency, "the unsteady line at", 0.01) for line in found.unsteady]
    reported = np.array([*(line.frequency for line in found.unsteady), *frequencies[own > 0]])
    sources += [(0.0, "slow changes, near", 0.2)] * (samples.degree >= 0 and len(reported) > 0)
    for rank, (frequency, what, least) in enumerate(sources):
        wave, weaker = np.zeros(1, fit.lines.dtype), reported[rank + 1 if frequency else 0 :]
        wave["frequency"] = frequency
        source = signal(samples, wave, np.ones((samples.groups, 1), complex))
        leak = samples.periodogram(source) / (
            energy(source) * (1 if frequency else 2 / samples.parts)
        )
        around = leak[samples.point(weaker[:, None] + np.arange(-BLOCK, BLOCK + 1) / 4)].max(1)
        leaked = around > max(least, 2 * found.test.detection / samples.m)
        for alias in weaker[leaked & (samples.distance(weaker, frequency) > BLOCK)]:
            if not _is_beside_exact_alias(samples, alias, frequency):
                yield named(alias, frequency, what)


def _is_beside_exact_alias(samples: Samples, line: float, source: float) -> bool:
    """On a grid, a band past the Nyquist frequency has already settled such an alias."""
    grid = grid_of(np.unique(samples.times))
    if grid is None:
        return False
    rate = grid[0][-1]
    return bool(circle_distance(line / rate, source / rate) * rate <= BLOCK)


def echoes(found: Analysis, cell: float) -> Iterator[FitWarning]:
    """Weak lines that follow a strong one from series to series, as errors in its shape do."""
    fit, samples = found.fit, found.fit.samples
    if samples.real or samples.series < SNAPSHOTS or found.steady.sum() < 2:
        return
    sizes = np.linalg.norm(fit.coefficients, axis=0) + 1e-300
    coherence = np.abs(fit.coefficients.conj().T @ fit.coefficients / sizes / sizes[:, None]) ** 2
    follows = ((coherence > TWIN) & (FAR * sizes < sizes[:, None])).any(axis=0)
    if (weak := follows & found.steady & is_free(fit.lines)).any():
        problem = "follow a far stronger one, and may be its echoes or errors in the sensors' gains"
        frequencies = samples.wrapped(fit.lines["frequency"][weak]) * cell
        yield naming("alias", frequencies, problem, ("lines", "bands"), doubt=True)


def multiples(found: Analysis, cell: float) -> Iterator[FitWarning]:
    """Lines that are multiples of one frequency, and lines that may be aliases of such."""
    fit, samples = found.fit, found.fit.samples
    chosen = np.flatnonzero(found.steady & (np.abs(samples.wrapped(fit.lines["frequency"])) > 0.5))
    if len(chosen) < 2 or not is_free(fit.lines).any():
        return
    chosen = chosen[np.argsort(-np.abs(fit.lines["coefficient"][chosen]))]
    frequencies = samples.wrapped(fit.lines["frequency"][chosen])
    errors = np.sqrt(variances(fit, found.noise)[0, chosen])
    fundamental, matched = _common_divisor(np.abs(frequencies), errors)
    if matched.sum() > 1:
        problem = f"are multiples of {fundamental * cell:.7g}"
        yield naming("harmonics", frequencies[matched] * cell, problem, ("harmonics",))
    elif samples.complete:
        return
    apart = samples.distance(frequencies[:, None], frequencies[matched]).min(axis=1) > 2
    others = chosen[apart & (is_free(fit.lines) & (fit.lines["decay"] < 1))[chosen]]
    count = round(np.abs(frequencies[matched]).max() / fundamental) + min(3 * matched.sum(), BEYOND)
    halves = np.outer(np.arange(1, 2 * count + 1), (1, -1)[: samples.parts]).ravel() / 2
    others = others[_are_aliases(found, others, halves * fundamental)]
    if len(others):
        problem = f"may be aliases of multiples of {fundamental * cell:.7g}, or of half of it"
        aliased = samples.wrapped(fit.lines["frequency"][others]) * cell
        yield naming("alias", aliased, problem, ("harmonics",), doubt=True)


@compiled
def _common_divisor(frequencies: Reals, errors: Reals) -> tuple[float, Mask]:
    """The fraction of a strong line of which others are multiples, against the longest odds.

    Returns it and those lines. If there is none, the first line stands alone.
    """
    count = len(frequencies)
    best, least, members = frequencies[0], log(ALIGNED), np.zeros(count, np.bool_)
    members[0], matched = True, members.copy()
    for leader in range(min(count, ALIASED)):
        for parts in range(1, 2 * count + 1):
            fundamental, error = frequencies[leader] / parts, errors[leader] / parts
            chance, found, lowest, highest = 2 * log(parts), 0, np.inf, 0.0
            for j in range(count):
                ratio = max(np.rint(frequencies[j] / fundamental), 1.0)
                slack = ERRORS * sqrt(errors[j] ** 2 + (ratio * error) ** 2) + SLACK
                matched[j] = abs(frequencies[j] - ratio * fundamental) < slack
                if matched[j]:
                    chance += log(min(2 * slack / fundamental, 1.0)) * (j != leader)
                    found, lowest, highest = found + 1, min(lowest, ratio), max(highest, ratio)
            # A comb starts low: a few lines far up are multiples of something in any case.
            if lowest <= found and highest > lowest and fundamental > LEAST_PERIODS:
                chance += lgamma(count) - lgamma(found) - lgamma(count - found + 1)
                if chance < least:
                    best, least, members = fundamental, chance, matched.copy()
    return best, members


def _are_aliases(found: Analysis, lines: Integers, frequencies: Reals) -> Mask:
    """Whether each line looks like one of these frequencies, at which the samples hold as much.

    A frequency that is in the fit leaves no alias. Nor does one with less power than the line.
    """
    fit, samples = found.fit, found.fit.samples
    offsets = samples.wrapped(frequencies[:, None] - fit.lines["frequency"])
    absent = np.zeros(len(frequencies), LINE)
    absent["frequency"] = frequencies
    absent = absent[np.abs(offsets).min(axis=1) > 1]
    if not (len(lines) and len(absent)):
        return np.zeros(len(lines), bool)
    suspects = fit.lines[lines]
    left = samples.projected(fit.residual + signal(samples, suspects, fit.coefficients[:, lines]))
    powers = (np.abs(correlations(samples, joined(suspects, absent), left)[:, 0]) ** 2).sum(axis=0)
    powers *= 2 / samples.parts / samples.m
    margins = -2 * np.log(FALSE_ALARM) * found.noise.at(samples.wrapped(suspects["frequency"]))[0]
    whole = Noise(energy(left) / samples.freedom, CERTAIN, None, samples.live_series)
    by_chance = whole.needed(np.zeros(1), np.log([len(absent) / FALSE_ALARM]))
    rivals = powers[len(lines) :] > np.maximum(powers[: len(lines)] - margins, by_chance)[:, None]
    alike = np.zeros(len(lines), bool)
    for j in np.flatnonzero(rivals.any(axis=1)):
        wave = signal(samples, suspects[[j]], np.ones((samples.groups, 1), complex))
        overlaps = np.abs(correlations(samples, absent[rivals[j]], wave)[:, 0]).sum(axis=0)
        alike[j] = (overlaps.max() / energy(wave)) ** 2 > ALIKE
    # What an alias leaves of its multiple has aliases in turn.
    return chain_of(alike, likenesses(fit)[np.ix_(lines, lines)] ** 2 > ALIKE)
