"""Time stamps find their grid, or are taken as they are."""

import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from priorsr_estimate.limits import MAX_LENGTH
from priorsr_estimate.readers import Record


def record_at(times, **options):
    return Record.from_arrays(times, np.arange(len(times)), **options)


def subset(seed, m, n):
    indices = np.sort(np.random.default_rng(seed).choice(n, m, replace=False))
    return indices - indices[0]


@pytest.mark.parametrize("m", [40, 300, 720])
@pytest.mark.parametrize(
    ("start", "step", "spelling"),
    [
        (113225, 1 / 24, ".7f"),
        (113225, 1 / 24, ".2f"),
        (0, 1 / 3, ".1f"),
        (0, 1 / 3, ".17g"),
        (1958 + 1 / 24, 1 / 12, ".2f"),
        (1.7e9, 1 / 256, ".3f"),
        (1.7e9, 600, ".0f"),
        (1.7e9, 0.1, ".17g"),
        (1.7e12, 10 / 3, ".0f"),
        (0, 1 / 44100, ".5g"),
        (-5, np.pi / 100, ".6g"),
        (0, 1e-12 / 3, ".6e"),
        (0, 1e20, ".17g"),
    ],
)
def test_rounded_stamps_find_their_grid(start, step, spelling, m):
    indices = subset(m, m, 720)
    record = record_at([float(format(start + step * k, spelling)) for k in indices])
    assert record.indices.tolist() == indices.tolist()
    assert record.step == pytest.approx(step, rel=1e-4)
    assert record.start == pytest.approx(start, rel=0, abs=0.15 * step)


def test_a_round_step_is_found_exactly():
    assert record_at((113225 + np.arange(500) / 24).round(2)).step == 1 / 24


@pytest.mark.parametrize("seed", range(10))
def test_no_two_samples_need_be_adjacent(seed):
    indices = np.append(0, np.random.default_rng(seed).integers(5, 400, 25).cumsum())
    for times in (indices, indices / 7, (50_000 + indices / 24).round(4)):
        assert record_at(times).indices.tolist() == indices.tolist()


def test_a_few_hours_of_a_year():
    hours = subset(0, 30, 8760)
    for times in (np.datetime64("2010-01-01T00") + hours, hours / 4):
        assert record_at(times).indices.tolist() == hours.tolist()


def test_sample_numbers_are_never_moved_or_refused():
    for seed in range(300):
        indices = subset(seed, 3 + seed % 30, [32, 64, 256, 4096][seed % 4])
        record = record_at(indices)
        assert (record.indices * record.step).tolist() == indices.tolist()


def test_a_few_odd_stamps_do_not_make_a_rounded_grid():
    times = np.sort(np.r_[0:500:10, 33, 157, 263])
    assert record_at(times).indices.tolist() == times.tolist()


def test_single_precision_accumulated_and_jittered_clocks():
    steps = np.arange(5000)
    jitter = np.random.default_rng(0).integers(-1, 2, 5000)
    for times in (np.float32(steps / 300), np.full(5000, 0.1).cumsum(), 600 * steps + jitter):
        assert record_at(times).indices.tolist() == steps.tolist()


def test_nanoseconds_since_1970_keep_their_digits():
    record = record_at(1_700_000_000_000_000_001 + 125 * np.array([0, 1, 2, 5]))
    assert (record.step, record.indices.tolist()) == (125, [0, 1, 2, 5])


def test_rows_are_sorted_and_exact_repeats_dropped():
    with pytest.warns(UserWarning, match="1 repeated row"):
        record = Record.from_arrays([3, 0, 1, 3, 2], [30, 0, 10, 30, np.nan])
    assert (record.indices.tolist(), record.samples.tolist()) == ([0, 1, 3], [0, 10, 30])


