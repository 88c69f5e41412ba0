"""What a run made and where, the verdicts, and the undecided trials."""

import csv
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path


class Summary:
    """Start one before the first job, with the files that the run may write."""

    def __init__(self, figures: Path, files: Iterable[str]) -> None:
        self.figures, self._started = figures, time.monotonic()
        self._before = {path: _written(path) for path in map(Path, files)}

    def lines(self) -> Iterator[str]:
        made = [path for path, before in self._before.items() if _written(path) != before]
        pictures = [path for path in made if path.suffix == ".png"]
        tables = [path for path in made if path.suffix == ".csv"]
        if pictures or tables:
            minutes, seconds = divmod(round(time.monotonic() - self._started), 60)
            yield (
                f"\nMade {_counted(pictures, 'figure')} in {self.figures}/ and "
                f"{_counted(tables, 'table')} in {self.figures}/data/, "
                f"in {minutes} min {seconds:02} s."
            )
        for page in (path for path in made if path.name == "claims.md"):
            from ..claims.page import verdicts  # Too heavy for every start of Snakemake.

            counts = Counter(strict for strict, *_ in verdicts(page.read_text("utf-8")).values())
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
            yield f"The paper's claims: {tally}. See {page}."
        if tables:
            counts = +Counter({table.stem: _undecided(table) for table in tables})
            where = ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
            more = f" ({where}). The logs of aggregate name them." if counts else "."
            yield f"Undecided trials: {counts.total()}{more}"


def _written(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.is_file() else None


def _counted(files: list[Path], noun: str) -> str:
    return f"{len(files)} {noun}{'' if len(files) == 1 else 's'}"


def _undecided(table: Path) -> int:
    if table.stem.endswith("_k"):
        return 0
    with table.open(encoding="utf-8", newline="") as file:
        return sum(int(row.get("undecided") or 0) for row in csv.DictReader(file))
