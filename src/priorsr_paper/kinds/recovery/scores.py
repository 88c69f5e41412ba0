"""A trial is recovered by the strict rule or the loose one, or else is tied, undecided or lost."""

from ...scoring.batch import ORDER
from ...scoring.batch import score_batch as score

__all__ = ["ORDER", "score"]
