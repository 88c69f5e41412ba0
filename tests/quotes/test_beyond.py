"""What docs/beyond.md says of the published tables."""

import pytest
from quotes.published import column, says, table

PAGE = "docs/beyond.md"


@pytest.mark.parametrize(
    ("label", "method", "prior"),
    [
        ("Convex program, no prior", "convex", "none"),
        ("Convex program, with the prior", "convex", "known"),
        ("`estimate`, no prior", "estimate", "none"),
        ("`estimate`, with the prior", "estimate", "known"),
        ("Lomb-Scargle, no prior", "lomb_scargle", "none"),
        ("Lomb-Scargle, with the prior", "lomb_scargle", "known"),
        ("Gaussian process, with the prior", "gaussian_process", "known"),
        ("Interpolation", "interpolation", "none"),
    ],
)
def test_records(label, method, prior):
    errors = column("records", "median_error", by="m", method=method, prior=prior)
    says(PAGE, " | ".join([label, *(f"{errors[m]:.2f}" for m in (4, 6, 8, 10, 30))]))


def test_densities():
    counts = table("densities").query("source != 'densities_flawed_prior'")
    counts = counts.pivot(index=["source", "m"], columns="method", values="recovered")
    worse = (counts.weighted < counts.standard).sum()
    says(PAGE, f"fewer signals than no prior does, at {worse} of {len(counts)} points")
    gains = counts.smooth - counts.standard
    few, many = gains.loc[:, 14:20], gains.loc[:, 24:]
    says(PAGE, f"From 14 to 20 samples they gain {few.min()} to {few.max()} draws in 100")
    says(PAGE, f"and from 24 on at most {many.max()}")


def test_flawed_densities():
    rows = {"source": "densities_flawed_prior", "trials": 200}
    counts = column("densities", "recovered", by=["method", "history", "shift"], **rows)
    none, smooth = counts["standard", 0, 0], counts["smooth"]
    says(PAGE, f"Of 200 draws of 16 samples, no prior recovers {none}")
    says(PAGE, f"the true density {smooth[0, 0]}, and a history of 10 lines {smooth[10, 0]}")
    says(PAGE, f"the density recovers {smooth[0, 0.06]}, which is within chance")
    says(PAGE, f"by three times their width, it recovers {smooth[0, 0.09]}")
    # Unpaired, so this is the weaker test: the intervals overlap.
    high = column("densities", "ci_high", by="shift", method="smooth", history=0, **rows)
    assert high[0.06] > column("densities", "ci_low", method="standard", **rows).item() > high[0.09]


def test_wrong_poles():
    rows = {"source": "robustness_poles", "trials": 200}
    off = column("robustness", "recovered", pole_error=0.1 / 80, **rows)
    none = column("robustness", "recovered", known=0, **rows)
    says(PAGE, f"| Four poles, off by 0.1/n | {off.known_poles} | {off.soft} | {none.standard} |")
    assert none.refined_no_prior == 200


def test_wrong_blocks():
    rows = {"source": "robustness_blocks", "stray": 1, "trials": 200}
    counts = column("robustness", "recovered", by=["method", "outside"], **rows)
    hard, soft, none = counts["block", 0], counts["soft"], counts["standard", 0]
    says(PAGE, f"| Three blocks, with one line outside | {hard} | {soft[1.5]} | {none} |")
    says(PAGE, f"`outside=10` recovers {soft[10]}.")
    assert counts["refined_no_prior", 0] == 200


def test_rivals():
    few, full = (column("rivals", "recovered", m=m, trials=100) for m in (15, 64))
    says(
        PAGE,
        f"From 15 samples it recovers {few.weighted}, reweighting {few.reweighted}, cyclic NOMP "
        f"{few.nomp_cyclic}, and NOMP with joint steps {few.nomp}.",
    )
    says(PAGE, f"On complete samples it recovers {full.weighted}, and ESPRIT {full.esprit}.")
    says(PAGE, f"recovers {few.refined} from 15 samples")


def test_refinement():
    counts = column("refinement", "recovered", source="a2", m=10, trials=200)
    says(
        PAGE,
        f"Of 200 draws of 10 samples, it recovers {counts.refined} with the weights and "
        f"{counts.refined_no_prior} without.",
    )


def test_noise_with_many_samples():
    rows = table("noise").query(
        "m >= 32 and snr_db >= 5 and method in ('standard', 'block', 'nomp')"
    )
    says(PAGE, f"priorsr and NOMP have at most {rows.ratio.max():.2f} times the bound")


def test_noise_with_few_samples():
    rows = table("noise", m=12, method="block", trials=100).set_index("snr_db")
    above = rows.ratio.loc[10:]
    says(
        PAGE,
        f"it is {rows.ratio[5]:.1f} times the bound at 5 dB, and {above.min():.1f} to "
        f"{above.max():.1f} times from 10 dB up",
    )
    assert (rows.median_error < rows.bound).loc[5:].all()


@pytest.mark.parametrize("m", [12, 32, 64])
def test_the_best_at_low_snr(m):
    assert column("noise", "rmse", m=m, snr_db=-10).idxmin() in ("periodogram", "esprit")
    assert column("noise", "rmse", m=m, snr_db=-5).idxmin() == "basis_pursuit"
    false = column("noise", "false_lines", m=m, snr_db=-5)
    assert false.basis_pursuit > 5 * false.block


def test_snapshots():
    ratios = table("snapshots").pivot(
        index=["snapshots", "snr_db"], columns="method", values="ratio"
    )
    ours, theirs = ratios[["standard", "block"]], ratios[["root_music_no_prior", "root_music"]]
    assert ours.loc[30:].max(axis=None) < 1.1
    assert (theirs.max(axis=1) < ours.min(axis=1)).loc[:3].all()
