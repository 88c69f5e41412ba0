"""Each source's methods, the last of them refined, and the rivals."""

from dataclasses import replace

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    planned = rows.of_sweeps(config, name, _variants, rows.borrowed(config, name))
    return replace(planned, compared=True)


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    paper = methods.of_sweep(sweep, draws)
    return (
        variants.convex(config, paper)
        | variants.refined(config, paper[-1:])
        | variants.compared(config, sweep, draws, paper)
    )
