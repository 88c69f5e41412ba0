"""A table in a FITS file as columns."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..limits import Refusal, check_bytes, check_length
from .arrays import columns_of, is_record
from .table import ARRAYS, Column, Reading, Table

NAME = re.compile(r"(?i)\.fits?\.gz$|\.fits$")
SIGNATURE = b"SIMPLE  ="
# Kepler and TESS write "BJD - 2457000, days".
UNITS = {"day": r"(.*, )?(d|days?)", "second": "s|secs?|seconds?", "year": "a|yr|years?"}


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
                    return _table(unit, number, reading.axis)
                listed.append(f"{number} ({unit.name})")
    if listed:
        raise Refusal(f"`sheet={reading.sheet!r}` is none of the tables {', '.join(listed)}")
    raise Refusal(f"the file holds no table, or is cut short before it. {ARRAYS}")


def _table(unit: Any, number: int, axis: int | None) -> Table:
    columns: list[Column] = []
    for field in unit.columns:
        cells = np.asarray(unit.data[field.name])
        # Cells that hold images, or arrays of varying length, are no series.
        if cells.dtype.kind == "O" or not is_record(cells.shape):
            continue
        if cells.dtype.kind in "SU":
            cells = np.char.strip(cells.astype(str))
        elif isinstance(field.null, int):
            null = field.null * (field.bscale or 1) + (field.bzero or 0)
            cells = np.where(cells == null, np.nan, cells) if (cells == null).any() else cells
        stated = field.unit or ""
        time_unit = next((u for u, form in UNITS.items() if re.fullmatch(form, stated)), None)
        found = columns_of(field.name, cells, len(columns), 0 if len(cells) > 1 else axis)
        columns += [replace(column, unit=time_unit) for column in found]
    if not columns:
        raise Refusal(f"extension {number} has no column of numbers: choose another with `sheet`")
    return Table(columns, notes=[f"read the table in extension {number} {unit.name}".rstrip()])
