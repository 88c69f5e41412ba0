"""Recover off-grid frequencies from a few samples, helped by what is known of the spectrum."""

from ._prior import Prior
from ._result import Result

__all__ = ["Prior", "Result"]
