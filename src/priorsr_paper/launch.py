"""Run a stage's function as a job: each of its arguments is an option of the command line."""

import argparse
import ast
import inspect
import json
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import yaml

from . import sources
from .faults import is_exhaustion
from .job import UserError, log
from .reruns.receipts import Receipt, identity
from .reruns.settings import difference


def main(run: Callable[..., None]) -> NoReturn:
    """`--job` is the file of a `Job.ticket`, which holds the arguments that are not options."""
    parser = argparse.ArgumentParser(description=run.__doc__, argument_default=argparse.SUPPRESS)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--job", type=_value)
    for name, argument in inspect.signature(run).parameters.items():
        parser.add_argument(f"--{name.replace('_', '-')}", **_reader(argument.annotation))
    given = vars(parser.parse_args())
    status = 1
    try:
        _log_to(given.pop("log"))
        if ticket := given.pop("job", {}):
            sources.project()  # Now, so that an edit during the job is not taken for its code.
            _check_inputs(ticket["headers"])
        run(**given, **ticket.get("arguments", {}))
        if ticket:
            made = identity(ticket["inputs"]), identity(ticket["outputs"])
            Receipt(ticket["settings"], *made, sources.used()).write(Path(ticket["receipt"]))
        status = 0
    except UserError as error:
        log.error("%s", error)
    except Exception as error:
        if is_exhaustion(error):
            log.error("The job met a limit of this machine: %s", str(error) or "out of memory")
        else:
            log.exception("The job failed.")
    logging.shutdown()
    sys.stdout.flush()
    # Every file is closed by now, and unloading Numba and Matplotlib would outlast a short job.
    os._exit(status)


def _check_inputs(headers: dict[str, str]) -> None:
    """Snakemake can be told to skip the jobs that would have made them anew."""
    for path, wanted in headers.items():
        if found := difference(Path(path), json.loads(wanted)):
            raise UserError(f"{path} is out of date: {found}.")


def _reader(annotation: object) -> dict[str, Any]:
    if annotation in (str, Path):
        return {"type": annotation}
    if annotation == list[Path]:
        return {"nargs": "*", "action": _Files}
    return {"type": _value}


class _Files(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, words: Any, option: Any = None) -> None:
        names = _value(words[0]) if words and words[0].endswith(".yaml") else words
        setattr(namespace, self.dest, [Path(name) for name in names])


def _value(word: str) -> Any:
    if not word.endswith(".yaml"):
        return ast.literal_eval(word)
    return yaml.load(Path(word).read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _log_to(path: Path) -> None:
    """Everything goes to the job's log; warnings and errors reach the terminal too."""
    logging.raiseExceptions = False  # A log on a full disk would add a traceback for each line.
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.addHandler(terminal)
    log.setLevel(logging.INFO)
    path.parent.mkdir(parents=True, exist_ok=True)
    log.addHandler(logging.FileHandler(path, mode="w", encoding="utf-8"))
