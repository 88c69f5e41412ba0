"""Complex lines on a grid: the share of right answers, the error, and the time beside ESPRIT's.

python benchmarks/peers.py [--draws 200] [--seed 0] [--only accuracy speed]
"""

import time

import numpy as np
import scipy.linalg
import scipy.optimize
from reports import run_reports

import priorsr

# n, m, s, and the signal's power over the noise's in dB. With s = 2, the lines are a close pair.
ROWS = [
    (64, 64, 5, 10),
    (256, 256, 40, 20),
    (128, 30, 8, 20),
    (128, 40, 10, 10),
    (128, 30, 8, 10),
    (64, 64, 2, 20),
]
TIMED = [(64, 5, 10), (128, 10, 20), (256, 10, 20), (256, 40, 20), (1024, 20, 20), (2048, 20, 20)]
LOOSE = 0.3


def atoms(indices, frequencies):
    return np.exp(2j * np.pi * np.outer(indices, frequencies))


def amplitudes(rng, s):
    return 0.2 + 0.8 * np.abs(rng.normal(size=2 * s).view(complex)) / np.sqrt(2)


def draw(rng, n, m, s, snr):
    """Lines at least 2/n apart, or a pair 0.1/n apart; the whole signal; and noisy samples."""
    if s == 2:
        return observed(rng, rng.random() + np.array([0, 0.1 / n]), np.ones(2), n, m, snr)
    spare = np.sort(rng.uniform(0, 1 - 2 * s / n, s))
    frequencies = rng.random() + spare + 2 * np.arange(s) / n
    return observed(rng, frequencies, amplitudes(rng, s), n, m, snr)


def observed(rng, frequencies, sizes, n, m, snr):
    phases = np.exp(2j * np.pi * rng.random(len(sizes)))
    signal = atoms(np.arange(n), frequencies) @ (sizes * phases)
    indices = np.sort(rng.choice(n, m, replace=False))
    deviation = np.sqrt(np.mean(np.abs(signal) ** 2) / 10 ** (snr / 10) / 2)
    samples = signal[indices] + deviation * rng.normal(size=2 * m).view(complex)
    return frequencies, signal, indices, samples


def by_recover(indices, samples, n):
    result = priorsr.recover(samples, indices, n, noise="auto")
    return result.frequencies, result.signal()


def by_estimate(indices, samples, n, false_alarm=LOOSE):
    fit = priorsr.estimate(indices, samples, false_alarm=false_alarm)
    return fit.frequencies, fit.model(np.arange(n))


def score(rng, method, row, draws):
    """The share with the right count and every line within 0.5/n, and the mean error in dB."""
    n, right, errors = row[0], 0, []
    for _ in range(draws):
        frequencies, signal, indices, samples = draw(rng, *row)
        found, completed = method(indices, samples, n)
        if len(found) == len(frequencies):
            distances = np.abs((found[:, None] - frequencies + 0.5) % 1 - 0.5)
            right += distances[scipy.optimize.linear_sum_assignment(distances)].max() <= 0.5 / n
        errors.append(np.sum(np.abs(completed - signal) ** 2) / np.sum(np.abs(signal) ** 2))
    return right / draws, 10 * np.log10(np.mean(errors))


def esprit(samples, s):
    """Told the count of lines, and polished by Levenberg-Marquardt with an exact Jacobian."""
    n, indices = len(samples), np.arange(len(samples))
    hankel = scipy.linalg.hankel(samples[: n // 2], samples[n // 2 - 1 :])
    space = np.linalg.svd(hankel, full_matrices=False)[0][:, :s]
    start = np.angle(np.linalg.eigvals(np.linalg.lstsq(space[:-1], space[1:])[0])) / (2 * np.pi)
    coefficients = np.linalg.lstsq(atoms(indices, start), samples)[0]

    def residual(x):
        return (atoms(indices, x[:s]) @ (x[s : 2 * s] + 1j * x[2 * s :]) - samples).view(float)

    def jacobian(x):
        waves = atoms(indices, x[:s])
        slopes = 2j * np.pi * indices[:, None] * waves * (x[s : 2 * s] + 1j * x[2 * s :])
        return np.ascontiguousarray(np.hstack([slopes, waves, 1j * waves]).T).view(float).T

    start = np.r_[start, coefficients.real, coefficients.imag]
    return scipy.optimize.least_squares(residual, start, jacobian, method="lm").x[:s]


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def report_accuracy(seed, draws):
    methods = [by_recover, by_estimate]
    print(f"| n, m, s, dB | default | false_alarm={LOOSE} |\n|---|---|---|")
    for k, row in enumerate(ROWS):
        cells = [
            "{:.2f}, {:.1f}".format(*score(np.random.default_rng([seed, k]), method, row, draws))
            for method in methods[: 1 + (row[1] < row[0] and row[3] == 10)]
        ]
        print(f"| {', '.join(map(str, row))} | {' | '.join(cells)} |", flush=True)


def report_speed(seed, draws):
    rng = np.random.default_rng(seed)
    print("| n, s, dB | `estimate`, ms | ESPRIT, ms | ratio |\n|---|---|---|---|")
    for n, s, snr in TIMED:
        records = [draw(rng, n, n, s, snr)[2:] for _ in range(max(3, draws * 32 // n))]
        priorsr.estimate(*records[0])  # Loads the compiled code.
        times = [(seconds(priorsr.estimate, t, y), seconds(esprit, y, s)) for t, y in records]
        ours, theirs = 1e3 * np.median(times, axis=0)
        print(f"| {n}, {s}, {snr} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |", flush=True)


def main():
    parts = {"accuracy": report_accuracy, "speed": report_speed}
    run_reports(__doc__, parts, 200, RuntimeWarning)


if __name__ == "__main__":
    main()
