"""Why the lines may not be what they seem, and what to do about it."""

from collections.abc import Iterator

import numpy as np
import scipy.special

from priorsr.internal import Reals

from ..analysis import FEW_CYCLES, ONE_CYCLE, Analysis
from ..model.atoms import is_capped, is_free, is_stuck
from ..model.covariance import energies, is_loose
from ..model.noise import FAR, Noise, local_noise, residual_variance, white_noise
from ..model.samples import BLOCK, energy
from ..model.significance import BY_CHANCE
from ..shapes.modes import RINGING
from ..shapes.unsteady import BLURRED, OUTSIDE
from .aliases import aliases, echoes, multiples
from .chances import doubted, overfull
from .warning import FitWarning, naming


def caveats(found: Analysis, rate: float) -> list[FitWarning]:
    """All that applies to the fit. `rate` is the unit of frequency."""
    samples = found.fit.samples
    if not samples.values.any():
        return []
    cell = rate / samples.span
    if found.spreads is not None:  # The other checks are those of least squares.
        return [overfull(found)]
    notes = [
        *_about_lines(found, cell),
        *_about_search(found),
        *doubted(found, cell),
        *aliases(found, cell),
    ]
    notes += _about_comb(found, cell)
    if found.noise.variance > FAR * samples.least_variance:
        notes += _about_residual(found, cell)
    notes += _about_sizes(found, cell)
    if not found.periodic:
        notes += [*echoes(found, cell), *multiples(found, cell)]
    return notes


def about_weights(
    found: Analysis, outliers: int, scatter: Reals, usual_errors: Reals | None
) -> Iterator[FitWarning]:
    """Samples that lost their weight, and series that scatter far beyond their error bars."""
    if outliers:
        problem = f"{outliers} sample(s) lie far from the fit, and were given no weight"
        yield FitWarning("outliers", problem, ("outliers", "stretch"))
    if usual_errors is None:
        return
    worst = (scatter / usual_errors).argmax()
    beyond, usual = scatter[worst], usual_errors[worst]
    if (beyond / usual) ** 2 > FAR:
        problem = f"the residual scatters by {beyond:.3g} beyond errors of {usual:.3g}"
        doubt = 2 * found.fit.misfit > energy(found.fit.samples.target)
        yield FitWarning("residual", problem, ("errors", "bands"), doubt=doubt)


def _about_lines(found: Analysis, cell: float) -> Iterator[FitWarning]:
    fit, wrapped = found.fit, found.fit.samples.wrapped
    if ringing := [line.frequency for line in found.unsteady if line.kind == RINGING]:
        problem = f"{RINGING}, so their frequencies and decays are only typical of them"
        yield naming("unsteady", wrapped(np.array(ringing)) * cell, problem, ("stretch",))
    for line in (line for line in found.unsteady if line.kind not in (OUTSIDE, RINGING)):
        at = float(wrapped(np.array(line.frequency))) * cell
        problem = f"the line at {at:.6g} {line.kind}, so its row is only typical of it"
        rings = not found.decay and line.kind != "drifts"
        remedies = ("decay", "stretch") if rings else ("stretch",)
        yield FitWarning("unsteady", problem, remedies, (at,), doubt=line.kind == BLURRED)
    for pair in found.doubtful_pairs:
        low, high = np.sort(wrapped(pair)) * cell
        problem = f"the lines at {low:.6g} and {high:.6g} are barely resolved, and may be one"
        yield FitWarning("unresolved", problem, ("decay", "known"), (low, high), doubt=True)
    own = energies(fit) * found.steady
    if own.sum() > FAR * energy(fit.samples.target):
        at = float(wrapped(fit.lines["frequency"][own.argmax()])) * cell
        problem = f"the line at {at:.6g} largely cancels others or the trend, so its size is loose"
        yield FitWarning("unresolved", problem, ("bands", "known"), (at,), doubt=True)


