"""`Analysis`: a fit and all that the search learnt about it, which the diagnostics then read."""

from dataclasses import dataclass, field

import numpy as np

from priorsr.internal import Reals

from .model.newton import Fit
from .model.noise import Noise
from .model.significance import Significance
from .shapes.envelope import Mask, Unsteady

# A line of fewer cycles in the record is trend, whose degree may rise to MAX_DEGREE for it.
SLOW, MAX_DEGREE = 0.95, 10
# A signal is seen to repeat if the record holds this many periods.
LEAST_PERIODS = 1.5


@dataclass
class Analysis:
    """A fit, whose known lines come first. Frequencies are in cells.

    Attributes
    ----------
    test
        Says which lines are significant.
    decay, periodic
        Whether the lines were sought with decays, and as multiples of one fundamental.
    steady
        The lines that stand for themselves. The others are parts of the `unsteady` ones, or are
        `baseline` or `in_trend`.
    baseline
        Lines that overlap to fit the first few samples. They are in the model, and have no rows.
    in_trend
        Lines that cannot be told from the trend, which have no rows either.
    doubtful_pairs
        The frequencies of close pairs that one decaying line fits about as well.
    aliases
        Pairs of frequencies: that of a line, and another at which it fits about as well.
    rivals
        Other fundamentals that fit about as well.
    cut_short
        Whether the search stopped at its limit on work.
    left_over
        The frequency and gain of a significant line beside a periodic signal.
    unaided
        The noise that a search finds without the level that was given, if that is in doubt.
    """

    test: Significance
    decay: bool
    fit: Fit
    noise: Noise
    unsteady: list[Unsteady]
    steady: Mask
    baseline: Mask | np.bool_ = np.False_
    in_trend: Mask | np.bool_ = np.False_
    doubtful_pairs: list[Reals] = field(default_factory=list)
    aliases: list[tuple[float, float]] = field(default_factory=list)
    rivals: list[float] = field(default_factory=list)
    periodic: bool = False
    cut_short: bool = False
    capped: bool = False
    left_over: tuple[float, float] | None = None
    unaided: Noise | None = None
