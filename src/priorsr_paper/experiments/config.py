"""Check the config before any job starts: its form by the schema, then what no schema can."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jsonschema
import numpy as np
import yaml

from priorsr.internal import MAX_SAMPLES, MAX_SDP_LENGTH

from ..job import Settings, UserError
from ..methods.calls import source_of
from ..records import settings as records
from . import plan
from .frequencies import FrequencyLaw, closest_spacing
from .scalars import parsed
from .sweeps import listed

# An experiment is also a target, so it cannot take the name of a rule or of a generated file.
RESERVED = re.compile(
    r"all|paper|generate|solve|localize|aggregate(_study)?|plot|sketches|sketch_.*|certificates"
    r"|claims|verify|replay|timing|.*_k"
)
# A method's name labels its rows and names its folder.
RESERVED_METHODS = re.compile(
    r"standard|weighted|block|known_poles|soft|refined.*|exchange|sdp|noisy"
)
# The names that the methods of one kind of experiment take besides.
OWN_METHODS = {
    "densities": ("smooth",),
    "records": (*records.OURS, *records.RIVALS),
    "snapshots": ("root_music", "root_music_no_prior"),
}
# These shipped experiments are named after their kind, and keep their settings under one key.
NESTED = {"densities": "panels", "records": "polar_motion", "snapshots": "array"}
# An experiment with noise has this rival unless it names others, whichever config is read.
PERIODOGRAM = {"call": "priorsr_paper.rivals.periodogram:solve", "tell_lines": True}

# Separated frequencies inside bands are found by rejection, which needs a fair chance of success.
PROBES = 20_000
LEAST_ACCEPTANCE = 1e-3


def checked(
    raw: Settings, schema: Path, arguments: Sequence[str] = (), files: Iterable[str | Path] = ()
) -> tuple[Settings, dict[str, plan.Experiment]]:
    """The config with its numbers parsed, and every experiment in it.

    `arguments` are those of --config, as typed, and `files` the config files that were read.
    """
    config = parsed(raw, arguments, files)
    if isinstance(entries := config.get("experiments"), dict):
        entries.update({name: _own(entries[name], name) for name in NESTED if name in entries})
    validator = jsonschema.Draft202012Validator(yaml.safe_load(schema.read_text(encoding="utf-8")))
    error = jsonschema.exceptions.best_match(validator.iter_errors(config))
    if error is not None:
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        hint = error.schema.get("description") if isinstance(error.schema, dict) else None
        terse = error.validator in ("not", "anyOf", "pattern") and hint
        raise UserError(f"Invalid config at {place}: {hint if terse else error.message}")
    config["run"] = listed(config.get("run", list(config["experiments"])))
    for name in config["run"]:
        if name not in config["experiments"]:
            raise UserError(f"Invalid config at run: there is no experiment {name}")
    config["methods"] = {"periodogram": PERIODOGRAM} | config.get("methods", {})
    experiments = {}
    for name, entry in config["experiments"].items():
        for method in plan.compared_methods(entry):
            if method not in config["methods"]:
                there = ", ".join(config["methods"])
                with _at(f"experiments.{name}.compare"):
                    raise UserError(f"there is no method {method}, only {there}")
            with _at(f"methods.{method}"):
                taken = OWN_METHODS.get(entry.get("kind"), ())
                if RESERVED_METHODS.fullmatch(method) or method in taken:
                    raise UserError("the workflow uses this name itself; choose another")
                source_of(config["methods"][method]["call"])
        with _at(f"experiments.{name}"):
            _check_prior(entry.get("prior", {}), entry.get("kind"))
            _check_prior(entry.get("array", {}).get("prior", {}), "snapshots")
            for sweep in entry.get("sweeps", {}).values():
                _check_prior(sweep["prior"], "robustness")
            experiments[name] = plan.experiment(config, name)
            _check_experiment(experiments[name])
    return config, experiments


def _own(entry: Any, name: str) -> Any:
    """A config that is older than a shipped experiment may use its name for one of its own.

    Snakemake has merged the two, so the shipped one's keys are taken out again.
    """
    if not isinstance(entry, dict) or (entry.get("kind") == name and "n" not in entry):
        return entry
    return {k: v for k, v in entry.items() if k != NESTED[name] and (k, v) != ("kind", name)}


def check_runnable(experiment: plan.Experiment) -> None:
    """Refuse what is past a solver's limits, or every trial would be undecided.

    The rules ask this only of the experiments that they are about to run.
    """
    with _at(f"experiments.{experiment.name}"):
        for row in experiment.rows.values():
            _check_limits(row)
            if experiment.kind == "records":
                from ..records.windows import check  # The readers are slow to import.

                check(json.dumps(row.draws))


def _check_limits(row: plan.Row) -> None:
    m = row.draws["m"][-1]
    if m > MAX_SAMPLES and not row.draws["snr_db"]:
        raise UserError(f"m = {m} is more than the solver's limit of {MAX_SAMPLES}")
    if snapshots := row.draws.get("snapshots"):
        from priorsr_estimate.limits import check_count  # Slow to import.

        try:
            check_count(m * snapshots[-1], snapshots[-1])
        except ValueError as error:
            raise UserError(f"L = {snapshots[-1]} snapshots: {error}") from None
    for solver in (variant["solver"] for variant in row.variants.values()):
        if solver.startswith("sdp") and (n := row.draws["n"]) > MAX_SDP_LENGTH:
            raise UserError(f"n = {n} is more than the limit of {MAX_SDP_LENGTH} for {solver}")


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except UserError as fault:
        raise UserError(f"Invalid config at {place}: {fault}") from None


def _check_prior(prior: Settings, kind: str | None) -> None:
    """Keys that would have no effect, or give two methods one name."""
    near_poles = "near" in prior and not isinstance(prior["near"], list)
    for key in ("pole_error", "false_poles", *["near"] * near_poles):
        if key in prior and "known" not in prior:
            raise UserError(f"{key} applies to the known poles, so it needs known")
    for key in ("outside", "stray"):
        if key in prior and not {"bands", "half_width"} & set(prior):
            raise UserError(f"{key} needs bands or half_width")
    for key in ("pole_error", "false_poles", "outside", "stray"):
        if isinstance(prior.get(key), list) and kind != "robustness":
            raise UserError(f"a list for {key} needs kind: robustness")


def _check_experiment(experiment: plan.Experiment) -> None:
    if RESERVED.fullmatch(experiment.name):
        raise UserError("the workflow uses this name itself; choose another")
    if experiment.kind == "records":
        return
    rows = list(experiment.rows.values())
    for row in rows:
        _check_sizes(row.draws)
        _check_bands(row)
        _check_separation(row.draws)
        if experiment.kind == "noise" and 2 * max(row.draws["m"]) <= 3 * row.draws["s"]:
            raise UserError("the Cramér-Rao bound needs m > 1.5 s")
        if experiment.kind == "snapshots" and row.draws["n"] <= row.draws["s"]:
            raise UserError("root-MUSIC and the Cramér-Rao bound need more sensors than lines")
    if experiment.figure == "duals":
        if len(rows) > 1 or len(rows[0].draws["m"]) > 1:
            raise UserError("the figure duals shows one sweep point: give one n, m and s")
        if len(next(iter(rows[0].variants.values()))["methods"]) < 2:
            raise UserError("the figure duals needs a prior to set beside the standard method")


def _check_sizes(draws: Settings) -> None:
    n, s, m = draws["n"], draws["s"], draws["m"]
    if not m or m[0] < 1:
        raise UserError(f"m must be at least 1, and for s = {s} it is {m or 'an empty range'}")
    if m[-1] > n:
        raise UserError(f"m = {m[-1]} is more than n = {n}")
    if draws.get("stray", 0) + len(draws.get("near", [])) > s - bool(draws["half_width"]):
        raise UserError(f"the stray lines and those of near are too many for s = {s}")
    if draws["poles"] > s:
        raise UserError(f"{draws['poles']} known poles are more than the s = {s} lines")


def _check_bands(row: plan.Row) -> None:
    for low, high in row.draws["bands"] or []:
        if low == high or (low, high) == (1, 0):
            raise UserError(f"the band [{low}, {high}] is empty")
    if row.draws.get("stray") and row.draws["bands"] and FrequencyLaw(row.draws).density.all():
        raise UserError("the bands cover the circle, so no line can be stray")
    for variant in row.variants.values():
        for method in variant["methods"]:
            if method["known"] < 0:
                raise UserError(f"the number of known poles is {method['known']}, below 0")
            if method["weights"] and len(method["weights"]) != len(method["bands"]):
                raise UserError("the prior needs one density or weight for each band")
            if method.get("outside", np.inf) < min(method["weights"] or [1]):
                raise UserError("the weight outside is less than that of every band")


def _check_separation(draws: Settings) -> None:
    s, separation = draws["s"], draws["separation"]
    if s * separation > 1:
        raise UserError(f"a separation of {separation:.6g} cannot be met by s = {s} lines")
    if separation and not FrequencyLaw(draws).uniform:
        probes = FrequencyLaw(draws).independent(np.random.default_rng(0), PROBES)
        if (closest_spacing(probes) >= separation).mean() < LEAST_ACCEPTANCE:
            raise UserError(
                f"a separation of {separation:.6g} cannot be met by s = {s} lines in these bands, "
                f"or by fewer than 1 in {1 / LEAST_ACCEPTANCE:.0f} draws"
            )
