"""The settings in a file's header, against those that the config asks for now."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..job import Settings
from ..storage import store


def canonical(settings: Settings) -> str:
    return json.dumps(settings, sort_keys=True, default=str)


def difference(path: Path, wanted: Settings) -> str:
    """The first key in which the file differs from these settings by stage, with both values."""
    stored, wanted = json.loads(store.header(path)["settings"]), json.loads(canonical(wanted))
    if "solve" in stored and "solve" in wanted:
        stored = stored | {"solve": _upgraded(stored, wanted["solve"])}
    return next(_differences(stored, wanted, ()), "")


def _differences(stored: Any, wanted: Any, place: tuple[str, ...]) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(wanted, dict) and place[-1:] != ("options",):
        for key in sorted(stored.keys() | wanted.keys()):
            yield from _differences(stored.get(key), wanted.get(key), (*place, key))
    elif canonical(stored) != canonical(wanted):
        here, there = (canonical(value)[:60] for value in (wanted, stored))
        yield f"{'.'.join(place[1:]) or place[0]} is {there} there, and {here} now"


def _upgraded(stages: Settings, wanted: Settings) -> Settings:
    """Solve's settings as they are written today."""
    solve = stages["solve"]
    if solve["solver"] == "periodogram":  # Version 1 had it built in, with no settings.
        call = {"call": "priorsr_paper.rivals.periodogram:solve", "time_limit": 60}
        call |= {"options": {"lines": stages["generate"]["s"]}, "complete": False}
        solve = {"solver": "custom", "custom": call, "methods": wanted["methods"]}
    if solve["solver"] != "custom":
        return solve
    # Custom methods had two settings that they never saw, and their code was not written down.
    kept = {key: value for key, value in solve.items() if key not in ("tolerance", "refine")}
    return {"method_code": wanted.get("method_code")} | kept
