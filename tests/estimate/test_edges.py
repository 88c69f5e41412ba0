"""Extreme scales, sizes and noise levels."""

import numpy as np
import pytest

from priorsr import Prior, recover
from priorsr_estimate.fitting.model import atoms
from priorsr_estimate.fitting.model.samples import Samples
from priorsr_estimate.fitting.search import budget
from priorsr_estimate.limits import MAX_LENGTH

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*are multiples of")
L = np.arange(64)


def line(frequency, indices=L):
    return np.exp(2j * np.pi * frequency * indices)


def hiss(m=64, sigma=0.1):
    return sigma * np.random.default_rng(0).normal(size=2 * m).view(complex) / np.sqrt(2)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("estimated", [False, True])
def test_scale(scale, estimated):
    samples = line(0.1) + 2j * line(0.7) + hiss()
    unit, scaled = (
        recover(samples * s, L, 64, noise="auto" if estimated else 0.1 * s) for s in (1, scale)
    )
    assert scaled.status == "optimal"
    assert scaled.frequencies == pytest.approx(unit.frequencies, abs=1e-8)
    assert scaled.coefficients / scale == pytest.approx([1, 2j], abs=0.08)
    assert scaled.amplitude_errors / scale == pytest.approx(unit.amplitude_errors)
    assert scaled.noise / scale == pytest.approx(unit.noise)
    assert scaled.objective / scale**2 == pytest.approx(unit.objective)


@pytest.mark.parametrize("noise", [0.1, "auto"])
@pytest.mark.parametrize("real", [False, True])
def test_zero_samples_keep_only_the_known_poles(noise, real):
    result = recover(np.zeros(64), L, 64, Prior(known=[0.2]), noise=noise, real=real)
    assert (result.status, result.objective, result.residual) == ("optimal", 0, 0)
    assert result.frequencies.tolist() == [0.2]
    assert not result.signal().any()


def test_one_sample():
    assert recover([2j], [3], 8, noise="auto").noise == pytest.approx(2)
    assert len(recover([2j], [3], 8, noise=5).frequencies) == 0
    with pytest.warns(RuntimeWarning, match="not determined"):
        result = recover([2j], [3], 8, noise=0.01)
    assert result.signal([3]) == pytest.approx([2j], abs=1e-3)
    assert result.frequency_errors.tolist() == [np.inf]
    with pytest.warns(RuntimeWarning, match="cannot be estimated"):
        assert recover([2], [3], 8, noise="auto", real=True).signal() == pytest.approx(2)


@pytest.mark.parametrize("noise", ["auto", 1e-300])
@pytest.mark.parametrize("n", [64, 5000])
def test_noiseless_samples(noise, n):
    indices = np.arange(n)
    samples = line(0.1, indices) + 1e-5 * line(0.3, indices) + 1j * line(0.1 + 1.5 / n, indices)
    result = recover(samples, indices, n, noise=noise)
    assert result.frequencies == pytest.approx([0.1, 0.1 + 1.5 / n, 0.3], abs=1e-9)
    assert result.coefficients == pytest.approx([1, 1j, 1e-5], rel=1e-6)


def test_a_noiseless_close_pair_is_not_split_further():
    indices = np.array([0, 1, 3, 4, 7, 8, 9, 12, 14, 15, 18, 21, 22, 25, 27, 28, 30, 31])
    samples = (2.4 * line(0.055, indices) + 0.5j * line(0.064, indices)).real
    result = recover(samples, indices, 32, noise=1e-15, real=True)
    assert result.frequencies == pytest.approx([0.055, 0.064], abs=1e-7)


def test_overwhelming_noise_level():
    assert len(recover(line(0.1), L, 64, noise=1e300).frequencies) == 0


def test_the_refit_stays_in_the_bands_but_crosses_between_touching_ones():
    with pytest.warns(RuntimeWarning, match="edge of the bands"):
        result = recover(line(0.2005) + hiss(), L, 64, Prior([(0.9, 0.2)]), noise=0.1)
    assert result.frequencies == pytest.approx([0.2], abs=1e-15)
    touching = Prior([(0.9, 0.2), (0.2, 0.3)], [1, 100])
    result = recover(line(0.203) + line(0.0) + hiss(), L, 64, touching, noise=0.1)
    assert np.sort((result.frequencies + 0.5) % 1 - 0.5) == pytest.approx([0, 0.203], abs=3e-4)


