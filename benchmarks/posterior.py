"""The posterior: its prediction, its calibration, measured records, arrays and aliases.

    python benchmarks/posterior.py [--draws 200] [--seed 0] [--only completion records hard]

`records` needs HNL2010.asc in the folder PRIORSR_DATA. For the time, see one_series.py.
"""

import os
from functools import partial
from pathlib import Path

import noise
import numpy as np
import peers
from reports import run_reports

from priorsr import Prior, estimate, recover

# n, m, s, the signal's power over the noise's in dB, and whether the lines are in the blocks.
ROWS = [
    (128, 30, 8, 10, False),
    (128, 40, 10, 10, False),
    (128, 30, 8, 20, False),
    (64, 12, 5, 20, True),
    (64, 16, 5, 10, True),
    (64, 64, 5, 10, False),
]
BLOCKS = np.array([(0.35, 0.48), (0.6, 0.8), (0.85, 0.9)])
# The half width of the 90% band, in standard deviations: an interval, or a disc if complex.
REAL_BAND, COMPLEX_BAND = 1.645, np.sqrt(np.log(10))
# Sensors, sources, snapshots, and each source's power over the noise's in dB.
ARRAYS = {
    "nested": ([0, 1, 2, 3, 7, 11, 15], 8, 200, 6),
    "coprime": ([0, 3, 5, 6, 9, 10, 12, 15, 20], 10, 100, 0),
}
PROBED = np.array([73.4, 271.3, 271.68, 438.9])


def draw(rng, n, m, s, snr, blocks):
    """As `peers.draw`, with the bands. In the blocks, lines may lie at any distance."""
    if not blocks:
        return *peers.draw(rng, n, m, s, snr), np.array([(-0.5, 0.5)])
    widths = np.ptp(BLOCKS, axis=1)
    block = rng.choice(len(BLOCKS), s, p=widths / widths.sum())
    frequencies = BLOCKS[block, 0] + widths[block] * rng.random(s)
    return *peers.observed(rng, frequencies, peers.amplitudes(rng, s), n, m, snr), BLOCKS - (
        BLOCKS > 0.5
    )


def covered(fit, mean, sd, truth):
    return np.mean(np.abs(mean - truth) <= (REAL_BAND if fit.real else COMPLEX_BAND) * sd)


def judged(fit, frequencies):
    """The stated chance of each row and candidate, and whether a true line is there."""
    named = np.append(fit.frequencies, fit.candidates.frequencies)
    distances = np.abs((named[:, None] - frequencies + 0.5) % 1 - 0.5).min(axis=1)
    chances = np.append(fit.probabilities, fit.candidates.probabilities)
    return np.column_stack([chances, distances <= 0.5 / np.ptp(fit.times)])


def report_completion(seed, draws):
    print("| n, m, s, dB | predict | recover | estimate, loose | coverage | no probabilities |")
    print("|---" * 6 + "|")
    lines = []
    for place, row in enumerate(ROWS):
        rng, everywhere, results = np.random.default_rng([seed, place]), np.arange(row[0]), []
        for _ in range(draws):
            frequencies, signal, indices, samples, bands = draw(rng, *row)
            fit = estimate(indices, samples, bands=bands)
            mean, sd = fit.predict(everywhere)
            prior = Prior(BLOCKS) if row[4] else None
            signals = [
                mean,
                recover(samples, indices, row[0], prior, noise="auto").signal(),
                estimate(indices, samples, bands=bands, false_alarm=peers.LOOSE).model(everywhere),
            ]
            errors = np.sum(np.abs(signals - signal) ** 2, axis=1) / np.sum(np.abs(signal) ** 2)
            results.append([*errors, covered(fit, mean, sd, signal), fit._chances is None])
            lines.append(judged(fit, frequencies))
        *errors, coverage, silent = np.mean(results, axis=0)
        name = ", ".join(map(str, row[:4])) + ", blocks" * row[4]
        cells = " | ".join(f"{10 * np.log10(error):.1f}" for error in errors)
        print(f"| {name} | {cells} | {coverage:.2f} | {silent:.3f} |", flush=True)
    chances, real = np.vstack(lines).T
    print("\n| stated chance | lines | their mean | share real |\n|---|---|---|---|")
    for low, high in [*((k / 5, (k + 1) / 5) for k in range(5)), (0.95, 1)]:
        within = (chances >= low) & ((chances < high) | (high == 1))
        shares = f"{chances[within].mean():.3f} | {real[within].mean():.3f}"
        print(f"| {low:g} to {high:g} | {within.sum()} | {shares} |")


