"""The median error of each method and prior, and the window that the figure shows."""

import numpy as np
import pandas as pd

from ...experiments.sweeps import middle
from ...job import Settings
from ...scoring.intervals import UNKNOWN, median
from ...scoring.tables import Cells, beside_ours, error_comparison, named, summary
from ...storage.columns import Table, take


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    paired = beside_ours(scores, same=["prior"])
    return {"summary": summary(paired, ("m", "prior", "method"), _prediction, error_comparison)}


def example(scores: Table, details: Table, row: Settings) -> Table:
    """The draw at the m to be shown on which `estimate` with the prior has its median error."""
    ours = pd.DataFrame(scores).query(f"m == {row['shown']} and method == 'estimate'")
    ours = ours[ours["prior"] == ours["prior"].iloc[-1]]
    ranked = ours["name"].iloc[prediction_errors(ours).argsort(kind="stable")]
    return take(scores | details, np.flatnonzero(scores["name"] == middle(ranked.tolist())))


def prediction_errors(trials: pd.DataFrame) -> pd.Series:
    """An undecided trial has the worst error, so that no method gains by giving up."""
    return np.sqrt(trials["squared_error"].mask(trials["undecided"], np.inf))


def _prediction(trials: pd.DataFrame) -> Cells:
    error = UNKNOWN if trials["undecided"].all() else median(prediction_errors(trials).to_numpy())
    return {
        "trials": len(trials),
        "undecided": trials["undecided"].sum(),
        **named(error, "median_error", "error_low", "error_high"),
    }
