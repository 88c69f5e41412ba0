"""A sweep for each panel, whose lines follow the panel's density."""

from ...experiments import methods, rows, variants
from ...experiments.densities import CELLS, tabulated
from ...experiments.methods import given, method
from ...experiments.plan import Experiment
from ...experiments.sweeps import listed
from ...job import Settings


def experiment(config: Settings, name: str) -> Experiment:
    entry = config["experiments"][name]
    sweeps = {
        f"{name}_{key}": entry | panel | {"draws": {"pdf": panel["density"]}}
        for key, panel in entry["panels"].items()
    }
    return rows.of_sweeps(config, name, _variants, sweeps)


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    chosen = [methods.STANDARD, *_of_density(sweep, config["seed"])]
    rivals = variants.compared(config, sweep, draws, chosen, taken=["smooth"])
    return variants.convex(config, chosen) | rivals


def _of_density(panel: Settings, seed: int) -> list[Settings]:
    """The paper's steps and smooth weights, for the true density and for each flawed one."""
    pdf, n, chosen = panel["density"], panel["n"], []
    for shift in sorted({0, *listed(panel.get("shift", []))}):
        if "steps" in panel:
            chosen.append(
                method("weighted", **_steps(pdf, panel["steps"], shift), **given(shift=shift))
            )
        chosen.append(method("smooth", pdf=pdf, n=n, **given(shift=shift)))
    histories = sorted(listed(panel.get("history", [])))
    return chosen + [method("smooth", pdf=pdf, n=n, history=h, seed=seed) for h in histories]


def _steps(spec: Settings, count: int, shift: float) -> Settings:
    """Equal bands, each weighted by the reciprocal of the density's mean in it."""
    means = tabulated(spec, shift, count * -(-CELLS // count)).reshape(count, -1).mean(axis=1)
    # Rounded, as the last digits of an exponential differ between processors.
    weights = {j: float(f"{1 / mean:.9g}") for j, mean in enumerate(means) if mean > 1e-12}
    return {
        "bands": [[j / count, (j + 1) / count] for j in weights],
        "weights": [*weights.values()],
    }
