"""MATLAB files as columns."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..limits import check_bytes
from .arrays import Variable, is_wanted, objection, table_of
from .table import Reading, Table

HDF5 = b"\x89HDF"
NUMERIC_CLASSES = ("double", "single", "int", "uint")
NOT_NUMERIC = "only numeric arrays are read, so save dates as datenum and tables as arrays"
DOUBLE = np.dtype(float).itemsize

Variables = Iterator[tuple[str, Variable]]


def read_mat(path: Path, reading: Reading) -> Table:
    """The numeric variables and fields of structs, or those of `variable` alone."""
    with path.open("rb") as stream:
        head = stream.read(1024)
        if head.startswith(HDF5) or head.startswith(HDF5, 512):
            import h5py

            # Through a stream HDF5 takes no lock, so another program may hold the file open.
            with h5py.File(stream, "r") as file:
                found = dict(_hdf5_variables(file, "", reading))
        else:
            # The size of a struct is not known until it is read.
            check_bytes(path.stat().st_size, "the file")
            found = dict(_classic_variables(stream, reading))
    return replace(table_of(found, reading), datenums=True)


def _classic_variables(stream: BinaryIO, reading: Reading, label: str | None = None) -> Variables:
    """The variables of a file, or the one called `label` that makes up `stream`."""
    from scipy.io import matlab

    try:
        listed = matlab.whosmat(stream)
    except TypeError:
        if label is None:
            # An object stops the listing, so each variable is listed alone.
            for name, part in matlab.varmats_from_mat(stream):
                yield from _classic_variables(part, reading, name)
        else:
            # A datetime, string or table keeps its name in its first field.
            name = matlab.loadmat(stream)[label][0][0].decode() if label == "None" else label
            yield name, NOT_NUMERIC
        return
    for name, shape, kind in listed:
        if name.startswith("__") or kind == "char":
            continue
        if not is_wanted(name, reading.variable and reading.variable.partition(".")[0]):
            yield name, None
        elif why := objection(name, shape, DOUBLE, reading):
            yield name, why
        else:
            yield from _flattened(name, _loaded(stream, name), reading)


def _loaded(part: BinaryIO, name: str) -> Any:
    from scipy.io import loadmat

    # MATLAB's own types tell logicals from numbers, but SciPy would drop imaginary parts for them.
    with warnings.catch_warnings():
        warnings.simplefilter("error", np.exceptions.ComplexWarning)
        try:
            return loadmat(part, variable_names=[name], simplify_cells=True, mat_dtype=True)[name]
        except np.exceptions.ComplexWarning:
            return loadmat(part, variable_names=[name], simplify_cells=True)[name]


def _flattened(name: str, content: Any, reading: Reading) -> Variables:
    if isinstance(content, dict):
        for field, inner in content.items():
            yield from _flattened(f"{name}.{field}", inner, reading)
    elif not is_wanted(name, reading.variable):
        yield name, None
    elif not isinstance(content, str):
        array = np.asarray(None if isinstance(content, list) else content)
        if array.dtype.kind in "biufc":
            yield name, objection(name, array.shape, DOUBLE, reading) or array
        else:
            yield name, NOT_NUMERIC


def _hdf5_variables(group: Any, prefix: str, reading: Reading) -> Variables:
    for key, item in group.items():
        name = prefix + key
        kind = np.bytes_(item.attrs.get("MATLAB_class", b"double")).decode()
        if key.startswith("#") or kind == "char" or item.attrs.get("MATLAB_empty"):
            continue
        if hasattr(item, "items") and "MATLAB_sparse" not in item.attrs:
            yield from _hdf5_variables(item, f"{name}.", reading)
        elif not is_wanted(name, reading.variable):
            yield name, None
        elif not hasattr(item, "shape") or not kind.startswith(NUMERIC_CLASSES):
            yield name, NOT_NUMERIC
        elif why := objection(name, item.shape[::-1], DOUBLE, reading):
            yield name, why
        else:
            array = np.asarray(item[()]).T
            yield name, array["real"] + 1j * array["imag"] if array.dtype.names else array
