"""One window, as each method completes it."""

from matplotlib.figure import Figure

from ...job import Settings
from .figure import figure, outcome


def show(
    trials: list[Settings], methods: list[Settings], row: Settings, name: str
) -> tuple[list[str], Figure]:
    outcomes = [outcome(trial, row["record"]) for trial in trials]
    words = [f"starts at {trials[0]['start']:.9g}", *outcomes]
    return words, figure(trials, row["record"], f"Trial {name}")