def test_a_resolved_pair_is_not_merged():
    result = recover(line(0.1) + 1j * line(0.105) + hiss(sigma=0.01), L, 64, noise="auto")
    assert result.frequencies == pytest.approx([0.1, 0.105], abs=4e-4)


def test_poles_that_the_samples_cannot_tell_apart():
    even = L[::2]
    result = recover(line(0.1, even) + hiss(32), even, 64, Prior(known=[0.1, 0.3, 0.6]), noise=0.1)
    assert np.isinf(result.amplitude_errors).tolist() == [True, False, True]


def test_a_noise_level_that_is_too_low_is_reported():
    with pytest.warns(RuntimeWarning) as caught:
        recover(line(0.1) + hiss(), L, 64, noise=0.03)
    assert any("times the level given" in str(entry.message) for entry in caught)


def test_too_many_lines_end_the_search(monkeypatch):
    monkeypatch.setattr(budget, "MAX_LINES", 4)
    samples = sum(k * line(k / 10) for k in range(1, 9)) + hiss()
    with pytest.warns(RuntimeWarning) as caught:
        result = recover(samples, L, 64, noise=0.1)
    assert "limit at 4 lines" in str(caught[0].message)
    assert result.frequencies == pytest.approx([0.5, 0.6, 0.7, 0.8], abs=1e-3)


def test_spent_work_ends_the_search(monkeypatch):
    monkeypatch.setattr(budget, "MAX_WORK", 0)
    with pytest.warns(RuntimeWarning) as caught:
        recover(line(0.1) + hiss(), L, 64, noise="auto")
    assert "reached its limit" in str(caught[0].message)


def test_size_limits():
    with pytest.raises(ValueError, match="past the limit"):
        recover([1, 2], [0, MAX_LENGTH], MAX_LENGTH + 1, noise="auto")
    with pytest.raises(ValueError, match="trend terms"):
        recover(np.ones(10**5), np.arange(10**5), 10**5, noise="auto", trend=1000)


def test_a_long_record():
    indices = np.flatnonzero(np.random.default_rng(0).random(100_000) < 0.7)
    frequencies = np.linspace(0.01, 0.93, 20)
    samples = sum(line(f, indices) for f in frequencies) + hiss(len(indices), 1.0)
    result = recover(samples, indices, 100_000, noise="auto")
    assert result.status == "optimal"
    assert result.noise == pytest.approx(1, rel=0.01)
    assert (np.abs(result.frequencies - frequencies) < 4 * result.frequency_errors).all()


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("even", [False, True])
def test_products_of_atoms_agree_with_numpy(real, even):
    rng = np.random.default_rng(0)
    times = np.sort(rng.choice(700, 1100) if even else rng.uniform(0, 700, 1100))
    values = hiss(1100).real if real else hiss(1100)
    samples = Samples(times - times[0], values, Prior(), -1).weighted(rng.uniform(1, 9, (1, 1100)))
    lines = np.zeros(6, atoms.LINE)
    lines["frequency"], lines["coefficient"] = [0, 7, 210, 210.07, 349.5, -70], hiss(6, 1)
    for decay in (0, 3):
        lines["decay"] = decay
        waves = np.exp(np.outer(2j * np.pi * lines["frequency"] - decay, samples.times))
        waves = np.array([waves * samples.roots * samples.times**p for p in range(3)])
        rows = np.stack([waves[:2], 1j * waves[:2]], axis=2).reshape(24, -1)
        rows = rows.real if real else rows
        gram = (rows.conj() @ rows.T).real
        assert atoms.gram_matrix(samples, lines)[0] == pytest.approx(gram, abs=1e-9)
        total = lines["coefficient"].copy().view(float) @ rows[:12]
        signal = atoms.signal(samples, lines, lines["coefficient"][None])
        assert signal[0] == pytest.approx(total, abs=1e-10)
        sums = atoms.correlations(samples, lines, samples.target)
        assert sums[0] == pytest.approx(waves.conj() @ samples.target[0], abs=1e-10)
        if not decay:
            fast = atoms._gram_from_window(samples, lines["frequency"], slice(None))
            assert fast == pytest.approx(gram, abs=1e-7)
