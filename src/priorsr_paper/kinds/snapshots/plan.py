"""`recover` and root-MUSIC on a whole array, each with and without the known sectors."""

from dataclasses import replace

from ...experiments import methods, rows, variants
from ...experiments.plan import Experiment, Row
from ...experiments.sweeps import listed
from ...job import Settings, UserError
from .draws import points

ROOT_MUSIC = {"call": "priorsr_paper.rivals.root_music:solve", "tell_lines": True}


def experiment(config: Settings, name: str) -> Experiment:
    entry = config["experiments"][name]
    sensors, snapshots = entry["array"]["sensors"], sorted(listed(entry["array"]["snapshots"]))
    sweep = entry | entry["array"] | {"n": sensors, "m": sensors, "draws": {"snapshots": snapshots}}
    planned = rows.of_sweeps(config, name, _variants, {name: sweep})
    if sensors <= max(listed(sweep["s"])):
        raise UserError("root-MUSIC and the Cramér-Rao bound need more sensors than lines")
    named = {key: replace(row, points=(*points(row.draws),)) for key, row in planned.rows.items()}
    return replace(planned, rows=named, check=_check_size)


def _variants(config: Settings, sweep: Settings, draws: Settings) -> dict[str, Settings]:
    standard, *informed = paper = methods.of_sweep(sweep, draws)
    rival = [standard | {"method": "root_music_no_prior"}, *methods.renamed(informed, "root_music")]
    return (
        variants.noisy(config, paper)
        | {"root-music": variants.custom(ROOT_MUSIC, rival, draws["s"])}
        | variants.compared(config, sweep, draws, paper, ["root_music", "root_music_no_prior"])
    )


def _check_size(row: Row) -> None:
    from priorsr_estimate.limits import check_count  # Slow to import.

    snapshots = row.draws["snapshots"][-1]
    try:
        check_count(row.draws["n"] * snapshots, snapshots)
    except ValueError as error:
        raise UserError(f"L = {snapshots} snapshots: {error}") from None
