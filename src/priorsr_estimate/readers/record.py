"""Samples with their times, their grid if they have one, and the user's units."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priorsr import Prior, Result
from priorsr.internal import Reals

from ..inputs.arguments import as_arrays, checked_rows
from ..inputs.bands import Bands
from ..inputs.times import elapsed
from ..limits import check_length
from .calendar import DAY, SECOND, SECONDS, checked_unit, counts_months, later, spelled
from .grid import Grid, find_grid, imposed_grid
from .rows import without_copies, without_incomplete

AS_GAP = ": correct it, or name it with `missing` if it marks a gap"


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """A measured record: ``samples[k]`` was taken at the time ``start + elapsed[k]``.

    Attributes
    ----------
    samples
        The values, real or complex, in order of time. Several channels have the shape
        (samples, channels), with NaN for a gap in one of them.
    indices, n, step
        The even grid of the times, which has n points. All three are None if there is none.
        `recover` takes `indices` and `n`. `elapsed` is ``step * indices``, unless the times are
        only near the grid, as those of a clock that jitters are. It then keeps them as they are.
    start
        The time to which phases refer: a number, or a ``numpy.datetime64``.
    unit
        The unit of `elapsed` and `step`, such as "day", or None for that of a numeric column.
    errors
        The standard deviation of each sample, or None.
    labels
        What the file calls the time and the value.
    groups
        The label of each sample, or None: the `groups` argument of `estimate`.
    channels
        What the file calls each of several channels.
    centre
        The frequency in hertz to which a radio was tuned, or None. Lines lie relative to it.
    notes
        What was guessed or mended, such as the field that set the rate, or times that were moved.

    Examples
    --------
    >>> Record.from_arrays([10, 10.5, 12], [1, 2, 3]).indices
    array([0, 1, 4])
    """

    samples: NDArray
    # `Any` stands for None, so that code written for grids still passes a type checker.
    indices: NDArray[np.int64] | Any
    n: int | Any
    start: float | np.datetime64
    step: float | Any
    unit: str | None = None
    errors: Reals | None = None
    labels: tuple[str, str] = ("time", "value")
    groups: NDArray | None = None
    channels: tuple[str, ...] = ()
    centre: float | None = None
    notes: tuple[str, ...] = ()
    # The file's other columns that hold a few labels, by name.
    _unused: Mapping[str, NDArray] = field(default_factory=dict, repr=False)
    _uneven: Reals | None = field(default=None, repr=False)
    # The time since `start` of each row that has no value.
    _empty: Reals = field(default_factory=lambda: np.empty(0), repr=False)

    @classmethod
    def from_arrays(
        cls,
        times: ArrayLike | None,
        values: ArrayLike,
        *,
        step: float | None = None,
        unit: str | None = None,
        errors: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> "Record":
        """Sort the samples by time, and find the grid of the times if they have one.

        Parameters
        ----------
        times
            Numbers, dates or durations in any order, or None for consecutive samples.
        values, errors
            The samples and their standard deviations. NaN and masked entries are gaps.
            Channels run across: the shape is (samples, channels).
        groups
            A label for each sample, such as its filter or instrument.
        step
            The step of a grid to round the times to.
        unit
            The unit of time: by default "day" for dates and "second" for durations.

        Returns
        -------
        Record
            The samples in order of time, without the gaps.

        Examples
        --------
        >>> record = Record.from_arrays([np.pi, 0, np.sqrt(2)], [3, 1, 2])
        >>> record.samples, record.step
        (array([1., 2., 3.]), None)
        """
        if step is not None and not 0 < step < np.inf:
            raise ValueError(f"`step` must be a positive number, got {step}")
        return build_record(times, values, errors, groups, step, unit, "position {}".format)[0]

    @property
    def elapsed(self) -> Reals:
        """The time of each sample since `start`: the `times` argument of `estimate`."""
        return self.step * self.indices if self._uneven is None else self._uneven

    @property
    def real(self) -> bool:
        """Whether the samples are real: the `real` argument of `recover`."""
        return not np.iscomplexobj(self.samples)

    def prior(
        self,
        bands: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        known: ArrayLike | None = None,
        *,
        near: ArrayLike | None = None,
        outside: float | None = None,
    ) -> Prior:
        """The prior for `recover`, from frequencies in cycles per unit of time.

        Parameters
        ----------
        bands, weights, known, near, outside
            As for `Prior`. Frequencies of a complex record may be negative.

        Returns
        -------
        Prior
            In cycles per step of the grid.

        Examples
        --------
        >>> Record.from_arrays(None, [1, 2], step=0.25).prior([(1, 2)]).bands
        ((0.25, 0.5),)
        """
        self._require_grid()
        given = Bands(self.real, bands, weights, known, near, outside)
        if given.pass_nyquist(self.step):
            raise ValueError(f"{given.nyquist_fault(self.step)}. Only `estimate` looks higher")
        return given.prior(self.step)

    def frequencies(self, result: Result) -> Reals:
        """The frequencies that `recover` found, in cycles per unit of time.

        Parameters
        ----------
        result
            A result for this record.

        Returns
        -------
        numpy.ndarray
            In the order of the result's coefficients; signed for a complex record.

        Examples
        --------
        >>> from priorsr import recover
        >>> record = Record.from_arrays(None, [1, -1j, -1, 1j], step=0.125)
        >>> record.frequencies(recover(record.samples, record.indices, record.n)).round(6)
        array([-2.])
        """
        self._require_grid()
        cycles = result.frequencies
        return (cycles if result.real else cycles - (cycles >= 0.5)) / self.step

    def times(self, indices: ArrayLike | None = None) -> NDArray:
        """The times of the samples, or of any points of the grid.

        Parameters
        ----------
        indices
            Points of the grid. By default, the samples.

        Returns
        -------
        numpy.ndarray
            Numbers or dates, like `start`.

        Examples
        --------
        >>> Record.from_arrays([10, 10.5, 12], [1, 2, 3]).times(range(3))
        array([10. , 10.5, 11. ])
        """
        if indices is None:
            return clock_of(self, self.elapsed)
        self._require_grid()
        return clock_of(self, self.step * np.asarray(indices))

    def _require_grid(self) -> None:
        if self.step is None:
            raise ValueError(
                "the times lie on no regular grid: use `estimate`, which needs none, or give "
                "`step` to round them to one"
            )


def clock_of(record: Record, elapsed: Reals) -> NDArray:
    """The times, as numbers or dates, that lie `elapsed` after the record's start."""
    if isinstance(record.start, np.datetime64):
        return later(record.start, elapsed * SECONDS[record.unit or "day"])
    return record.start + elapsed


