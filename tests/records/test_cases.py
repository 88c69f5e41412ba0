"""Synthetic files, each made after a fault seen on a real one, give the values put into them."""

import re
from pathlib import Path

import numpy as np
import pytest

from priorsr import read_record

CASES = Path(__file__).parent / "cases"

# The command's arguments, the frequencies' tolerance, and each line's frequency and amplitude.
STEADY = {
    "tide.csv": (0.003, {1.9323: 0.70, 2.0: 0.10, 1.0027: 0.08}),
    "monthly.csv": (0.001, {0.0909: 50}),
    "star.csv --error err": (1e-5, {0.23866: 0.1}),
    "rv.csv": (3e-5, {1 / 310: 7}),
    "lc.csv": (0.02, {13.7: 0.01}),
    "scope.csv": (5, {2500: 1.5}),
    "clock.csv --dates %M:%S": (1e-4, {0.11: 1}),
    "pole.txt --time 2 --value 4": (2e-5, {1 / 433: 0.15}),
    "book.xlsx": (0.002, {1.3: 1}),
    "key5_ulaw.wav": (0.1, {770: 0.244, 1336: 0.244}),
    "tone_250k.cu8 --rate 250000": (5, {-31_000: 60}),
    "keys.wav --to 0.0999": (0.5, {697: 0.4, 1209: 0.4}),
    "keys.wav --from 0.1": (0.5, {697: 0.4, 1336: 0.4}),
    "array.mat --channels": (0.003, {0.2: 1, 0.26: 1, -0.31: 1}),
    "four_samples.npy --channels": (0.003, {0.2: 1}),
    "instruments.csv --value rv --error err --group instrument": (2e-5, {1 / 410: 40}),
    "slow_orbit.csv --value rv --error err --trend 0": (2e-5, {1 / 2400: 6, 1 / 49.7: 3}),
    "unsigned_iq.npy --signed 16": (1e-5, {0.125: 900}),
    "shaft_rate.mat --rate 8000": (0.1, {437: 1}),
    "probe_angles.csv --band 1:700": (0.001, {611: 1}),
    "masked_counts.fits": (1e-4, {0.13: 100}),
    "ascii_nulls.fits": (1e-4, {0.13: 100}),
    "past_nyquist.csv --band 0.1:0.3": (1e-3, {0.22: 1}),
    "probes_pair.csv": (0.02, {73.4: 0.4, 271.3: 1, 271.68: 1, 438.9: 0.5}),
    "beacon.sigmf-meta": (0.1, {30_000: 900}),
}
# Each line's frequency, amplitude at the start and decay.
DAMPED = {
    "ringdown.csv": [(17.0, 2.0, 1.5)],
    "nus.csv": [(0.11, 1, 1 / 80), (-0.27, 0.5, 1 / 60)],
    "decay.txt": [(7.0, 1.5, 0.06)],
}


@pytest.fixture
def case(estimate):
    def case(arguments):
        name, *options = arguments.split()
        status, lines, messages = estimate(CASES / name, *options)
        assert status == 0
        assert "optimal" not in messages
        return lines, messages

    return case


def amplitudes_near(lines, frequency, within):
    return lines.amplitude[(lines.frequency - frequency).abs() < within].tolist()


@pytest.mark.parametrize("arguments", STEADY)
def test_steady_lines(case, arguments):
    lines, _ = case(arguments)
    within, expected = STEADY[arguments]
    assert len(lines) == len(expected)
    for frequency, amplitude in expected.items():
        assert amplitudes_near(lines, frequency, within) == pytest.approx([amplitude], rel=0.1)


@pytest.mark.parametrize("name", DAMPED)
def test_damped_lines(case, name):
    lines, _ = case(f"{name} --decay")
    frequencies, amplitudes, decays = zip(*DAMPED[name], strict=True)
    assert lines.frequency.tolist() == pytest.approx(frequencies, rel=1e-3)
    assert lines.amplitude.tolist() == pytest.approx(amplitudes, rel=0.03)
    assert lines.decay.tolist() == pytest.approx(decays, rel=0.05)


