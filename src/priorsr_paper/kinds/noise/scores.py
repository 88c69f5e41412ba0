"""Frequency errors, beside the Cramér-Rao bound for complex white Gaussian noise."""

import numpy as np
from numpy.typing import NDArray

from ...job import Settings
from ...scoring import batch
from ...storage.columns import Table

ORDER = batch.ORDER


def score(draws: dict[str, Table], answers: Table, stages: Settings, success: Settings) -> Table:
    observed, truth = draws["observed"], draws["truth"]
    columns = truth["frequencies"], truth["coefficients"], observed["indices"], observed["noise"]
    bounds = [frequency_variances(*draw).mean() for draw in zip(*columns, strict=True)]
    scores = batch.score_batch(draws, answers, stages, success)
    return scores | batch.in_noise(draws, answers, stages["generate"]["n"], bounds)


def frequency_variances(
    frequencies: NDArray, coefficients: NDArray, indices: NDArray, noise: float
) -> NDArray:
    """The least variance of each frequency when every frequency and coefficient is unknown."""
    if 2 * len(indices) <= 3 * len(frequencies):  # The samples do not determine the lines.
        return np.full(len(frequencies), np.inf)
    atoms = np.exp(2j * np.pi * np.outer(indices, frequencies))
    slopes = 2j * np.pi * indices[:, None] * atoms * coefficients
    jacobian = np.hstack([slopes, atoms, 1j * atoms])
    information = 2 / noise**2 * (jacobian.conj().T @ jacobian).real
    return np.diag(np.linalg.inv(information))[: len(frequencies)]
