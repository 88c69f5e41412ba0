"""Checks of a record's arrays, with messages that name the row at fault."""

import warnings
from collections.abc import Callable
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priorsr.internal import Reals

from ..limits import check_count, check_length
from .calendar import spelled


def checked_values(values: ArrayLike, where: Callable[[int], str]) -> NDArray:
    """The values as real or complex numbers, with NaN for a gap."""
    given: NDArray = np.ma.asarray(values)
    if given.ndim not in (1, 2):
        raise ValueError(
            f"values must be a vector, or samples by channels, got shape {given.shape}"
        )
    check_length(len(given), "rows")
    check_count(given.size, prod(given.shape[1:]))
    try:
        samples = np.ma.filled(given.astype(complex), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"values must be numbers: {error}") from error
    if np.isinf(samples).any():
        raise ValueError(
            f"{where(int(in_any_channel(np.isinf(samples)).argmax()))}: the value is infinite; "
            "give `missing='inf'` if that marks a gap"
        )
    return samples if samples[~np.isnan(samples)].imag.any() else _real_part(samples)


def in_any_channel(holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether something holds in each row, for one channel or more."""
    return holds if holds.ndim == 1 else np.asarray(holds.any(axis=1))


def _real_part(samples: NDArray) -> Reals:
    return np.where(np.isnan(samples), np.nan, samples.real)


def checked_errors(errors: ArrayLike, samples: NDArray, where: Callable[[int], str]) -> Reals:
    """The standard deviations of the samples, with NaN where one is absent."""
    try:
        sigmas = np.ma.filled(np.ma.asarray(errors).astype(complex), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"errors must be numbers: {error}") from error
    if samples.ndim == 2 and sigmas.shape == samples.shape[:1]:
        sigmas = np.broadcast_to(sigmas[:, None], samples.shape)
    if sigmas.shape != samples.shape:
        raise ValueError(
            f"lengths differ: {len(samples)} values but errors of shape {sigmas.shape}"
        )
    used, absent = ~np.isnan(samples), np.isnan(sigmas)
    bad = used & ~absent & ((sigmas.real <= 0) | np.isinf(sigmas) | (sigmas.imag != 0))
    if bad.any():
        raise ValueError(
            f"{where(bad.nonzero()[0][0])}: the error bar {np.real_if_close(sigmas[bad][0]):g} is "
            "not a positive number: correct it, or name it with `missing` to leave the row out"
        )
    _warn_of_lost(used & absent, "an error bar", where)
    return _real_part(sigmas)


def checked_groups(
    groups: ArrayLike, samples: NDArray, where: Callable[[int], str]
) -> tuple[NDArray, NDArray[np.bool_]]:
    """The label of each row, and whether it has one."""
    labels = np.asarray(groups)
    if labels.shape != samples.shape[:1]:
        raise ValueError(
            f"lengths differ: {len(samples)} values but groups of shape {labels.shape}"
        )
    labels = labels.astype(str) if labels.dtype.kind in "OS" else labels
    absent = np.isin(labels, ["", "nan", "None"]) if labels.dtype.kind == "U" else labels != labels
    check_count(samples.size, len(np.unique(labels[~absent])) * prod(samples.shape[1:]))
    _warn_of_lost(in_any_channel(~np.isnan(samples)) & absent, "a label", where)
    return labels, ~absent


def _warn_of_lost(lost: NDArray[np.bool_], lack: str, where: Callable[[int], str]) -> None:
    if lost.any():
        first = where(lost.nonzero()[0][0])
        warnings.warn(
            f"left out {lost.sum()} value(s) without {lack}, the first at {first}", stacklevel=3
        )


def checked_times(times: ArrayLike, length: int) -> NDArray:
    """The times as real numbers, dates or durations."""
    stamps = np.asarray(times)
    if stamps.shape != (length,):
        raise ValueError(f"lengths differ: {length} values but times of shape {stamps.shape}")
    if stamps.dtype.kind == "O":
        import pandas as pd

        kind = pd.api.types.infer_dtype(stamps)
        if kind.startswith("date"):
            stamps = pd.to_datetime(stamps, utc=True).tz_localize(None).to_numpy()
        elif kind.startswith("timedelta"):
            stamps = pd.to_timedelta(stamps).to_numpy()
    if stamps.dtype.kind == "c" and not stamps.imag.any():
        stamps = stamps.real
    if stamps.dtype.kind not in "iufMm":
        raise ValueError(f"times must be real numbers, dates or durations, got {stamps.dtype}")
    if stamps.dtype.kind == "M":
        stamps = stamps.astype(np.promote_types(stamps.dtype, "M8[s]"))
    if np.ma.is_masked(times):
        raise ValueError("times hold masked values: mask the values of those rows instead")
    return stamps


def in_order(
    stamps: NDArray,
    samples: NDArray,
    labels: NDArray | None,
    rows: NDArray,
    where: Callable[[int], str],
) -> NDArray:
    """`rows` sorted by time, without copies of a row. Other values at the same time stay."""
    untimed = rows[~np.isfinite(stamps[rows])]
    if untimed.size:
        raise ValueError(f"{where(untimed[0])} has a value but no time")
    if (stamps[rows] == stamps[rows[0]]).all():
        raise ValueError("a record needs samples at two or more different times")
    # Each group has its own times, so repeats are sought within it.
    keys = [stamps] if labels is None else [labels, stamps]
    rows = rows[np.lexsort([key[rows] for key in keys])]
    same_time = np.all([key[rows[1:]] == key[rows[:-1]] for key in keys], axis=0)
    before, after = samples[rows[:-1][same_time]], samples[rows[1:][same_time]]
    differs = in_any_channel((before != after) & ~(np.isnan(before) & np.isnan(after)))
    copies = 1 + np.flatnonzero(same_time)[~differs]
    if copies.size:
        warnings.warn(
            f"left out {len(copies)} repeated row(s), the first at {where(rows[copies[0]])}",
            stacklevel=2,
        )
        rows, same_time = np.delete(rows, copies), np.delete(same_time, copies - 1)
    if same_time.any():
        first, second = rows[same_time.argmax() :][:2]
        hint = "`timezone` if the clocks were put back, or " * (stamps.dtype.kind == "M")
        warnings.warn(
            f"{same_time.sum()} time(s) come again with another value, first "
            f"{spelled(stamps[first])} at {where(first)} and {where(second)}. All are used: give "
            f"`group` if they are of several series, or {hint}`time='none'` with `rate` if the "
            "stamps are coarser than the sampling",
            stacklevel=2,
        )
    return rows
