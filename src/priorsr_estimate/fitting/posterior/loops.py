"""Compilation of the sampler's inner functions."""

from collections.abc import Callable
from typing import TypeVar

from priorsr.internal import subroutine

Function = TypeVar("Function", bound=Callable)


def inner(function: Function) -> Function:
    """A subroutine that allocates nothing, so that Numba need not count references to arrays.

    These functions pass dozens of arrays on, and the counting took half the time of a small step.
    """
    return subroutine(function, _nrt=False)
