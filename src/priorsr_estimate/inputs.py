"""The arguments of `estimate`, checked and put in the fit's terms."""

from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from priorsr import Prior
from priorsr.internal import Integers, Reals, checked_numbers

from .limits import MAX_LENGTH, check_count

# Times are on a grid if they are this share of a step from it.
ON_GRID = 1e-6
# The Nyquist frequency, typed to the six digits that messages show, is still in range.
NYQUIST_SLACK = 1e-5
# Uneven times are searched over at most this many cells, or ten for each sample if that is more.
SEARCHED = 2**17
_NO_PRIOR = Prior()


def elapsed(times: ArrayLike, origin: object) -> Reals:
    """The time since `origin`: in days for dates, in seconds for durations."""
    stamps = np.asarray(times)
    if stamps.dtype.kind in "Mm":
        unit = np.timedelta64(1, "D" if stamps.dtype.kind == "M" else "s")
        fine = np.promote_types(stamps.dtype, f"{stamps.dtype.kind}8[s]")
        return (stamps.astype(fine) - np.array(origin).astype(fine)) / unit
    if stamps.dtype.kind == "u":
        stamps = stamps.astype(np.int64)
    # Integers such as nanoseconds since 1970 have more digits than a float holds.
    return np.asarray(stamps - origin, dtype=float)


def checked_record(
    times: ArrayLike | None, values: ArrayLike, errors: ArrayLike | None, groups: ArrayLike | None
) -> tuple[NDArray, NDArray, Reals | None, NDArray | None]:
    """The samples that have a value in any channel, in the order of their times."""
    samples = _table(values, "values")
    if samples.ndim not in (1, 2):
        raise ValueError(
            f"`values` must hold one number for each time, or one row, got shape {samples.shape}"
        )
    stamps = np.arange(len(samples)) if times is None else np.asarray(times)
    if stamps.dtype.kind not in "iufMm" or np.ma.is_masked(times):
        raise ValueError(
            f"`times` must be real numbers, datetime64 or timedelta64, unmasked, got {stamps.dtype}"
        )
    if stamps.shape != samples.shape[:1]:
        hint = ": samples go down the rows" * (stamps.shape == samples.shape[1:] != ())
        raise ValueError(
            f"lengths differ: {len(samples)} values but times of shape {stamps.shape}{hint}"
        )
    labels = None if groups is None else np.asarray(groups)
    if labels is not None and (labels.shape != stamps.shape or np.ma.is_masked(groups)):
        raise ValueError(f"`groups` must hold one label for each time, got shape {labels.shape}")
    absent = np.isnan(samples)
    rows = np.flatnonzero(~_throughout(absent))
    finite = _throughout(np.isfinite(samples) | absent)
    _require(finite[rows], rows, "`values` must be finite, or NaN for a gap")
    _require(np.isfinite(stamps[rows]), rows, "`times` must be finite where there is a value")
    bars = None if errors is None else _error_bars(errors, samples.shape)
    if bars is not None:
        usable = _throughout((bars.real > 0) & np.isfinite(bars) & (bars.imag == 0) | absent)
        _require(usable[rows], rows, "`errors` must be positive where there is a value")
    rows = rows[np.argsort(stamps[rows], kind="stable")]
    if len(rows) < 2 or stamps[rows[0]] == stamps[rows[-1]]:
        raise ValueError("a record needs values at two or more different times")
    bars, labels = (
        None if bars is None else bars.real[rows],
        None if labels is None else labels[rows],
    )
    return stamps[rows], samples[rows], bars, labels


