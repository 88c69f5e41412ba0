"""priorsr against CVXPY + SCS and CVXPY + SDPA, on the same seeded draws, on one thread.

    python benchmarks/speed.py [--plot docs/images/speed.png] [--only TEXT]

Prints the tables of docs/performance.md. It takes about 40 minutes, nearly all in the peers.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from contenders import CAP, CLASSES

OUR_DRAWS = 500
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def run(*arguments: object, **environment: str) -> list[dict]:
    command = [sys.executable, Path(__file__).with_name("contenders.py"), *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | ONE_THREAD | environment
    )
    lines = [json.loads(line[5:]) for line in done.stdout.splitlines() if line.startswith("JSON ")]
    if not lines:
        raise SystemExit(f"{arguments} did not start:\n{done.stderr}")
    return lines


def measure(name: str) -> pd.DataFrame:
    setting, shared, _ = CLASSES[name]
    ours = run(name, OUR_DRAWS, "priorsr")
    rows = [row | {"contender": "priorsr", "draw": draw} for draw, row in enumerate(ours)]
    # The Toeplitz primal cannot express bands.
    peers = (
        ["SCS Gram", "SCS Toeplitz", "SDPA Toeplitz"]
        if setting[3] == "none"
        else ["SCS Gram", "SDPA Gram"]
    )
    for draw in range(shared):
        # Timed again just before the peers, as a machine's speed drifts over minutes.
        rows[draw] |= run(name, draw + 1, "priorsr")[-1]
        for peer in peers:
            row = run(name, draw, peer, ours[draw]["objective"])[-1]
            rows.append(row | {"contender": peer, "draw": draw})
    return pd.DataFrame(rows).assign(problem=name)


def ratios(runs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name, group in runs.groupby("problem", sort=False):
        ours, peers = group[group.contender == "priorsr"], group[group.contender != "priorsr"]
        means = peers.groupby("contender").seconds.mean()
        mark = "" if peers[peers.contender == means.idxmin()].solved.all() else "≥ "
        shared = ours[ours.draw.isin(peers.draw)]
        rows.append(
            {
                "(n, m, s), prior": name,
                "fastest peer": means.idxmin() if means.min() < CAP else "none finished",
                "shared draws (recovered)": f"{len(shared)} ({int(shared.recovered.sum())})",
                "ratio on them": f"{mark}{means.min() / shared.seconds.mean():,.0f}",
                f"ratio to our {OUR_DRAWS}": f"{mark}{means.min() / ours.seconds.mean():,.0f}",
                "aim": f"{CLASSES[name][2]:,}",
            }
        )
    return pd.DataFrame(rows)


def details(runs: pd.DataFrame) -> pd.DataFrame:
    return (
        runs.groupby(["problem", "contender"], sort=False)
        .agg(
            **{
                "solved": ("solved", lambda solved: f"{solved.sum()}/{len(solved)}"),
                "mean ms": ("seconds", lambda times: f"{1e3 * times.mean():,.1f}"),
                "99th percentile": ("seconds", lambda times: f"{1e3 * times.quantile(0.99):,.1f}"),
                "median gap": ("gap", lambda gaps: f"{gaps.quantile(0.5, 'lower'):.0e}"),
                "worst gap": ("gap", lambda gaps: f"{gaps.max():.0e}"),
                "peak MB": ("megabytes", lambda sizes: f"{sizes.max():.0f}"),
            }
        )
        .reset_index()
    )


def plot(runs: pd.DataFrame, path: Path) -> None:
    means = runs.groupby(["contender", "problem"], sort=False).seconds.mean()
    names = list(runs.problem.unique())
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    styles = zip("os^Dv", ["#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7"], strict=True)
    for shift, (contender, (marker, colour)) in enumerate(
        zip(runs.contender.unique(), styles, strict=False)
    ):
        rows = [
            names.index(name) + 0.1 * (shift and shift - 2.5) for name in means[contender].index
        ]
        axes.plot(means[contender], rows, marker, color=colour, label=contender, markersize=5)
    axes.axvline(CAP, color="0.5", linestyle=":", label=f"{CAP:.0f} s: failed or capped", zorder=0)
    axes.set(xscale="log", xlabel="mean time of a solve (s)")
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    axes.grid(alpha=0.25)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plot", type=Path, help="where to save the plot")
    parser.add_argument("--only", default="", help="run the classes whose name holds this text")
    options = parser.parse_args()
    names = [name for name in CLASSES if options.only in name]
    if not names:
        parser.error(f"no class has {options.only!r} in its name: {'; '.join(CLASSES)}")
    with tempfile.TemporaryDirectory() as empty:
        cold = run(names[0], 1, "priorsr", NUMBA_CACHE_DIR=empty)[0]["startup"]
    run(names[0], 1, "priorsr")  # Fills the usual cache.
    measured = []
    for name in names:
        print(f"measuring {name}", file=sys.stderr)
        measured.append(measure(name))
    runs = pd.concat(measured)
    for table in (ratios(runs), details(runs)):
        print(table.to_markdown(index=False, disable_numparse=True), end="\n\n")
    ours, peers = runs[runs.contender == "priorsr"], runs[runs.contender != "priorsr"]
    print(f"priorsr starts in {ours.startup.median():.1f} s, or {cold:.0f} s when it must compile.")
    print(
        f"The peers start in {peers.startup.median():.1f} s, and CVXPY compiles each problem in "
        f"{peers['compile'].min():.2f} to {peers['compile'].max():.2f} s."
    )
    if options.plot:
        plot(runs, options.plot)


if __name__ == "__main__":
    main()
