"""Each method gets the samples as a matrix, with a row for each sensor."""

from ...job import Settings
from ...methods.lines import find_lines
from ...storage.columns import Table


def solve(settings: Settings, row: Settings, observed: Table) -> Table:
    matrices = [samples.reshape(row["n"], -1) for samples in observed["samples"]]
    return find_lines(settings, row["n"], observed | {"samples": matrices})
