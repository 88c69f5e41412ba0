"""Recovery from noisy samples."""

import warnings
from typing import Literal

import numpy as np

from .._problem import Problem
from .._result import Result
from .convex import Solution, soft_threshold
from .estimates import estimates
from .finish import finished
from .level import Level, white_level
from .newton import Fit
from .record import Record, energy
from .selection import MAX_LINES, Selection

# The check of the dual over the continuum takes about 800 bytes an index.
MAX_LENGTH = 2**22
# The trend and known poles are stored as columns of m samples: at most this many values.
MAX_FREE_VALUES = 2**26
# The convex program is not posed for less noise than this share of the largest sample, because
# its dual, which is the residual, would be lost in rounding.
CONVEX_FLOOR = 1e-7


def denoise(
    problem: Problem, noise: float | Literal["auto"], real: bool, tolerance: float
) -> Result:
    """Solve the soft-thresholding program, and refit the lines that are significant."""
    _check_size(problem)
    record = Record(problem, real)
    given = None
    if noise != "auto":
        given = Level(max(float(noise) / record.scale, record.floor) ** 2 / record.parts)
    search = Selection(record, given)

    def shrink(fit: Fit) -> Solution:
        deviation = max(np.sqrt((given or white_level(fit)).variance * record.parts), CONVEX_FLOOR)
        threshold = deviation * np.sqrt(record.m * search.detection)
        return soft_threshold(record, threshold, fit, tolerance)

    fit, level = search.first()
    cut_short = search.exhausted
    fit = finished(fit, level)
    convex = shrink(fit)
    if not cut_short and fit.size < MAX_LINES:
        search.budget = record.work + 5e11
        strongest = np.argsort(-np.abs(convex.fit.coefficients))
        rival, level = search.second(fit, level, convex.fit.lines.frequencies[strongest])
        if rival is not fit:
            fit = finished(rival, level)
            convex = convex if given else shrink(fit)
    if given is None and level.colour is None:
        level = white_level(fit)
    if cut_short or (given and 0 < search.most <= fit.size) or fit.size >= MAX_LINES:
        warnings.warn(f"the search stopped at {fit.size} lines", RuntimeWarning, stacklevel=3)

    lines = estimates(fit, level)
    deviation = np.sqrt((given or white_level(fit)).variance * record.parts)
    threshold = max(deviation, CONVEX_FLOOR) * np.sqrt(record.m * search.detection)
    dual = np.zeros(problem.n, complex)
    dual[problem.indices] = convex.dual * (record.lightest / threshold)
    return Result(
        frequencies=lines.frequencies,
        coefficients=lines.coefficients,
        dual=dual,
        objective=convex.objective * record.scale * record.scale,
        gap=convex.gap,
        status="optimal" if convex.gap < tolerance else "uncertified",
        residual=float(np.sqrt(fit.misfit / (energy(record.raw) or 1.0))),
        real=real,
        trend=problem.trend_polynomial(lines.trend),
        noise=float(deviation * record.scale if noise == "auto" else noise),
        frequency_errors=lines.frequency_errors,
        amplitude_errors=lines.amplitude_errors,
    )


def _check_size(problem: Problem) -> None:
    if problem.n > MAX_LENGTH:
        raise ValueError(
            f"n = {problem.n:,} is past the limit of {MAX_LENGTH:,} for noisy recovery: "
            "take a shorter stretch of the record, or decimate it"
        )
    terms = len(problem.prior.known) + (0 if problem.trend is None else problem.trend + 1)
    if terms * len(problem.samples) > MAX_FREE_VALUES:
        raise ValueError(
            f"{terms:,} known frequencies and trend terms on {len(problem.samples):,} samples are "
            f"past the limit of {MAX_FREE_VALUES:,} for their product"
        )
