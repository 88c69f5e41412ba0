"""Draws from a record: a window, the samples that are kept, and those to be predicted."""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priorsr import Prior
from priorsr.internal import MAX_EXACT_LENGTH
from priorsr_estimate.command.options import options_from
from priorsr_estimate.command.request import is_on_grid, prior_keywords, record_of
from priorsr_estimate.inputs import default_highest
from priorsr_estimate.readers import Record

from ...experiments.names import generator, trial_name
from ...job import Settings, UserError
from ...storage.columns import Table, from_rows
from .settings import OWN_KEYS, points

# The error is measured on at most so many of a window's other samples, and on at least so many.
MOST_WANTED, LEAST_WANTED = 2000, 2
# Samples that all fall on a coarser grid cannot tell a line from its aliases, and are drawn again.
REDRAWS = 100
UNUSED = ("plot", "periods", "refine", "fill", "candidates")


class Windows:
    """The windows of a record. Positions are in steps: whole ones if it lies on a grid."""

    def __init__(self, settings: Settings) -> None:
        self.options, self.record = _read(settings)
        times = self.record.elapsed
        if is_on_grid(self.record, self.options):
            self.step, self.positions = self.record.step, self.record.indices
        else:
            options = self.options
            named = [*np.ravel([band[:2] for band in options.band]), *options.known]
            named += [abs(centre) + half for centre, half in options.near]
            self.step = 0.5 / max(
                [default_highest(times, np.diff(np.unique(times))), *map(abs, named)]
            )
            self.positions = times / self.step
        self.length = settings.get("window", times[-1])
        self._ends = np.searchsorted(times, times + self.length, side="right")
        self._fits = times + self.length <= times[-1]

    def starts(self, m: int) -> NDArray:
        """The first samples of the windows that leave some to predict after m are kept."""
        counts = self._ends - np.arange(len(self._ends))
        return np.flatnonzero(self._fits & (counts >= m + LEAST_WANTED))

    def trial(self, rng: np.random.Generator, m: int) -> dict[str, Any]:
        first = rng.choice(self.starts(m))
        rows = np.arange(first, self._ends[first])
        places = self.positions - self.positions[first]
        for _ in range(REDRAWS):
            order = rng.permutation(rows)
            if _spacing(places[order[:m]]) == _spacing(places[rows]):
                break
        kept, wanted = np.sort(order[:m]), np.sort(order[m : m + MOST_WANTED])
        start, errors = self.record.start, self.record.errors
        return {
            "m": m,
            "n": int(np.ceil(places[rows[-1]])) + 1,
            "step": self.step,
            "start": self.record.elapsed[first]
            + (0 if isinstance(start, np.datetime64) else start),
            "indices": places[kept],
            "samples": self.record.samples[kept],
            "errors": np.empty(0) if errors is None else errors[kept],
            "wanted": places[wanted],
            "values": self.record.samples[wanted],
        }


def draw(row: Settings, trials: range) -> dict[str, Table]:
    """The tables `observed` and `truth`. Of a held-out sample, the first holds only the time."""
    windows = Windows(row["record"])
    time, value = windows.record.labels
    if isinstance(start := windows.record.start, np.datetime64):
        time = f"{windows.record.unit}s since {np.datetime_as_string(start, 'auto')}"
    drawn = from_rows(
        (
            {"name": (name := trial_name(row, point, trial)), "trial": trial}
            | windows.trial(generator(row, name), m)
            | {"time_label": time, "value_label": value}
            for point, m in points(row).items()
            for trial in trials
        ),
        ragged=("indices", "samples", "errors", "wanted", "values"),
    )
    return {"truth": {"values": drawn.pop("values")}, "observed": drawn}


def check(row: Settings, other: Settings) -> None:
    """Refuse a record that cannot be read, or that its windows, priors or `other` do not fit."""
    with warnings.catch_warnings(action="ignore"):  # The job that draws repeats them.
        windows = Windows(row["record"])
    options, span = windows.options, windows.record.elapsed[-1]
    if windows.length > span:
        raise UserError(f"the window of {windows.length:g} is longer than the record, {span:g}")
    if not windows.starts(row["m"][-1]).size:
        raise UserError(f"no window holds m = {row['m'][-1]} samples and {LEAST_WANTED} to predict")
    if (n := windows.length / windows.step) >= MAX_EXACT_LENGTH:
        raise UserError(f"a window of {n:,.0f} steps is past the limit of {MAX_EXACT_LENGTH:,}")
    if not 0 <= (options.trend or 0) < row["m"][0] - 1:
        raise UserError(f"a trend of degree {options.trend} does not suit m = {row['m'][0]}")
    try:
        for each in (options, options_from("", other)):
            prior_in_steps(each, windows.step, windows.record.real)
    except ValueError as error:
        raise UserError(str(error)) from None


def prior_in_steps(options: argparse.Namespace, step: float, real: bool) -> Prior:
    """The options' prior, in cycles per step."""
    grid = Record.from_arrays(None, np.array([0, 1 if real else 1j]), step=step)
    return grid.prior(**prior_keywords(options))


def _read(settings: Settings) -> tuple[argparse.Namespace, Record]:
    given = {key: value for key, value in settings.items() if key not in OWN_KEYS}
    try:
        options = options_from(Path(settings.get("file", "")).expanduser(), given)
        if unused := [key for key in UNUSED if key in given] + ["noise: 0"] * (options.noise == 0):
            raise UserError(f"{unused[0]} has no use in an experiment on a record")
        if "file" in settings:
            record = record_of(options)
        else:
            from . import polar_motion  # Only this record needs its package.

            record = polar_motion.record()
    except (OSError, ValueError) as error:
        raise UserError(str(error)) from None
    if record.samples.ndim > 1 or record.groups is not None:
        raise UserError("the experiment takes one series: give one value, and no group or channels")
    return options, record


def _spacing(places: NDArray) -> int:
    """The step of the coarsest grid that holds these places; 0 for a record on no grid."""
    return int(np.gcd.reduce(places - places[0])) if places.dtype.kind == "i" else 0
