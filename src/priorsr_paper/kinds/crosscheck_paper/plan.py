"""The middle point of each source, by two solvers."""

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment
from ...experiments.sweeps import counts, listed, middle
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    sweeps = rows.borrowed(config, name)
    return rows.of_sweeps(config, name, _variants, {key: _middle(sweeps[key]) for key in sweeps})


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    standard, *informed = methods.of_sweep(sweep, draws)
    chosen = [standard, middle(informed)] if informed else [standard]
    return variants.both_solvers(config, chosen, sweep)


def _middle(sweep: Settings) -> Settings:
    """A rule that picks one point of a sweep without a look at any result."""
    point = sweep | {key: middle(listed(sweep.get(key, 0))) for key in ("n", "s", "separation")}
    return point | {"m": middle(counts(sweep["m"], point["s"]) or [0])}