@pytest.mark.parametrize("name", DAMPED)
def test_a_damped_line_taken_as_steady_is_one_row_and_a_warning(case, name):
    lines, messages = case(name)
    frequencies, amplitudes, _ = zip(*DAMPED[name], strict=True)
    assert lines.frequency.tolist() == pytest.approx(frequencies, rel=0.01)
    assert (lines.amplitude < list(amplitudes)).all()
    assert "--decay" in messages


def test_a_drifting_tone_is_one_row_and_a_warning(case):
    lines, messages = case("mains.wav")
    assert amplitudes_near(lines, 50.01, 1) == pytest.approx([0.058], rel=0.05)
    assert amplitudes_near(lines, 150.03, 1) == pytest.approx([0.012 * 0.058], rel=0.15)
    assert "warning: unsteady: the line at 50" in messages
    assert "--from" in messages


def test_two_keys_in_turn_are_three_rows_and_a_warning(case):
    lines, messages = case("keys.wav")
    assert sorted(lines.frequency) == pytest.approx([697, 1209, 1336], abs=2)
    assert lines.amplitude.between(0.18, 0.44).all()
    assert "--from" in messages


def test_a_slow_swell_is_no_line_and_leaves_the_mean(case):
    _, messages = case("tide.csv")
    assert float(messages.split("mean ")[1].split()[0].rstrip(",;")) == pytest.approx(
        0.27, abs=0.02
    )


def test_a_changing_step_leaves_no_unnamed_alias(case):
    lines, messages = case("core_fading.csv")
    assert sorted(lines.frequency[:2]) == pytest.approx([1 / 95, 1 / 41], rel=0.02)
    assert lines.frequency.max() < 0.1 or "alias" in messages


def test_a_time_that_comes_twice_loses_no_row(case):
    assert "122 real samples" in case("rv.csv")[1]


def test_a_star_in_five_filters(case):
    lines, messages = case("filters.csv --value mag --error err --band 0.5:4 --group filter")
    assert list(lines)[:5] == [
        "frequency",
        "amplitude",
        "phase",
        "frequency_error",
        "amplitude_error",
    ]
    assert lines.frequency.tolist() == pytest.approx([1.7312], abs=1e-5)
    amplitudes = np.array([lines[f"amplitude[{band}]"][0] for band in "ugriz"])
    assert amplitudes == pytest.approx([0.28, 0.30, 0.21, 0.16, 0.14], abs=0.012)
    assert lines.amplitude[0] == pytest.approx(np.sqrt(np.mean(amplitudes**2)))
    assert "may be wrong" not in messages


def test_two_instruments_have_their_own_means(case):
    _, messages = case("instruments.csv --value rv --error err --group instrument")
    first, second = map(float, re.search(r"mean (\S+) \(A\), (\S+) \(B\)", messages).groups())
    assert second - first == pytest.approx(900, abs=3)


@pytest.mark.parametrize(
    ("arguments", "column"),
    [
        ("filters.csv --value mag --band 0.5:4", "filter"),
        ("instruments.csv --value rv", "instrument"),
    ],
)
def test_labels_that_were_not_given_are_named(case, arguments, column):
    assert re.search(f"may be wrong: .*give --group {column}", case(f"{arguments} --error err")[1])


def fundamental_in(messages):
    return map(float, re.search(r"fundamental (\S+) with error (\S+),", messages).groups())


def test_eclipses_are_multiples_of_their_orbit(case):
    lines, messages = case("eclipses.csv --value mag --error err --band 0.1:10 --harmonics")
    fundamental, error = fundamental_in(messages)
    assert abs(fundamental - 0.61725) < 4 * error < 1e-5
    np.testing.assert_allclose(lines.frequency, lines.harmonic * fundamental, rtol=1e-8)
    assert lines.harmonic[:5].tolist() == [2, 4, 6, 8, 10]


