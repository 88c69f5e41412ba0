"""Run a stage's function as a job: each of its arguments is an option of the command line.

A number or a word stands in the command. Settings and lists of files go by `in_file`, since a
command is limited in length and keeps no types.
"""

import argparse
import ast
import inspect
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import yaml

from . import sources
from .storage.files import write_text

Settings = dict[str, Any]

log = logging.getLogger("priorsr_paper")


class UserError(Exception):
    """A fault that the user can mend, shown as its message and without a traceback."""


class ConfigError(UserError):
    """A fault whose message names its place in the config."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place of a fault in the config, unless a closer one is named already."""
    try:
        yield
    except ConfigError:
        raise
    except UserError as fault:
        raise ConfigError(f"Invalid config at {place}: {fault}") from None


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: object) -> bool:
        return True  # Equal values must give equal text.


def in_file(value: object) -> str:
    """The path of a YAML file that holds `value`. Its name changes with its content."""
    text = yaml.dump(value, Dumper=_Dumper, default_flow_style=None)
    path = sources.STATE / "arguments" / f"{sources.digest(text)}.yaml"
    if not path.is_file():
        write_text(path, text)
    return path.as_posix()


def main(run: Callable[..., None]) -> NoReturn:
    """`--code` is the rule's `sources.version`. The function gets it if it takes `code`."""
    parser = argparse.ArgumentParser(description=run.__doc__)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--code", default="")
    arguments = dict(inspect.signature(run).parameters)
    takes_code = arguments.pop("code", None)
    for name, argument in arguments.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            required=argument.default is argument.empty,
            default=argument.default,
            **_reader(argument.annotation),
        )
    given = vars(parser.parse_args())
    _log_to(given.pop("log"))
    key, _, code = given.pop("code").rpartition("-")
    status = 1
    try:
        if key:
            sources.project()  # Now, so that an edit during the job is not taken for its code.
        run(**given, **({"code": code} if takes_code else {}))
        if key:
            sources.record(key, code)
        status = 0
    except UserError as error:
        log.error("%s", error)
    except Exception:
        log.exception("The job failed.")
    logging.shutdown()
    sys.stdout.flush()
    # Every file is closed by now, and unloading Numba and Matplotlib would outlast a short job.
    os._exit(status)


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
    path.parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.addHandler(terminal)
    log.addHandler(logging.FileHandler(path, mode="w", encoding="utf-8"))
    log.setLevel(logging.INFO)
