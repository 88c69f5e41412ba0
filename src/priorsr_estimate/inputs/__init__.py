"""The arguments of `estimate`, checked and put in the fit's terms."""

from .arguments import check_options, checked_record
from .bands import Frequencies
from .times import default_highest, elapsed, grid_of

__all__ = [
    "Frequencies",
    "check_options",
    "checked_record",
    "default_highest",
    "elapsed",
    "grid_of",
]
