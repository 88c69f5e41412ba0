"""Each source's methods, with and without refinement."""

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    return rows.of_sweeps(config, name, _variants, rows.borrowed(config, name))


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    paper = methods.of_sweep(sweep, draws)
    return (
        variants.convex(config, paper)
        | variants.refined(config, paper)
        | variants.compared(config, sweep, draws, paper)
    )
