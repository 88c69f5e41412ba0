"""A finished job's receipt: the settings, code and files that its outputs were made from."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from .. import sources
from ..storage import store
from ..storage.files import write_text


@dataclass(frozen=True)
class Receipt:
    """All but `modules` are digests. Those are None if the code is not known."""

    settings: str
    inputs: str
    outputs: str
    modules: dict[str, str | None] | None

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self)))


def read(path: Path) -> Receipt | None:
    with suppress(OSError, ValueError, TypeError):
        return Receipt(**json.loads(path.read_bytes()))
    return None


def identity(paths: Sequence[str]) -> str:
    """Of these files' contents. An HDF5 file's header has a digest of the rest, so it suffices."""
    return sources.digest(
        repr(store.header(path)) if path.suffix == ".h5" else _digest(path)
        for path in map(Path, paths)
    )


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
