"""From a file to a `Record`."""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..limits import check_count, check_length
from .calendar import counts_months, from_datenums, spelled
from .choice import Choices, Chosen, choose
from .dates import ORDERS, from_zone, read_dates
from .formats import open_table
from .labels import labels_of, unused_labels
from .numbers import is_number
from .rates import rate_in
from .record import Record, build_record
from .recordings import centre_of
from .stretch import Bound, Stretch
from .table import Choice, Reading, Table
from .values import Cells, as_numbers, measurements, warn_of_codes, without_errors

DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def read_record(
    path: str | os.PathLike[str],
    *,
    time: Choices = None,
    value: Choices = None,
    imag: Choices = None,
    error: Choices = None,
    group: Choice | None = None,
    channels: bool = False,
    transpose: bool = False,
    signed: int | None = None,
    variable: str | None = None,
    sheet: Choice | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    start: Bound | None = None,
    stop: Bound | None = None,
    unit: str | None = None,
    step: float | None = None,
    rate: float | None = None,
    dates: str | None = None,
    timezone: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Record:
    """Read a text table, a workbook, or a NumPy, MATLAB, FITS, audio, SigMF or raw I/Q file.

    Parameters
    ----------
    path
        The file. Its suffix tells the format; an unknown one means text.
    time, value, imag, error
        Columns or channels, by name or by number from 1. `time` may be several, or "none".
        `imag` holds the imaginary part of `value`, and `error` its standard deviation. Several
        values are channels, each with its own `imag` and `error`, or with one `error` for all.
    group
        The column that labels each sample, such as its filter or instrument.
    channels
        Whether every column of numbers but the time is a channel. Samples run down a matrix.
    transpose
        Whether samples run along the rows of an array, so that each row is a channel.
    signed
        The width in bits of signed counts that were stored as unsigned, to mend them.
    variable, sheet
        The one variable to read from a .mat or .npz file. The sheet of a workbook, or the
        extension of a FITS file.
    missing
        One or more codes that mark a gap.
    start, stop
        The first and the last time to take: numbers, or dates if the times are dates.
    unit
        The unit of time for dates: second, minute, hour, day (the default), week, month or year.
    step, rate
        The time between samples, or its reciprocal. Times in the file are rounded to this grid.
    dates
        "dmy", "mdy", "ymd", a strptime format, or "none" to take the times as plain numbers.
    timezone
        The place whose clock the dates follow, such as "Europe/Paris".
    encoding, separator, decimal, skip
        For text: what would otherwise be detected, and a number of lines to skip at the top.

    Returns
    -------
    Record
        The samples in order of time, with their grid if they lie on one.

    Raises
    ------
    ValueError
        If the file is malformed or could be read in two ways. The message names the line, and the
        argument that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "gauge.csv")
    ...     _ = file.write_text("date;level\\n30.01.2024;1,5\\n31.01.2024;2,5\\n02.02.2024;0,5")
    ...     record = read_record(file)
    >>> record.elapsed, record.samples, record.unit
    (array([0., 1., 3.]), array([1.5, 2.5, 0.5]), 'day')
    """
    if rate is not None:
        if step is not None or not 0 < rate < np.inf:
            raise ValueError("`rate` must be a positive number, and given without `step`")
        step = 1 / rate
    if step is not None and not 0 < step < np.inf:
        raise ValueError(f"`step` must be a positive number, got {step}")
    if decimal is not None and decimal not in DECIMALS:
        raise ValueError(f"`decimal` must be point or comma, got {decimal!r}")
    if dates and dates not in (*ORDERS, "none") and "%" not in dates:
        raise ValueError(f"`dates` must be dmy, mdy, ymd, none or a strptime format, got {dates!r}")
    if skip < 0:
        raise ValueError(f"`skip` must not be negative, got {skip}")
    if signed is not None and signed not in range(2, 65):
        raise ValueError(f"`signed` must be a number of bits such as 16, got {signed}")
    given: list = [] if missing is None else np.array(missing, dtype=object, ndmin=1).tolist()
    reading = Reading(
        variable=variable,
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        decimal=decimal and DECIMALS[decimal],
        skip=skip,
        codes=[str(code).strip() for code in given],
        signed=signed,
        channels=bool(channels),
        transpose=bool(transpose),
        whole=start is None and stop is None,
        named=value is not None,
    )
    chooser = partial(
        choose,
        time=time,
        value=value,
        imag=imag,
        error=error,
        group=group,
        channels=reading.channels,
        paced=step is not None,
    )
    stretch, file = Stretch(start, stop, unit, dates, timezone), Path(path)
    try:
        table = open_table(file, reading, partial(_check_size, chooser, reading.whole))
        chosen = chooser(table)
        if timezone and not chosen.time:
            raise ValueError("`timezone` is for dates, but the file has no times")
        record = (_timed if chosen.time else _consecutive)(table, chosen, stretch, step, reading)
    except ValueError as fault:
        raise ValueError(f"{file}: {fault}") from fault
    warn_of_codes(record.samples)
    guessed = time is None or value is None
    return _noted(record, *(chosen.notes(table) if guessed else ()))


def _noted(record: Record, *notes: str) -> Record:
    return replace(record, notes=(*record.notes, *notes))


def _check_size(chooser: Callable[[Table], Chosen], whole: bool, top: Table, rows: int) -> None:
    """Refuse a table by its top and its number of rows."""
    if whole:
        check_length(rows, "rows")
    chosen = chooser(top)
    if chosen.time:
        check_length(rows, "rows")
    _check_values(rows if whole else 1, chosen)


def _check_values(rows: int, chosen: Chosen) -> None:
    check_count(rows * len(chosen.value), len(chosen.value))


def _consecutive(
    table: Table, chosen: Chosen, stretch: Stretch, step: float | None, reading: Reading
) -> Record:
    """The record of a file without times. Only the rows of the stretch are read."""
    if table.blank_lines:
        raise ValueError(
            f"line {table.blank_lines[0]} is empty, and with no time column it may or may not be "
            "a gap: remove it, or give `missing=''` to count empty lines as gaps"
        )
    unit, rate, notes = stretch.unit, table.rate, []
    if step is None and (named := rate_in(table.scalars, "".join(chosen.value[0].names[:1]))):
        rate = named[0]
        notes = [f"{named[1]} = {rate:.10g} is taken as the sampling rate in Hz; else give `rate`"]
    if step is None and rate:
        if unit is not None:
            raise ValueError("`unit` is for dates; this file gives its rate in hertz")
        step, unit = 1 / rate, "second"
    elif step is None:
        _warn_of_stated_pace(table)
    span = stretch.among_consecutive(len(chosen.value[0].cells), step or 1)
    check_length(len(span), "samples", "take a stretch with `start` and `stop`")
    _check_values(len(span), chosen)
    rows = np.arange(span.start, span.stop)
    record = _record(table, chosen, rows, None, step, unit, reading)
    centre = centre_of(table, span, record.step)
    return replace(_noted(record, *notes), start=span.start * record.step, centre=centre)


def _timed(
    table: Table, chosen: Chosen, stretch: Stretch, step: float | None, reading: Reading
) -> Record:
    """The record of a file with times."""
    length = len(chosen.time[0].cells)
    check_length(length, "rows")
    _check_values(length if reading.whole else 1, chosen)
    clock, broken = without_errors([column.cells[:] for column in chosen.time], table)
    stamps = None if stretch.dates == "none" else _dates(clock, stretch, table)
    if stamps is None and len(chosen.time) > 1:
        raise ValueError("`time` names several columns, but they hold no dates")
    if stretch.timezone and (stamps is None or stamps.dtype.kind != "M"):
        raise ValueError("`timezone` is for dates, but the times are not dates")
    notes = _error_note(broken, "the time", table)
    cell = "".join(chosen.time[0].first(1))
    if stamps is not None and len(clock) == 1 and not stretch.dates and is_number(cell):
        notes += [f"the time {cell} is read as {spelled(stamps[0])}; else give `dates='none'`"]
    if stamps is None:
        (stamps,) = as_numbers(clock, table, chosen, reading)
    if stamps.dtype.kind in "iuf" and step is None and (np.diff(stamps) == 1).all():
        _warn_of_stated_pace(table)
    if table.has_nulls and (broken := np.flatnonzero(np.isnan(stamps)).tolist()):
        notes += [f"{len(broken)} row(s) with a null time are gaps"]
    rows = stretch.among(stamps)
    rows = rows[~np.isin(rows, broken)]
    _check_values(len(rows), chosen)
    record = _record(table, chosen, rows, stamps[rows], step, stretch.unit, reading)
    return replace(_noted(record, *notes), unit=record.unit or chosen.time[0].unit)


def _record(
    table: Table,
    chosen: Chosen,
    rows: NDArray,
    stamps: NDArray | None,
    step: float | None,
    unit: str | None,
    reading: Reading,
) -> Record:
    """The record that these rows make."""
    part = replace(table, where=lambda row: table.where(rows[row]))
    cells, broken = without_errors([column.at(rows) for column in chosen.measured], table)
    values, errors = measurements(as_numbers(cells, part, chosen, reading), chosen, reading)
    groups = labels_of(chosen.group[0].at(rows)) if chosen.group else None
    record, kept = build_record(stamps, values, errors, groups, step, unit, part.where)
    names = chosen.channels if values.ndim == 2 else ()
    for name, channel in zip(names, record.samples.T, strict=False):
        if np.isnan(channel).all():
            raise ValueError(f"the channel {name} has no value: choose the others with `value`")
    notes = [*table.notes, *_error_note(broken, "the values", part)]
    unoriented = chosen.value[0].matrix is not None and not (reading.transpose or chosen.time)
    if unoriented and len(names) > len(rows):
        notes.append(f"the {len(rows)} rows are samples: give `transpose` if they are the channels")
    return replace(
        record,
        labels=chosen.labels,
        channels=names,
        notes=(*notes, *record.notes),
        _unused=unused_labels(table, chosen, rows[kept]),
    )


def _error_note(rows: list[int], role: str, table: Table) -> list[str]:
    if not rows:
        return []
    kind = "empty or error" if table.hides_errors else "error"
    return [f"{len(rows)} {kind} cell(s) in {role} are gaps, the first at {table.where(min(rows))}"]


def _dates(clock: list[Cells], options: Stretch, table: Table) -> NDArray | None:
    """The dates or durations in the columns of the time, or None if they are plain numbers."""
    expected = bool(options.unit or options.timezone)
    texts = []
    for cells in clock:
        if not isinstance(cells, list):
            if cells.dtype.kind in "Mm":
                return cells
            days = from_datenums(cells) if table.datenums and not options.dates else None
            if days is not None and len(clock) == 1:
                if options.timezone:
                    return from_zone(days, options.timezone, table.where)
                return days if expected or counts_months(np.unique(days[~np.isnat(days)])) else None
            if cells.dtype.kind in "fc":
                if (cells != cells.real.round()).any():
                    return None
                cells = np.char.mod("%.0f", cells.real)
            cells = cells.astype(str).tolist()
        texts.append(cells)
    return read_dates(texts, options.dates, options.timezone, expected, table.where)


def _warn_of_stated_pace(table: Table) -> None:
    if table.pace:
        warnings.warn(
            f"the file says {table.pace!r}, but frequencies are in cycles per row: "
            "give `time='none'` with `rate` or `step` to have them in its units",
            stacklevel=4,
        )
