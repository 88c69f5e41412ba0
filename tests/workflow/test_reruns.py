"""Each row of the table of partial reruns in docs/workflow.md, against real runs.

The tests share one finished tree, and each leaves it finished.
"""

import csv
import os
import shutil

import pytest
from workflow.checkout import Checkout

CONFIG = {
    "run": ["mine", "other"],
    "batch_size": 3,
    "experiments": {
        "mine": {
            "n": 16,
            "s": 2,
            "m": [6, 9],
            "trials": 4,
            "prior": {"bands": [[0.9, 0.2], [0.4, 0.6]], "density": [2, 1], "known": [1]},
        },
        "other": {
            "figure": "none",
            "n": 12,
            "s": 2,
            "m": 6,
            "trials": 2,
            "prior": {"bands": [[0.1, 0.5]]},
        },
    },
}
TARGETS = ("mine", "other")
PLOT = {"figures/mine.png"}


def aggregate(name):
    return {f"results/aggregate/{name}.h5", *(f"figures/data/{name}{k}.csv" for k in ("", "_k"))}


def batch(name, file, stages=("generate", "solve", "localize")):
    return {
        f"results/{stage}/{name}/{'' if stage == 'generate' else 'exchange/'}{file}.h5"
        for stage in stages
    }


def batches(tree, name, stages=("generate", "solve", "localize")):
    """The files of these stages that the config asks for now."""
    entry = tree.config["experiments"][name]
    sizes = entry["s"] if isinstance(entry["s"], list) else [entry["s"]]
    spans = [f"{i}-{min(i + 3, entry['trials']) - 1}" for i in range(0, entry["trials"], 3)]
    files = [f"n{entry['n']}-s{s}_{span}" for s in sizes for span in spans]
    return set().union(*(batch(name, file, stages) for file in files))


def onwards(tree, *stages):
    return PLOT.union(*(batches(tree, name, stages) | aggregate(name) for name in TARGETS))


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("reruns"), CONFIG)
    assert checkout.remade(*TARGETS) == onwards(checkout, "generate", "solve", "localize")
    return checkout


def test_an_experiment_added_by_config_alone_gets_its_figure_and_table(tree):
    with (tree.path / "figures/data/mine.csv").open() as table:
        rows = [(row["m"], row["method"], row["known"]) for row in csv.DictReader(table)]
    methods = [("standard", "0"), ("weighted", "0"), ("weighted", "1")]
    assert rows[:6] == [(m, *method) for m in ("6", "9") for method in methods]
    assert (tree.path / "figures/mine.pdf").read_bytes().startswith(b"%PDF")


def test_no_change_a_comment_and_touched_sources_rerun_nothing(tree):
    tree.append("config/config.yaml")
    for folder in ("src", "workflow"):
        for file in (tree.path / folder).rglob("*.*"):
            # Numba would compile a touched kernel again, which only costs the next test time.
            if not {"_kernels", "__pycache__"} & set(file.parts):
                os.utime(file)
    os.utime(tree.path / "Snakefile")
    assert tree.remade(*TARGETS) == set()


def test_code_that_exchange_solves_never_run_reruns_nothing(tree):
    package = tree.path / "src/priorsr"
    unused = ["_cli.py", "_sdp.py", "_refine*", "_real.py", "certificate.py"]
    for pattern in (*unused, "_noise/*.py", "_records/*.py"):
        files = [file for file in package.glob(pattern) if file.is_file()]
        for file in files or (package / pattern.rstrip("*")).glob("*.py"):
            tree.append(file)
    assert tree.planned(*TARGETS) == set()


def test_plot_code_and_style_rerun_plot(tree):
    code = tree.path / "src/priorsr_paper/plots/curves.py"
    original, picture = code.read_bytes(), (tree.path / "figures/mine.png").read_bytes()
    tree.append(code)
    assert tree.planned(*TARGETS) == PLOT
    code.write_bytes(original)
    tree.append("src/priorsr_paper/plots/canvas.mplstyle", "font.size: 10\n")
    assert tree.remade(*TARGETS) == PLOT
    assert (tree.path / "figures/mine.png").read_bytes() != picture


def test_thresholds_rerun_aggregate_and_plot(tree):
    before = tree.tables()
    tree.config["success"] = {"frequency": "1e-30", "coefficient": "1e-30"}
    assert tree.remade(*TARGETS) == onwards(tree)
    assert tree.tables() != before


def test_localization_code_reruns_localize_onwards(tree):
    tree.append("src/priorsr/localization.py")
    assert tree.remade(*TARGETS) == onwards(tree, "localize")


def test_solver_code_and_tolerance_rerun_solve_onwards(tree):
    expected = onwards(tree, "solve", "localize")
    assert tree.planned(*TARGETS, "--config", "tolerance=1e-7") == expected
    source = tree.path / "src/priorsr/_recover.py"
    written = source.stat().st_mtime_ns
    tree.append(source)
    os.utime(source, ns=(written, written))  # As when an older copy of a file is put back.
    assert tree.remade(*TARGETS) == expected


def test_a_deleted_file_is_remade_with_its_dependants_when_asked_for(tree):
    (solved,) = batch("other", "n12-s2_0-1", ["solve"])
    (tree.path / solved).unlink()
    assert tree.planned(*TARGETS) == set()
    expected = batch("other", "n12-s2_0-1", ["solve", "localize"]) | aggregate("other")
    assert tree.remade(solved, *TARGETS) == expected


def test_one_prior_reruns_that_experiment(tree):
    tree.config["experiments"]["other"]["prior"] = {"bands": [[0.1, 0.6]]}
    assert tree.remade(*TARGETS) == batches(tree, "other") | aggregate("other")


def test_more_trials_rerun_the_unfinished_batch_and_the_new_ones(tree):
    tree.config["experiments"]["mine"]["trials"] = 7
    new = batch("mine", "n16-s2_3-5") | batch("mine", "n16-s2_6-6")
    assert tree.remade(*TARGETS) == new | aggregate("mine") | PLOT


def test_one_more_sweep_point_reruns_at_most_its_row(tree):
    other = tree.config["experiments"]["other"]
    other["s"] = [2, 3]
    assert tree.remade(*TARGETS) == batch("other", "n12-s3_0-1") | aggregate("other")
    other["m"] = "s+4..6"  # Leaves s = 2 as it was, and s = 3 with no m at all.
    assert "empty range" in tree.run(*TARGETS, succeeds=False)
    other["m"] = "6..s+4"  # One more point for s = 3 alone.
    assert tree.remade(*TARGETS) == batch("other", "n12-s3_0-1") | aggregate("other")


def test_a_fresh_clone_recomputes_everything_although_it_has_the_figures(tree, tmp_path):
    clone = Checkout(tmp_path, tree.config)
    shutil.copytree(tree.path / "figures", clone.path / "figures")
    assert clone.planned() >= onwards(tree, "generate", "solve", "localize")
