"""One folder for each kind of experiment. The config's `kind` is the folder's name.

| file        | holds                                                                      |
|-------------|----------------------------------------------------------------------------|
| schema.yaml | The kind's config keys, besides `title`, `kind` and `trials`               |
| plan.py     | `experiment(config, name)`: its checked rows. It imports nothing heavy.    |
| draws.py    | `draw(row, trials)`: the tables `observed` and `truth`                     |
| solve.py    | `solve(settings, row, observed)`: a row for each draw and method           |
| scores.py   | `score(draws, answers, stages, success)`, and the `ORDER` of the scores    |
| table.py    | `tables(scores, compared)`, and `example` if the plan asks for one         |
| figure.py   | `draw(stored)`: the figure                                                 |
| replay.py   | `show(trials, methods, row, name)`: one trial in words and as a figure     |

A kind that has no draws.py, solve.py, scores.py, table.py or replay.py gets that of `recovery`.
No kind imports another.
"""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from .. import sources

FOLDER = Path(__file__).parent
DEFAULT = "recovery"


def schemas() -> dict[str, Path]:
    """The file of each kind's config keys, by the kind's name."""
    return {path.parent.name: path for path in sorted(FOLDER.glob("*/schema.yaml"))}


def part(kind: str, name: str) -> ModuleType:
    """The kind's module of this name, or else that of the default kind."""
    own = FOLDER / kind / f"{name}.py"
    sources.depend_on(own)  # Adding the file changes the job too.
    return import_module(f"{__name__}.{kind if own.is_file() else DEFAULT}.{name}")
