"""What the figures share: the style, colours and labels, and saving."""

import math
import textwrap
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from ..scoring.intervals import wilson
from ..scoring.tables import PROBABILITY
from ..storage.files import whole
from ..storage.store import Stored

sns.set_theme(
    context="paper",
    style="ticks",
    palette="colorblind",
    font="STIXGeneral",  # It ships with Matplotlib, so every machine draws the same.
    font_scale=1.05,
    rc={
        "mathtext.fontset": "stix",
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "grid.color": "0.9",
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "lines.markersize": 3.5,
        "patch.force_edgecolor": False,
        "savefig.dpi": 200,
        "pdf.fonttype": 42,
    }
    | {
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"major.size": 2.5, "major.width": 0.6, "minor.size": 0}.items()
    },
)

Style = dict[str, Any]

# The widths of one column and of a page of an IEEE journal, in inches.
COLUMN, PAGE = 3.5, 7.16
LETTERS_PER_INCH = 18

BLUE, ORANGE, GREEN, VERMILION, PURPLE, BROWN, PINK, _, _, SKY = sns.color_palette().as_hex()
GREY = "0.3"

METHODS = {
    "standard": ("Standard", GREY, "o"),
    "weighted": ("Weighted", BLUE, "s"),
    "block": ("Block prior", BLUE, "s"),
    "known_poles": ("Known poles", BLUE, "s"),
    "refined": ("Refined, with the prior", VERMILION, "D"),
    "refined_no_prior": ("Refined, no prior", ORANGE, "^"),
    "soft": ("Soft prior", GREEN, "P"),
    "refined_soft": ("Refined, soft prior", PURPLE, "X"),
    "periodogram": ("Periodogram", PINK, "v"),
    "basis_pursuit": ("Basis pursuit", BROWN, "<"),
    "nomp": ("NOMP, joint steps", GREEN, ">"),
    "nomp_cyclic": ("NOMP, cyclic", ORANGE, "^"),
    "smooth": ("Smooth weights", VERMILION, "D"),
    "estimate": ("priorsr: estimate", VERMILION, "D"),
    "priorsr-estimate": ("priorsr: estimate", VERMILION, "D"),
    "posterior-mean": ("priorsr: posterior", "black", "o"),
    "convex": ("priorsr: convex program", BLUE, "s"),
    "lomb_scargle": ("Lomb-Scargle", ORANGE, "^"),
    "gaussian_process": ("Gaussian process", GREEN, "v"),
    "gaussian-bump": ("Learned Gaussian process", GREEN, "v"),
    "gaussian-spectrum": ("Gaussian process", GREEN, "v"),
    "least-squares": ("Least squares at the periods", PURPLE, "x"),
    "interpolation": ("Interpolation", "0.6", "o"),
    "root_music": ("Root-MUSIC", ORANGE, "^"),
    "root_music_no_prior": ("Root-MUSIC, no prior", ORANGE, "^"),
    "coarray-music": ("Coarray MUSIC", GREEN, "v"),
    "esprit": ("ESPRIT", SKY, "*"),
    "reweighted": ("Reweighted", PURPLE, "p"),
}
MARKERS = "s^Dv<>ph"
# For the methods that a reader adds.
SPARE_COLOURS = sns.color_palette("dark")[3:]

FREQUENCY = "Frequency $f$ (cycles per sample)"
SAMPLES = "Samples $m$"
RECOVERY = "Probability of recovery"
KNOWN = "Known poles $p$"

# No date and no version, so that a rerun writes the same bytes.
METADATA: dict[str, dict[str, Any]] = {"png": {"Software": None}, "pdf": {"CreationDate": None}}


def save(figure: Figure, paths: list[Path]) -> None:
    for path in paths:
        kind = path.suffix[1:]
        with whole(path) as partial:
            figure.savefig(partial, format=kind, metadata=METADATA[kind])
        # The layout is most of the work, and the first file has settled it.
        figure.set_layout_engine(None)


def table(stored: Stored, name: str = "summary") -> pd.DataFrame:
    return pd.DataFrame(stored.tables[name])