def _table(values: ArrayLike, name: str) -> NDArray:
    """As floats, with NaN for what is masked. The size is checked before any copy is made."""
    try:
        table = np.asanyarray(values)
    except ValueError as error:
        raise ValueError(f"`{name}` must be numbers: {error}") from error
    check_count(table.size, table.shape[1] if table.ndim == 2 else 1)
    try:
        table = table.astype(complex if table.dtype.kind == "c" else float)
        return np.asarray(np.ma.filled(table, np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"`{name}` must be numbers: {error}") from error


def _error_bars(errors: ArrayLike, shape: tuple[int, ...]) -> NDArray:
    bars = _table(errors, "errors")
    if bars.shape not in ((), shape[:1], shape):
        raise ValueError(
            f"`errors` must hold one number for each time or each value, got shape {bars.shape}"
        )
    return np.broadcast_to(bars.T, shape[::-1]).T


def _throughout(holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether this holds in all channels of each sample."""
    return holds if holds.ndim == 1 else np.asarray(holds.all(axis=1))


def _require(holds: NDArray[np.bool_], rows: NDArray, rule: str) -> None:
    if not holds.all():
        raise ValueError(f"{rule}: see position {rows[holds.argmin()]}")


def check_options(m: int, trend: object, false_alarm: object, noise: object, lines: object) -> None:
    def is_a(kind: type, value: object, low: float, high: float) -> bool:
        return isinstance(value, kind) and not isinstance(value, bool) and low < value < high  # type: ignore[operator]

    if trend is not None and not is_a(Integral, trend, -1, m):
        raise ValueError(f"`trend` must be a degree from 0 to {m - 1}, got {trend!r}")
    if not is_a(Real, false_alarm, 0, 1):
        raise ValueError(f"`false_alarm` must be a chance between 0 and 1, got {false_alarm!r}")
    if noise is not None and not is_a(Real, noise, 0, np.inf):
        raise ValueError(f"`noise` must be a positive standard deviation, got {noise!r}")
    if lines is not None and not is_a(Integral, lines, -1, np.inf):
        raise ValueError(f"`lines` must be a count of 0 or more, got {lines!r}")


def grid_of(times: Reals) -> tuple[Integers, float] | None:
    """Indices and step, if sorted times from 0 are all multiples of their least step."""
    steps = times[1:] - times[:-1]
    least = steps[steps > 0].min()
    # Counts need not be adjacent, as long as a random choice of them may as well lack short steps.
    if least > 1 and len(steps) ** 2 * (least - 1) < 10 * times[-1] and not (times % 1).any():
        unit = float(np.gcd.reduce(steps.astype(np.int64)))
        least = unit if times[-1] < 100 * len(times) * unit else least
    # A far finer grid than the samples fill is only that of the stamps' last digit.
    if times[-1] / least > 100 * len(times):
        return None
    indices = np.append(0, np.rint(steps / least).cumsum()).astype(np.int64)
    step = times[-1] / indices[-1]
    return (indices, step) if np.abs(times / step - indices).max() < ON_GRID else None


def default_highest(times: Reals, steps: Reals) -> float:
    """How high uneven times are searched if no bands say: to two cycles in a short step.

    If the steps are nearly multiples of that step or of a part of it, their aliases set in sooner.
    """
    short = np.quantile(steps, 0.05, method="lower")
    rates = np.arange(1, 5) / np.median(steps[(short <= steps) & (steps < 1.25 * short)])
    regular = np.abs(np.exp(2j * np.pi * rates[:, None] * steps).mean(axis=1)) > 0.9
    cells = min(max(SEARCHED, 10 * len(times)), MAX_LENGTH / 2)
    return min(rates[regular.argmax() if regular.any() else -1] / 2, cells / times[-1])


class Frequencies:
    """The user's bands and known frequencies, as a `Prior` in cycles per `step` of time.

    Off a grid, `step` is such that the prior's circle holds every frequency that is wanted.
    `steps` are those within the series: each has its own phases, so only they tell aliases apart.
    """

    def __init__(
        self,
        times: Reals,
        steps: Reals,
        step: float | None,
        real: bool,
        bands: ArrayLike | None,
        weights: ArrayLike | None,
        known: ArrayLike | None,
        near: ArrayLike | None,
        outside: float | None,
    ) -> None:
        self.poles: Reals
        self.on_grid = step is not None
        if step is not None and all(x is None for x in (bands, weights, known, near, outside)):
            self.prior, self.step, self.poles = _NO_PRIOR, step, np.empty(0)
            return
        edges, around = (
            _pairs(bands, "bands", "low, high"),
            _pairs(near, "near", "frequency, half_width"),
        )
        poles = np.empty(0) if known is None else np.unique(checked_numbers(known, "`known`"))
        if bands is not None and not len(edges):
            raise ValueError("`bands` is empty: leave it out to allow every frequency")
        for low, high in edges[edges[:, 0] >= edges[:, 1]]:
            raise ValueError(
                f"the band {low:g}:{high:g} is empty: give the lower edge first, and a single "
                "frequency as `known`"
            )
        named = np.concatenate([edges.ravel(), poles, around[:, 0]])
        if real and named.min(initial=0) < 0:
            raise ValueError(
                f"the frequency {named.min():g} is negative, but a real record has positive "
                "frequencies only"
            )
        top = np.abs(named).max(initial=0)
        if step is None:
            top = (np.abs(around[:, 0]) + around[:, 1]).max(initial=top)
            whole = bands is None or outside is not None
            step = 0.5 / max(top, default_highest(times, steps) if whole else 0)
        elif top * step > 0.5 * (1 + NYQUIST_SLACK):
            raise ValueError(
                f"the frequency {top:g} is past the Nyquist frequency: this record holds "
                f"{0 if real else -0.5 / step:g} to {0.5 / step:g}"
            )
        if not ((around[:, 1] > 0) & (around[:, 1] * step < 0.5)).all():
            raise ValueError(f"the half widths of `near` must be between 0 and {0.5 / step:g}")
        cycles = (edges * step).clip(-0.5, 0.5)
        arcs = [(0, 1) if high - low == 1 else (low % 1, high % 1 or 1) for low, high in cycles]
        roughly = [(centre % 1, half) for centre, half in around * step]
        self.prior = Prior(arcs or None, weights, near=roughly or None, outside=outside)
        self.step, self.poles = step, poles[poles != 0] if real else poles


def _pairs(values: ArrayLike | None, name: str, parts: str) -> Reals:
    if values is None or not (pairs := checked_numbers(values, f"`{name}`")).size:
        return np.empty((0, 2))
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"`{name}` must be a list of ({parts}) pairs, got {pairs.tolist()}")
    return pairs
