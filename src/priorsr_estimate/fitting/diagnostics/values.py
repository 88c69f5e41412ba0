"""What the values show before any fit: counts that wrapped around, and a late strike."""

import numpy as np
from numpy.typing import NDArray

from ...counts import wrapped_bits
from ..model.samples import rms
from .warning import FitWarning

# Before a strike, at least so many samples stay under this share of the largest.
LEAD, HUSH = 16, 0.03


def strike(values: NDArray) -> int:
    """The sample at which a quiet record starts to ring; 0 if it rings from the start.

    Lines that decay from the start need hundreds of each other to cancel out the quiet.
    """
    table = values.reshape(len(values), -1)
    present = ~np.isnan(table)
    rest = np.where(present, table, 0)[:LEAD].sum(axis=0) / present[:LEAD].sum(axis=0).clip(1)
    sizes = rms(np.where(present, table - rest, 0).T)
    onset, start = (int(np.argmax(sizes > share * sizes.max())) for share in (0.3, 0.7))
    if onset < LEAD or len(sizes) - start < 2 * LEAD:
        return 0
    quiet = rms(sizes[: 3 * onset // 4])
    # A lone spike does not ring.
    rings = np.median(sizes[start : start + 2 * LEAD]) > max(3 * quiet, HUSH * sizes.max())
    return start if rings and quiet < HUSH * sizes.max() else 0


def about_values(values: NDArray, quiet: float = 0.0) -> list[FitWarning]:
    """The record is `quiet` for so long until it is struck."""
    notes = []
    if bits := wrapped_bits(values):
        problem = (
            f"the values look like signed {bits}-bit counts stored as unsigned, so that the "
            "negative ones wrapped around"
        )
        notes.append(FitWarning("wrapped", problem, ("signed",), doubt=True))
    if quiet:
        problem = (
            f"the record is quiet until {quiet:.6g} after its start, so the fit begins at that "
            "strike, and amplitudes and phases refer to no earlier time"
        )
        notes.append(FitWarning("strike", problem, ("stretch",)))
    return notes
