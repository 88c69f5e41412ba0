"""The median error of predictions against the number of samples."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullLocator

from . import canvas

# Errors past this are drawn at the top: they are worse than a guess of the mean.
WORST = 2.0


def error_curve(axes: Axes, rows: pd.DataFrame, interval: bool = True, **style: Any) -> None:
    middle, *ends = (
        rows[key].clip(upper=WORST) for key in ("median_error", "error_low", "error_high")
    )
    axes.plot(rows["m"], middle, **style)
    if interval:
        axes.fill_between(rows["m"], *ends, color=style["color"], alpha=0.15, lw=0)


def error_axes(axes: Axes, summary: pd.DataFrame) -> None:
    axes.set(xscale="log", yscale="log", xlabel=canvas.SAMPLES)
    axes.set_xticks(sizes := summary["m"].unique(), sizes)
    axes.xaxis.set_minor_locator(NullLocator())
    wide = summary["median_error"].min() < 0.01
    axes.yaxis.set(
        major_locator=LogLocator(subs=(1,) if wide else (1, 2, 3, 5, 7)),
        minor_locator=NullLocator(),
        major_formatter=FormatStrFormatter("%g"),
    )
    axes.grid(axis="y")
