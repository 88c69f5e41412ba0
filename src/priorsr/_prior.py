"""What is known of the spectrum before any sample is seen."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ._types import Reals

# A frequency that rounding has moved this far past an edge is still on the edge.
EDGE_SLACK = 1e-15


@dataclass(frozen=True, init=False)
class Prior:
    """Bands that hold the lines, their weights, and frequencies known exactly.

    Frequencies are in cycles per sample, between 0 and 1. The three parts combine.

    Parameters
    ----------
    bands
        Closed intervals ``(low, high)`` that hold every unknown line. A band with ``low > high``
        wraps through 0. Default: the whole circle.
    weights
        The price of unit amplitude in each band; likelier bands are cheaper. Where bands touch
        or overlap, the smaller weight holds. Default: 1.
    known
        Frequencies known exactly. They cost nothing and need not lie in a band.
    """

    bands: tuple[tuple[float, float], ...]
    weights: tuple[float, ...]
    known: tuple[float, ...]

    def __init__(
        self,
        bands: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        known: ArrayLike | None = None,
    ) -> None:
        if bands is None and weights is not None:
            raise ValueError("weights need bands: give one weight for each band")
        edges = ((0.0, 1.0),) if bands is None else _checked_bands(bands)
        prices = [1.0] * len(edges) if weights is None else _per_band(weights, "weights", edges)
        if min(prices) <= 0:
            raise ValueError(f"weights must be positive, got {prices}")
        poles = [] if known is None else _frequencies(known, "known frequencies").ravel().tolist()
        object.__setattr__(self, "bands", edges)
        object.__setattr__(self, "weights", tuple(prices))
        object.__setattr__(self, "known", tuple(dict.fromkeys(pole % 1 for pole in poles)))

    @classmethod
    def from_density(
        cls, bands: ArrayLike, density: ArrayLike, known: ArrayLike | None = None
    ) -> "Prior":
        """Weight each band by the reciprocal of its probability density, w = 1/p."""
        edges = _checked_bands(bands)
        values = _per_band(density, "densities", edges)
        if min(values) <= 0:
            raise ValueError(
                f"densities must be positive, got {values}: leave out a band that holds no line"
            )
        return cls(edges, [1 / value for value in values], known)

    def weight(self, frequencies: ArrayLike) -> Reals:
        """The bound w(f) on the dual polynomial: infinite outside the bands."""
        low, high, weight = self._arcs.T
        past_low = (np.asarray(frequencies, dtype=float)[..., None] - low + EDGE_SLACK) % 1
        return np.where(past_low <= high - low + 2 * EDGE_SLACK, weight, np.inf).min(axis=-1)

    @cached_property
    def _arcs(self) -> Reals:
        """Rows (low, high, weight) of the longest arcs of constant weight, without overlap.

        An arc through 0 has high > 1. The whole circle is the single row (0, 1, weight).
        """
        pieces = []
        for (low, high), weight in zip(self.bands, self.weights, strict=True):
            spans = [(low, high)] if low < high else [(low, 1.0), (0.0, high)]
            pieces += [(a, b, weight) for a, b in spans]
        arcs: list[list[float]] = []
        for low, high in pairwise(sorted({edge for a, b, _ in pieces for edge in (a, b)})):
            weight = min((w for a, b, w in pieces if a <= low and high <= b), default=np.inf)
            if arcs and arcs[-1][1:] == [low, weight]:
                arcs[-1][1] = high
            elif weight < np.inf:
                arcs.append([low, high, weight])
        if len(arcs) > 1 and arcs[0][0] == 0 and arcs[-1][1:] == [1, arcs[0][2]]:
            high = arcs.pop(0)[1]
            # Adding 1 may round up, which would put the edge outside the band.
            arcs[-1][1] = 1 + high if (1 + high) - 1 <= high else np.nextafter(1 + high, 0)
        return np.array(arcs)


def _numbers(values: ArrayLike, name: str) -> Reals:
    try:
        numbers = np.array(values, ndmin=1).astype(float, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers, got {values!r}") from error
    if not np.isfinite(numbers).all():
        raise ValueError(f"{name} must be finite, got {numbers.tolist()}")
    return numbers


def _frequencies(values: ArrayLike, name: str) -> Reals:
    numbers = _numbers(values, name)
    if numbers.size and (numbers.min() < 0 or numbers.max() > 1):
        raise ValueError(
            f"{name} must lie between 0 and 1 cycles per sample, got {numbers.tolist()}"
        )
    return numbers


def _checked_bands(bands: ArrayLike) -> tuple[tuple[float, float], ...]:
    edges = _frequencies(bands, "the edges of bands")
    if edges.size == 0:
        raise ValueError("the list of bands is empty: leave it out to allow every frequency")
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(f"bands must be a list of (low, high) pairs, got {edges.tolist()}")
    for low, high in edges.tolist():
        if low == high or (low, high) == (1, 0):
            raise ValueError(f"band ({low}, {high}) is empty: pass a single frequency as known")
    return tuple((low, high) for low, high in edges.tolist())


def _per_band(values: ArrayLike, name: str, bands: tuple[tuple[float, float], ...]) -> list[float]:
    numbers = _numbers(values, name)
    if numbers.shape != (len(bands),):
        raise ValueError(f"lengths differ: {len(bands)} bands but {numbers.size} {name}")
    return numbers.tolist()
