"""A logger plugin for Snakemake: one line for each job. Its log file keeps the rest."""

import logging
import sys
import time
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

# These tell a user nothing while all goes well.
SILENT = (LogEvent.JOB_STARTED, LogEvent.GROUP_INFO, LogEvent.JOB_FINISHED)
CHATTER = "Select jobs to execute"


class LogHandler(LogHandlerBase):
    """Passes on every other record. With --dry-run or --verbose it passes on all.

    A record may bring `awaited` files, and the `announcement` to print once all of them are made.
    """

    writes_to_stream, writes_to_file = True, False
    has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._jobs: dict[int, Any] = {}
        self._awaited: set[str] = set()
        self._finished = self._announcement = ""
        self._started = time.monotonic()

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if self.common_settings.dryrun or self.common_settings.verbose:
            self._pass_on(record)
        elif event == LogEvent.JOB_INFO:
            self._jobs[record.jobid] = record
        elif event == LogEvent.JOB_FINISHED and (job := self._jobs.pop(record.job_id, None)):
            self._finished = " ".join([job.rule_name, *job.output[:1]])
            self._awaited -= set(job.output)
        elif event == LogEvent.PROGRESS:
            self._progress(record.done, record.total)
        elif hasattr(record, "awaited"):
            self._awaited, self._announcement = set(record.awaited), record.announcement
        elif event not in SILENT and not str(record.msg).startswith(CHATTER):
            self._pass_on(record)

    def _progress(self, done: int, total: int) -> None:
        minutes, seconds = divmod(round(time.monotonic() - self._started), 60)
        self._print(f"[{done}/{total}, {minutes} min {seconds:02} s] {self._finished}".rstrip())
        if self._announcement and not self._awaited:
            self._print(self._announcement)
            self._announcement = ""

    def _pass_on(self, record: logging.LogRecord) -> None:
        if (text := self.format(record)) not in ("", "None"):
            self._print(text)

    def _print(self, text: str) -> None:
        print(text, file=sys.stdout if self.common_settings.stdout else sys.stderr, flush=True)
