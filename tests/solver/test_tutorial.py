"""The tutorial's code runs, makes the pictures on its page, and prints its table."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

PAGE = (Path(__file__).parents[2] / "docs/tutorial.md").read_text()


def counts(text):
    return list(map(int, re.findall(r"\| (\d+)\b", text)))


def test_the_tutorial_runs_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), {})
    assert {path.name for path in tmp_path.iterdir()} == set(re.findall(r"\(images/(.+)\)", PAGE))
    # A draw on the edge of recovery may go either way on another processor.
    assert counts(capsys.readouterr().out) == pytest.approx(counts(PAGE), abs=1)
