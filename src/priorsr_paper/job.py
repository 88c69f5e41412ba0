"""What Snakemake hands to a stage."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Settings = dict[str, Any]


class UserError(Exception):
    """A fault that the user can mend, shown as its message and without a traceback."""


@dataclass(frozen=True)
class Job:
    """A stage's settings and files. `draws` are the inputs that generate wrote.

    A stage may add figures of its own to `usage`, which ends the job's log.
    """

    settings: Settings
    draws: list[Path] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    outputs: list[Path] = field(default_factory=list)
    code: str = ""
    usage: dict[str, float] = field(default_factory=dict)
