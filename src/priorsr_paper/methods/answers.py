"""A batch's table of answers: a row for each draw and method."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..job import Settings
from ..storage.columns import Table, from_rows, length, row
from .worker import Worker

Draw = dict[str, Any]


def answers(
    settings: Settings,
    observed: Table,
    ours: Callable[[Settings, Settings, Draw], Draw | None],
    theirs: Callable[[Worker, Settings, Draw], Draw | None],
    blank: Callable[[Draw], Draw],
) -> Table:
    """Answer by `ours(settings, method, draw)`, or by `theirs(worker, ...)` for a custom method.

    Either gives None where its method does not apply. `blank` has the columns of a trial that
    fails, of which the arrays may differ in length from row to row.
    """
    draws = [row(observed, position) for position in range(length(observed))]
    custom = settings.get("custom")
    worker = Worker(custom["call"], custom["options"], custom["time_limit"]) if custom else None
    solve = partial(theirs, worker) if worker else partial(ours, settings)
    failure = {"status": "error", "reason": ""}
    try:
        rows = [
            {"draw": position, "method": number} | failure | blank(draw) | answer
            for position, draw in enumerate(draws)
            for number, method in enumerate(settings["methods"])
            if (answer := solve(method, draw)) is not None
        ]
    finally:
        if worker:
            worker.stop()
    ragged = [name for name, value in blank(draws[0]).items() if hasattr(value, "__len__")]
    return from_rows(rows, ragged) if rows else {}
