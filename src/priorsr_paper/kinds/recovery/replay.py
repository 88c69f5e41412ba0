"""One trial: its true lines, and each method's outcome and dual polynomial."""

from matplotlib.figure import Figure

from ...job import Settings
from .fig_vii_1_3_4_duals import figure, outcome


def show(
    trials: list[Settings], methods: list[Settings], row: Settings, name: str
) -> tuple[list[str], Figure]:
    """A line on the draw and one on each answer, and the figure."""
    lines = " ".join(f"{f:.9f}" for f in sorted(trials[0]["true_frequencies"]))
    words = [f"has lines at {lines}", *map(outcome, trials, methods)]
    return words, figure(trials, methods, f"Trial {name}")
