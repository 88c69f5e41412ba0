"""Check the numbers that a page quotes against `figures/published`.

Each page has a test file here. It writes a passage with the numbers taken from the tables, and the
page must hold that passage. A statement in words, such as "is the best", is a plain `assert`.

    MEND=1 ./run pytest tests/quotes

puts the right numbers into the pages. Read the diff: the words about them may have to change too.
"""

import os
import re
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "figures/published"
NUMBER = re.compile(r"(-?\d+(?:[.,]\d+)*(?:e-?\d+)?)")


def table(name, **cells):
    """The rows of a published table that have these cells."""
    rows = pd.read_csv(PUBLISHED / f"data/{name}.csv")
    return rows[(rows[list(cells)] == pd.Series(cells)).all(axis=1)]


def column(name, heading, by="method", **cells):
    """One column of those rows, indexed by others that single out each row."""
    values = table(name, **cells).set_index(by)[heading]
    assert values.index.is_unique, f"{by} does not single out the rows of {name}.csv"
    return values.sort_index()


def verdict_table(first_heading):
    """The table of claims.md that starts with this heading, indexed by it. Cells are text."""
    text = re.search(rf"(?m)^\| {first_heading} \|(.+\n)+", (PUBLISHED / "claims.md").read_text())
    headings, _, *rows = (line[2:-2].split(" | ") for line in text[0].splitlines())
    return pd.DataFrame(rows, columns=headings).set_index(first_heading)


def says(page, passage):
    """Fail unless the page has these words once, however it breaks them, with these numbers."""
    __tracebackhide__ = True
    path = ROOT / page
    text, parts = path.read_text(), NUMBER.split(passage)
    words = (r"\s+".join(map(re.escape, part.split(" "))) for part in parts[::2])
    places = list(re.finditer(NUMBER.pattern.join(words), text))
    if len(places) != 1:
        pytest.fail(f"{page} should have these words once, not {len(places)} times:\n  {passage}")
    (found,), right = places, iter(parts[1::2])
    mended = NUMBER.sub(lambda _: next(right), found[0])
    if mended == found[0]:
        return
    if os.environ.get("MEND"):
        path.write_text(text[: found.start()] + mended + text[found.end() :])
        return
    line = text.count("\n", 0, found.start()) + 1
    pytest.fail(
        f"{page}:{line} says\n  {' '.join(found[0].split())}\nbut the published tables give\n"
        f"  {passage}\nTo mend the numbers: MEND=1 ./run pytest tests/quotes"
    )