def test_other_values_at_one_time_are_all_kept():
    with pytest.warns(UserWarning, match="3 at position 0 and position 2"):
        record = Record.from_arrays([3, 0, 3, 1], [30, 0, 31, 10], errors=[1, 2, 3, 4])
    assert (record.indices.tolist(), record.n) == ([0, 1, 3, 3], 4)
    assert (record.samples.tolist(), record.errors.tolist()) == ([0, 10, 30, 31], [2, 4, 1, 3])


@pytest.mark.parametrize("decimals", [2, 3, 6, 15])
def test_no_grid_is_made_of_the_last_digit(decimals):
    rng = np.random.default_rng(1)
    months = 1960 + np.arange(600) / 12 + rng.uniform(-0.01, 0.01, 600)
    for times in (rng.uniform(0, 100, 60), np.arange(60) + rng.uniform(-0.3, 0.3, 60), months):
        record = record_at(times.round(decimals))
        assert (record.indices, record.n, record.step) == (None, None, None)
        assert record.times() == pytest.approx(np.sort(times.round(decimals)), rel=1e-14)


def test_uneven_dates_keep_their_times():
    seconds = 600 * np.arange(50) + np.random.default_rng(0).integers(0, 60, 50)
    dates = np.datetime64("2020-01-01T00:00:00") + seconds
    record = record_at(dates, unit="hour")
    assert record.elapsed == pytest.approx((seconds - seconds[0]) / 3600)
    assert (record.times() == dates).all()
    with pytest.raises(ValueError, match="no regular grid: use `estimate`"):
        record.prior([(1, 2)])


def test_a_given_step_rounds_the_times_and_says_so():
    times = np.arange(60) + np.random.default_rng(1).uniform(-0.3, 0.3, 60)
    with pytest.warns(UserWarning, match="rounded to the grid"):
        assert record_at(times, step=1).indices.tolist() == list(range(60))
    with pytest.raises(ValueError, match="fall on one grid point"):
        record_at(times, step=2)


def test_stamps_nearly_as_coarse_as_the_step_are_questioned():
    times = (np.arange(200) / 60).round(2)
    with pytest.warns(UserWarning, match="`step`"):
        record_at(times)
    with pytest.warns(UserWarning, match="rounded to the grid"):
        assert record_at(times, step=1 / 60).n == 200


@pytest.mark.parametrize("stamp", [30.5, 30.37, 30 + 1e-7, 30 + 1 / np.pi, 30 + 1 / 3, -0.4])
def test_one_stamp_off_the_grid_is_named_and_makes_no_finer_one(stamp):
    times = np.arange(100.0)
    times[70] = stamp
    with pytest.warns(UserWarning, match="position 70 .* is off the regular grid"):
        record = record_at(times)
    assert (record.step, record.times().tolist()) == (None, pytest.approx(sorted(times)))


@pytest.mark.parametrize("stray", [1e5, 1e15, -1e9])
def test_one_stray_stamp_is_named_and_allocates_nothing(stray):
    times = np.arange(100.0)
    times[70] = stray
    tracemalloc.start()
    with pytest.raises(ValueError, match="position 70"):
        record_at(times)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_a_stray_in_a_short_record_or_among_dates():
    with pytest.raises(ValueError, match=r"position 5 .* stray"):
        record_at([0, 1, 2, 3, 4, 3_000_000])
    dates = np.datetime64("2020-01-01T00") + np.arange(100)
    dates[40] = "1970-01-01"
    with pytest.raises(ValueError, match=r"position 40 \(time 1970-01-01\) is a stray"):
        record_at(dates)


def test_two_campaigns_far_apart_are_no_stray():
    assert record_at(np.r_[0:50, 20_000:20_050]).n == 20_050


def test_an_archival_point_among_uneven_times_is_named_and_kept():
    with pytest.warns(UserWarning, match="position 0 .* stray"):
        assert record_at([-1e4, *np.random.default_rng(0).uniform(0, 9, 40)]).start == -1e4


def test_no_grid_is_longer_than_the_limit():
    times = np.r_[0:50, MAX_LENGTH : MAX_LENGTH + 50]
    assert record_at(times).step is None
    with pytest.raises(ValueError, match=f"{MAX_LENGTH:,}"):
        record_at(times, step=1)


