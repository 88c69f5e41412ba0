"""What the config says of a record. Nothing here opens it as a record, which is slow to start."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

from ...experiments.sweeps import listed, middle
from ...job import Settings

# The other keys of a record are the options of `priorsr estimate`.
OWN_KEYS = ("file", "window", "m", "shown")
PRIOR_KEYS = {
    "none": (),
    "bands": ("band", "near", "outside"),
    "known": ("band", "near", "outside", "known"),
}
FIT_KEYS = ("trend", "noise", "decay", "lines", "false_alarm", "false-alarm", "harmonics")

OURS = ("convex", "estimate")
RIVALS = ("lomb_scargle", "gaussian_process", "interpolation")


def draws(entry: Settings) -> Settings:
    """Generate's settings. A reader's own record replaces polar motion, priors and all."""
    record = json.loads(json.dumps(entry.get("record") or entry["polar_motion"], default=str))
    sizes = sorted(listed(record.pop("m")))
    shown = record.pop("shown", None)
    settings = {"record": record, "m": sizes, "shown": shown if shown in sizes else middle(sizes)}
    return settings | ({"sha256": _digest(Path(record["file"]))} if "file" in record else {})


def points(row: Settings) -> dict[str, int]:
    """The m of each point, by the point's name."""
    return {f"window-m{m}": m for m in row["m"]}


def methods(record: Settings, names: Sequence[str]) -> list[Settings]:
    """Each method under each of the record's priors. Interpolation has no use for one."""
    given = {"none": True, "bands": record.get("band") or record.get("near")}
    given["known"] = record.get("known") not in (None, [])
    return [
        {
            "method": name,
            "prior": prior,
            "known": len(listed(record["known"])) if prior == "known" else 0,
            "options": {key: record[key] for key in (*keys, *FIT_KEYS) if key in record},
        }
        for prior, keys in PRIOR_KEYS.items()
        for name in names
        if given[prior] and (name != "interpolation" or prior == "none")
    ]


def _digest(file: Path) -> str:
    """Of the file's content, so that an edit reruns the draws. A SigMF record is two files."""
    file, digests = file.expanduser(), []
    paired = file.suffix.startswith(".sigmf-")
    for part in map(file.with_suffix, (".sigmf-meta", ".sigmf-data")) if paired else [file]:
        try:
            with part.open("rb") as content:
                digests.append(hashlib.file_digest(content, "sha256").hexdigest())
        except OSError:  # The experiment is refused, with the cause, if it is run.
            return ""
    return "+".join(digests)
