"""The median error of each method and prior, and the window that the figure shows."""

import numpy as np
import pandas as pd

from ...experiments.sweeps import middle
from ...job import Settings
from ...scoring.predictions import coverage, median_error, prediction_errors
from ...scoring.tables import beside_ours, error_comparison, summary
from ...storage.columns import Table, take


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    fullest = scores["prior"][scores["method"] == "estimate"].iloc[-1]
    told = scores["prior"].replace("literature", fullest)
    paired = beside_ours(scores.assign(told=told), same=["told"])
    columns = median_error, error_comparison, coverage
    return {"summary": summary(paired, ("m", "prior", "method"), *columns)}


def example(scores: Table, details: Table, row: Settings) -> Table:
    """The draw at the m to be shown on which the posterior with the prior has its median error."""
    ours = pd.DataFrame(scores).query(
        f"m == {row['shown']} and method in ('estimate', 'posterior-mean')"
    )
    ours = ours[(ours[["method", "prior"]] == ours[["method", "prior"]].iloc[-1]).all(axis=1)]
    ranked = ours["name"].iloc[prediction_errors(ours).argsort(kind="stable")]
    return take(scores | details, np.flatnonzero(scores["name"] == middle(ranked.tolist())))
