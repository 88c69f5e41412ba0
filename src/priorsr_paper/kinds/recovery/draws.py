"""The signals of Section VII."""

from ...experiments.names import points
from ...experiments.signals import as_in_the_paper, draw_lines
from ...job import Settings
from ...storage.columns import Table


def draw(row: Settings, trials: range) -> dict[str, Table]:
    return draw_lines(row, points(row), trials, as_in_the_paper)
