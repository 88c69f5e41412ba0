"""Channels and groups: which values make up each series, and their order in the fit."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from priorsr.internal import Integers, Reals

from .limits import check_count


class Series:
    """The series of a record: one for each channel of each group.

    The fit takes the groups end to end. Channels without gaps go side by side, as they share their
    times, and others end to end as well.

    Parameters
    ----------
    values
        Of shape (samples,) or (samples, channels), in the order of their times.
    labels
        The group of each sample, or None.

    Attributes
    ----------
    counts
        The number of samples in each of the fit's groups.
    rows
        Those of `values` that the fit's samples come from.
    shown
        The fit's series, in the order in which they are reported.
    """

    def __init__(self, values: NDArray, labels: NDArray | None) -> None:
        self.several, self._tabular = values.ndim > 1 or labels is not None, values.ndim > 1
        self._present = ~np.isnan(values.reshape(len(values), -1))
        self.groups, self._members = None, [np.arange(len(values))]
        channels, self.counts = self._present.shape[1], np.array([len(values)])
        if labels is not None:
            self.groups, codes, self.counts = _distinct(labels)
            check_count(values.size, channels * len(self.groups))
            self._members = np.split(np.argsort(codes, kind="stable"), self.counts.cumsum()[:-1])
        self.shown = np.arange(channels * len(self.counts)).reshape(channels, -1).T.ravel()
        self.rows = np.concatenate(self._members)
        self._columns: Integers | slice = slice(None)
        if not self._present.all():
            present, starts = self._present[self.rows].T, self.counts.cumsum() - self.counts
            self.counts = np.add.reduceat(present, starts, axis=1, dtype=int).ravel()
            self._columns, places = np.nonzero(present)
            self.rows = self.rows[places]
        if not self.counts.all():
            empty = self.name(int(self.counts[self.shown].argmin()))
            raise ValueError(f"the series '{empty}' has no values: leave it out")

    def arranged(self, table: NDArray) -> NDArray:
        """An array in the shape of the values, in the order of the fit's samples."""
        return table.reshape(len(table), -1)[self.rows, self._columns]

    def steps(self, times: Reals) -> Reals:
        """The positive steps between the times of each series."""
        steps = np.diff(times[self.rows])
        steps[self.counts.cumsum()[:-1] - 1] = 0
        if not steps.any():
            raise ValueError("a record needs a series with values at two or more different times")
        return steps[steps > 0]

    def reported(self, array: NDArray) -> NDArray:
        """The last axis, which runs over the fit's series, in their order or else removed."""
        return array[..., self.shown] if self.several else array[..., 0].copy()

    def by_group(self) -> Iterator[tuple[Integers, Integers]]:
        """The rows of each group, and the fit's series for its channels."""
        return zip(self._members, self.shown.reshape(len(self._members), -1), strict=True)

    def samples_of(self, place: int) -> tuple[Integers, int]:
        """The rows and the channel of the series that is reported in this place."""
        group, channel = divmod(place, self._present.shape[1])
        return self._members[group][self._present[self._members[group], channel]], channel

    def name(self, place: int, channels: Sequence[str] | None = None) -> str:
        group, channel = divmod(place, self._present.shape[1])
        parts = [] if self.groups is None else [str(self.groups[group])]
        if self._tabular:
            parts.append(f"channel {channel}" if channels is None else channels[channel])
        return ", ".join(parts)


def _distinct(labels: NDArray) -> tuple[NDArray, Integers, Integers]:
    try:
        if (labels != labels).any():
            raise TypeError("a sample has no label")
        return np.unique(labels, return_inverse=True, return_counts=True)
    except TypeError as error:
        raise ValueError(f"`groups` must be all names or all numbers: {error}") from error
