"""A sweep over n, s, m and separation, with and without a prior."""

from dataclasses import replace

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment, Row
from ...job import Settings, UserError

FIGURES = {
    "duals": "fig_vii_1_3_4_duals",
    "curves": "fig_vii_2_6b_curves",
    "maps": "fig_vii_5_maps",
    "counts": "fig_vii_6a_7_8_counts",
    "none": None,
}


def experiment(config: Settings, name: str) -> Experiment:
    planned = rows.of_sweeps(config, name, _variants)
    every = list(planned.rows.values())
    figure = config["experiments"][name].get("figure", _default_figure(every))
    if figure == "duals":
        if len(every) > 1 or len(every[0].points) > 1:
            raise UserError("the figure duals shows one sweep point: give one n, m and s")
        if len(every[0].variants[config["solver"]]["methods"]) < 2:
            raise UserError("the figure duals needs a prior to set beside the standard method")
    return replace(planned, figure=FIGURES[figure], tables=("", "_k"), example=figure == "duals")


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    paper = methods.of_sweep(sweep, draws)
    return variants.convex(config, paper) | variants.compared(config, sweep, draws, paper)


def _default_figure(every: list[Row]) -> str:
    if all(len(row.points) == 1 for row in every):
        return "counts"
    return "maps" if len({row.draws["s"] for row in every}) > 3 else "curves"
