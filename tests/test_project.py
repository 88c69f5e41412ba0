"""The lists of dependencies agree, and the borders between the packages are guarded."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def declared(*extras):
    lists = [PROJECT["dependencies"], *(PROJECT["optional-dependencies"][key] for key in extras)]
    return {Requirement(line) for lines in lists for line in lines}


def test_the_conda_environment_has_what_the_workflow_extra_has():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{PROJECT['requires-python']}"
    assert python in packages
    # Requirement refuses a path, which would not resolve from Snakemake's copy of the file.
    lines = [line.replace("-base>", ">") for line in packages + pip["pip"]]
    listed = {Requirement(line) for line in lines if line not in (python, "pip")}
    assert listed == declared("workflow")


def test_the_pins_satisfy_every_requirement():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pairs = [line.split("==") for line in lines if not line.startswith("#")]
    pins = {canonicalize_name(name): version for name, version in pairs}
    for requirement in declared("workflow", "examples", "docs", "dev", "fits", "sigmf"):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize(
    ("file", "line", "fault"),
    [
        ("priorsr_paper/job.py", "from priorsr._types import Reals", "imports priorsr._types"),
        ("priorsr_paper/job.py", "from priorsr.localization import _from_atoms", "_from_atoms"),
        ("priorsr/_types.py", "from . import _prior", "priorsr._types <-"),
        ("priorsr/_types.py", "import priorsr_paper", "priorsr is not allowed to import"),
    ],
)
def test_a_bad_import_fails_the_linter(tmp_path, file, line, fault):
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "tests").mkdir()
    for name in ("pyproject.toml", "tests/contracts.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    with (tmp_path / "src" / file).open("a") as source:
        print(line, file=source)
    done = subprocess.run(
        [Path(sys.executable).with_name("lint-imports"), "--no-cache"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "src")},
        capture_output=True,
        text=True,
    )
    assert ", 1 broken" in done.stdout
    assert fault in " ".join(done.stdout.split())
