"""What becomes of a trial that raises."""

import logging

from .job import Settings

log = logging.getLogger(__name__)


def undecided(trial: str, method: Settings, error: Exception) -> dict[str, str]:
    """Log the error with its traceback, and give the status and reason to store."""
    reason = f"{type(error).__name__}: {error}"
    log.info(
        "%s, %s, p = %d: undecided: %s",
        *(trial, method["method"], method["known"], reason),
        exc_info=error,
    )
    return {"status": "error", "reason": reason}
