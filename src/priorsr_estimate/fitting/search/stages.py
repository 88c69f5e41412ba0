"""From samples to lines: the search in stages, which sets apart what is no steady line."""

from collections.abc import Callable
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from priorsr.internal import Reals

from ..analysis import MAX_DEGREE, SLOW, Analysis
from ..model.atoms import LINE, Lines, is_free
from ..model.covariance import energies, likenesses, spreads
from ..model.derivatives import slots
from ..model.newton import Fit, descend
from ..model.noise import Noise, local_noise, white_noise
from ..model.samples import Samples
from ..model.significance import FALSE_ALARM
from ..shapes.envelope import GIANT, Unsteady
from ..shapes.unsteady import LINK, is_loose, unsteady_lines
from .restarts import restarted
from .stepwise import Search

# The first stage holds this many lines, and each later one twice as many, up to the limit.
FIRST_STAGE, MAX_LINES = 16, 400
# Lines times samples, and with decays lines squared times samples, stay under this: minutes.
MAX_WORK, CHEAP = 2**28, 2**21
# Lines squared times series stay under this, which bounds the memory.
MAX_PAIRS = 2**21
# With more samples, blocks of the spectrum are too wide for a crowd of lines to pass for colour.
LONG = 2**14
# A decay that was not asked for must raise the log-likelihood by this much.
DOUBT = 2.0
# The gain in log-likelihood that ends the last refit.
FINE = 1e-5
# More faint lines than this may be a sign that the noise given is too low.
MANY_FAINT = 3


def analyse(search: Search, samples: Samples, known: Reals, wanted: int = MAX_LINES) -> Analysis:
    """Find the lines, or at least the `wanted` strongest."""
    lines = known_lines(known)
    start = search.refit(samples, search.damped(lines.copy()) if search.decay else lines, 0.0)
    found = _in_stages(search, start, wanted)
    if found.noise.colour is not None and (
        search.decay or (samples.m <= LONG and not found.unsteady)
    ):
        found = _against_crowd(search, found, wanted)
    if not search.decay and (found.unsteady or _is_entangled(found.fit)):
        found = _against_decays(search, found, lines, wanted)
    return _finished(search, found)


def unaided_noise(search: Search, found: Analysis) -> Noise | None:
    """The noise that the samples alone suggest, if many lines may rest on a level given too low."""
    fit = found.fit
    if not (search.test.faint(fit, found.noise) > MANY_FAINT or found.cut_short):
        return None
    unaided = Search(fit.samples, FALSE_ALARM, None, search.decay)
    known = fit.lines["frequency"][~is_free(fit.lines)]
    return white_noise(analyse(unaided, fit.samples, known).fit)


def known_lines(frequencies: Reals) -> Lines:
    lines = np.zeros(len(frequencies), LINE)
    lines["frequency"] = lines["low"] = lines["high"] = frequencies
    lines["known"] = 1
    return lines