def _about_sizes(found: Analysis, cell: float) -> Iterator[FitWarning]:
    lines = found.fit.lines
    stuck = lines["frequency"][is_stuck(lines) & (np.abs(lines["multiple"]) < 2)]
    for at in found.fit.samples.wrapped(stuck) * cell:
        yield FitWarning("edge", f"the line at {at:.6g} {OUTSIDE}", ("bands",), (at,), doubt=True)
    samples, frequencies = found.fit.samples, found.fit.samples.wrapped(lines["frequency"])
    few = FEW_CYCLES * (1 + found.periodic / 2)  # A comb follows more of a trend.
    slow = found.steady & is_free(lines) & (np.abs(frequencies) < few)
    if samples.fixed:
        slow &= np.abs(frequencies) < max(ONE_CYCLE, samples.degree / np.pi)
    if slow.any() and (samples.fixed or samples.degree > samples.asked):
        problem = "have few cycles in the record, and may belong to its trend"
        yield naming("colour", frequencies[slow] * cell, problem, ("bands", "trend"), doubt=True)
    if found.decay and not found.periodic:
        loose = found.steady & is_free(lines) & is_loose(found.fit, found.noise, 3)
        if loose.any():
            problem = "overlap others, so that their amplitudes are under three standard errors"
            yield naming(
                "unresolved", frequencies[loose] * cell, problem, ("bands", "stretch"), doubt=True
            )
    leading = found.steady
    for line in found.unsteady if found.decay and len(lines) else ():
        leading[np.argmax(np.abs(lines["coefficient"]) * line.members)] = True
    if (capped := leading & is_capped(lines)).any():
        problem = "decay or grow as fast as the fit allows, and may do so faster"
        yield naming("limit", frequencies[capped] * cell, problem, ("stretch",), doubt=True)
    if count := np.count_nonzero(found.baseline):
        problem = (
            f"{count} line(s) that are gone within a few samples were fitted as a "
            "baseline, and have no rows"
        )
        yield FitWarning("baseline", problem, ("stretch",), doubt=not found.rows)


def _about_comb(found: Analysis, cell: float) -> Iterator[FitWarning]:
    if found.left_over:
        frequency, gain = found.left_over
        at = float(found.fit.samples.wrapped(np.array(frequency))) * cell
        problem = f"a line at {at:.6g} is left in the residual, so not all the signal repeats"
        doubt = bool(FAR * gain > energies(found.fit).max(initial=0))
        yield FitWarning("residual", problem, ("known", "stretch"), (at,), doubt)


def _about_search(found: Analysis) -> Iterator[FitWarning]:
    fit, samples = found.fit, found.fit.samples
    if samples.degree > samples.asked:
        problem = f"what is slower than the record was fitted as a trend of degree {samples.degree}"
        yield FitWarning("slow", problem, ("trend",))
    elif count := np.count_nonzero(found.in_trend):
        problem = f"{count} slow line(s) cannot be told from the trend, and have no rows"
        yield FitWarning("slow", problem, ("trend",))
    if found.cut_short:
        problem = f"the search reached its limit at {fit.size} lines, so weaker ones may be missing"
        yield FitWarning("limit", problem, ("bands", "stretch", "lines"))
    free = np.count_nonzero(is_free(fit.lines))
    exact = fit.freedom > 0 and residual_variance(fit) <= samples.least_variance
    if found.saturated and free and not exact:
        problem = (
            f"{samples.m} samples can fix no more than these {fit.size} line(s), so the lines are "
            "not determined if there are others"
        )
        yield FitWarning("undetermined", problem, ("bands", "known", "noise"), doubt=True)
    if found.test.given:
        yield from _about_given_noise(found)
        return
    if fit.freedom <= 0:
        problem = "the trend and known frequencies fit any samples this few, so the noise cannot "
        yield FitWarning("undetermined", problem + "be estimated", ("noise",), doubt=True)
    elif (
        not (found.unsteady or found.cut_short)
        and fit.misfit > energy(samples.target) / 2
        and samples.m > 1
    ):
        left = Noise(
            1.0, max(fit.freedom - 2 * samples.live_series - 1, 1), None, samples.live_series
        )
        needed = left.needed(np.zeros(1), np.array([found.test.detection]))[0]
        # What noise alone would give to a line is no part of that line.
        share = (needed - 2 * (samples.live_series - 1)) / (needed + left.freedom)
        if (
            share > (1 / 8 if free else 1 / 20)
            and fit.misfit > samples.size * samples.least_variance
        ):
            problem = (
                f"{samples.size} samples cannot tell many lines from noise: {free} were found, but "
                f"a line is seen only if it holds {share:.0%} of the power that is left"
            )
            yield FitWarning("crowd", problem, ("bands", "noise", "false_alarm"), doubt=True)


