"""The search for a steady line's aliases: other frequencies at which it fits about as well."""

import numpy as np

from ..analysis import Analysis
from ..model.atoms import is_free, signal
from ..model.covariance import energies
from ..model.noise import FAR
from ..model.significance import FALSE_ALARM
from .stepwise import Search

# Aliases are sought for this many of the strongest lines.
ALIASED = 3


def steady_aliases(search: Search, found: Analysis) -> list[tuple[float, float]]:
    """The frequency of each strong line that has an alias, and that of the alias."""
    fit, samples = found.fit, found.fit.samples
    if found.rivals or found.periodic or samples.m <= 2 * ALIASED or samples.complete:
        return []
    frequencies, own = fit.lines["frequency"], energies(fit) * (found.steady & is_free(fit.lines))
    grid, pairs = samples.frequencies, []
    for line in np.argsort(-own)[: min(np.count_nonzero(own), ALIASED)]:
        part = fit.lines[[line]]
        alone = fit.residual + signal(samples, part, fit.coefficients[:, [line]])
        spectrum = samples.periodogram(alone, part["decay"][0])
        far = np.abs(samples.wrapped(grid - frequencies[line])) > 1 + abs(part["decay"][0])
        rival = np.where(far & (samples.penalty < np.inf), spectrum, 0).argmax()
        margin = 2 * -np.log(FALSE_ALARM) * found.noise.at(samples.wrapped(part["frequency"]))[0]
        # Both peaks are read off a grid, which misses up to a twentieth of their height.
        high = spectrum[rival] > 0.95 * spectrum[~far].max() - margin
        if far[rival] and high and spectrum[rival] > FAR * fit.spectrum[rival]:
            moved = search.placed(samples, grid[[rival]])
            moved["decay"], lines = part["decay"], fit.lines.copy()
            lines[line] = moved[0]
            swapped = search.refit(samples, lines, found.noise.variance)
            if swapped.misfit < fit.misfit + margin:
                pairs.append((frequencies[line], swapped.lines["frequency"][line]))
    return pairs
