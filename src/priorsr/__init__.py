"""Recover off-grid frequencies from a few samples, helped by what is known of the spectrum."""

from typing import TYPE_CHECKING

from ._prior import Prior
from ._recover import recover
from ._result import Result

if TYPE_CHECKING:
    from ._records import Record, read_record

__all__ = ["Prior", "Record", "Result", "read_record", "recover"]


def __getattr__(name: str) -> object:
    # The file readers load on first use, so that solving does not pay for them.
    if name in ("Record", "read_record"):
        from . import _records

        return getattr(_records, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