def _about_given_noise(found: Analysis) -> Iterator[FitWarning]:
    fit, samples = found.fit, found.fit.samples
    shown = found.unaided or white_noise(fit)
    ratio = shown.variance / found.noise.variance
    chance = scipy.special.chdtri(shown.freedom, BY_CHANCE) / shown.freedom
    if ratio > max(FAR, chance) and shown.freedom > 1:
        deviation = np.sqrt(shown.variance * samples.parts) * samples.scale
        problem = (
            f"the samples alone suggest noise of {deviation:.3g}, {np.sqrt(ratio):.3g} times the "
            "level given, so some lines rest on that level"
        )
        yield FitWarning("residual", problem, ("noise", "bands"), doubt=True)


def _about_residual(found: Analysis, cell: float) -> Iterator[FitWarning]:
    fit, samples = found.fit, found.fit.samples
    noise = local_noise(fit) if found.test.given else found.noise
    if noise.colour is not None:
        floor = np.exp(np.median(noise.colour[1]))
        top = float(samples.frequencies[fit.spectrum.argmax()]) * cell
        floor = max(floor, found.noise.variance if found.test.given else 0)
        # What was taken for noise may be stronger than any line. Its slowest part is no line.
        strongest = energies(fit).max(initial=0)
        allowed = samples.penalty < np.inf
        rivals = allowed & (fit.spectrum > strongest)
        slow = (np.abs(samples.frequencies) < FEW_CYCLES) & (samples.degree >= 0)
        doubt = bool((rivals & ~slow).any())
        if residual_variance(fit) > (1 if rivals.any() else FAR) * floor:
            ratio = np.sqrt(residual_variance(fit) / floor)
            problem = (
                f"the residual is {ratio:.3g} times the noise of most frequencies, and strongest "
                f"near {top:.3g}, where lines may be missing or be no more than bumps of it"
            )
            yield FitWarning("residual", problem, ("decay", "stretch", "bands"), (top,), doubt)
        frequencies = samples.wrapped(fit.lines["frequency"])
        thresholds = noise.needed(frequencies, np.full(fit.size, found.test.detection))
        raised = (noise.at(frequencies)[0] > FAR * floor) | (energies(fit) < thresholds)
        bumps = found.steady & is_free(fit.lines) & raised & (energies(fit) < FAR * thresholds)
        if bumps.any() and not found.periodic:
            problem = "may be bumps of the noise, which is not white"
            yield naming(
                "colour", frequencies[bumps] * cell, problem, ("bands", "known"), doubt=True
            )
    ordered = np.sort(fit.residual.real[samples.spread(samples.freedoms > 0)])
    if len(ordered) <= BLOCK or found.unsteady or found.test.given:
        return
    quartiles = ordered[3 * len(ordered) // 4] - ordered[len(ordered) // 4]  # 1.35 σ if Gaussian.
    if ordered.var() > (FAR * quartiles) ** 2:
        problem = "a minority of the samples holds nearly all the residual, and may hide lines"
        yield FitWarning("outliers", problem, ("outliers", "stretch"), doubt=True)
