"""Recovery by each method, and the draws that it loses to its convex program."""

import pandas as pd

from ...scoring.tables import losses


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    return {"summary": losses(scores, compared)}
