"""Frequency errors, beside the stochastic Cramér-Rao bound."""

import numpy as np
from numpy.typing import NDArray

from ...job import Settings
from ...scoring import batch
from ...storage.columns import Table

ORDER = (*batch.ORDER[:-1], "snapshots", "trial")


def score(draws: dict[str, Table], answers: Table, stages: Settings, success: Settings) -> Table:
    observed, truth = draws["observed"], draws["truth"]
    columns = (
        truth["frequencies"],
        truth["coefficients"],
        observed["indices"],
        observed["noise"],
        observed["snapshots"],
    )
    sparse = "positions" in stages["generate"]
    variances = uncorrelated_variances if sparse else stochastic_variances
    bounds = [variances(*draw).mean() for draw in zip(*columns, strict=True)]
    return (
        batch.score_batch(draws, answers, stages, success)
        | batch.in_noise(draws, answers, stages["generate"]["n"], bounds)
        | {"snapshots": observed["snapshots"][answers["draw"]]}
    )


def stochastic_variances(
    frequencies: NDArray, amplitudes: NDArray, indices: NDArray, noise: float, snapshots: int
) -> NDArray:
    """Each frequency's least variance, for Gaussian sources of unknown covariance.

    In truth the covariance is diagonal.

    References
    ----------
    P. Stoica and A. Nehorai, "Performance study of conditional and unconditional
    direction-of-arrival estimation", IEEE Trans. ASSP 38(10), 1990.
    """
    atoms = np.exp(2j * np.pi * np.outer(indices, frequencies))
    slopes = 2j * np.pi * indices[:, None] * atoms
    slopes -= atoms @ np.linalg.lstsq(atoms, slopes)[0]
    loaded = atoms * abs(amplitudes) ** 2
    covariance = loaded @ atoms.conj().T + noise**2 * np.eye(len(indices))
    signal = loaded.conj().T @ np.linalg.solve(covariance, loaded)
    information = 2 * snapshots / noise**2 * (slopes.conj().T @ slopes * signal.T).real
    return np.diag(np.linalg.inv(information))


def uncorrelated_variances(
    frequencies: NDArray, amplitudes: NDArray, indices: NDArray, noise: float, snapshots: int
) -> NDArray:
    """The same for sources known to be uncorrelated, of which there may be more than sensors.

    The unknowns are the frequencies, the powers and the noise, in the formula of Slepian and Bangs.
    """
    ramp = 2j * np.pi * (indices[:, None] - indices)
    sources = np.exp(frequencies[:, None, None] * ramp) * abs(amplitudes[:, None, None]) ** 2
    parts = np.concatenate([sources, [noise**2 * np.eye(len(indices))]])
    slopes = np.linalg.solve(parts.sum(axis=0), np.concatenate([ramp * sources, parts]))
    information = snapshots * np.einsum("aij,bji->ab", slopes, slopes).real
    return np.diag(np.linalg.inv(information))[: len(frequencies)]
