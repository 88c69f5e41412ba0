"""What every part of a job shares: settings, the log, and faults that a user can mend."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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
    """The path of a YAML file that holds `value`. Its name changes with its content.

    Settings and lists of files reach a job so: a command is limited in length, and keeps no types.
    """
    text = yaml.dump(value, Dumper=_Dumper, default_flow_style=None)
    path = sources.STATE / "arguments" / f"{sources.digest(text)}.yaml"
    if not path.is_file():
        write_text(path, text)
    return path.as_posix()
