"""The code behind each job, so that an edit reruns the jobs that it reaches and no other.

A finished job writes down the modules that it loaded, as a compiler does for make. Comments,
docstrings, layout, time stamps, Python's version and the place of the checkout do not count.
"""

import ast
import hashlib
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from .storage.files import write_text

ROOT = Path(__file__).parents[1]
STATE = Path(".snakemake/priorsr")

# The files that count besides this process's imports, such as those of the job's other processes.
loaded_elsewhere: set[str] = set()


def used() -> dict[str, str | None]:
    """The fingerprints of this job's files, as they were when `project` was first called."""
    return {name: project().get(name) for name in sorted(loaded() | loaded_elsewhere)}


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
    kept = STATE / "outlines" / hashlib.sha256(text).hexdigest()
    with suppress(OSError):
        return kept.read_text(encoding="utf-8")
    try:
        found = digest(_outline(ast.parse(text)))
    except (SyntaxError, ValueError):  # The job that runs a broken file reports it better.
        return kept.name
    with suppress(OSError):
        write_text(kept, found)
    return found


def digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]


def _outline(node: object) -> str:
    """A syntax tree without docstrings and empty fields, which differ between Pythons."""
    if isinstance(node, list):
        return "".join("None," if item is None else _outline(item) for item in node)
    if isinstance(node, ast.Constant):
        return f"{node.value!a},"
    if not isinstance(node, ast.AST):
        return "" if node is None else f"{node},"
    if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
        return ""
    fields = ((name, _outline(value)) for name, value in ast.iter_fields(node))
    return f"{type(node).__name__}({''.join(f'{name}[{text}]' for name, text in fields if text)})"
