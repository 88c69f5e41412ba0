"""A picture of a record and of the lines fitted to it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from priorsr import Result

from ..readers.record import Record, signal_of
from .scene import Scene, Trace, add_legend, styles
from .spectra import draw_lines, draw_residual
from .times import (
    LEGIBLE_CYCLES,
    LEGIBLE_SAMPLES,
    draw_fit,
    draw_folded,
    draw_prediction,
    draw_samples,
    label_time,
)


def draw(
    record: Record,
    result: Result,
    bands: Sequence[Sequence[float]],
    known: Sequence[float],
    title: str,
) -> Figure:
    """The picture of a result of `recover` on a record."""
    frequencies = record.frequencies(result)
    trace = Trace(record.indices * record.step, record.samples, partial(signal_of, record, result))
    scene = Scene(
        [trace],
        lambda elapsed: record.times(elapsed / record.step),
        frequencies,
        np.abs(result.coefficients),
        0.5 / record.step,
        bands,
        known,
        record.unit,
        ("time", "value"),
    )
    return draw_scene(scene, title)


def draw_scene(scene: Scene, title: str | None) -> Figure:
    """The samples with the fit, a close view where the whole is a blur, and the spectra."""
    times = np.unique(np.concatenate([trace.elapsed for trace in scene.traces]))
    real = not np.iscomplexobj(scene.traces[0].values)
    span, label = times[-1] - times[0], scene.labels[1]
    strongest = abs(scene.frequencies[scene.amplitudes.argmax()]) if len(scene.amplitudes) else 0
    strongest = strongest or np.abs(scene.candidates.frequencies[:1]).sum()
    legible = LEGIBLE_SAMPLES * span / len(times)
    window = min(legible, LEGIBLE_CYCLES / strongest if strongest else np.inf)
    windows = [(times[0], times[-1])]
    # Samples with under two to a cycle show a lone line only when folded.
    steps = np.diff(scene.traces[0].elapsed, append=times[-1])
    scarce = strongest * span > LEGIBLE_CYCLES and strongest * np.median(steps) > 0.5
    if scarce and len(scene.frequencies) == 1:
        scene = scene._replace(fundamental=strongest)
    if span > 1.5 * window and not (scarce and scene.fundamental):
        # The close view goes where the samples are densest, and among equals the earliest.
        counts = np.searchsorted(times, times + window / 2) - np.arange(len(times))
        first = times[(counts >= counts.max() - 1).argmax()]
        windows.append((first, min(first + window / 2, times[-1])))
    parts = {label: np.real} if real else {f"{label}, real": np.real, "imaginary": np.imag}
    rows = [[f"{k} {j}" for j in range(len(parts))] for k in range(len(windows))]
    spectra = [[name] * len(parts) for name in ["lines", "residual"][: 1 + bool(scene.residual)]]
    folds = [f"fold {j}" for j in range(len(parts))] if scene.fundamental else []
    mosaic = rows + [folds] * bool(folds) + spectra
    figure = Figure(figsize=(10, 2.6 * len(mosaic) + 0.4), layout="constrained")
    axes = figure.subplot_mosaic(mosaic)  # type: ignore[arg-type]
    if title:
        figure.suptitle(title, parse_math=False)
    for row, (low, high) in zip(rows, windows, strict=True):
        for name, (label, part) in zip(row, parts.items(), strict=True):
            for trace, (dots, curve) in zip(scene.traces, styles(scene), strict=True):
                shown = (low <= trace.elapsed) & (trace.elapsed <= high)
                draw_samples(
                    axes[name], scene.clock(trace.elapsed[shown]), part(trace.values[shown]), dots
                )
                draw_fit(axes[name], scene, trace, (low, high), part, curve)
            label_time(axes[name], scene, label)
        draw_prediction([axes[name] for name in row], scene, (low, high))
    for name, (label, part) in zip(folds, parts.items(), strict=False):
        draw_folded(axes[name], scene, part)
        axes[name].set_ylabel(label, parse_math=False)
    for name in rows[0] if len(windows) > 1 else []:
        axes[name].axvspan(
            *scene.clock(np.array(windows[1])), color="0.85", zorder=0, label="close view"
        )
    some = f"the first {len(scene.traces)} of {scene.series:,} series"
    heading = some if scene.series > len(scene.traces) else None
    add_legend(*(axes[row[0]] for row in rows), title=heading, columns=8 // len(parts) - 1)
    draw_lines(axes["lines"], scene)
    if scene.residual:
        draw_residual(axes["residual"], *scene.residual)
        axes["residual"].set_xlabel(axes["lines"].get_xlabel(), parse_math=False)
    return figure
