"""The standard, weighted, block and known-poles programs, by two solvers."""

from ...experiments import methods, rows, variants
from ...experiments.methods import method
from ...experiments.plan import Experiment
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    return rows.of_sweeps(config, name, _variants)


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    bands, known = sweep["prior"]["bands"], sweep["prior"]["known"]
    weights = [1.0] * len(bands) + [sweep["outside_weight"]]
    programs = [
        methods.STANDARD,
        method("weighted", bands=[*bands, [0.0, 1.0]], weights=weights),
        method("block", bands=bands),
        *methods.informed({"known": known}, draws["n"], draws["s"]),
    ]
    return variants.both_solvers(config, programs, sweep)
