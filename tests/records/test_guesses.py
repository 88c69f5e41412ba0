"""What a reader guesses or mends is said, and otherwise the command is `estimate` on the arrays."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import priorsr
from priorsr import Record, read_record

RNG = np.random.default_rng(0)
VALUES = np.cos(np.arange(40.0))
PROBES = (np.arange(60)[:, None] + [0, 0.0592, 0.1225, 0.1811]).ravel() / 80
SPARSE = RNG.integers(5, 60, 60).cumsum()
# The times, how the file writes them, and the frequency of the one line.
CLOCKS = {
    "probes near a grid": (PROBES, "%.15g", 311),
    "the same to microseconds": (PROBES, "%.6f", 311),
    "a clock that jitters": (600 * np.arange(200) + RNG.integers(-3, 4, 200), "%d", 7e-4),
    "one late stamp in three": (1000 * np.arange(200) + (np.arange(200) % 3 == 2), "%d", 4e-4),
    "counts, none adjacent": (SPARSE, "%d", 0.44),
    "sevenths, none adjacent": (SPARSE / 7, "%.17g", 3.1),
    "quarters, none adjacent": (SPARSE / 4, "%.2f", 1.9),
    "a few hours of a year": (np.sort(RNG.choice(8760, 40, replace=False)), "%d", 0.08),
    "random": (np.sort(RNG.uniform(0, 50, 80)), "%.4f", 1.3),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_the_command_gives_the_lines_of_estimate(estimate, tmp_path, clock):
    times, form, frequency = CLOCKS[clock]
    times = np.char.mod(form, times).astype(float)
    noise = np.random.default_rng(1).normal(0, 1e-4, len(times))
    values = np.cos(2 * np.pi * frequency * times) + noise
    np.savetxt(tmp_path / "a.csv", np.c_[times, values], [form, "%.17g"], ",")
    _, lines, messages = estimate(tmp_path / "a.csv")
    fit = priorsr.estimate(times, values)
    assert fit.frequencies == pytest.approx([frequency], rel=1e-5)
    assert lines.frequency.tolist() == pytest.approx(fit.frequencies, rel=1e-9)
    assert lines.phase.tolist() == pytest.approx(fit.phases, abs=1e-6)
    assert f"up to {fit.highest:g};" in messages
    assert ("samples on a grid" in messages) == (fit.step is not None)
    assert "moved" not in messages


@pytest.mark.parametrize(("form", "within"), [("%.15g", 1e-12), ("%.8f", 1e-12), ("%.6f", 5e-7)])
def test_a_pattern_that_repeats_is_not_moved_onto_a_fine_grid(form, within):
    rng = np.random.default_rng(0)
    for _ in range(30):
        angles = np.sort(rng.choice(2000, rng.integers(2, 6), replace=False)) / 10_000
        times = np.char.mod(form, (np.arange(50)[:, None] + angles).ravel() / 80).astype(float)
        record = Record.from_arrays(times, np.cos(times))
        assert record.times() == pytest.approx(times, abs=within)


def test_times_that_were_moved_are_told_with_the_distance():
    (note,) = Record.from_arrays((np.arange(40) / 3).round(1), VALUES).notes
    assert "taken as rounded, and moved onto a grid of step 0.3333333333, by up to 0.1 of" in note
    (note,) = Record.from_arrays(
        np.arange(40) + 0.005 * (-1) ** np.arange(40), VALUES, step=1
    ).notes
    assert "were moved onto a grid of step 1, by up to 0.005 of a step" in note
    (note,) = Record.from_arrays(np.datetime64("2001-01") + np.arange(40), VALUES).notes
    assert "calendar months, which are taken as equally long: that moves a date by up to 2" in note
    for times in (np.arange(40) / 3, 1.7e9 + np.arange(40) / 10, np.full(40, 0.1).cumsum()):
        assert not Record.from_arrays(times, VALUES).notes


def test_times_near_a_grid_stay_unless_the_program_needs_the_grid(estimate, tmp_path):
    times = np.arange(40) + np.random.default_rng(0).uniform(-0.005, 0.005, 40)
    record = Record.from_arrays(times, VALUES)
    assert record.times() == pytest.approx(times, abs=1e-13)
    assert record.indices.tolist() == list(range(40))
    assert "takes them as they are: give `step`" in record.notes[0]
    np.save(tmp_path / "a.npy", np.c_[times, VALUES])
    assert "the times were moved" in estimate(tmp_path / "a.npy", "--noise", 0)[2]


@pytest.mark.parametrize(
    ("content", "options", "field", "rate"),
    [
        ({"x": VALUES, "Fs": 50, "gain": 3}, {}, "Fs", 50),
        ({"x": VALUES, "fs": 50, "sr": 50, "dt": 0.02}, {}, "fs", 50),
        ({"a": {"x": VALUES, "fs": 5}, "b": {"x": VALUES, "fs": 7}}, {"value": "b.x"}, "b.fs", 7),
        ({"a": {"x": VALUES}, "setup": {"fs": 7}}, {}, "setup.fs", 7),
    ],
)
def test_the_field_that_set_the_rate_is_named(tmp_path, content, options, field, rate):
    savemat(tmp_path / "a.mat", content)
    record = read_record(tmp_path / "a.mat", **options)
    assert record.step == 1 / rate
    assert f"{field} = {rate} is taken as the sampling rate" in record.notes[0]


@pytest.mark.parametrize("other", ["Fs", "sr", "fsamp", "sampling_frequency", "fs_hz", "dt"])
def test_two_rates_are_refused_until_one_is_given(tmp_path, other):
    np.savez(tmp_path / "a.npz", x=VALUES, rate=30, **{other: 8000})
    with pytest.raises(ValueError, match=f"rate = 30 and {other} = 8000 could each"):
        read_record(tmp_path / "a.npz")
    assert read_record(tmp_path / "a.npz", rate=4).step == 0.25


@pytest.mark.parametrize("content", [{"sr": 8}, {"dt": 8}, {"fs": 8, "t": np.arange(40)}])
def test_a_rate_that_is_not_used_is_named(tmp_path, content):
    np.savez(tmp_path / "a.npz", x=VALUES, **content)
    with pytest.warns(UserWarning, match=" = 8', but frequencies are in cycles per row"):
        assert read_record(tmp_path / "a.npz").step == 1


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x,value,t\n5,1,0\n3,2,1\n", "time from column 3 (t); values from column 2 (value)"),
        ("I,Q\n5,1\n3,2\n", "consecutive samples; values from column 1 (I); imaginary parts"),
        ("d,x\n20200130,1\n20200131,2\n20200201,1\n", "20200130 is read as 2020-01-30"),
        ("2+0j\n1+0j\n", "every imaginary part is 0"),
        ("t,x\n0,1d3\n1,2d3\n", None),
    ],
)
def test_a_guess_about_the_columns_is_a_note(tmp_path, text, note):
    (tmp_path / "a.csv").write_text(text)
    notes = read_record(tmp_path / "a.csv").notes
    assert note in notes[0] if note else not notes


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.float16])
def test_times_of_a_narrow_type_do_not_overflow(kind):
    times = (6 * np.arange(40) - 120 * (kind is not np.uint8)).astype(kind)
    assert Record.from_arrays(times, VALUES).step == 6
    assert priorsr.estimate(times, VALUES).frequencies == pytest.approx([1 / (12 * np.pi)])


def test_estimate_takes_the_dates_that_a_record_takes():
    dates = pd.date_range("2020-03-28", periods=40, freq="h", tz="Europe/Paris")
    fit = priorsr.estimate(dates, VALUES, origin=dates[1])
    assert fit.frequencies == pytest.approx([24 / (2 * np.pi)])
    assert fit.phases == pytest.approx([1])
    assert fit.model(dates) == pytest.approx(VALUES)
