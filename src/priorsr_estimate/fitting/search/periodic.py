"""From samples to a periodic signal: its comb, the trend beside it and the colour of its noise."""

import numpy as np

from priorsr.internal import Reals

from ..analysis import LEAST_PERIODS, Analysis
from ..model.atoms import is_free, joined
from ..model.covariance import energies
from ..model.newton import Fit
from ..model.noise import Noise, residual_variance
from ..model.samples import Samples
from ..model.significance import FAINT
from .combs import affordable, exact_gains, harmonic_sums
from .harmonics import FEW, LADDER, Comb, Combs, most_multiples
from .stages import analyse
from .stepwise import FINE, FIRST_LINES, Search, known_lines

# At uneven times multiples are sought up to this many cells, if the bands end sooner.
REACH = 2**17
# With this many periods in the record, the noise can be seen between the multiples.
CLEAR = 2.5


def analyse_periodic(search: Search, samples: Samples, known: Reals) -> Analysis:
    """Find the fundamental in the bands or among the known frequencies, and its multiples."""
    if not samples.fixed:
        # The trend is that of a plain fit. It has no bands, as they hold only the fundamental.
        plain = analyse(search, samples.unbanded(), known, FIRST_LINES)
        samples = samples.detrended(plain.fit.samples.degree)
    found = _periodic(search, samples, known)[0]
    found.left_over = _left_over(search, found)
    return found


def _left_over(search: Search, found: Analysis) -> tuple[float, float] | None:
    """The frequency and gain of the best line in the residual, if it is significant."""
    fit = found.fit
    if search.capacity(fit) <= fit.size:
        return None
    lines, gains = search.candidates(fit, found.noise, 1)
    if not (gains > search.test.thresholds(fit.samples, found.noise, lines["frequency"])).any():
        return None
    return float(lines["frequency"][0]), float(gains[0])


def _periodic(
    search: Search, samples: Samples, known: Reals, sought: int = LADDER[-1]
) -> tuple[Analysis, float]:
    highest = np.abs(samples.signed_arcs[:, :2]).max(initial=np.abs(known).max(initial=0))
    wide = samples.widened(max(highest, min(highest * most_multiples(samples, 0), REACH)))
    combs = Combs(search, Fit(wide, known_lines(known)), None, sought=sought)
    best, rivals = combs.best()
    combs, best, rivals = _in_colour(combs, best, rivals)
    lines = combs.oriented(best) if best.score > 0 else combs.base.lines.copy()
    if len(known) and not best.score > 0:
        lines["multiple"][energies(combs.base).argmax()] = 1
    lines = search.damped(lines) if search.decay else lines
    fit = search.refit(combs.samples, lines, residual_variance(best.fit), FINE)
    found = Analysis(search.test, search.decay, fit, search.test.noise(fit))
    found.periodic, found.rivals = True, rivals if best.score > 0 else []
    found.cut_short = best.score > 0 and best.count >= combs.most
    return found, best.score


def analyse_sparse(search: Search, samples: Samples, known: Reals, wanted: int) -> Analysis:
    """Find the lines of sparse groups, with the help of their multiples and their common shape.

    A dozen samples a group seldom fix more than one line, and the multiples that it leaves count as
    noise and favour its aliases. So the search for a periodic signal places the line, unless
    several lines have more evidence. Each search should run at half the rate of false alarms.
    """
    found = analyse(search, samples, known, wanted)
    fit, free = found.fit, is_free(found.fit.lines)
    slow = fit.samples.degree > samples.degree or (free & (fit.lines["frequency"] < CLEAR)).any()
    if slow or free.sum() > FEW:
        return found
    if not (free.any() or _has_common_line(search, fit)):
        return found
    periodic, score = _periodic(search, samples, known, FEW)
    lines, powers = periodic.fit.lines, energies(periodic.fit)
    if not is_free(lines).any() or lines["multiple"][: len(known)].any():
        return found
    if free.sum() > 1:
        strongest = fit.lines["frequency"][np.argmax(energies(fit) * free)]
        noise = found.noise._replace(tested=samples.live_series * int(free.sum()))
        evidence = noise.evidence(Fit(samples, known_lines(known)).misfit - fit.misfit)
        agreed = np.abs(lines["frequency"] - strongest).min() < 1
        if agreed or evidence - search.test.penalty(fit, found.noise) > score:
            return found
    line = search.placed(samples, lines["frequency"][[np.argmax(powers * is_free(lines))]])
    if not np.isin(line["frequency"].round(6), lines["frequency"].round(6)).all():
        return found  # The strongest multiple is beyond the bands.
    lines = joined(known_lines(known), line)
    fit = search.refit(found.fit.samples, lines, found.noise.variance, FINE)
    return Analysis(
        search.test,
        search.decay,
        fit,
        search.test.noise(fit),
        rivals=periodic.rivals,
    )


def _has_common_line(search: Search, fit: Fit) -> bool:
    """Whether the residual holds a significant line that has one phase in all series."""
    samples = fit.samples
    frequencies, sums = harmonic_sums(samples, fit.spectrum, 1, LEAST_PERIODS)
    frequencies = frequencies[np.argsort(-sums)[: max(affordable(samples, 1), 1)]]
    gain = exact_gains(samples, fit.residual, frequencies, 1)[1].max(initial=0)
    freedom = max(fit.freedom - 3, 1)
    left = Noise(max((fit.misfit - gain) / freedom, samples.least_variance), freedom)
    return bool(left.evidence(gain) > search.test.detection)


def _in_colour(combs: Combs, best: Comb, rivals: list[float]) -> tuple[Combs, Comb, list[float]]:
    """The comb that was best in white noise, or a better one if the noise has a colour."""
    search, base, test = combs.search, combs.base, combs.search.test
    if hidden := _hides_colour(best, base):
        if (colour := test.noise(base).colour) is None:
            return combs, best, rivals
        # This colour holds the signal too, so it serves only to find a comb that leaves room.
        best, rivals = (combs := Combs(search, base, colour)).best()
        if _hides_colour(best, base):
            return combs, best, rivals
    if (colour := test.noise(best.fit).colour) is None and not hidden:
        return combs, best, rivals
    combs = Combs(search, base, colour, CLEAR if hidden else LEAST_PERIODS)
    best = combs.reviewed(best)
    # The colour is that of this comb's residual, and would flatter a rival to a strong signal.
    if best.score < FAINT * test.detection and not hidden:
        best, rivals = combs.best()
    return combs, best, rivals


def _hides_colour(comb: Comb, base: Fit) -> bool:
    """A comb of p periods takes the share 1/p of any noise, which for few is most of its colour."""
    periods = max(abs(comb.fundamental), LEAST_PERIODS)
    return periods < CLEAR and FAINT * comb.fit.misfit > (1 - 1 / periods) * base.misfit