def test_an_alias_of_a_multiple_is_not_printed_in_silence(case):
    lines, messages = case("eclipses.csv --value mag --error err --band 0.1:10")
    assert re.search(r"multiples of (1\.2345|0\.6172).*--harmonics", messages)
    multiples = lines.frequency / 0.61725
    assert np.abs(multiples - multiples.round()).max() < 0.001 or "may be wrong" in messages


def test_transits_give_their_fundamental(case):
    fundamental, _ = fundamental_in(case("transits.npy --rate 2000 --harmonics")[1])
    assert fundamental == pytest.approx(1 / 2.2, abs=3e-5)


def test_a_ring_down_that_glides_is_one_row(case):
    lines, _ = case("gliding.csv --decay")
    assert lines.frequency.tolist() == pytest.approx([150], abs=0.5)
    assert (lines.amplitude[0], lines.decay[0]) == pytest.approx((5, 1.5), rel=0.03)
    assert lines.decay_error[0] < 0.15


def test_each_mode_of_a_beam_is_one_row(case):
    lines, _ = case("beam.wav --decay")
    assert sorted(lines.frequency) == pytest.approx([7.3, 45.1, 126, 247, 402, 555, 611], rel=0.01)
    assert (lines.decay > 0).all()


def test_a_given_trend_is_obeyed(case):
    assert "priorsr: trend" not in case("slow_orbit.csv --value rv --error err --trend 0")[1]


def test_four_samples_give_one_line_or_a_warning(case):
    for column in range(1, 101):
        lines, messages = case(f"four_samples.npy --channels --value {column}")
        if len(lines):
            assert lines.frequency.tolist() == pytest.approx([0.2], abs=0.07)
        else:
            assert "warning" in messages


def test_wrapped_counts_are_named_and_doubts_come_last(case):
    _, messages = case("unsigned_iq.npy")
    assert re.search("may be wrong: .*signed 16-bit counts stored as unsigned.*--signed", messages)
    doubts = ["may be wrong" in line for line in messages.splitlines()]
    assert doubts == sorted(doubts)


def test_a_radios_centre_frequency_is_stated(case):
    assert "centre frequency, 433900000 Hz" in case("beacon.sigmf-data")[1]


def test_the_times_of_probes_stay_as_written():
    record = read_record(CASES / "probe_angles.csv")
    times = np.loadtxt(CASES / "probe_angles.csv", delimiter=",", skiprows=1)[:, 0]
    assert record.elapsed == pytest.approx(times, abs=1e-13)
    assert not record.notes


def test_a_nested_array_has_more_sources_than_sensors(case):
    lines, _ = case("nested.npz --time time --channels --candidates")
    sources = [-0.41, -0.3, -0.185, -0.07, 0.045, 0.17, 0.28, 0.395]
    assert sorted(lines.frequency[lines.probability > 0.95]) == pytest.approx(sources, abs=0.005)
    assert lines.phase.count() == 8


def test_a_shafts_speed_is_not_taken_for_the_sampling_rate(estimate):
    status, _, messages = estimate(CASES / "shaft_rate.mat")
    assert status == 1
    assert "rig.rate = 30 and rig.sr = 8000 could each set the sampling rate" in messages


@pytest.mark.parametrize("name", ["masked_counts.fits", "ascii_nulls.fits"])
def test_every_seventh_count_is_a_gap(name):
    assert read_record(CASES / name).indices.tolist() == [k for k in range(200) if k % 7 != 3]


def test_the_prompt_shows_the_first_values(estimate):
    status, _, messages = estimate(CASES / "star.csv")
    assert status == 1
    assert "choose with --value, and any error bars with --error" in messages
    assert "\n  2 (mag): 15.032, 15.052, 14.989\n" in messages
