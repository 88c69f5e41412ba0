"""Real records, with noise and without."""

import numpy as np
import pytest
from numpy.polynomial import Legendre

from priorsr import Prior, Result, recover
from priorsr._problem import Problem
from priorsr._real import fold, mirrored

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*are multiples of")
L = np.arange(64)
SOME = np.sort(np.random.default_rng(0).choice(64, 44, replace=False))


def cosines(frequencies, coefficients):
    return (np.exp(2j * np.pi * np.outer(L, frequencies)) @ np.array(coefficients)).real


@pytest.mark.parametrize("noise", [None, 1e-6, "auto"])
@pytest.mark.parametrize(
    "prior",
    [
        None,
        Prior([(0.05, 0.15), (0.3, 0.5)], [1, 2]),
        Prior([(0.4, 0.95)]),
        Prior([(0.85, 0.02), (0.45, 0.52)], known=[0.69, 0.31, 0]),
        Prior(known=[0.5, 0.1]),
    ],
)
def test_cosines_and_a_trend(prior, noise):
    frequencies, coefficients = [0.1, 0.31, 0.5], [2j, 1 - 1j, -0.7]
    trend = 5 + L / 10
    signal = cosines(frequencies, coefficients) + trend
    result = recover(signal[SOME], SOME, 64, prior, noise=noise, real=True, trend=1)
    assert result.real
    assert result.status == "optimal"
    assert result.frequencies == pytest.approx(frequencies, abs=1e-7)
    assert result.coefficients == pytest.approx(coefficients, abs=1e-5)
    assert result.trend(L) == pytest.approx(trend, abs=1e-5)
    assert result.signal().dtype == result.trend.coef.dtype == float
    assert not result.dual.imag.any()


def test_a_noisy_line_at_half_has_its_full_amplitude():
    rng = np.random.default_rng(0)
    for _ in range(10):
        result = recover(2 * (-1.0) ** L + rng.normal(0, 0.1, 64), L, 64, noise=0.1, real=True)
        assert result.frequencies.tolist() == [0.5]
        assert result.coefficients == pytest.approx([2], abs=0.05)
        assert result.amplitude_errors == pytest.approx([0.1 / 8], rel=0.01)


def test_mirrored_prior():
    prior = Prior([(0.9, 0.05), (0.3, 0.4)], [1, 2], known=[0.3, 0.7, 0.5, 0])
    symmetric = mirrored(Problem.checked(np.ones(64), L, 64, prior, 0)).prior
    assert symmetric.weight([0.08, 0.92, 0.35, 0.65, 0.2]).tolist() == [1, 1, 2, 2, np.inf]
    assert sorted(symmetric.known) == [0.3, 0.5, 0.7]


def test_folding_an_answer_that_is_not_symmetric():
    answer = Result(
        frequencies=np.array([0, 0.1, 0.25, 0.5, 0.6, 0.75, 0.9 + 1e-12]),
        coefficients=np.array([2 + 1j, 1j, 1j, 3 - 1j, 1 + 1j, 1j, 2]),
        dual=np.full(64, 1 + 1j),
        objective=1.0,
        gap=0.0,
        status="optimal",
        residual=0.0,
        trend=Legendre([1 + 5j], domain=[0, 63]),
    )
    folded = fold(answer, Problem.checked(answer.signal().real, L, 64, None, 0))
    assert folded.frequencies == pytest.approx([0.1, 0.4, 0.5])
    assert folded.coefficients == pytest.approx([2 + 1j, 1 - 1j, 3])
    assert folded.trend(7) == pytest.approx(3)
    assert folded.residual < 1e-9


@pytest.mark.parametrize("level", [0, 3])
def test_a_constant_is_only_a_mean(level):
    result = recover(np.full(64, level), L, 64, real=True)
    assert len(result.frequencies) == 0
    assert result.signal() == pytest.approx(level)
