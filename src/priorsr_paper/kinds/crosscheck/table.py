"""Whether the solvers agree, for each program."""

import pandas as pd

from ...scoring.agreement import agreement
from ...scoring.tables import SERIES


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    return {"summary": agreement(scores, SERIES)}
