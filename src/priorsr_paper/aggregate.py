"""Stage 4: compare an experiment's answers with the truth, and tabulate."""

import csv
import logging

import numpy as np

from . import store, tables
from .bound import frequency_variances
from .columns import Table, length, stack, take
from .files import write_text
from .frequencies import closest_spacing
from .job import Job, Settings
from .provenance import provenance
from .scoring import score
from .web import section, write_page

log = logging.getLogger(__name__)

DECIDED = ("optimal", "refined", "estimated")


def run(job: Job) -> None:
    all_draws = [store.read(path, "generate") for path in job.draws]
    scored, examples, settings = [], [], {}
    for path in job.inputs:
        answers = store.read(path, ("solve", "localize"), "answers")
        draws = store.draws_of(answers, all_draws)
        table = answers.tables["answers"]
        scored.append(score_batch(draws.tables, table, answers.settings, job.settings))
        if job.settings["example"]:
            examples.append(joined(draws.tables, table))
        settings[path.as_posix()] = answers.settings
    scores = stack(scored)
    # The order of the rows must not depend on how the trials were cut into batches.
    keys = ("trial", "snr_db", "m", "s", "separation", "n", "source")
    order = np.lexsort([scores[key] for key in keys])
    scores = take(scores, order)
    summaries = tables.summarize(job.settings["kind"], scores)
    contents = {"scores": scores} | summaries
    if examples:
        contents["example"] = _example(scores, take(stack(examples), order))
    _report_undecided(scores, job)
    _, page, *files = job.outputs
    texts = dict(zip(files, map(tables.as_csv, summaries.values()), strict=True))
    for path, text in texts.items():
        write_text(path, text)
    sections = [section(path.name, csv.reader(text.splitlines())) for path, text in texts.items()]
    write_page(
        page, "".join([section("Provenance", provenance(job.draws + job.inputs)), *sections])
    )
    store.write(job, "aggregate", contents, earlier={"inputs": settings})


def score_batch(
    draws: dict[str, Table],
    answers: Table,
    stages: dict[str, Settings],
    settings: Settings,
) -> Table:
    """One row for each answer: what was tried, and how it went."""
    row, solve = stages["generate"], stages["solve"]
    observed, truth = (take(draws[name], answers["draw"]) for name in ("observed", "truth"))
    undecided = ~np.isin(answers["status"], DECIDED)
    scores = score(truth, answers, settings["success"])
    for column in ("found", "recovered", "found_loose", "recovered_loose"):
        scores[column][undecided] = 0
    if row["snr_db"]:
        scores["bound"] = _bounds(draws)[answers["draw"]]
    return (
        {key: observed[key] for key in ("name", "trial", "m", "snr_db")}
        | {key: np.full(len(undecided), row[key]) for key in ("source", "n", "s", "separation")}
        | {
            key: np.array([method[key] for method in solve["methods"]])[answers["method"]]
            for key in ("method", "program", "known")
        }
        | {key: answers[key] for key in ("status", "reason", "objective")}
        | {
            "solver": np.full(len(undecided), solve["solver"]),
            "spacing": closest_spacing(truth["frequencies"]),
            "undecided": undecided,
        }
        | scores
    )


def joined(draws: dict[str, Table], answers: Table) -> Table:
    """Each answer beside its draw: all that a plot of its dual polynomial needs."""
    truth = take(draws["truth"], answers["draw"])
    return (
        take(draws["observed"], answers["draw"])
        | {f"true_{name}": column for name, column in truth.items()}
        | {key: answers[key] for key in ("frequencies", "coefficients", "dual")}
    )


def _bounds(draws: dict[str, Table]) -> np.ndarray:
    observed, truth = draws["observed"], draws["truth"]
    columns = truth["frequencies"], truth["coefficients"], observed["indices"], observed["noise"]
    return np.array([frequency_variances(*draw).mean() for draw in zip(*columns, strict=True)])


def _example(scores: Table, details: Table) -> Table:
    """The first draw that the standard method fails and the last method recovers, else draw 0."""
    by_trial = np.arange(length(scores)).reshape(len(set(scores["trial"].tolist())), -1)
    standard, prior = by_trial[:, 0], by_trial[:, -1]
    failed = ~scores["recovered"][standard] & ~scores["undecided"][standard]
    wins = failed & scores["recovered"][prior]
    shown = by_trial[wins.argmax(), [0, -1]]
    counts = {"wins": np.full(2, wins.sum()), "draws": np.full(2, len(wins))}
    return take(scores | details, shown) | counts


def _report_undecided(scores: Table, job: Job) -> None:
    positions = np.flatnonzero(scores["undecided"])
    for i in positions:
        cells = (scores[key][i] for key in ("name", "method", "known", "solver", "reason"))
        log.info("undecided: %s, %s, p = %d, %s: %s", *cells)
    if positions.size:
        log.warning(
            "%s: %d of %d solves are undecided, the first of them %s. This job's log lists them.",
            *(job.outputs[0].stem, positions.size, length(scores), scores["name"][positions[0]]),
        )
