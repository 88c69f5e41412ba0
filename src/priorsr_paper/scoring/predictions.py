"""The error of predicted values, and how often a stated band holds the true ones."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..storage.columns import Table
from .intervals import UNKNOWN, median
from .tables import Cells, named

# The 90% band in standard deviations: its half width for real values, and its radius for complex.
REAL_BAND, COMPLEX_BAND = 1.6448536269514722, np.sqrt(np.log(10))


def against(answers: Table, truths: list[NDArray]) -> Table:
    """Each answer's mean squared error, and the share of true values in its band, if it has one."""
    misses = [abs(a - b) for a, b in zip(answers["predictions"], truths, strict=True)]
    spreads = answers.get("spreads", [()] * len(misses))
    band = COMPLEX_BAND if np.iscomplexobj(truths[0]) else REAL_BAND
    covered = [
        np.mean(miss <= band * spread) if len(spread) else np.nan
        for miss, spread in zip(misses, spreads, strict=True)
    ]
    squares = [np.mean(miss**2) for miss in misses]
    return {"squared_error": np.array(squares), "covered": np.array(covered)}


def prediction_errors(trials: pd.DataFrame) -> pd.Series:
    """An undecided trial has the worst error, so that no method gains by giving up."""
    return np.sqrt(trials["squared_error"].mask(trials["undecided"], np.inf))


def median_error(trials: pd.DataFrame) -> Cells:
    error = UNKNOWN if trials["undecided"].all() else median(prediction_errors(trials).to_numpy())
    return {
        "trials": len(trials),
        "undecided": trials["undecided"].sum(),
        **named(error, "median_error", "error_low", "error_high"),
    }


def coverage(trials: pd.DataFrame) -> Cells:
    return {"coverage": trials["covered"].mean()}
