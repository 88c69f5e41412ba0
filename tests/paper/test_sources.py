import subprocess
import sys

import pytest

from priorsr_paper import sources


def tracked(stage, *uses):
    return {path.relative_to(sources.ROOT).as_posix() for path in sources.files(stage, *uses)}


def test_a_solve_tracks_every_module_that_it_loads():
    script = (
        "import sys, priorsr_paper.solve as stage; stage.recover([1, 2j, 3], [0, 1, 3], 4); "
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('priorsr')), sep='\\n')"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    code = {file for file in loaded if not file.endswith("__init__.py")}
    assert code <= set(map(str, sources.files("solve", "solve", "exchange")))


@pytest.mark.parametrize(
    ("use", "module"), [("sdp", "_sdp"), ("refined", "_refine"), ("noisy", "_noise")]
)
def test_an_option_is_tracked_only_by_the_solves_that_use_it(use, module):
    assert any(file.startswith(f"priorsr/{module}") for file in tracked("solve", "solve", use))
    assert not any(file.startswith(f"priorsr/{module}") for file in tracked("solve", "solve"))


def test_generate_and_aggregate_import_nothing_heavy():
    script = "import sys, priorsr_paper.generate, priorsr_paper.aggregate; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"priorsr", "numba", "scipy", "matplotlib", "pandas", "cvxpy"} & set(loaded)
