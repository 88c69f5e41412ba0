"""Lines that decay, drift or come in bursts, each of which the search fits with many steady ones.

Such parts mean nothing one by one. They are recognized by their sum, the line's complex envelope,
and reported as one line.
"""

import numpy as np
import scipy.special

from priorsr.internal import Reals

from ..model.atoms import is_free, is_stuck
from ..model.covariance import energies, is_loose, variances
from ..model.newton import Fit
from ..model.noise import Noise
from ..model.samples import rms
from .envelope import (
    GIANT,
    STRETCHES,
    Mask,
    Unsteady,
    chain_of,
    described,
    envelope_of,
    typical_amplitude,
)
from .modes import as_ring_down, modes

# Lines closer than this many cells are unresolved. A comb with teeth up to REACH apart is a hump.
UNRESOLVED, REACH = 0.9, 3.3
# A line is off or on within QUIET of 0 or 1 times its typical amplitude. It comes in bursts if off
# for PAUSE of the time, or for less if it is seldom in between. Two lines that beat do neither.
QUIET, PAUSE = 0.2, 0.3
# It drifts if its modulus makes under this share of its wavering. Separate lines make 0.2 to 0.5.
MODULUS_SHARE = 0.05
# A value that is so many times its standard error is beyond doubt.
SHARP = 50
BLURRED = "varies, or is several that are unresolved"
OUTSIDE = "is on the edge of the bands, and may lie outside them"


def unsteady_lines(fit: Fit, noise: Noise, decay: bool) -> list[Unsteady]:
    """Look around each line, strongest first, and around the highest hump of coloured noise."""
    samples, lines, excess = fit.samples, fit.lines, None
    frequencies, amplitudes = lines["frequency"], np.abs(lines["coefficient"])
    offsets = samples.distance(frequencies[:, None], frequencies)
    widths = lines["decay"] / (2 * np.pi)
    if decay:  # A broad line may lie under a narrow one.
        linked = np.hypot(offsets, widths[:, None] - widths) < UNRESOLVED
    else:
        linked = offsets < UNRESOLVED + np.abs(widths[:, None]) + np.abs(widths)
    fading = (widths != 0) & (not decay)
    suspect = fading | (linked.sum(1) > 1) | ((offsets < 2 * REACH).sum(1) > 2)
    if noise.colour is not None:
        shape = noise.tested / noise.inflation
        floor = np.median(fit.spectrum) * shape / scipy.special.gammaincinv(shape, 0.5)
        excess = (fit.spectrum - floor).cumsum() * samples.spacing
    found = modes(fit, noise) if decay else []
    if not (found or suspect.any() or excess is not None):
        return []
    products = _products(fit)
    taken, examined = np.zeros(fit.size, bool), np.zeros(fit.size, bool)
    for mode in found:
        taken |= mode.members
    spare, whole = is_free(lines) & ~taken, len(found)
    for j in np.argsort(-amplitudes):
        if taken[j] or not (suspect[j] or excess is not None):
            continue
        line, own = None, np.arange(fit.size) == j
        if not examined[j]:
            distances = np.where(spare | own, offsets[j], np.inf)
            reach = _reach(fit, products, frequencies[j], distances, excess)
            members = distances < reach
            examined |= members
            many = members.sum() > 2 or (reach and excess is not None and not fading[j])
            if many and amplitudes[members].max() == amplitudes[j]:
                line = _as_hump(fit, members, frequencies[j], reach, excess is not None, decay)
        line = line or _as_chain(fit, noise, chain_of(own, linked & (spare | own)), j, fading)
        if line:
            members = line.members | spare & (amplitudes < line.shadow(fit, frequencies))
            inside = np.clip(line.frequency, lines["low"][j], lines["high"][j])
            found.append(line._replace(members=members, frequency=inside))
            spare, taken = spare & ~members, taken | members
    if excess is not None and noise.variance > 4 * samples.least_variance:
        top = samples.frequencies[np.where(samples.penalty < np.inf, fit.spectrum, 0).argmax()]
        distances = np.where(spare, samples.distance(frequencies, top), np.inf)
        reach = _reach(fit, products, top, distances, excess)
        apart = all(abs(top - line.frequency) > reach + line.reach for line in found)
        highest = energies(fit)[distances < reach].max(initial=0) < fit.spectrum.max() / QUIET
        if apart and highest and 0 < reach < (2 * abs(top) if samples.degree >= 0 else np.inf):
            found += filter(None, [_as_hump(fit, distances < reach, top, reach, True, decay)])
    if decay:
        found[whole:] = [as_ring_down(fit, noise, line) for line in found[whole:]]
    return [line for line in found if not _is_resolved(fit, noise, line.members)]


def _is_resolved(fit: Fit, noise: Noise, members: Mask) -> bool:
    """Whether these are separate lines: apart, each with a small error, and in white noise.

    The parts of one unsteady line are terms of a series that falls off to the noise. So even the
    next term, were it as much weaker again as the weakest is, must be far above its error.
    """
    if noise.colour is not None or members.sum() < 2:
        return False
    lines = fit.lines[members]
    sizes = np.abs(lines["coefficient"])
    if (
        is_stuck(lines).any()
        or is_loose(fit, noise, SHARP * sizes.max() / sizes.min())[members].any()
    ):
        return False
    distances = fit.samples.distance(lines["frequency"][:, None], lines["frequency"])
    np.fill_diagonal(distances, np.inf)
    return bool((distances**2 > SHARP**2 * variances(fit, noise)[0, members]).all())


