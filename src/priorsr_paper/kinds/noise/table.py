"""Errors, false lines and missed lines at each SNR."""

import pandas as pd

from ...scoring.errors import errors
from ...scoring.tables import POINT


def tables(scores: pd.DataFrame, compared: bool) -> dict[str, pd.DataFrame]:
    return {"summary": errors(scores, (*POINT, "snr_db", "method"), compared)}