def report_records(seed, draws):
    """Medians of the held-out error over a fifth as many windows, and the coverage of the samples.

    A held-out sample has noise, so the band here also takes in the noise that the fit shows.
    """
    from priorsr_paper.kinds.records.polar_motion import record
    from priorsr_paper.rivals.gaussian_process import predict
    from priorsr_paper.rivals.series import Series

    pole, tides = record(), noise.honolulu(Path(os.environ["PRIORSR_DATA"]))
    wobbles = np.array([(0.8, 0.88), (0.96, 1.04)]) * pole.step
    records = {
        "polar motion": (pole.samples, 418, wobbles, (4, 6, 8, 10, 14, 20, 30)),
        "Honolulu": (tides, 720, np.array(noise.TIDAL_BANDS.bands), (10, 20, 30, 60)),
    }
    print("| record | m | predict | model | Gaussian process | coverage | with the noise |")
    print("|---" * 7 + "|")
    for place, (name, (values, n, bands, counts)) in enumerate(records.items()):
        for m in counts:
            rng, results = np.random.default_rng([seed, place, m]), []
            for _ in range(draws // 5):
                window, order = values[rng.integers(len(values) - n) :][:n], rng.permutation(n)
                kept, wanted = np.sort(order[:m]), order[m:]
                fit = estimate(kept, window[kept], bands=bands, trend=0)
                mean, sd = fit.predict(wanted)
                series = Series(
                    kept, window[kept], np.ones(m), np.c_[bands, [1, 1]], np.empty(0), 0
                )
                signals, truth = [mean, fit.model(wanted), predict(series, wanted)], window[wanted]
                errors = np.sqrt(np.mean(np.abs(signals - truth) ** 2, axis=1)) / truth.std()
                widths = sd, np.hypot(sd, fit.noise)
                results.append([*errors, *(covered(fit, mean, width, truth) for width in widths)])
            cells = [*np.median(results, axis=0)[:3], *np.mean(results, axis=0)[3:]]
            print(f"| {name} | {m} | {' | '.join(f'{cell:.3f}' for cell in cells)} |", flush=True)


def sparse_array(sensors, s, snapshots, snr, rng):
    """Uncorrelated sources, about evenly spread."""
    frequencies = (np.arange(s) + 0.5 + rng.uniform(-0.15, 0.15, s)) / s - 0.5
    sources, hiss = (rng.normal(size=(k, 2 * snapshots)).view(complex) for k in (s, len(sensors)))
    return (
        sensors,
        10 ** (snr / 20) * peers.atoms(sensors, frequencies) @ sources + hiss,
        frequencies,
    )


def probes(rng):
    """Four uneven probes on each turn of a shaft, and two lines 0.6 cells apart."""
    times = (20 * np.arange(80)[:, None] + [0, 1, 4, 11]).ravel() / 1000
    waves = np.cos(2 * np.pi * (np.outer(times, PROBED) + rng.random(4)))
    return times, waves @ [0.4, 1, 1.1, 0.5] + rng.normal(0, 0.1, len(times)), PROBED


def is_right(fit, frequencies):
    """The right count of lines, each within half a cell."""
    found = np.sort(fit.frequencies)
    same = len(found) == len(frequencies)
    return same and np.abs(found - frequencies).max() <= 0.5 / np.ptp(fit.times)


def report_hard(seed, draws):
    cases = {name: (partial(sparse_array, *row), draws // 10) for name, row in ARRAYS.items()}
    print("| case | right | wrong in silence | draws |\n|---|---|---|---|")
    for place, (name, (drawn, count)) in enumerate(
        (cases | {"probes": (probes, draws // 5)}).items()
    ):
        rng, right, silent = np.random.default_rng([seed, place]), 0, 0
        for _ in range(count):
            times, values, frequencies = drawn(rng)
            fit = estimate(times, values)
            right += (good := is_right(fit, frequencies))
            silent += not (good or any(note.doubt for note in fit.warnings))
        print(f"| {name} | {right} | {silent} | {count} |", flush=True)


if __name__ == "__main__":
    parts = {"completion": report_completion, "records": report_records, "hard": report_hard}
    run_reports(__doc__, parts, 200, RuntimeWarning)
