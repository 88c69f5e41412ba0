"""Run one job: `python -m priorsr_paper STAGE ...`, as the rules do."""

import argparse
import gc
import json
import logging
import os
import resource
import sys
import time
from importlib import import_module
from pathlib import Path

from .job import Job, UserError

log = logging.getLogger("priorsr_paper")


def main() -> int:
    started = time.monotonic()
    parser = argparse.ArgumentParser(prog="python -m priorsr_paper", description=__doc__)
    parser.add_argument("stage")
    parser.add_argument("--settings", type=json.loads, default={})
    parser.add_argument("--code", default="")
    parser.add_argument("--log", type=Path, required=True)
    for files in ("--draws", "--inputs", "--outputs"):
        parser.add_argument(files, type=Path, nargs="*", default=[])
    given = parser.parse_args()
    _log_to(given.log)
    job = Job(given.settings, given.draws, given.inputs, given.outputs, given.code)
    try:
        import_module(f"priorsr_paper.{given.stage}").run(job)
    except UserError as error:
        log.error("%s", error)
        return 1
    except Exception:
        log.exception("%s failed", given.stage)
        return 1
    usage = {
        "cpu_seconds": time.process_time(),
        "wall_seconds": time.monotonic() - started,
        "peak_mb": _peak_mb(),
    }
    log.info("usage %s", json.dumps(usage | job.usage))
    return 0


def _peak_mb() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, getrusage would count the memory of the parent too.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _log_to(path: Path) -> None:
    """Everything goes to the job's log; warnings and errors reach the terminal too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.addHandler(terminal)
    log.addHandler(logging.FileHandler(path, mode="w", encoding="utf-8"))
    log.setLevel(logging.INFO)


if __name__ == "__main__":
    # Imports make many objects and little garbage: frequent collections slow them by a sixth.
    gc.set_threshold(200_000)
    status = main()
    logging.shutdown()
    sys.stdout.flush()
    # Every file is closed by now, and unloading Numba and Matplotlib would outlast a short job.
    os._exit(status)
