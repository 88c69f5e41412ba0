"""NumPy files, and named arrays from any file, as columns."""

import warnings
from collections.abc import Mapping
from math import prod
from pathlib import Path
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ..limits import Refusal, check_bytes, check_columns, check_length, check_matrix
from .rates import listed, may_pace
from .table import Column, Kind, Reading, Table

KINDS: dict[str, Kind] = {**dict.fromkeys("iufc", "number"), "b": "flag", "M": "date", "m": "date"}

# An array, or why it was not read, or None if it is not wanted.
Variable = NDArray | str | None


def read_npy(path: Path, reading: Reading) -> Table:
    """A vector, a matrix, or an array with named fields."""
    # A map reads no data until the size is checked, and cannot hold pickled objects.
    array = npy.open_memmap(path, mode="r")
    if not is_record(array.shape):
        raise Refusal(f"the array has shape {array.shape}: it is not a record")
    return Table(columns_of("", array, 0, reading.axis))


def read_npz(path: Path, reading: Reading) -> Table:
    """The arrays of an archive, or `variable` alone."""
    with ZipFile(path) as archive:
        names = {member.removesuffix(".npy"): member for member in archive.namelist()}
        arrays = {
            name: _member(archive, member, reading) if is_wanted(name, reading.variable) else None
            for name, member in names.items()
        }
    return table_of(arrays, reading)


def _member(archive: ZipFile, member: str, reading: Reading) -> Variable:
    with archive.open(member) as stream:
        version_1 = npy.read_magic(stream) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if version_1 else npy.read_array_header_2_0)(
            stream
        )
        if kind.hasobject:
            return "pickled objects are not read"
        stream.seek(0)
        name = member.removesuffix(".npy")
        return objection(name, shape, kind.itemsize, reading) or npy.read_array(stream)


def is_wanted(name: str, variable: str | None) -> bool:
    """Whether this array has to be read: it is part of `variable`, or may be the rate."""
    return _is_part(name, variable) or may_pace(name)


def is_record(shape: tuple[int, ...]) -> bool:
    """Whether this is the shape of a vector or a matrix."""
    return 0 not in shape and sum(size > 1 for size in shape) <= 2


def objection(name: str, shape: tuple[int, ...], itemsize: int, reading: Reading) -> str | None:
    """Why an array is left unread. A compressed file is small, so its shape has to tell.

    One past a limit refuses the file, unless the values are named and so may be another.
    """
    if not is_record(shape):
        return f"shape {shape} is not that of a record"
    rows, columns = _extent(shape, reading.axis)
    try:
        check_columns(columns)
        if reading.whole:
            check_length(rows, "rows", "take a stretch with `start` and `stop`")
            check_matrix(rows, columns if reading.channels else 1)
        check_bytes(prod(shape) * itemsize, "it")
    except Refusal as fault:
        if not reading.named:
            raise Refusal(f"variable {name} of shape {shape}: {fault}") from None
        return str(fault)
    return None


def table_of(arrays: Mapping[str, Variable], reading: Reading) -> Table:
    """The columns of named arrays."""
    scalars = {
        name: float(array.real.item())
        for name, array in arrays.items()
        if isinstance(array, np.ndarray) and array.size == 1 and array.dtype.kind in "iufc"
        if may_pace(name) and 0 < array.real.item() < np.inf
    }
    variable = reading.variable
    chosen = {name: array for name, array in arrays.items() if _is_part(name, variable)}
    if variable is not None and not chosen:
        raise Refusal(f"`variable={variable!r}` is not in the file, which has {', '.join(arrays)}")
    columns: list[Column] = []
    unread: dict[str, list[str]] = {}
    for name, array in chosen.items():
        if isinstance(array, str):
            unread.setdefault(array, []).append(name)
        elif array is not None and array.size > 1:
            columns += columns_of(name, array, len(columns), reading.axis)
    left_out = [f"left out {', '.join(names)}: {why}" for why, names in unread.items()]
    if not columns:
        raise Refusal("; ".join(["no numeric vector or matrix was found", *left_out]))
    for message in left_out:
        warnings.warn(message, stacklevel=2)
    return Table(columns, scalars=scalars, pace=listed(scalars))


def columns_of(name: str, given: NDArray, before: int, axis: int | None) -> list[Column]:
    """The columns of one array, numbered after `before`. Time runs along `axis` of a matrix."""
    columns: list[Column] = []
    if given.dtype.names:
        for field in given.dtype.names:
            if is_record(given[field].shape):
                inner = f"{name}.{field}".lstrip(".")
                columns += columns_of(inner, given[field], before + len(columns), axis)
        return columns
    rows, width = _extent(given.shape, axis)
    check_columns(before + width)
    array = np.atleast_2d(given.squeeze())
    kind, matrix = KINDS.get(array.dtype.kind, "text"), name if width > 1 else None
    for j, cells in enumerate(array if axis == 1 or len(array) != rows else array.T, 1):
        names = [f"{name}:{j}" if width > 1 else name] if name else []
        if "." in name and width == 1:
            names.append(name.rpartition(".")[2])
        columns.append(Column(before + j, names, cells, kind, matrix))
    return columns


def _extent(shape: tuple[int, ...], axis: int | None) -> tuple[int, int]:
    """The samples and the columns in an array of this shape."""
    rows, columns, *_ = (*(size for size in shape if size > 1), 1, 1)
    across = columns > 1 and (rows < columns if axis is None else axis == 1)
    return (columns, rows) if across else (rows, columns)


def _is_part(name: str, variable: str | None) -> bool:
    return variable is None or f"{name}.".startswith(f"{variable}.")
