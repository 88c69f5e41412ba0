"""Copy a full run over the published figures, tables and verdicts."""

import csv
import shutil
from pathlib import Path

from ..job import UserError
from ..launch import main
from ..storage.files import whole


def run(tables: list[Path], pages: list[Path], folder: Path) -> None:
    """`pages` are the figures and the verdicts. A run smaller than the published one is refused."""
    origins = {folder / path.name: path for path in pages}
    origins |= {folder / "data" / path.name: path for path in tables}
    for old in sorted(folder.glob("data/*.csv")):
        if old not in origins or _trials(origins[old]) < _trials(old):
            raise UserError(
                f"publish: this run has fewer trials than {old}, so it is not a full one. "
                "To publish it all the same, delete that file first."
            )
    for copy, origin in origins.items():
        with whole(copy) as partial:
            shutil.copyfile(origin, partial)
    print(f"publish: {len(origins)} files are in {folder}.")


def _trials(table: Path) -> int:
    with table.open(encoding="utf-8", newline="") as file:
        return sum(int(row["trials"]) for row in csv.DictReader(file))


if __name__ == "__main__":
    main(run)
