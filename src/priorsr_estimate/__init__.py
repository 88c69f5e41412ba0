"""Spectral lines in measured records: the fit, the file readers and the command."""

from .estimator import estimate
from .fitting.diagnostics.warning import FitWarning
from .result import Estimate

__all__ = ["Estimate", "FitWarning", "estimate"]
