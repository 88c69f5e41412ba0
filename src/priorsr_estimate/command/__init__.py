"""The ``priorsr`` command. Standard output holds the table of lines and nothing else."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from priorsr import recover

from .. import FitWarning, estimate
from ..readers import Record
from ..readers.record import clock_of
from . import report
from .options import check, parse
from .report import say
from .request import estimate_keywords, is_on_grid, on_fine_grid, prior_keywords, record_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[[], "Figure"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    options = parse(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        # These are reported after the fit, and an infeasible one as an error.
        warnings.simplefilter("ignore", FitWarning)
        warnings.filterwarnings("ignore", "no lines in the bands")
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            return _run(options)
        except BrokenPipeError:
            # The reader left early, as `head` does. Keep Python from flushing to it again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            say(f"error: {error.filename or 'output'}: {error.strerror or error}")
        except (ValueError, MemoryError) as error:
            say(f"error: {str(error) or 'out of memory'}")
        except KeyboardInterrupt:
            return 130
    return 1


def _run(options: argparse.Namespace) -> int:
    check(options)
    record = record_of(options)
    drawing = (_recover if options.noise == 0 else _estimate)(record, options)
    return _save(drawing, options.plot) if options.plot else 0


def _estimate(record: Record, options: argparse.Namespace) -> Drawing:
    report.samples(record, is_on_grid(record, options))
    keywords = estimate_keywords(record, options)
    fit = estimate(record.elapsed, record.samples, record.errors, **keywords)
    report.estimated(record, fit, options)
    clock, channels = partial(clock_of, record), record.channels or None
    return partial(
        fit.plot, *record.labels, options.file.name, record.unit, clock, channels=channels
    )


def _recover(record: Record, options: argparse.Namespace) -> Drawing:
    if record.channels:
        raise ValueError("several values are for noisy data: give one `value`, or omit --noise 0")
    given, record = record, on_fine_grid(record, options)
    prior = record.prior(**prior_keywords(options))
    report.samples(given, on_grid=True)
    if record._uneven is not None:
        say("warning: --noise 0 needs a grid, so the times were moved onto it")
    result = recover(
        record.samples,
        record.indices,
        record.n,
        prior,
        refine=options.refine,
        real=record.real,
        trend=options.trend,
    )
    if result.status == "infeasible":
        raise ValueError("no lines in these bands fit the samples: widen them, or give --noise")
    report.recovered(record, result, options.periods)

    def drawing() -> "Figure":
        from ..plot import draw

        return draw(record, result, options.band, options.known, options.file.name)

    return drawing


def _save(drawing: Drawing, path: Path) -> int:
    try:
        # Drawn in memory first, so that a failure leaves an earlier picture whole.
        picture = io.BytesIO()
        drawing().savefig(picture, format=path.suffix[1:].lower() or "png", dpi=130)
        path.write_bytes(picture.getvalue())
    except (ImportError, OSError, OverflowError, RuntimeError, ValueError) as error:
        say(f"error: the table is complete, but --plot {path} failed: {error}")
        return 1
    return 0
