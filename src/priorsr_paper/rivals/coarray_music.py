"""Root-MUSIC on the coarray of a sparse linear array: the differences of its positions."""

import numpy as np
from numpy.typing import NDArray

from priorsr import Prior

from . import root_music


def solve(
    samples: NDArray, indices: NDArray, n: int, prior: Prior, *, lines: int
) -> tuple[NDArray, NDArray]:
    """Average the covariances of each lag, and take them as one snapshot of a uniform array.

    Spatial smoothing gives that snapshot full rank. It uses the lags up to the first that no pair
    of sensors has, and finds fewer sources than that. The sources must be uncorrelated.

    Parameters
    ----------
    samples, indices, n
        As for `priorsr.recover`, with one column a snapshot. The indices are the positions.
    prior
        Roots in its bands come before all others.
    lines
        The number of sources.

    Returns
    -------
    frequencies, amplitudes

    References
    ----------
    P. Pal and P. P. Vaidyanathan, "Nested arrays: a novel approach to array processing with
    enhanced degrees of freedom", IEEE Trans. Signal Processing 58(8), 2010.

    Examples
    --------
    >>> indices = np.array([0, 1, 3])
    >>> snapshots = np.exp(2j * np.pi * np.outer(indices, [0.1, 0.4, 0.75]))
    >>> np.sort(solve(snapshots, indices, 4, Prior(), lines=3)[0]).round(4)
    array([0.1 , 0.4 , 0.75])
    """
    snapshots, lags = samples.reshape(len(indices), -1), indices[:, None] - indices
    covariance = snapshots @ snapshots.conj().T / snapshots.shape[1]
    size = int(np.setdiff1d(np.arange(n + 1), lags)[0])
    if lines >= size:
        raise ValueError(f"the coarray has no lag {size}, so it cannot hold {lines} sources")
    means = np.array([covariance[lags == lag].mean() for lag in range(1 - size, size)])
    virtual = np.arange(size)
    subarrays = means[virtual[:, None] + virtual]
    frequencies, powers = root_music.solve(subarrays, virtual, size, prior, lines=lines, vectors=1)
    return frequencies, np.sqrt(powers)
