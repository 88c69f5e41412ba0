"""Restarts of the search, for samples so few that a greedy choice of lines may go wrong."""

import numpy as np

from ..model.atoms import is_free, joined
from ..model.covariance import losses
from ..model.newton import Fit
from ..model.noise import Noise
from ..model.samples import energy
from .stepwise import CANDIDATES, Search

# Up to this many real values, lines can hide each other, and a doubtful search starts anew.
SCANT, RESTARTS = 256, 24
# A fit with no sign of trouble stands once so many restarts in a row have found none likelier.
PATIENCE = 6


def restarted(search: Search, fit: Fit, noise: Noise) -> Fit:
    """The likeliest fit from other starts. It is `fit` itself if none is likelier."""
    return _explored(search, fit) if _may_restart(search, fit, noise) else fit


def _may_restart(search: Search, fit: Fit, noise: Noise) -> bool:
    """Whether the samples are so few that a greedy search may have gone wrong."""
    samples = fit.samples
    if noise.colour is not None or samples.freedom > SCANT or samples.points > SCANT**2:
        return False
    room = search.capacity(fit) + fit.size >= 2
    return room and (_is_doubtful(search, fit, noise) or _is_masked(search, fit, noise))


def _is_doubtful(search: Search, fit: Fit, noise: Noise) -> bool:
    """Whether the noise may hide lines like those found, or these use up half the values."""
    typical = (energy(fit.samples.target) - fit.misfit) / max(fit.size, 1)
    noisy = not search.test.given and noise.variance > fit.samples.least_variance
    hidden = noisy and 2 * search.test.critical * noise.variance > typical / 8
    return hidden or 2 * fit.freedom < fit.samples.freedom


def _is_masked(search: Search, fit: Fit, noise: Noise) -> bool:
    """Among very few values, two like lines pass for noise, and a sidelobe for a faint line."""
    if fit.samples.freedom >= 5 * search.test.critical:
        return False
    if search.test.given:
        return search.test.faint(fit, noise) > 0
    return noise.variance > fit.samples.least_variance


def _explored(search: Search, fit: Fit) -> Fit:
    """Search far past the last significant line and back, keeping the best fit of each size.

    Among few samples a sidelobe can outdo every line, and the noise seems as strong as all the
    lines still missing. Each pass starts from a random part of the best lines so far.
    """
    samples, rng = fit.samples, np.random.default_rng(0)
    empty = search.refit(samples, fit.lines[~is_free(fit.lines)], 0.0)
    best = {empty.size: empty, fit.size: fit}
    capacity = search.capacity(empty)
    most = empty.size + min(2 * (capacity - empty.size) // 3, 16)
    leader, since = fit, 0
    for _ in range(
        min((SCANT // max(samples.freedom, 1)) ** 2, SCANT**2 // samples.points, RESTARTS)
    ):
        while fit.size < most:
            lines, gains = search.candidates(
                fit, search.test.noise(fit, True), min(2, most - fit.size)
            )
            if not len(lines):
                break
            fit = search.grown(fit, lines, gains)
        while fit.size > empty.size:
            if (
                fit.size in best
                and fit.misfit > best[fit.size].misfit * 0.999
                and 2 * fit.size < most
            ):
                break
            if fit.size not in best or fit.misfit < best[fit.size].misfit:
                best[fit.size] = fit
            line = int(np.where(is_free(fit.lines), losses(fit), np.inf).argmin())
            fit = search.without(fit, line, search.test.noise(fit, True).variance)
        likeliest = _likeliest(search, best)
        same = likeliest.size == leader.size and likeliest.misfit > 0.99 * leader.misfit
        leader, since, noise = likeliest, (since + 1) * same, search.test.noise(likeliest, True)
        settled = since >= PATIENCE or not _is_masked(search, leader, noise)
        if settled and leader.size > empty.size and not _is_doubtful(search, leader, noise):
            break
        fit = best[rng.choice(list(best))]
        kept = fit.lines[~is_free(fit.lines) | (rng.random(fit.size) < 0.5)]
        fit = search.refit(samples, kept, search.test.noise(fit, True).variance)
        lines, _ = search.candidates(fit, search.test.noise(fit, True), CANDIDATES)
        # A model needs samples left over to be judged by.
        added = rng.permutation(lines)[: int(len(kept) < capacity)]
        fit = search.refit(samples, joined(kept, added), search.test.noise(fit, True).variance)
    return _likeliest(search, best)


def _likeliest(search: Search, best: dict[int, Fit]) -> Fit:
    """Evidence adds up over the steps from each size to the next that fits better."""
    fits = [best[min(best)]]
    evidence, scores = 0.0, [0.0]
    for size in sorted(best):
        if (gain := fits[-1].misfit - best[size].misfit) > 0:
            fits.append(fit := best[size])
            noise = search.test.noise(fit, True)
            evidence += float(noise.evidence(gain))
            scores.append(evidence - search.test.penalty(fit, noise))
    return fits[int(np.argmax(scores))]