def signal_of(record: Record, result: Result, elapsed: Reals) -> NDArray:
    """The signal that `recover` found, at these times since the record's start."""
    # Between samples a line must turn at its signed frequency, not at its alias in [0, 1).
    signed = replace(result, frequencies=record.frequencies(result) * record.step)
    return signed.signal(elapsed / record.step)


def build_record(
    times: ArrayLike | None,
    values: ArrayLike,
    errors: ArrayLike | None,
    groups: ArrayLike | None,
    step: float | None,
    unit: str | None,
    where: Callable[[int], str],
) -> tuple[Record, NDArray]:
    """`Record.from_arrays` and the row of each sample. Messages name row i as `where(i)`."""
    arrays = without_incomplete(as_arrays(times, values, errors, groups), where)
    check_length(len(arrays.values), "rows")
    rows = checked_rows(arrays, where, AS_GAP)
    unit = None if unit is None else checked_unit(unit)
    empty = np.delete(arrays.times, rows)
    if times is None:
        n, step = len(arrays.values), float(step or 1)
        fields: dict[str, Any] = {"indices": rows, "n": n, "start": 0.0, "step": step}
        fields["_empty"] = empty * step
    else:
        rows = without_copies(arrays, rows, where)
        unit = unit or {"M": "day", "m": "second"}.get(arrays.times.dtype.kind)
        fields = _timing(arrays.times[rows], step, unit, lambda position: where(rows[position]))
        fields["_empty"] = _since(empty[np.isfinite(empty)], fields["start"], unit)
    _, samples, errors, groups = arrays.at(rows)
    if np.iscomplexobj(samples) and not samples[~np.isnan(samples)].imag.any():
        samples = np.where(np.isnan(samples), np.nan, samples.real)
        note = "every imaginary part is 0, so the values are taken as real"
        fields["notes"] = (*fields.get("notes", ()), note)
    return Record(samples=samples, errors=errors, groups=groups, unit=unit, **fields), rows


