"""Frequencies lie on a circle of length 1."""

from typing import Any

import numpy as np


def circle_offset(a: Any, b: Any) -> Any:
    """a - b the short way round, from -0.5 to 0.5, with broadcasting."""
    difference = a - b
    return difference - np.rint(difference)


def circle_distance(a: Any, b: Any) -> Any:
    """How far a is from b, from 0 to 0.5, with broadcasting."""
    return np.abs(circle_offset(a, b))
