"""The sampling rate that the scalars of a .mat or .npz file give, going by their names."""

import re
from collections.abc import Mapping
from math import isclose

from ..limits import Refusal

# These names set the rate.
RATE = re.compile(r"(?i)fs|rate|sampl(e|ing)_?rate")
# These may hold a rate, or a step. They set none, but put one that disagrees in doubt.
LIKE_RATE = re.compile(r"(?i)(f_?s(amp\w*)?|sr|s?rate|sfreq|samp[a-z]*_?(rate|freq[a-z]*))(_?hz)?")
LIKE_STEP = re.compile(r"(?i)dt|ts|delta_?t|(time_?)?step|samp[a-z]*_?(interval|period|time)")


def may_pace(name: str) -> bool:
    """Whether a scalar of this name may be the sampling rate or the step."""
    return _is(LIKE_RATE, name) or _is(LIKE_STEP, name)


def rate_in(scalars: Mapping[str, float], variable: str) -> tuple[float, str] | None:
    """The rate of `variable`, and the name of the scalar that gives it. Two rates are refused."""
    # Each struct may have its own rate. One outside any struct may be that of all.
    own = {name: x for name, x in scalars.items() if variable.startswith(_struct(name))} or scalars
    name = rate_named(own)
    if name is None:
        return None
    rates = [1 / x if _is(LIKE_STEP, other) else x for other, x in own.items()]
    if not all(isclose(rate, own[name], rel_tol=1e-3) for rate in rates):
        raise Refusal(
            f"{listed(own)} could each set the sampling rate: settle it with `rate` or `step`"
        )
    return own[name], name


def rate_named(scalars: Mapping[str, float]) -> str | None:
    """The first of the names that sets a rate."""
    return next((name for name in scalars if _is(RATE, name)), None)


def listed(scalars: Mapping[str, float]) -> str:
    return " and ".join(f"{name} = {x:.10g}" for name, x in scalars.items())


def _is(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.fullmatch(name.rpartition(".")[2]))


def _struct(name: str) -> str:
    return name[: name.rfind(".") + 1]
