"""The standard method and the prior's, on the same draws."""

from ...job import Settings
from ...methods.lines import find_lines
from ...storage.columns import Table


def solve(settings: Settings, row: Settings, observed: Table) -> Table:
    return find_lines(settings, row["n"], observed)
