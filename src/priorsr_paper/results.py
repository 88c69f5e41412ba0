"""A result file in pandas."""

from os import PathLike
from pathlib import Path

import pandas as pd

from .storage.store import read


def read_table(path: str | PathLike, name: str = "scores") -> pd.DataFrame:
    """One table of a result file, with text as `str` and a vector as one cell.

    Parameters
    ----------
    path
        An HDF5 file that any release of the workflow wrote.
    name
        The table: `scores`, `summary`, `answers`, `observed` or `truth`, as the file has them.

    Examples
    --------
    >>> read_table("results/aggregate/a2.h5").query("method == 'weighted'")  # doctest: +SKIP
    """
    tables = read(Path(path)).tables
    if name not in tables:
        raise KeyError(f"{path} has no table {name}, only {', '.join(tables)}")
    return pd.DataFrame(
        {
            heading: column if getattr(column, "ndim", 0) == 1 else list(column)
            for heading, column in tables[name].items()
        }
    )
