"""From the options of ``priorsr estimate`` to a record and the arguments of its fit."""

import argparse
import inspect
from dataclasses import replace
from typing import Any

import numpy as np

from ..inputs import grid_of
from ..inputs.bands import Bands
from ..readers import Record, read_record


def record_of(options: argparse.Namespace) -> Record:
    """The record that the options name."""
    keywords = list(inspect.signature(read_record).parameters)[1:]
    return read_record(options.file, **{name: getattr(options, name) for name in keywords})


def prior_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords that `estimate` and `Record.prior` share, in the record's units."""
    return {
        "bands": [band[:2] for band in options.band] or None,
        "weights": [band[2] for band in options.band] or None,
        "known": options.known or None,
        "near": options.near or None,
        "outside": options.outside,
    }


def fit_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """The other keywords of `estimate` that the options set."""
    names = ("decay", "trend", "noise", "lines", "false_alarm", "harmonics")
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def is_on_grid(record: Record, options: argparse.Namespace) -> bool:
    """Whether the record was sampled on its grid. Whole seconds put any times on one."""
    if record.step is None or record._uneven is not None:
        return False
    return bool(options.step or options.rate) or _shows_grid(record)


def _shows_grid(record: Record) -> bool:
    return grid_of(record.elapsed - record.elapsed[0]) is not None


def estimate_keywords(record: Record, options: argparse.Namespace) -> dict[str, Any]:
    """All keywords for ``estimate(record.elapsed, record.samples, record.errors, ...)``."""
    keywords = prior_keywords(options) | fit_keywords(options)
    keywords |= {"groups": record.groups, "origin": 0.0}
    if (options.step or options.rate) and not options.band and not _shows_grid(record):
        # The times alone are too sparse to show the Nyquist frequency of the step that was given.
        keywords["bands"] = [(0 if record.real else -0.5 / record.step, 0.5 / record.step)]
    return keywords


def on_fine_grid(record: Record, options: argparse.Namespace) -> Record:
    """The record for `recover`, with a step so short that no band passes its Nyquist frequency."""
    bands = Bands(record.real, **prior_keywords(options))
    if record.step is None or not bands.pass_nyquist(record.step):
        return record
    bands.check_aliases(record.step)
    parts = int(np.ceil(2 * bands.reach * record.step))
    n = (record.n - 1) * parts + 1
    return replace(record, indices=record.indices * parts, n=n, step=record.step / parts)
