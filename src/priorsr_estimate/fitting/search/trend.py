"""The one rule for the trend: its degree rises as long as the fit holds a slow line."""

import numpy as np

from priorsr.internal import Mask

from ..analysis import FEW_CYCLES, MAX_DEGREE, ONE_CYCLE
from ..model.atoms import is_free
from ..model.covariance import energies, is_loose
from ..model.newton import Fit
from ..model.noise import Noise
from .stepwise import Search


def raised(search: Search, fit: Fit, noise: Noise) -> Fit | None:
    """The fit with a higher degree in place of its slow lines. None if the degree stays."""
    samples = fit.samples
    if samples.fixed or samples.degree >= min(MAX_DEGREE, samples.m // 4):
        return None
    slow = slow_lines(search, fit, noise)
    if not slow.any():
        return None
    return search.refit(samples.detrended(samples.degree + 1), fit.lines[~slow], noise.variance)


def slow_lines(search: Search, fit: Fit, noise: Noise) -> Mask:
    """Lines that are trend: they are slower than the record, or are the first bumps of red noise.

    A trend of fixed degree takes only the lines that it cancels so far that their size is unknown.
    """
    samples, lines = fit.samples, fit.lines
    if samples.degree < 0 or not fit.size:
        return np.zeros(fit.size, bool)
    frequencies = samples.wrapped(lines["frequency"])
    cycles = np.hypot(frequencies, lines["decay"] / 2)
    if samples.fixed:
        near = is_free(lines) & (cycles < 2 * samples.degree / np.pi)
        return near & is_loose(fit, noise, 3) if near.any() else near
    slow = cycles < max(ONE_CYCLE, samples.trend_cycles)
    if noise.colour is not None:
        # Red noise rises as 1/f² within the first block, whose mean level is all that is known.
        thresholds = noise.needed(frequencies, np.full(fit.size, search.test.detection))
        share = (cycles / FEW_CYCLES) ** 2
        slow |= (share < 1) & (share * energies(fit) < thresholds)
    return slow & is_free(lines)