def sheet(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def panels(count: int, height: float, across: int = 2) -> tuple[Figure, list[Axes]]:
    """A grid of this many axes, each this many inches high."""
    columns = min(count, across)
    rows = math.ceil(count / columns)
    figure = sheet(COLUMN if count == 1 else PAGE, rows * height)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def lettered(position: int, count: int, text: str) -> str:
    return f"({ascii_lowercase[position % 26]}) {text}" if count > 1 else text


def label(method: str, known: int = 0) -> str:
    name = METHODS[method][0] if method in METHODS else method
    return name + (f", $p$ = {known}" if known else "")


def look(method: str, rows: pd.DataFrame, known: int = 0) -> Style:
    """Label, colour and marker of one of the methods in `rows`. More known poles are darker."""
    if method in METHODS:
        _, colour, marker = METHODS[method]
    else:
        position = [name for name in rows["method"].unique() if name not in METHODS].index(method)
        colour, marker = SPARE_COLOURS[position % len(SPARE_COLOURS)], "XPd"[position % 3]
    style: Style = {"label": label(method, known), "color": colour, "marker": marker}
    if known:
        depth = known / rows["known"].max()
        if METHODS.get(method, ("", ""))[1] == BLUE:
            style["color"] = sns.color_palette("viridis", as_cmap=True)(0.9 - 0.65 * depth)
        else:
            style["color"] = sns.light_palette(colour, as_cmap=True)(0.3 + 0.7 * float(depth))
        style["marker"] = MARKERS[known % len(MARKERS)]
    return style | ({"label": f"$p$ = {known}"} if method == "known_poles" else {})


def setting(point: dict[str, Any], say_none: bool = False) -> str:
    """Such as "n = 64, s = 5, separation 1/39"."""
    parts = [f"${key}$ = {point[key]}" for key in ("n", "m", "s") if key in point]
    separation = point.get("separation")
    if separation:
        cells = 1 / separation
        fraction = math.isclose(cells, round(cells)) and separation != round(separation, 3)
        parts.append(f"separation 1/{cells:.0f}" if fraction else f"separation {separation:.3g}")
    elif say_none:
        parts.append("no separation")
    return ", ".join(parts)


def curve(axes: Axes, x: Any, rows: pd.DataFrame, whiskers: bool = False, **style: Any) -> None:
    """Probabilities, with their 95% intervals as a band, or as whiskers where many curves cross."""
    axes.plot(x, rows["probability"], clip_on=False, **style)
    if len(x) > 1 and not whiskers:
        band: Style = {"color": style["color"], "alpha": 0.18, "linewidth": 0}
        axes.fill_between(x, rows["ci_low"], rows["ci_high"], **band)
    else:
        axes.vlines(x, rows["ci_low"], rows["ci_high"], color=style["color"], lw=0.6, alpha=0.6)


def whole_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 4, 5, 10]))


def probability_axis(axes: Axes, text: str = RECOVERY) -> None:
    axes.set(ylim=(0, 1), ylabel=text)
    axes.grid(axis="y")


def shared_legend(figure: Figure | SubFigure, columns: int) -> None:
    """One legend above the panels, with each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def footnote(figure: Figure, text: str) -> None:
    lines = textwrap.fill(text, int(LETTERS_PER_INCH * figure.get_figwidth()))
    figure.supxlabel(lines, fontsize=9, color=GREY)


def interval_note(rows: pd.DataFrame, marks: str) -> str:
    draws = " to ".join(map(str, sorted({rows["trials"].min(), rows["trials"].max()})))
    note = f"{draws} draws a point; {marks} are 95% intervals."
    if (rows["undecided"] == rows["trials"]).any():
        note += " A point with no decided trial is left out."
    return note


def under_loose_rule(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of a summary, with the probability of the loose rule in place of the strict one's."""
    shares = np.array([*map(wilson, rows["recovered_loose"], rows["trials"])])
    shares[rows["probability"].isna()] = np.nan
    return rows.assign(**dict(zip(PROBABILITY, shares.T, strict=True)))
