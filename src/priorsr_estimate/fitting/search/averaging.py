"""The posterior of a finished fit: whether its model applies, and when it is worth drawing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from priorsr.internal import Reals, one_thread

from ..analysis import Analysis
from ..model.atoms import is_free
from ..model.covariance import energies
from ..model.samples import energy
from ..posterior.draws import Posterior
from ..posterior.evidence import HINT, ROUNDING, Likelihood, likelihood_of
from ..posterior.prior import MOST_LINES
from ..posterior.sampler import Mode, Sampler, scan_work
from ..posterior.window import ALIKE

# A record is too long to sample with a larger scan, more samples, or more values in all.
MOST_SCANNED, MOST_SAMPLES, MOST_VALUES = 2**16, 2**14, 2**18
# Unless it is asked for, the posterior is drawn only under these sizes. Past the first it is blind.
EAGER_SCAN, EAGER_SAMPLES = 2**10, 1000
# So many draws are made at first, and so many if those leave a line undecided. If the search was in
# doubt, the second run also starts so many chains from a crowd.
BRIEF, FULL, CROWDS = 64, 256, 4
# A line is weak if it has under this times the evidence that it needs.
WEAK = 1


@dataclass
class Averaging:
    """The posterior over sets of steady lines in white noise. It is drawn when it is first used.

    Attributes
    ----------
    stated
        The variance of a value's real part by the error bars, in the samples' working unit, or 0.
    modes
        Those that the global search found.
    """

    found: Analysis
    stated: float
    modes: list[Mode]

    @property
    def applies(self) -> bool:
        """Whether the fit found steady lines in white noise, and is not too large to sample."""
        found, fit, samples = self.found, self.found.fit, self.found.fit.samples
        steady = found.steady.all() and not (found.decay or fit.lines["decay"].any())
        white = found.noise.colour is None and found.noise.inflation == 1
        # The sampler's rounding hides lines that the fit can still see.
        seen = energies(fit)[is_free(fit.lines)] > 10 * ROUNDING * energy(samples.target)
        return bool(
            steady
            and white
            and seen.all()
            and not (found.periodic or found.cut_short)
            and len(seen) < MOST_LINES
            and samples.freedom > 0
            and energy(samples.target) > samples.size * samples.least_variance
            and len(samples.times) <= MOST_SAMPLES
            and samples.size <= MOST_VALUES
            and np.ptp(samples.arcs[:, :2]) <= MOST_SCANNED
        )

    @property
    def likelihood(self) -> Likelihood:
        samples, given = self.found.fit.samples, self.found.test.given
        if given:
            return likelihood_of(samples, given.variance, given.freedom)
        return likelihood_of(samples, self.stated, HINT if self.stated else 0.0)

    @cached_property
    def posterior(self) -> Posterior | None:
        """None where the model does not apply, or the record is too long."""
        if not self.applies or scan_work(self.found.fit.samples) > MOST_SCANNED:
            return None
        with one_thread():
            sampler = Sampler(self.found.fit, self.likelihood)
            posterior = sampler.posterior(self.modes, BRIEF)
            if not posterior.decided:
                posterior = sampler.posterior(self.modes, FULL, CROWDS if self.modes else 0)
        return None if posterior.overflows else posterior

    def for_warnings(self, aliased: bool) -> Posterior | None:
        """Draws that say how sure the fit's lines are, if any is in doubt and that is cheap."""
        fit, samples = self.found.fit, self.found.fit.samples
        doubted = aliased or (self.modes and self._has_weak_line())
        if not doubted or len(samples.times) >= EAGER_SAMPLES or not self.applies:
            return None
        if scan_work(samples) <= EAGER_SCAN:
            return self.posterior
        return Sampler(fit, self.likelihood, blind=True).posterior([], FULL) if aliased else None

    def _has_weak_line(self) -> bool:
        """Whether another frequency that is only somewhat alike could take the place of a line."""
        found, fit = self.found, self.found.fit
        own: Reals = energies(fit)[is_free(fit.lines)]
        rivalled = len(self.modes) > 1 and not self.modes[1].lags(self.modes[0])
        weak = found.noise.evidence((1 - ALIKE) * own) < WEAK * found.test.detection
        return bool(rivalled and weak.any())
