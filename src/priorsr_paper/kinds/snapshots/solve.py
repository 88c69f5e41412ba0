"""Each method gets the samples as a matrix, with a row for each sensor."""

import time
import warnings

import numpy as np

from ...faults import undecided
from ...job import Settings
from ...methods.answers import Draw
from ...methods.lines import find_lines
from ...storage.columns import Table


def solve(settings: Settings, row: Settings, observed: Table) -> Table:
    matrices = [samples.reshape(row["m"][0], -1) for samples in observed["samples"]]
    ours = _estimated if "positions" in row else None
    return find_lines(settings, row["n"], observed | {"samples": matrices}, ours)


def _estimated(settings: Settings, method: Settings, draw: Draw) -> Draw:
    """`estimate` is told the positions, and neither the noise nor the number of sources."""
    from priorsr_estimate import estimate  # The rivals' jobs need not wait for it.

    try:
        with warnings.catch_warnings(action="ignore"):
            started = time.process_time()
            fit = estimate(draw["indices"], draw["samples"], bands=[(-0.5, 0.5)])
    except Exception as error:  # One trial must not take its batch down.
        return undecided(draw["name"], method, error)
    amplitudes = fit.amplitudes.reshape(-1, draw["snapshots"])
    return {
        "status": "estimated",
        "seconds": time.process_time() - started,
        "frequencies": fit.frequencies % 1,
        "coefficients": np.sqrt(np.mean(amplitudes**2, axis=1)) + 0j,
    }
