"""Which code and packages made an experiment's files, for its page in the report."""

import json
from collections import Counter
from pathlib import Path

import pandas as pd

from . import store


def provenance(paths: list[Path]) -> pd.DataFrame:
    """A table with a row for each distinct origin."""
    origins: Counter[tuple[str, ...]] = Counter()
    for path in paths:
        header = store.header(path)
        versions = ", ".join(map(" ".join, json.loads(header["versions"]).items()))
        origins[*(header[key] for key in ("stage", "seed", "code")), versions] += 1
    columns = ["stage", "root seed", "digest of the code", "versions", "files"]
    return pd.DataFrame([(*origin, count) for origin, count in origins.items()], columns=columns)
