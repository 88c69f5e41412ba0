"""The squared error on the held-out samples, over their variance."""

import numpy as np

from ...job import Settings
from ...scoring.batch import DECIDED, strains
from ...scoring.predictions import against
from ...storage.columns import Table, length, take

ORDER = ("m", "trial")


def score(draws: dict[str, Table], answers: Table, stages: Settings, success: Settings) -> Table:
    observed, truth = (take(draws[name], answers["draw"]) for name in ("observed", "truth"))
    scores = against(answers, truth["values"])
    variances = np.array([np.var(values) for values in truth["values"]])
    methods, count = stages["solve"]["methods"], length(answers)
    return (
        {key: observed[key] for key in ("name", "trial", "m")}
        | {
            key: np.array([each[key] for each in methods])[answers["method"]]
            for key in ("method", "prior", "known")
        }
        | {key: answers[key] for key in ("status", "seconds")}
        | {
            "program": np.full(count, "estimate"),
            "solver": np.full(count, stages["solve"]["solver"]),
            "squared_error": scores["squared_error"] / np.where(variances > 0, variances, np.nan),
            "covered": scores["covered"],
            "undecided": ~np.isin(answers["status"], DECIDED) | (variances == 0),
            "reason": np.where(variances > 0, answers["reason"], "the window is constant"),
        }
        | strains(answers, stages)
    )
