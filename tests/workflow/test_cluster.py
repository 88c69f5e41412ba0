"""The same tables through a scheduler. The real Slurm is opt-in: see docs/cluster.md."""

import os
import shutil
import subprocess

import pytest
import yaml
from workflow.checkout import METHOD, ROOT, SMALL, Checkout

on_slurm = pytest.mark.skipif(
    os.environ.get("PRIORSR_TEST_SLURM") != "1",
    reason="needs the Slurm of `.ci/slurm start`; set PRIORSR_TEST_SLURM=1",
)

# The test's Slurm has no accounting daemon, and nobody else to spare from frequent questions.
SLURM = [
    *("--profile", "workflow/profiles/slurm", "--slurm-no-account"),
    *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"),
    *("--seconds-between-status-checks", "1"),
]

# Added to the copy's solver: Slurm's first attempt at a solve dies as if out of memory.
DIES_ONCE = """
import os as _os, sys as _sys
_solves = "priorsr_paper.stages.solve" in _sys.orig_argv and "/exchange/" in str(_sys.orig_argv)
if "SLURM_JOB_ID" in _os.environ and _solves and not _os.path.exists("died"):
    open("died", "w").close()
    _os.kill(_os.getpid(), 9)
"""


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("cluster"), SMALL | {"batch_size": 6})
    checkout.append("src/priorsr/__init__.py", DIES_ONCE)
    (checkout.path / "helper.py").write_text("SHIFT = 0.0\n")
    (checkout.path / "own.py").write_text(METHOD)
    checkout.config["methods"] = {"own": {"call": "own.py:solve"}}
    checkout.config["experiments"]["small"]["compare"] = ["own"]
    checkout.run("small")
    checkout.reference = untimed(checkout)
    return checkout


def untimed(tree):
    """The tables without their last column of times."""
    tables = tree.tables()
    return tables | {
        "small.csv": [line.rpartition(b",")[0] for line in tables["small.csv"].split()]
    }


def run_afresh(tree, *options):
    for folder in ("results", "figures"):
        shutil.rmtree(tree.path / folder, ignore_errors=True)
    return tree.run("small", *options)


@on_slurm
def test_slurm_gives_the_same_tables_and_retries_with_more(tree):
    run_afresh(tree, *SLURM)
    assert untimed(tree) == tree.reference
    queue = ["squeue", "--noheader", "--states=all", "--sort=i", "--format=%Z|%k|%T|%m|%l"]
    jobs = [line.split("|") for line in subprocess.check_output(queue, text=True).splitlines()]
    ours = [(job[1].split("_")[1], *job[2:]) for job in jobs if job[0] == str(tree.path)]
    assert sorted(ours) == [
        ("localize", "COMPLETED", "1000M", "5:00"),
        ("solve", "COMPLETED", "1000M", "15:00"),
        ("solve", "COMPLETED", "2000M", "30:00"),
        ("solve", "FAILED", "1000M", "15:00"),
    ]


@on_slurm
def test_cluster_generic_gives_the_same_tables(tree):
    (tree.path / "died").touch()
    submit = "sbatch --parsable --mem={resources.mem_mb} --time={resources.runtime}"
    run_afresh(
        tree,
        *("--profile", "workflow/profiles/slurm", "--seconds-between-status-checks", "1"),
        *("--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit),
        *("--cluster-generic-cancel-cmd", "scancel"),
    )
    assert len(list(tree.path.glob("slurm-*.out"))) == 3
    assert untimed(tree) == tree.reference


def test_the_sdp_profile_differs_only_in_the_time_of_a_solve():
    plain, sdp = (
        yaml.safe_load((ROOT / f"workflow/profiles/{name}/config.yaml").read_text())
        for name in ("slurm", "slurm-sdp")
    )
    plain["set-resources"]["solve"]["runtime"] = "120 * 2 ** (attempt - 1)"
    assert sdp == plain


@pytest.mark.parametrize("action", ["start", "stop"])
def test_the_script_leaves_another_slurm_alone(tmp_path, action):
    theirs = tmp_path / "slurm.conf"
    theirs.write_text("ClusterName=theirs\n")
    environment = os.environ | {"SLURM_TEST_CONF": str(theirs)}
    script = ["bash", ROOT / ".ci/slurm", action]
    done = subprocess.run(script, env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert "belongs to another Slurm" in done.stderr
    assert theirs.read_text() == "ClusterName=theirs\n"
