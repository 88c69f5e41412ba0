"""`recover` in noise, with and without the prior. The default rival is the periodogram."""

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment
from ...job import Settings, UserError


def experiment(config: Settings, name: str) -> Experiment:
    sweep = {"compare": ["periodogram"]} | config["experiments"][name]
    planned = rows.of_sweeps(config, name, _variants, {name: sweep})
    if any(2 * row.draws["m"][-1] <= 3 * row.draws["s"] for row in planned.rows.values()):
        raise UserError("the Cramér-Rao bound needs m > 1.5 s")
    return planned


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    paper = methods.of_sweep(sweep, draws)
    return variants.noisy(config, paper) | variants.compared(config, sweep, draws, paper)
