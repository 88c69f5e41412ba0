"""Stage 5: draw an experiment's figure from its aggregated scores."""

from pathlib import Path

from .. import kinds
from ..figures.canvas import save
from ..launch import main
from ..storage import store


def run(scores: Path, pictures: list[Path], figure: str = "figure") -> None:
    """`figure` is the module that draws it, in the folder of the experiment's kind."""
    stored = store.read(scores, "aggregate")
    save(kinds.part(stored.settings["aggregate"]["kind"], figure).draw(stored), pictures)


if __name__ == "__main__":
    main(run)
