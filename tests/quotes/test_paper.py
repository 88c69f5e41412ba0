"""What the pages on the paper and its solvers say of the published tables and verdicts."""

import re

import pytest
from quotes.published import column, says, table, verdict_table

PAGE = "docs/paper.md"


def measured(place, claim=0, heading="measured"):
    """A cell of one of the claims made at this place."""
    return verdict_table("where").loc[[place], heading].iloc[claim]


def draws(place, claim=0, heading="measured"):
    return re.match(r"\d+ of \d+", measured(place, claim, heading))[0]


def test_single_draws():
    says(PAGE, f"{draws('A.1')} draws need the weights")
    says(PAGE, f"{draws('B.1')} draws are like it")
    says(PAGE, f"{draws('B.3')} draws need the blocks")
    says(PAGE, f"finds no line in {draws('B.3', 1, 'measured, loose')} by the loose rule")
    assert draws("A.1", 1, "measured, loose").startswith("0 of")


def test_weights():
    counts = column("a2", "recovered", by=["method", "m"], trials=1000)
    ratio, level = counts["weighted"] / counts["standard"], counts.loc[:, 25:] / 1000
    says(
        PAGE,
        f"{ratio[12]:.0f} times at m = 12, {ratio[15]:.1f} at 15, {ratio[18]:.1f} at 18, and at "
        f"most {ratio.loc[25:].max():.2f} from 25 on",
    )
    says(PAGE, f"both curves stay between {level.min():.2f} and {level.max():.2f}")


@pytest.mark.parametrize(("name", "words"), [("b2", "three blocks"), ("b4", "Narrow blocks")])
def test_blocks(name, words):
    shares = column(name, "probability", by=["method", "s", "m"], trials=100)
    gains = shares["block"] - shares["standard"]
    says(PAGE, f"{words} gain {gains.max():.2f} at best, and {gains.mean():.2f} on average")


def test_known_poles():
    counts = column("c1", "recovered", by="known", trials=1000)
    says(PAGE, f"three poles raise the draws recovered from {counts[0]} to {counts[3]}")
    partial = verdict_table("experiment").loc["c1"]
    says(PAGE, f"only {partial['p < k < s']} of {int(partial.solves):,} solves finds more")


def test_a_long_signal():
    for _, counts in column("c2", "recovered", by=["s", "known"]).groupby("s"):
        assert counts.is_monotonic_increasing and counts.iloc[-1] > counts.iloc[0]


def test_no_separation():
    shares = table("c4").pivot(index="known", columns="separation", values="probability")
    says(PAGE, f"a loss of up to {shares.diff(axis=1).max(axis=None):.2f} in probability")


def test_the_cross_check():
    rows = table("crosscheck_paper", solver="sdp")
    problems, certified = rows.trials.sum(), rows.both_certified.sum()
    says(
        "docs/sdp.md", f"That makes {problems} problems. SCS reaches a certificate on {certified}."
    )
    largest = f"{rows.largest_difference.max():.1e}".replace("e-0", "e-")
    says("docs/sdp.md", f"objectives differ by at most {largest}")
    assert rows.same_outcome.sum() == certified


def test_the_counts_of_solves():
    names = ("a1", "a2", "b1", "b2", "b3", "b4", "c1", "c2", "c3", "c4")
    total = sum(table(name)[["trials", "tied", "undecided"]].sum() for name in names)
    says("docs/localization.md", f"Of the paper's {total.trials:,} solves, {total.tied} are tied")
    says("docs/localization.md", f"and {total.undecided} undecided")
    says("docs/performance.md", f"Its {total.trials:,} solves take")
