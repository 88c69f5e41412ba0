"""Figures VII.2 and VII.6b: the probability of recovery against m, a curve for each method."""

from matplotlib.figure import Figure

from ...figures import canvas
from ...scoring.tables import groups
from ...storage.store import Stored


def draw(stored: Stored) -> Figure:
    summary = canvas.table(stored)
    custom = set(stored.tables["scores"]["method"][stored.tables["scores"]["solver"] == "custom"])
    rows = groups(summary, ["n", "s", "separation"])
    figure, panels = canvas.panels(len(rows), 2.9)
    for position, (axes, (row, table)) in enumerate(zip(panels, rows, strict=True)):
        for series, points in groups(table, ["method", "known"]):
            style = canvas.look(series["method"], summary, series["known"])
            canvas.curve(axes, points["m"], points, **style)
            # An inexact method may never meet the strict rule, and a flat zero would say little.
            if series["method"] in custom and any(points["recovered_loose"] != points["recovered"]):
                style.update(label=f"{series['method']}, loose rule", marker="", linestyle=":")
                axes.plot(points["m"], canvas.under_loose_rule(points)["probability"], **style)
        title = canvas.setting(row, summary["separation"].any())
        axes.set(xlabel=canvas.SAMPLES, title=canvas.lettered(position, len(rows), title))
        canvas.whole_ticks(axes)
        canvas.probability_axis(axes)
    canvas.shared_legend(figure, 6 if len(rows) > 1 else 2 if custom else 3)
    canvas.footnote(figure, canvas.interval_note(summary, "bands"))
    return figure
