"""Recovery for each way in which the prior is wrong or soft."""

import pandas as pd

from ...experiments.methods import STRAINS
from ...scoring.tables import SERIES, recoveries


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    return {"summary": recoveries(scores, ("source", *SERIES, "stray", *STRAINS), compared)}
