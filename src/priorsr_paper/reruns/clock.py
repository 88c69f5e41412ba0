"""How a verdict reaches Snakemake, which goes by time stamps: as an input that is always new."""

import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .. import sources
from ..storage.files import write_text

CLOCK = sources.STATE / "clock"


def wind() -> None:
    """Its content changes too, or Snakemake would take its checksum for proof of no change."""
    write_text(CLOCK, str(time.time_ns()))


def put_behind(paths: Iterable[str]) -> None:
    """Date back those of these files that came from a machine whose time is ahead of ours."""
    now = CLOCK.stat().st_mtime
    for path in paths:
        with suppress(FileNotFoundError):
            if Path(path).stat().st_mtime >= now:
                os.utime(path, (now - 2, now - 2))