def _since(stamps: NDArray, start: Any, unit: str | None) -> Reals:
    """The time from a record's `start` to these stamps, in its unit."""
    if unit is None:
        return elapsed(stamps, start)
    if stamps.dtype.kind == "m":
        return stamps / SECOND / SECONDS[unit] - start
    return (stamps - start) / SECOND / SECONDS[unit]


def _timing(
    stamps: NDArray, step: float | None, unit: str | None, where: Callable[[int], str]
) -> dict[str, Any]:
    """The fields of a `Record` that say when its samples were taken, from sorted stamps."""
    if stamps.dtype.kind == "M":
        stamps = stamps.astype(np.promote_types(stamps.dtype, "M8[s]"))
    distinct, firsts, repeats = np.unique(stamps, return_index=True, return_inverse=True)

    def name(position: int) -> str:
        return f"{where(firsts[position])} (time {spelled(distinct[position])})"

    numeric = stamps.dtype.kind not in "Mm"
    if numeric and unit is not None:
        raise ValueError(
            f"`unit` is for dates, but {name(0)} holds a plain number: leave it out, and "
            "frequencies are in cycles per unit of that number"
        )
    # The grid is sought in seconds, or in the stamps' own digits. Integers such as nanoseconds
    # since 1970 have more of those than a float holds.
    scale = 1.0 if unit is None else SECONDS[unit]
    origin: Any = 0 if stamps.dtype.kind == "f" else distinct[0]
    notes = []
    times = elapsed(distinct, origin) if numeric else (distinct - origin) / SECOND
    by_calendar = step is None or unit in ("month", "year")
    if by_calendar and stamps.dtype.kind == "M" and counts_months(distinct):
        given, times = times, np.round(times / SECONDS["month"]) * SECONDS["month"]
        notes.append(
            "the dates count calendar months, which are taken as equally long: that moves a date "
            f"by up to {np.abs(times - given).max() / DAY:.2g} days"
        )
    counts = numeric and bool((times == times.round()).all())
    grid = (
        imposed_grid(times, step * scale, name) if step else find_grid(times, name, counts=counts)
    )
    if grid and (offsets := grid.offsets(times)).any():
        notes.append(_about_offsets(grid, offsets, scale, name, imposed=bool(step)))
    moved = grid is not None and not grid.approximate
    first = grid.start if grid and moved else float(times[0])
    start: Any = float(origin) + first if numeric else later(origin, first)[()]
    if stamps.dtype.kind == "m":
        start = start / SECOND / scale
    return {
        "indices": grid.indices[repeats] if grid else None,
        "n": int(grid.indices[-1]) + 1 if grid else None,
        "step": grid.step / scale if grid else None,
        "start": start,
        "notes": tuple(notes),
        "_uneven": None if moved else (times[repeats] - first) / scale,
    }


def _about_offsets(
    grid: Grid, offsets: Reals, scale: float, name: Callable[[int], str], imposed: bool
) -> str:
    size = f"by up to {offsets.max():.2g} of a step, at {name(int(offsets.argmax()))}"
    where = f"a grid of step {grid.step / scale:.10g}"
    if grid.approximate:
        return (
            f"the times miss {where} {size}. That is more than their rounding, so a noisy fit "
            "takes them as they are: give `step` to move them onto it"
        )
    return f"the times were {'' if imposed else 'taken as rounded, and '}moved onto {where}, {size}"
