"""The check of quoted numbers fails when a table changes, and mends the page."""

import pytest
from quotes import published

PAGE = "# Rivals\n\nFrom 15 samples it\nrecovers 41, at -5 dB.\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)
    monkeypatch.delenv("MEND", raising=False)
    (tmp_path / "data").mkdir()
    (tmp_path / "page.md").write_text(PAGE)
    return tmp_path / "page.md"


def check(page, recovered):
    rows = f"m,method,recovered\n12,weighted,20\n15,weighted,{recovered}\n"
    (page.parent / "data/rivals.csv").write_text(rows)
    counts = published.column("rivals", "recovered", m=15)
    published.says(page, f"From 15 samples it recovers {counts.weighted}")


@pytest.mark.parametrize("recovered", [4, 42, 410, 41.5])
def test_a_changed_number_fails_with_the_right_one(page, recovered):
    check(page, 41)
    with pytest.raises(pytest.fail.Exception, match=rf"(?s)page.md:3 says.*recovers {recovered}\n"):
        check(page, recovered)
    assert page.read_text() == PAGE


def test_mending_changes_the_numbers_alone(page, monkeypatch):
    monkeypatch.setenv("MEND", "1")
    check(page, 1000)
    assert page.read_text() == PAGE.replace("41", "1000")


@pytest.mark.parametrize("text", [PAGE.replace("recovers", "finds"), 2 * PAGE])
def test_a_passage_that_is_gone_or_ambiguous_fails(page, text):
    page.write_text(text)
    with pytest.raises(pytest.fail.Exception, match="these words once"):
        check(page, 41)
