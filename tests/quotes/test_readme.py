"""What the README says of the published tables and verdicts."""

import re
import runpy

import numpy as np
from PIL import Image
from quotes.published import ROOT, column, says, table, verdict_table

PAGE = "README.md"


def test_the_count_of_claims():
    claims = verdict_table("where")
    strict, loose = (
        claims[heading].str.startswith("**reproduced") for heading in ("verdict", "verdict, loose")
    )
    says(PAGE, f"test {len(claims)} claims")
    says(PAGE, f"Under each rule {strict.sum()} hold, and {(strict & loose).sum()} under both.")
    assert strict.sum() == loose.sum()
    short = [
        list(claims.index[chosen])
        for chosen in (~strict & ~loose, ~strict & loose, strict & ~loose)
    ]
    assert short == [["Theorem VI.3", "A.2", "C.4"], ["C.1"], ["A.1"]]


def test_the_claims_that_fall_short():
    counts = column("a2", "recovered", by=["method", "m"])
    ratio = counts["weighted"] / counts["standard"]
    says(PAGE, f"only near {ratio[ratio.between(1.5, 2.5)].index.item()} samples")
    says(PAGE, f"From 25 on, the ratio is at most {ratio.loc[25:].max():.2f}.")
    shares = table("c4").pivot(index="known", columns="separation", values="probability")
    says(PAGE, f"falls by up to {shares.diff(axis=1).max(axis=None):.2f}.")
    cell = verdict_table("where").loc["Theorem VI.3", "measured"].iloc[0]
    wide, draws, median = re.match(r"(\d+) of (\d+).*median (\S+)<", cell).groups()
    says(PAGE, f"{median} in the median. In {int(draws) - int(wide)} of {draws} draws")


def test_other_methods():
    counts = column("rivals", "recovered", m=15, trials=100)
    best = counts.drop(["standard", "weighted", "refined"]).max()
    says(PAGE, f"From 15 exact samples, the paper's recovers {counts.weighted} of 100 signals")
    says(PAGE, f"and the best rival {best}.")
    says(PAGE, f"the fewest lines, recovers {counts.refined}.")


def test_the_record():
    errors = runpy.run_path(str(ROOT / "docs/images/draw.py"))["best_errors"]()
    none, prior = errors.loc[6]
    says(
        PAGE,
        f"With 6 samples, the best method's median error is {none:.2f} without it, and {prior:.2f}",
    )
    rows = column("records", "median_error", by=["method", "prior"], m=6)
    ours = rows[["convex", "estimate", "posterior-mean"]].unstack()
    best = ours.pop("none").min(), ours.min(axis=None)
    says(PAGE, f"Both are rivals; ours have {best[0]:.2f} and {best[1]:.2f}.")
    assert (errors.loc[6] < np.round(best, 3)).all()
    assert (errors[False] < 1.25 * errors[True]).loc[8:].all()
    with Image.open(ROOT / "docs/images/readme_record.png") as picture:
        assert picture.info["Comment"] == errors.to_csv(), "Run draw.py in docs/images."


def test_the_error_bars_are_mostly_too_narrow():
    assert table("records", method="posterior-mean").coverage.median() < 0.8