def _in_stages(search: Search, fit: Fit, wanted: int) -> Analysis:
    known, search.shadow = int(fit.lines["known"].sum()), None
    most, shadows = max(FIRST_STAGE + known, fit.size + 1), 0
    while True:
        samples, limit = fit.samples, _limit(search, fit) + known
        fit, noise = search.stepwise(fit, min(most, limit))
        if (likelier := restarted(search, fit, noise)) is not fit:
            fit, noise = search.stepwise(likelier, most)
        if (pinned := _pinned(search, fit, noise)) is not fit:
            fit, noise = search.stepwise(pinned, min(most, limit))
        # Noise that is said to be white may not be, unless there is far less of it than was said.
        doubted = search.test.given and 100 * fit.misfit > noise.variance * fit.freedom
        shown = local_noise(fit) if doubted else noise
        slow = _is_slow(search, fit, shown)
        if slow.any() and not samples.fixed and samples.degree < min(MAX_DEGREE, samples.m // 4):
            samples = samples.detrended(samples.degree + 1)
            fit = search.refit(samples, fit.lines[~slow], noise.variance)
            continue
        unsteady = unsteady_lines(fit, shown, search.decay)
        found, full = (
            Analysis(search.test, search.decay, fit, noise, unsteady, ~slow),
            fit.size >= min(most, limit),
        )
        found.in_trend = slow
        for line in unsteady:
            found.steady &= ~line.members
        enough = wanted < MAX_LINES and int(found.steady.sum()) + len(unsteady) - known >= wanted
        found.cut_short = not enough and fit.size >= limit
        # If fewer lines are unsteady than were thought, their shadows may have hidden others.
        if enough or found.cut_short or not (full or len(unsteady) < shadows):
            return found
        most, shadows = most * 2 if full else most, len(unsteady)
        search.shadow = _shadow(fit, unsteady)


def _limit(search: Search, fit: Fit) -> int:
    work, most = (
        MAX_WORK // fit.samples.size,
        min(MAX_LINES, isqrt(MAX_PAIRS // fit.samples.series)),
    )
    return min(most, isqrt(work) if search.decay or fit.lines["decay"].any() else work)


def _shadow(fit: Fit, unsteady: list[Unsteady]) -> Callable[[Reals], Reals] | None:
    """While it is cheap, unsteady lines are fitted in full, which leaves no aliases of them."""
    if not unsteady or fit.size**2 * fit.samples.size < CHEAP:
        return None
    return lambda frequencies: np.max([line.shadow(fit, frequencies) for line in unsteady], axis=0)


def _is_slow(search: Search, fit: Fit, noise: Noise) -> NDArray[np.bool_]:
    """Lines that are trend.

    They are slower than the record, or are the first bumps of red noise. A trend of degree d can
    follow d/π cycles, and one that had to be raised is not yet trusted with the next cycle.
    A trend of fixed degree takes only the lines that it cancels so far that their size is unknown.
    """
    degree, lines = fit.samples.degree, fit.lines
    if degree < 0 or not fit.size:
        return np.zeros(fit.size, bool)
    frequencies = fit.samples.wrapped(lines["frequency"])
    speeds = np.hypot(frequencies, lines["decay"] / 2)
    if fit.samples.fixed:
        near = is_free(lines) & (speeds < 2 * degree / np.pi)
        return near & is_loose(fit, noise, 3) if near.any() else near
    slow = speeds < max(SLOW, degree / np.pi + (degree > fit.samples.asked))
    if noise.colour is not None:
        thresholds = noise.needed(frequencies, np.full(fit.size, search.test.detection))
        share = (speeds * np.pi / MAX_DEGREE) ** 2  # Red noise rises so within its first block.
        slow |= (share < 1) & (share * energies(fit) < thresholds)
    return slow & is_free(lines)


def _is_entangled(fit: Fit) -> bool:
    """Whether two lines are so alike on the samples that they may stand for one that decays."""
    alike = likenesses(fit) > 1 / 2
    np.fill_diagonal(alike, False)
    return bool(alike[is_free(fit.lines)].any())


def _close_pairs(fit: Fit) -> Reals:
    frequencies = fit.lines["frequency"]
    close = np.abs(fit.samples.wrapped(frequencies[:, None] - frequencies)) < LINK
    return frequencies[np.argwhere(np.triu(close & is_free(fit.lines), 1))]


def _against_decays(search: Search, steady: Analysis, known: Lines, wanted: int) -> Analysis:
    """Let lines decay if that is the likelier account, though steady ones were asked for.

    A close pair and a line that decays a little differ only to second order. The pair gets the
    benefit of the doubt: its second line is not charged for.
    """
    samples = steady.fit.samples
    most = int(steady.steady.sum()) + len(steady.unsteady) + 3
    if most**2 * len(samples.times) > CHEAP:
        return steady
    decaying = search.decaying(samples)
    fit, noise = decaying.stepwise(search.refit(samples, decaying.damped(known), 0.0), most, True)
    lines, variances = fit.lines.copy(), fit.covariance.variables.diagonal()[slots(fit.lines)[:, 1]]
    fading = (
        lines["decay"] ** 2 > search.test.detection * noise.variance * noise.inflation * variances
    )
    if not fading.any():
        return steady
    for name in ("decay", "slowest", "fastest"):
        lines[name][~fading] = 0
    fit, pairs = search.refit(samples, lines, noise.variance), _close_pairs(steady.fit)
    resolved = len(pairs) - len(_close_pairs(fit))
    if len(pairs) and resolved <= 0 and not steady.unsteady:
        return steady
    lead = search.test.deviance(steady.fit, steady.noise) - search.test.deviance(
        fit, search.test.noise(fit)
    )
    lead -= search.test.critical * np.clip(resolved, 0, fading.sum())
    if lead > DOUBT * fading.sum():
        return _in_stages(search, fit, wanted)
    if lead > -search.test.detection:
        alone = steady.fit.lines["frequency"][steady.steady]
        steady.doubtful_pairs = list(pairs[np.isin(pairs, alone).all(axis=1)])
    return steady


def _against_crowd(search: Search, coloured: Analysis, wanted: int) -> Analysis:
    """A crowd of lines, or broad ones, look like coloured noise too. Keep the likelier account."""
    fit, most = coloured.fit, coloured.fit.size + FIRST_STAGE
    search.shadow, deviance = (
        _shadow(fit, coloured.unsteady),
        search.test.deviance(fit, coloured.noise),
    )
    for stage in range(MAX_LINES):
        most = min(most + FIRST_STAGE * 2**stage, _limit(search, fit))
        fit, _ = search.stepwise(fit, most, white=True)
        lower = search.test.deviance(fit, local_noise(fit))
        if search.decay and any(line.reach for line in unsteady_lines(fit, white_noise(fit), True)):
            break
        if not lower < deviance or fit.size < most or most >= min(_limit(search, fit), 2 * wanted):
            break
        deviance = lower
    # Lines in every third cell from 0 on are red noise, however well they fit, or one drifts.
    low = np.abs(fit.samples.wrapped(fit.lines["frequency"])) < FIRST_STAGE
    red = fit.samples.degree >= 0 and 3 * low.sum() > FIRST_STAGE
    red = red and all(
        line.kind != "drifts" for line in unsteady_lines(fit, white_noise(fit), False)
    )
    if red or search.test.deviance(fit, local_noise(fit)) >= search.test.deviance(
        coloured.fit, coloured.noise
    ):
        return coloured
    crowd = _in_stages(search, fit, wanted)
    return min(coloured, crowd, key=lambda found: search.test.deviance(found.fit, found.noise))


def _finished(search: Search, found: Analysis) -> Analysis:
    """Refit to full precision, unless the order or the meaning of the lines would change."""
    fit, variance = found.fit, found.noise.variance
    samples = fit.samples
    if not fit.size:
        return found
    if not found.unsteady:
        fit = search.refit(samples, fit.lines, variance, FINE)
    # The prior is cut off at GIANT: a line beyond that is pulled back by a ridge of its own.
    for _ in range(FIRST_STAGE):
        excess = np.abs(fit.lines["coefficient"]) / (GIANT * samples.peak) * found.steady
        if excess.max() <= 1:
            break
        lines, found.capped = fit.lines.copy(), True
        lines["ridge"] += (excess > 1) * 2 * excess / spreads(fit)
        fit = descend(Fit(samples, lines), variance, FIRST_STAGE)
    found.fit = fit
    if not search.test.given:
        found.noise = white_noise(fit)._replace(colour=found.noise.colour)
    if search.decay:
        brief = found.steady & is_free(fit.lines) & (fit.lines["decay"] > search.fastest / 2)
        found.baseline = brief & is_loose(fit, found.noise, 3)
        found.steady &= ~found.baseline
    return found


def _pinned(search: Search, fit: Fit, noise: Noise) -> Fit:
    """Hold a cosine at the Nyquist frequency if it may as well be there, or its size is loose."""
    samples, nyquist = fit.samples, fit.samples.span / 2
    if not (samples.real and samples.indices is not None and fit.size):
        return fit
    lines = fit.lines.copy()
    last = lines[lines["frequency"].argmax()]
    if last["low"] == last["high"] or last["high"] < nyquist or last["frequency"] < nyquist - 0.5:
        return fit
    last["frequency"], last["low"], last["coefficient"] = nyquist, nyquist, 0
    pinned = search.refit(samples, lines, noise.variance)
    threshold = noise.needed(np.array([nyquist]), np.array([search.test.detection / 2]))
    return pinned if pinned.misfit - fit.misfit < threshold[0] else fit