@pytest.mark.parametrize(
    ("frequency", "years"),
    [("MS", 1 / 12), ("ME", 1 / 12), ("QE", 1 / 4), ("YS", 1), ("YE", 1), ("30D", 30 / 365.25)],
)
@pytest.mark.parametrize("zone", [None, "Europe/London"])
def test_calendar_records(frequency, years, zone):
    indices = subset(2, 60, 100)
    dates = pd.date_range("1975-01-01", periods=100, freq=frequency, tz=zone)[indices]
    record = record_at(dates, unit="years")
    assert record.indices.tolist() == indices.tolist()
    assert record.step == pytest.approx(years, rel=1e-4)


def test_a_step_in_days_keeps_the_true_lengths_of_months():
    months = np.array(["2020-01", "2020-02", "2020-03"], "M8[M]")
    assert record_at(months, step=1).indices.tolist() == [0, 31, 60]
    assert record_at(months, step=1, unit="month").indices.tolist() == [0, 1, 2]


def test_dates_and_durations_from_python():
    hours = [timedelta(hours=k) for k in (0, 1, 3)]
    record = record_at([datetime(2020, 1, 1) + hour for hour in hours])
    assert (record.step, record.unit, record.n) == (1 / 24, "day", 4)
    assert record.times()[-1] == np.datetime64("2020-01-01T03")
    assert (record_at(hours).step, record_at(hours, unit="hour").step) == (3600, 1)
    assert record_at(np.array(["2000", "2001", "2003"], "M8[Y]"), unit="year").step == 1


def test_without_times_gaps_keep_their_places():
    record = Record.from_arrays(None, np.ma.masked_equal([9, 1, np.nan, 2], 9), step=0.5)
    assert (record.indices.tolist(), record.n, record.times().tolist()) == ([1, 3], 4, [0.5, 1.5])


@pytest.mark.parametrize(
    ("times", "values", "options", "message"),
    [
        ([0, 1], [1, 2, 3], {}, "lengths differ"),
        ([0, 1], [1, np.nan], {}, "at least two samples"),
        ([0, 1], [1, np.inf], {}, "position 1: `values` must be finite"),
        ([0, np.nan, 2], [1, 2, 3], {}, "position 1: `times` must be finite"),
        (["a", "b"], [1, 2], {}, "`times` must be"),
        ([0, 1], ["a", "b"], {}, "`values` must be numbers"),
        ([1, 1], [1, 2], {}, "two or more different times"),
        ([0, 1], [1, 2], {"errors": [1]}, "lengths differ"),
        ([0, 1], [1, 2], {"errors": [1, -1]}, "position 1: `errors` must be positive.*-1"),
        ([0, 1], [1, 2], {"step": 0}, "positive"),
        ([0, 1], [1, 2], {"unit": "hour"}, "`unit` is for dates"),
        ([0, 1], [1, 2], {"unit": "fortnight"}, "must be one of"),
    ],
)
def test_bad_arrays(times, values, options, message):
    with pytest.raises(ValueError, match=message):
        Record.from_arrays(times, values, **options)


def test_priors_are_in_the_records_units():
    record = Record.from_arrays(None, [1j, 2], step=0.125)
    prior = record.prior([(-1, 1), (-4, -3), (-2, 0)], [1, 2, 3], known=[-1])
    assert prior.bands == ((0.875, 0.125), (0.5, 0.625), (0.75, 1))
    assert (prior.weights, prior.known) == ((1, 2, 3), (0.875,))
    assert (0.75, 0.875) in record.prior(near=[(-1.5, 0.5)]).bands
    assert record.prior([(0, 4)], outside=3).weights == (1, 3)
    assert record.prior([(-4, 4)]).bands == ((0, 1),)
    assert Record.from_arrays(None, [1, 2], step=3).prior([(0, 0.166667)]).bands == ((0, 0.5),)
