"""Recovery in each panel, for each flaw of the prior."""

import pandas as pd

from ...experiments.methods import FLAWS
from ...scoring.tables import POINT, recoveries


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    return {"summary": recoveries(scores, ("source", *POINT, "method", *FLAWS), compared)}
