"""No prior, the hard one and the soft one, with and without refinement."""

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    entry = config["experiments"][name]
    sweeps = {f"{name}_{key}": entry | sweep for key, sweep in entry["sweeps"].items()}
    return rows.of_sweeps(config, name, _variants, sweeps, lists=True)


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    paper = methods.of_sweep(sweep, draws)
    return variants.convex(config, paper) | variants.refined(config, paper)
