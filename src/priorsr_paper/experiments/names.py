"""Names of sweep rows, sweep points and trials. A trial's name is also its seed."""

import hashlib
from itertools import product

import numpy as np

from ..job import Settings


def row_name(row: Settings) -> str:
    name = f"n{row['n']}-s{row['s']}"
    name += f"-sep{row['separation']:.6g}" if row["separation"] else ""
    return name + (f"-stray{row['stray']}" if row.get("stray") else "")


def points(row: Settings) -> dict[str, Settings]:
    """Each point in a row of a sweep, by its name. Exact samples have no `snr_db`."""
    return {
        f"{row_name(row)}-m{m}" + ("" if snr is None else f"-snr{snr:g}"): {"m": m, "snr_db": snr}
        for m, snr in product(row["m"], row["snr_db"] or [None])
    }


def trial_name(row: Settings, point: str, trial: int) -> str:
    """Such as a2/n64-s5-m15/17. `source` is the experiment that the draws belong to."""
    return f"{row['source']}/{point}/{trial}"


def generator(row: Settings, name: str) -> np.random.Generator:
    """The random numbers of the trial of this name."""
    digest = hashlib.sha256(f"{row['seed']}/{name}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "big"))
