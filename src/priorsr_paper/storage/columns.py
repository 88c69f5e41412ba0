"""Tables of trials as dicts of columns.

The short jobs that pass them on would take half as long again if they imported pandas, and a
DataFrame holds a vector in each row badly. Whatever selects or groups rows uses a DataFrame.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A column is an array with one entry a row, or, where rows differ in length, a list of arrays.
Table = dict[str, Any]


def from_rows(rows: Iterable[dict[str, Any]], ragged: Sequence[str] = ()) -> Table:
    listed = list(rows)
    columns = {name: [row[name] for row in listed] for name in listed[0]}
    return {name: c if name in ragged else np.array(c) for name, c in columns.items()}


def length(table: Table) -> int:
    return len(next(iter(table.values())))


def take(table: Table, positions: Any) -> Table:
    return {
        name: [column[i] for i in positions] if isinstance(column, list) else column[positions]
        for name, column in table.items()
    }


def row(table: Table, position: int) -> dict[str, Any]:
    return {name: column[position] for name, column in table.items()}


def stack(tables: Sequence[Table]) -> Table:
    """A ragged column that a table lacks is empty in its rows."""
    ragged = {name: c for table in tables for name, c in table.items() if isinstance(c, list)}
    return {
        name: [each for table in tables for each in table.get(name, [np.empty(0)] * length(table))]
        if name in ragged
        else np.concatenate([table[name] for table in tables])
        for name in tables[0] | ragged
    }


def joined(draws: dict[str, Table], answers: Table) -> Table:
    """The vectors of each answer beside its draw: all that a plot of one trial needs."""
    truth = take(draws["truth"], answers["draw"])
    return (
        take(draws["observed"], answers["draw"])
        | {f"true_{name}": column for name, column in truth.items()}
        | {name: column for name, column in answers.items() if isinstance(column, list)}
    )


def padded(column: list[NDArray], fill: float, width: int = 1) -> NDArray:
    """A ragged column as a matrix of at least this width."""
    lengths = np.array([len(entry) for entry in column])
    values = np.concatenate(column)
    matrix = np.full((len(column), max(width, lengths.max())), fill, dtype=values.dtype)
    matrix[np.arange(matrix.shape[1]) < lengths[:, None]] = values
    return matrix
