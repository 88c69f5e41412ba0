"""What no schema can check of a sweep over random lines."""

import numpy as np

from priorsr.internal import MAX_SAMPLES, MAX_SDP_LENGTH

from ..job import Settings, UserError
from .frequencies import FrequencyLaw, closest_spacing
from .plan import Row

# Separated frequencies inside bands are found by rejection, which needs a fair chance of success.
PROBES = 20_000
LEAST_ACCEPTANCE = 1e-3


def check_row(row: Row) -> None:
    _check_sizes(row.draws)
    _check_bands(row)
    _check_separation(row.draws)


def check_limits(row: Row) -> None:
    """Refuse what is past a solver's limits, or every trial would be undecided."""
    if (m := row.draws["m"][-1]) > MAX_SAMPLES and not row.draws["snr_db"]:
        raise UserError(f"m = {m} is more than the solver's limit of {MAX_SAMPLES}")
    for solver in (variant["solver"] for variant in row.variants.values()):
        if solver.startswith("sdp") and (n := row.draws["n"]) > MAX_SDP_LENGTH:
            raise UserError(f"n = {n} is more than the limit of {MAX_SDP_LENGTH} for {solver}")


def check_prior(prior: Settings, lists: bool) -> None:
    """Keys that would have no effect, or give two methods one name unless `lists` allows it."""
    near_poles = "near" in prior and not isinstance(prior["near"], list)
    for key in ("pole_error", "false_poles", *["near"] * near_poles):
        if key in prior and "known" not in prior:
            raise UserError(f"{key} applies to the known poles, so it needs known")
    for key in ("outside", "stray"):
        if key in prior and not {"bands", "half_width"} & set(prior):
            raise UserError(f"{key} needs bands or half_width")
    for key in ("pole_error", "false_poles", "outside", "stray"):
        if isinstance(prior.get(key), list) and not lists:
            raise UserError(f"a list for {key} needs kind: robustness")


def _check_sizes(draws: Settings) -> None:
    n, s, m = draws["n"], draws["s"], draws["m"]
    if not m or m[0] < 1:
        raise UserError(f"m must be at least 1, and for s = {s} it is {m or 'an empty range'}")
    if m[-1] > n:
        raise UserError(f"m = {m[-1]} is more than n = {n}")
    if draws.get("stray", 0) + len(draws.get("near", [])) > s - bool(draws["half_width"]):
        raise UserError(f"the stray lines and those of near are too many for s = {s}")
    if draws["poles"] > s:
        raise UserError(f"{draws['poles']} known poles are more than the s = {s} lines")


def _check_bands(row: Row) -> None:
    for low, high in row.draws["bands"] or []:
        if low == high or (low, high) == (1, 0):
            raise UserError(f"the band [{low}, {high}] is empty")
    if row.draws.get("stray") and row.draws["bands"] and FrequencyLaw(row.draws).density.all():
        raise UserError("the bands cover the circle, so no line can be stray")
    for variant in row.variants.values():
        for method in variant["methods"]:
            if method["known"] < 0:
                raise UserError(f"the number of known poles is {method['known']}, below 0")
            if method["weights"] and len(method["weights"]) != len(method["bands"]):
                raise UserError("the prior needs one density or weight for each band")
            if method.get("outside", np.inf) < min(method["weights"] or [1]):
                raise UserError("the weight outside is less than that of every band")


def _check_separation(draws: Settings) -> None:
    s, separation = draws["s"], draws["separation"]
    if s * separation > 1:
        raise UserError(f"a separation of {separation:.6g} cannot be met by s = {s} lines")
    if separation and not FrequencyLaw(draws).uniform:
        probes = FrequencyLaw(draws).independent(np.random.default_rng(0), PROBES)
        if (closest_spacing(probes) >= separation).mean() < LEAST_ACCEPTANCE:
            raise UserError(
                f"a separation of {separation:.6g} cannot be met by s = {s} lines in these bands, "
                f"or by fewer than 1 in {1 / LEAST_ACCEPTANCE:.0f} draws"
            )
