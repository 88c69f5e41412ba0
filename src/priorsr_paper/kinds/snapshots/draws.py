"""Independent Gaussian sources of unit power. The samples are stored one sensor after another."""

import numpy as np
from numpy.typing import NDArray

from ...experiments import names
from ...experiments.signals import draw_lines
from ...job import Settings
from ...storage.columns import Table


def draw(row: Settings, trials: range) -> dict[str, Table]:
    return draw_lines(row, points(row), trials, _sources)


def points(row: Settings) -> dict[str, Settings]:
    return {
        f"{name}-L{count}": point | {"snapshots": count}
        for name, point in names.points(row).items()
        for count in row["snapshots"]
    }


def _sources(rng: np.random.Generator, s: int, point: Settings) -> tuple[NDArray, NDArray]:
    return np.ones(s), rng.standard_normal((s, 2 * point["snapshots"])).view(complex) / np.sqrt(2)
