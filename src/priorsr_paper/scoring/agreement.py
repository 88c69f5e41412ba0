"""The table of two solvers on the same draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .tables import Cells, outcomes, summary


def agreement(scores: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    return summary(_beside_the_other_solver(scores), [*keys, "solver"], _crosscheck)


def objective_difference(first: pd.Series, second: pd.Series) -> np.ndarray:
    """Relative to the larger of the two objectives; 0 where both vanish."""
    larger = np.maximum(first.to_numpy(), second.to_numpy())
    return abs(first.to_numpy() - second.to_numpy()) / np.where(larger > 0, larger, 1)


def _beside_the_other_solver(scores: pd.DataFrame) -> pd.DataFrame:
    """Adds whether the solvers agree on each draw, and puts their rows next to each other."""
    pair = scores.groupby(["name", "method", "known"], sort=False)
    return scores.assign(
        both=~pair["undecided"].transform("any"),
        same=(pair["recovered"].transform("nunique") == 1),
        difference=objective_difference(
            *(pair["objective"].transform(end) for end in ("min", "max"))
        ),
    ).iloc[pair.ngroup().argsort(kind="stable")]


def _crosscheck(trials: pd.DataFrame) -> Cells:
    both = trials[trials["both"]]
    # Two digits: the rest is rounding, which differs between processors.
    largest = float(f"{both['difference'].to_numpy().max(initial=0):.1e}")
    agreed = {"both_certified": len(both), "same_outcome": both["same"].sum()}
    return outcomes(trials, **agreed, largest_difference=largest)
