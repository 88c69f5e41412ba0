"""The code behind each job, so that an edit reruns the jobs that it reaches and no other.

A finished job writes down the modules that it loaded, as a compiler does for make. Its rule
carries a version of that code as a parameter, which changes when one of those modules does.
Comments, docstrings, layout, time stamps and the place of the checkout do not count.
"""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from .storage.files import write_text

ROOT = Path(__file__).parents[1]
# Beside Snakemake's own record of each job's parameters.
STATE = Path(".snakemake/priorsr")

# The files that this job's other processes have loaded.
loaded_elsewhere: set[str] = set()


def version(job: str) -> str:
    """For the rule's parameter: `job`'s key, and the version of the code behind it.

    The version stays what it was at the job's last run until one of its modules changes.
    """
    key, previous = digest(job), ""
    with suppress(OSError, ValueError):
        previous, modules = json.loads((STATE / "jobs" / key).read_bytes())
        if all(project().get(name) == found for name, found in modules.items()):
            return f"{key}-{previous}"
    return f"{key}-{digest(previous + _project_digest())}"


def record(key: str, code: str) -> None:
    """Write down what this job has loaded, as it was when `project` was first called."""
    modules = {name: project().get(name) for name in sorted(loaded() | loaded_elsewhere)}
    write_text(STATE / "jobs" / key, json.dumps([code, modules]))


def depend_on(path: Path) -> None:
    """Count a file among this job's code, whether or not it exists."""
    loaded_elsewhere.add(path.relative_to(ROOT).as_posix())


def loaded() -> set[str]:
    """The project's files that this process has imported."""
    names = [name for name in sys.modules if name.startswith(("priorsr", "__main__"))]
    paths = (Path(getattr(sys.modules[name], "__file__", None) or "") for name in names)
    return {path.relative_to(ROOT).as_posix() for path in paths if path.is_relative_to(ROOT)}


@cache
def project() -> dict[str, str]:
    """The fingerprint of each of the project's files."""
    paths = sorted(ROOT.glob("priorsr*/**/*.py"))
    return {path.relative_to(ROOT).as_posix(): fingerprint(path) for path in paths}


def fingerprint(path: Path) -> str:
    """A digest of what a Python file does. It is kept on disk, as parsing would slow every job."""
    text = path.read_bytes()
    kept = STATE / "fingerprints" / hashlib.sha256(text).hexdigest()
    with suppress(OSError):
        return kept.read_text(encoding="utf-8")
    try:
        found = digest(ast.dump(_WithoutDocstrings().visit(ast.parse(text))))
    except (SyntaxError, ValueError):  # The job that runs a broken file reports it better.
        return kept.name
    with suppress(OSError):
        write_text(kept, found)
    return found


def digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]


@cache
def _project_digest() -> str:
    return digest(map(repr, project().items()))


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        is_text = isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)
        return None if is_text else node
