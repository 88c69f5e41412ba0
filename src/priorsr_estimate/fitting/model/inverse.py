"""Linear systems with one positive definite matrix for each group of the samples."""

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from priorsr.internal import Reals

from .samples import EPSILON


class Inverse:
    """Applies the inverse of a positive definite matrix, of which each group has one.

    It acts on the last axis of an array whose axis before that runs over the series.
    """

    def __init__(self, matrices: Reals) -> None:
        self._matrices = matrices
        self._root = _cholesky(matrices[0]) if len(matrices) == 1 else None

    def matrices(self) -> Reals:
        """The inverses themselves."""
        if self._root is None:
            return np.linalg.inv(self._matrices)
        return self(np.identity(len(self._root)))[None]

    def __call__(self, right: Reals) -> Reals:
        if not right.size:
            return right
        if self._root is not None:
            solved = dpotrs(self._root, right.reshape(-1, right.shape[-1]).T)[0]
            return solved.T.reshape(right.shape)
        # NumPy solves many small systems in one call.
        columns = right.reshape(-1, *self._matrices.shape[:2]).transpose(1, 2, 0)
        solved = np.linalg.solve(self._matrices, columns).transpose(2, 0, 1)
        return np.ascontiguousarray(solved).reshape(right.shape)


def _cholesky(matrix: Reals) -> Reals:
    """The factor of the matrix, with a ridge if rounding calls for it."""
    root, failed = dpotrf(matrix.T)
    for extra in (1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-3, 1.0, 1e3) if failed else ():
        ridge = extra * (np.abs(matrix.diagonal()).max() or EPSILON)
        root, failed = dpotrf(matrix.T + ridge * np.eye(len(matrix)))
        if not failed:
            break
    if failed:
        raise FloatingPointError("the Gram matrix of the lines is not finite")
    return root
