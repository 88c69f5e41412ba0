"""Whether an exact fit is the signal, judged without the signal.

k lines have 3k real parameters, so the samples that they can fit form a set of at most that many
dimensions. If there are more real equations, the samples of another signal almost surely miss it.
"""

import numpy as np

from ._spectrum.reduced import Reduced
from ._types import Reals

# A looser fit proves little: in a narrow band, or a cluster, wrong lines come within 1e-9.
MISFIT = 1e-12
# The phase 2π f l is rounded by up to this much times l, which shows in a long signal.
PHASE_ROUNDING = 2 * np.pi * float(np.finfo(float).eps)


def is_identified(reduced: Reduced, frequencies: Reals, residual: float, real: bool) -> bool:
    """See `Result.identified`. With `real`, each frequency stands for two lines of `reduced`."""
    unknown = frequencies[(frequencies[:, None] != reduced.known).all(axis=1)]
    parameters = 3 * len(unknown) * (2 if real else 1)
    return bool(
        residual < max(MISFIT, PHASE_ROUNDING * reduced.problem.n)
        and parameters < 2 * reduced.dimension
        # Known poles that the samples cannot tell apart may share out their amplitude in any way.
        and len(reduced.free) == len(reduced.free_atoms)
        and not _has_alias(reduced, unknown)
    )


def _has_alias(reduced: Reduced, frequencies: Reals) -> bool:
    """If the indices differ by multiples of g, a line fits as well when it is moved by 1/g."""
    stride = np.gcd.reduce(reduced.offsets)
    if stride < 2:
        return False
    aliases = frequencies[:, None] + np.arange(1, stride) / stride
    return bool(np.isfinite(reduced.problem.prior._steps(aliases)).any())
