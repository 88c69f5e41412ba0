"""What becomes of a trial that raises: it is undecided, unless the fault is the machine's."""

import errno
import traceback
from pickle import UnpicklingError

from .job import Settings, log

EXHAUSTED = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENOMEM, errno.EIO, errno.EMFILE)


def is_exhaustion(error: BaseException) -> bool:
    """Whether the machine ran out of memory or disk, which says nothing about the method."""
    return isinstance(error, MemoryError) or getattr(error, "errno", None) in EXHAUSTED


def is_missing_part(error: BaseException | None) -> bool:
    """Whether a module, a library, a program or a file could not be loaded."""
    if error is None:
        return False
    frames = traceback.walk_tb(error.__traceback__)
    in_import = any("__spec__" in frame.f_locals for frame, _ in frames)
    absent = isinstance(error, ImportError | SyntaxError | OSError)
    return (
        in_import
        or (absent and not isinstance(error, TimeoutError))
        or is_missing_part(error.__cause__)
    )


def undecided(trial: str, method: Settings, error: Exception) -> dict[str, str]:
    """Log an error of our own solvers, and give the status and reason to store.

    They open no file but their libraries and caches, so a failure to load anything is the
    machine's too. It fails the job: stored as undecided, it would stay in the tables.
    """
    if is_missing_part(error) or isinstance(error, MemoryError | EOFError | UnpicklingError):
        raise error
    reason = f"{type(error).__name__}: {error}"
    log_undecided(trial, method, reason, error)
    return {"status": "error", "reason": reason}


def log_undecided(trial: str, method: Settings, text: str, error: Exception | None = None) -> None:
    where = trial, method["method"], method["known"]
    log.info("%s, %s, p = %d: undecided: %s", *where, text, exc_info=error)