def _as_hump(
    fit: Fit, members: Mask, centre: float, reach: float, coloured: bool, decay: bool
) -> Unsteady | None:
    """The members, and any coloured residual around them, if they drift or come in bursts."""
    count = max(STRETCHES, int(3 * reach))
    times, envelope = envelope_of(fit, members, centre, count, coloured)
    if len(envelope) > 1 and len(times) < STRETCHES:  # A few sensors trace no envelope.
        return None
    moduli, gridded = rms(envelope), np.zeros((len(envelope), count), complex)
    gridded[:, (times * (count - 1e-6)).astype(int)] = envelope
    steady = (rms(np.fft.fft(gridded, 8 * count)).max() / len(times)) ** 2
    wavering, shares = moduli @ moduli / len(times) - steady, moduli / typical_amplitude(moduli)
    off, on = (np.count_nonzero(np.abs(shares - level) < QUIET) / len(times) for level in (0, 1))
    flutter = np.abs(envelope).var(axis=1).mean()
    if flutter < MODULUS_SHARE * wavering and (members.any() or wavering > steady / 2):
        return described(fit, "drifts", members, centre, reach, times, envelope)
    # What reaches past frequency 0 is a train of pulses, whose harmonics are lines.
    pulses = fit.samples.degree >= 0 and reach > abs(centre)
    rings = decay and shares[0] > 2 * QUIET  # Lines that decay from the start are as asked.
    if not (rings or pulses) and (off > PAUSE or (off > PAUSE / 4 and on + off > 1 - PAUSE)):
        return described(fit, "comes in bursts", members, centre, reach, times, envelope)
    return None


def _as_chain(fit: Fit, noise: Noise, chain: Mask, leader: int, fading: Mask) -> Unsteady | None:
    """Unresolved lines that cannot be believed, or one that was given a decay unasked."""
    lines, centre = fit.lines, fit.lines["frequency"][leader]
    edges = lines["frequency"][chain & is_stuck(lines)]
    outside = chain.sum() > 1 and len(edges) and _is_one_source(fit, chain)
    if outside:
        kind = OUTSIDE
    elif chain.sum() > 1 and (fading[chain].any() or _is_blurred(fit, noise, chain)):
        kind = BLURRED
    elif fading[leader]:
        kind = "decays" if lines["decay"][leader] > 0 else "grows"
    else:
        return None
    count = STRETCHES + int(np.abs(lines["decay"][chain]).sum())
    line = described(fit, kind, chain, centre, 0.0, *envelope_of(fit, chain, centre, count, False))
    if chain.sum() == 1:  # The decay accounts for its skirts.
        return line._replace(skirt=0.0)
    return line._replace(frequency=edges[0]) if outside else line


def _reach(
    fit: Fit, products: Reals, centre: float, distances: Reals, excess: Reals | None
) -> float:
    """Twice a distance that holds nine tenths of the energy within that; 0 if there is none.

    `excess` is the running sum of a coloured residual's spectrum, which counts too.
    """
    samples = fit.samples
    rungs = np.log2(max(samples.points * samples.spacing / samples.parts / REACH, 4))
    reaches = REACH * 2.0 ** np.arange(rungs)
    within = distances < reaches[:, None]
    held = (within @ products * within).sum(axis=1)
    if excess is not None:
        low, high = (excess[samples.point(centre + way * reaches)] for way in (-1, 1))
        held += high - low + excess[-1] * (high < low) * samples.periodic
    complete = np.flatnonzero(np.abs(held[1:] - held[:-1]) < held[1:] / 10)
    return float(reaches[complete[0] + 1]) if len(complete) else 0.0


def _products(fit: Fit) -> Reals:
    """The inner product of each two lines, over all series."""
    samples, side = fit.samples, 2 * fit.size
    parts = fit.coefficients.view(float).reshape(samples.channels, samples.groups, side)
    products = parts.transpose(1, 2, 0) @ parts.transpose(1, 0, 2) * fit.gram[:, :side, :side]
    return products.reshape(samples.groups, fit.size, 2, fit.size, 2).sum(axis=(0, 2, 4))


def _is_one_source(fit: Fit, chain: Mask) -> bool:
    """Whether these lines vary alike from series to series, as the parts of one line do."""
    columns = fit.coefficients[:, chain]
    strengths = np.linalg.svd(columns / (rms(columns) + 1e-300), compute_uv=False) ** 2
    return bool(strengths[0] > (1 - QUIET) * strengths.sum())


def _is_blurred(fit: Fit, noise: Noise, chain: Mask) -> bool:
    """Whether unresolved lines cannot be believed. Only white noise vouches for a loose pair."""
    lines = fit.lines[chain]
    if len(lines) == 2 and noise.colour is None:
        return False
    if np.abs(lines["coefficient"]).max() > GIANT * fit.samples.peak:
        return True
    return bool(is_loose(fit, noise, 5)[chain].any())
