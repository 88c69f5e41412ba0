"""A heat map of probabilities, with the numbers written in its cells."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

BLANK = "0.88"


def heat_map(axes: Axes, rows: pd.DataFrame, x: str, y: str, size: float, zero: str = "0") -> None:
    """Cells are in percent, in type of this size. A cell without a probability stays grey."""
    texts = [_percent(share) if share else zero for share in rows["probability"]]
    cells = rows.assign(text=texts, shade=rows["probability"].fillna(-1)).pivot(index=y, columns=x)
    sns.heatmap(
        cells["shade"],
        vmin=0,
        vmax=1,
        cmap=sns.color_palette("Blues", as_cmap=True).with_extremes(under=BLANK, bad=BLANK),
        annot=cells["text"],
        fmt="",
        # Hundreds of numbers would take seconds to lay out, and they never leave the axes.
        annot_kws={"size": size, "in_layout": False},
        linewidths=0.4,
        cbar=False,
        xticklabels=True,
        yticklabels=True,
        ax=axes,
    )
    axes.invert_yaxis()
    axes.tick_params(length=0, labelrotation=0)


def cell_note(rows: pd.DataFrame) -> str:
    """What the cells have no room for: the intervals, and the meaning of a question mark."""
    reach = max((rows[end] - rows["probability"]).abs().max() for end in ("ci_low", "ci_high"))
    note = f"The 95% intervals are within ±{np.ceil(100 * reach):.0f}. " if reach > 0 else ""
    return note + (
        "? marks a point with no decided trial." * rows["probability"].isna().any().item()
    )


def _percent(probability: float) -> str:
    """0 and 100 are kept for never and always."""
    text = f"{100 * probability:.0f}"
    return {"0": "<1", "100": ">99", "nan": "?"}.get(text, text) if probability != 1 else text
