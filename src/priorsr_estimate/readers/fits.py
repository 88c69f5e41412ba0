"""A table in a FITS file as columns."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..limits import Refusal, check_bytes, check_length
from .arrays import columns_of, is_record
from .calendar import from_julian
from .clues import TIME_NAMES
from .table import ARRAYS, Column, Reading, Table

NAME = re.compile(r"(?i)\.fits?\.gz$|\.fits$")
SIGNATURE = b"SIMPLE  ="
# Kepler and TESS write "BJD - 2457000, days".
UNITS = {
    "century": "cy",
    "year": "a|yr|years?",
    "day": r"(.*, )?(d|days?)",
    "hour": "h|hr|hours?",
    "minute": "min|minutes?",
    "second": "s|secs?|seconds?",
    "millisecond": "ms",
    "microsecond": "us",
    "nanosecond": "ns",
}


def read_fits(path: Path, reading: Reading) -> Table:
    """The first table, or the extension that `sheet` names."""
    from astropy.io import fits
    from astropy.utils.exceptions import AstropyWarning

    # Archives are full of headers that break the standard in ways that touch no number.
    with warnings.catch_warnings(action="ignore", category=AstropyWarning), fits.open(path) as file:
        # The extensions are opened one by one, as passing over a compressed one unpacks it.
        listed = []
        for number, unit in enumerate(file):
            if isinstance(unit, fits.BinTableHDU | fits.TableHDU):
                if str(reading.sheet or number).upper() in (str(number), unit.name):
                    check_length(unit.header["NAXIS2"], "rows")
                    check_bytes(unit.size, f"extension {number}")
                    return _table(unit, file[0].header, number, reading.axis)
                listed.append(f"{number} ({unit.name})")
    if listed:
        raise Refusal(f"`sheet={reading.sheet!r}` is none of the tables {', '.join(listed)}")
    raise Refusal(f"the file holds no table, or is cut short before it. {ARRAYS}")


def _table(unit: Any, primary: Any, number: int, axis: int | None) -> Table:
    keywords = {key: unit.header.get(key, primary.get(key)) for key in ("TIMEUNIT", "JDREF")}
    columns: list[Column] = []
    notes = [f"read the table in extension {number} {unit.name}".rstrip()]
    for field in unit.columns:
        cells, before = np.asarray(unit.data[field.name]), columns[-1].number if columns else 0
        # Cells that hold images, or arrays of varying length, are no series.
        if cells.dtype.kind == "O" or not is_record(cells.shape):
            continue
        is_flag, cells = cells.dtype.kind == "b", _with_gaps(cells, _nulls(unit, field, cells))
        if cells.shape[1:] == (2,) and field.coord_unit == "d" and keywords["JDREF"] == 0:
            # astropy writes a time as two parts of a Julian date. Each part counts as a column.
            columns.append(Column(before + 2, [field.name], from_julian(*cells.T), "date"))
            continue
        for column in columns_of(field.name, cells, before, 0 if len(cells) > 1 else axis):
            default = keywords["TIMEUNIT"] if column.is_called(TIME_NAMES) else None
            stated = str(field.unit or field.coord_unit or default)
            name = next((name for name, form in UNITS.items() if re.fullmatch(form, stated)), None)
            columns.append(replace(column, unit=name, kind="flag" if is_flag else column.kind))
    if not columns:
        raise Refusal(f"extension {number} has no column of numbers: choose another with `sheet`")
    return Table(columns, has_nulls=True, notes=notes)


def _nulls(unit: Any, field: Any, cells: NDArray) -> NDArray[np.bool_]:
    """Which cells of a column are null. In a binary column of floats they are NaN already."""
    stored = unit.data.view(np.ndarray)[field.name]
    nulls = np.zeros(cells.shape, bool)
    if stored.dtype.kind in "SU":
        blank = ["", str(field.null).strip()] if field.null is not None else [""]
        nulls = np.isin(np.char.strip(stored.astype(str)), blank)
    elif field.format.endswith("L"):
        nulls = stored == 0
    elif isinstance(field.null, int):
        # The standard's TNULL is the number as stored. astropy's is that after TZERO and TSCAL.
        nulls = (stored == field.null) | (cells == field.null)
    # astropy may write a column's mask beside it.
    if f"{field.name}.mask" in unit.columns.names:
        nulls = nulls | unit.data[f"{field.name}.mask"]
    return nulls.reshape(cells.shape)


def _with_gaps(cells: NDArray, nulls: NDArray[np.bool_]) -> NDArray:
    if cells.dtype.kind in "SU":
        return np.where(nulls, "", np.char.strip(cells.astype(str)))
    return np.where(nulls, np.nan, cells) if nulls.any() else cells
