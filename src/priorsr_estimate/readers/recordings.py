"""Radio recordings as columns: SigMF, and raw I/Q."""

import re
import tarfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import ZipFile, is_zipfile

import numpy as np
from numpy.typing import NDArray

from ..limits import MAX_BYTES, Refusal, check_bytes
from .table import Column, Deferred, Table, interleaved

SIGMF = re.compile(r"(?i)\.sigmf(-meta|-data|\.gz|\.xz|\.zip)?$")
# Software radios write I and Q in turn, with no header: the suffix tells the type.
IQ_TYPES = {".cu8": "u1", ".cs8": "i1", ".cs16": "<i2", ".cf32": "<f4", ".cfile": "<f4"}


def read_iq(path: Path) -> Table:
    """The columns I and Q, in counts."""
    pair = np.dtype((IQ_TYPES[path.suffix.lower()], 2))
    # A recording that was stopped may end within a pair.
    pairs: NDArray = np.memmap(path, pair, "r", shape=path.stat().st_size // pair.itemsize)
    zero = _zero(pairs.dtype)

    def column(j: int, name: str) -> Column:
        return Column(j + 1, [name], Deferred(len(pairs), lambda a, b: pairs[a:b, j] - zero))

    return Table([column(0, "I"), column(1, "Q")], timeless=True)


def read_sigmf(path: Path) -> Table:
    """One column a channel, in counts, from either file of a recording or from its archive."""
    from sigmf import sigmffile

    if not path.suffix.lower().startswith(".sigmf-"):
        _check_archive(path)
    elif not (meta := path.with_suffix(".sigmf-meta")).is_file():
        raise Refusal(f"{meta.name} is absent, and only it says what the samples are")
    # The checksum would read all of a file from which a stretch is wanted.
    recording = sigmffile.fromfile(path, skip_checksum=True, autoscale=False)
    if recording.shape is None:
        raise Refusal(f"{path.with_suffix('.sigmf-data').name}, which holds the samples, is absent")
    stated, captures = recording.get_global_info(), recording.get_captures()
    if any(capture.get("core:header_bytes") for capture in captures[1:]):
        raise Refusal("headers stand between the captures: save one capture as a recording")
    count = stated.get("core:num_channels", 1)
    kind = sigmffile.dtype_info(stated["core:datatype"])
    zero = (1 + 1j) * _zero(kind["component_dtype"]) if kind["is_complex"] else 0.0

    def block(start: int, stop: int) -> NDArray:
        return recording[start:stop].reshape(-1, count) - zero

    return Table(
        interleaved(block, len(recording), count),
        rate=stated.get("core:sample_rate"),
        timeless=True,
        captures=[_capture(capture, stated.get("core:offset", 0)) for capture in captures],
    )


def centre_of(table: Table, rows: range, step: float) -> float | None:
    """The frequency to which the radio was tuned during these rows, if that is one."""
    begun = [capture for capture in table.captures if capture[0] <= rows.start][-1:]
    later = [capture for capture in table.captures if rows.start < capture[0] < rows.stop]
    centres = {centre for _, centre in begun + later}
    if begun and later:
        change = "at another centre frequency" if len(centres) > 1 else "perhaps after a pause"
        warnings.warn(
            f"a new capture starts at time {later[0][0] * step:.10g}, {change}: "
            "take one capture with `start` and `stop`",
            stacklevel=4,
        )
    return centres.pop() if len(centres) == 1 else None


def _capture(capture: dict[str, Any], offset: int) -> tuple[int, float | None]:
    return capture.get("core:sample_start", 0) - offset, capture.get("core:frequency")


def _zero(kind: np.dtype) -> float:
    """Unsigned I and Q have their zero between the two middle counts."""
    return np.iinfo(kind).max / 2 if kind.kind == "u" else 0.0


def _check_archive(path: Path) -> None:
    """The library unpacks a compressed archive in memory, and mixes up several recordings."""
    recordings = 0
    for name, size in _members(path):
        recordings += name.endswith(".sigmf-meta")
        if path.suffix.lower() != ".sigmf":
            check_bytes(size, f"unless the archive is unpacked, {name}", MAX_BYTES // 4)
    if recordings > 1:
        raise Refusal(f"the archive holds {recordings} recordings: unpack it, and name one")


def _members(path: Path) -> Iterator[tuple[str, int]]:
    if is_zipfile(path):
        with ZipFile(path) as packed:
            yield from ((member.filename, member.file_size) for member in packed.infolist())
    else:
        with tarfile.open(path) as archive:
            yield from ((member.name, member.size) for member in archive)
