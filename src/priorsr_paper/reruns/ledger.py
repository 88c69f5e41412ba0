"""Judge each job's stored outputs by what they hold, whatever their time stamps say."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from .. import sources
from ..job import Settings
from . import receipts
from .settings import canonical, difference

UNKNOWN_CODE = (
    "Some stored batches have no receipt of the code that made them. Their settings match, so they "
    "are used, even after an edit of src/. To make them anew, add --forceall."
)


@dataclass(frozen=True, eq=False)
class Job:
    """`settings` are the arguments of its function. It reads the first output of each input.

    A batch has a `header`: the settings by stage that its file must hold. Any other job is
    cheap, and is run again unless it has a receipt.
    """

    rule: str
    outputs: list[str]
    receipt: Path
    settings: Settings
    inputs: dict[str, list["Job"]] = field(default_factory=dict)
    header: Settings | None = None

    @property
    def before(self) -> list["Job"]:
        return [job for jobs in self.inputs.values() for job in jobs]

    @cached_property
    def ticket(self) -> Settings:
        """All that the job needs to run, and to write its receipt."""
        return {
            "arguments": self.settings,
            "settings": sources.digest(canonical(self.header or self.settings)),
            "inputs": [job.outputs[0] for job in self.before],
            "headers": {job.outputs[0]: canonical(job.header) for job in self.before if job.header},
            "outputs": self.outputs,
            "receipt": str(self.receipt),
        }


@dataclass
class Ledger:
    """`forced` are names of rules and files. `say` tells the user.

    `code` is whether an edit of the project's code counts. With `accept` it is written into the
    receipts as if it had been run, and `dry` writes nothing.
    """

    say: Callable[[str], object]
    forced: Collection[str] = ()
    code: bool = True
    accept: bool = False
    dry: bool = False
    verdicts: dict[Job, bool] = field(default_factory=dict)
    _said: set[str] = field(default_factory=set)

    def holds(self, job: Job) -> bool:
        """Whether the job's outputs are what it would make now, and so are all before them."""
        if job not in self.verdicts:
            self.verdicts[job] = (
                all(self.holds(earlier) for earlier in job.before)
                and all(Path(path).is_file() for path in job.outputs)
                and not any(name in self.forced for name in (job.rule, *job.outputs))
                and self._vouches(job)
            )
        return self.verdicts[job]

    def _vouches(self, job: Job) -> bool:
        if job.header and (found := difference(Path(job.outputs[0]), job.header)):
            self._once(found, f"{job.outputs[0]} is out of date: {found}.")
            return False
        receipt, ticket = receipts.read(job.receipt), job.ticket
        if not (receipt or job.header):
            return False
        made = receipts.identity(ticket["inputs"]), receipts.identity(job.outputs)
        now = receipts.Receipt(ticket["settings"], *made, modules=None)
        if not receipt or receipt.outputs != now.outputs:
            if not job.header:
                return False
            self._write(job, receipt := now)  # From here on, an edit of a custom method counts.
        if replace(receipt, modules=None) != now:
            return False
        if receipt.modules is None:
            self._once(UNKNOWN_CODE, UNKNOWN_CODE)
            return True
        modules = {name: sources.project().get(name) for name in receipt.modules}
        if self.accept and modules != receipt.modules:
            self._once("accepted", "The stored results now count as those of the edited code.")
            self._write(job, replace(receipt, modules=modules))
        return modules == receipt.modules or self.accept or not self.code

    def _write(self, job: Job, receipt: receipts.Receipt) -> None:
        if not self.dry:
            with suppress(OSError):  # Results that cannot be written can still be read.
                receipt.write(job.receipt)

    def _once(self, key: str, text: str) -> None:
        if key not in self._said:
            self._said.add(key)
            self.say(text)
