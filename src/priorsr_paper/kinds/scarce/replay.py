"""One signal, as each method completes it."""

import numpy as np
from matplotlib.figure import Figure

from ...experiments.signals import signal
from ...figures import canvas
from ...job import Settings
from ...scoring.predictions import COMPLEX_BAND
from .figure import PRIORS


def show(
    trials: list[Settings], methods: list[Settings], row: Settings, name: str
) -> tuple[list[str], Figure]:
    first = trials[0]
    truth = signal(row["n"], first["true_frequencies"], first["true_coefficients"])
    outcomes = [_outcome(trial) for trial in trials]
    figure, panels = canvas.panels(len(trials), 1.7)
    for axes, trial, outcome in zip(panels, trials, outcomes, strict=True):
        mean = trial["predictions"].real
        axes.plot(truth.real, color="0.65", label="True signal")
        axes.plot(mean, label="Prediction", scaley=False)
        if len(half := COMPLEX_BAND * trial["spreads"]):
            axes.fill_between(
                range(row["n"]), mean - half, mean + half, alpha=0.2, label="90% band"
            )
        axes.plot(first["indices"], first["samples"].real, "o", color="black", label="Samples")
        axes.set_title(outcome)
    canvas.shared_legend(figure, 4)
    canvas.footnote(figure, f"Trial {name}: the real part against time.")
    lines = " ".join(f"{f:.9f}" for f in sorted(first["true_frequencies"]))
    return [f"has lines at {lines}", *outcomes], figure


def _outcome(trial: Settings) -> str:
    result = "undecided" if trial["undecided"] else f"error {np.sqrt(trial['squared_error']):.2f}"
    return f"{canvas.label(trial['method'])}, {PRIORS[trial['prior']].lower()}: {result}"
