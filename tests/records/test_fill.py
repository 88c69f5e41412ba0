"""`--fill`: the completed record."""

import numpy as np
import pandas as pd
import pytest

STEPS = np.arange(48)
GAPS = np.isin(STEPS, [0, 7, 8, 30, 46, 47])
WAVE = 2 * np.exp(2j * np.pi * 0.13 * STEPS + 1j)
NOISE = np.random.default_rng(0).normal(0, 0.02, (48, 2)).view(complex)[:, 0]
LEVEL = np.where(GAPS, np.nan, 5 + (WAVE + NOISE).real)


@pytest.fixture
def filled(estimate, tmp_path):
    def filled(columns, *options):
        pd.DataFrame(columns).to_csv(tmp_path / "a.csv", index=False, na_rep="NA")
        status, _, messages = estimate(tmp_path / "a.csv", "--fill", tmp_path / "b.csv", *options)
        assert status == 0, messages
        return pd.read_csv(tmp_path / "b.csv")

    return filled


@pytest.mark.parametrize(
    "times", [None, 10 + STEPS / 4, (10 + STEPS / 3).round(2)], ids=["none", "exact", "rounded"]
)
def test_every_point_of_the_grid_has_its_value_and_error(filled, times):
    table = filled({"level": LEVEL} if times is None else {"t": times, "level": LEVEL})
    assert list(table) == ["time", "value", "error", "measured"]
    np.testing.assert_allclose(table.time, STEPS if times is None else times, atol=0.01)
    np.testing.assert_allclose(table.measured, LEVEL)
    assert (np.abs(table.value - 5 - WAVE.real) < 4 * table.error).all()
    assert table.error.max() < 0.02


def test_absent_rows_are_filled_and_the_file_can_be_read_again(filled, estimate, tmp_path):
    table = filled({"t": STEPS[~GAPS], "level": LEVEL[~GAPS]})
    assert table.time.tolist() == list(range(1, 46))
    assert estimate(tmp_path / "b.csv")[1].frequency[0] == pytest.approx(0.13, abs=1e-3)


@pytest.mark.parametrize("pace", ["D", "90min", "MS", "ME", "QS"])
def test_dates_stay_dates(filled, pace):
    dates = pd.date_range("2020-01-01", periods=48, freq=pace)
    table = filled({"date": dates.delete(20), "level": np.delete(LEVEL, 20)})
    assert pd.to_datetime(table.time).tolist() == dates.tolist()


def test_uneven_times_keep_their_rows_and_long_gaps_get_even_ones(filled):
    times = np.delete(STEPS + np.random.default_rng(0).uniform(-0.2, 0.2, 48), range(20, 25))
    level = np.cos(times) + NOISE[:43].real
    level[[5, 42]] = np.nan
    table = filled({"t": times, "level": level})
    np.testing.assert_allclose(
        table.time, np.insert(times, 20, np.linspace(*times[19:21], 7)[1:-1])
    )
    np.testing.assert_allclose(table.value, np.cos(table.time), atol=0.03)
    assert table.measured.count() == 41


def test_complex_values_have_two_columns(filled):
    values = np.where(GAPS, np.nan, WAVE + NOISE)
    table = filled({"t": STEPS, "re": values.real, "im": values.imag})
    assert list(table) == ["time", "re", "im", "error", "measured_re", "measured_im"]
    np.testing.assert_allclose(table.re + 1j * table.im, WAVE, atol=0.03)
    np.testing.assert_allclose(table.measured_re + 1j * table.measured_im, values)


def test_each_channel_of_each_group_is_completed(filled):
    gain = np.where(STEPS % 3, 1, 3)
    columns = {"t": STEPS, "x": gain * LEVEL, "y": gain * (WAVE + NOISE).imag, "site": gain}
    table = filled(columns, "--value", "x,y", "--group", "site")
    for site in (1, 3):
        np.testing.assert_allclose(table[f"value[{site}_x]"] / site, 5 + WAVE.real, atol=0.05)
        np.testing.assert_allclose(table[f"value[{site}_y]"] / site, WAVE.imag, atol=0.05)
        expected = np.where(gain == site, site * LEVEL, np.nan)
        np.testing.assert_allclose(table[f"measured[{site}_x]"], expected)


def test_groups_seen_in_quick_succession_get_no_finer_steps(filled):
    times = (STEPS[:, None] + np.random.default_rng(0).uniform(0, 0.1, (48, 3))).ravel()
    level = np.cos(times) + NOISE.real.repeat(3)
    table = filled({"t": times, "x": level, "filter": [*"gri"] * 48}, "--group", "filter")
    np.testing.assert_allclose(table.time, np.sort(times))


def test_repeats_share_a_row(filled):
    table = filled({"t": [*STEPS, 3], "level": [*LEVEL, LEVEL[3] + 0.02]})
    assert (len(table), table.measured[3]) == (48, pytest.approx(LEVEL[3] + 0.01))


def test_a_ring_down_is_not_traced_back_before_its_strike(filled):
    since = np.arange(-100, 400)
    ring = (since >= 0) * np.exp(-since / 100) * np.cos(since)
    table = filled({"x": ring + np.random.default_rng(0).normal(0, 0.002, 500)}, "--decay")
    assert table.value[:100].isna().all()
    np.testing.assert_allclose(table.value[120:], ring[120:], atol=0.003)


def test_exact_samples_are_completed_with_no_error(filled):
    table = filled({"t": STEPS, "level": np.where(GAPS, np.nan, WAVE.real)}, "--noise", 0)
    np.testing.assert_allclose(table.value, WAVE.real, atol=1e-6)
    assert table.error.isna().all()


def test_no_file_is_lost(estimate, tmp_path):
    np.savetxt(path := tmp_path / "a.csv", LEVEL)
    before = path.read_bytes()
    (tmp_path / "link.csv").symlink_to(path)
    for options, cause in (
        (["--fill", path], "the record itself"),
        (["--fill", tmp_path / "link.csv"], "the record itself"),
        (["--fill", tmp_path / "a.wav"], "name it .csv"),
        (["--fill", tmp_path / "b", "--plot", tmp_path / "b"], "the same file"),
        (["--fill", tmp_path / "absent/b.csv"], "the table is complete, but --fill"),
    ):
        status, _, messages = estimate(path, *options)
        assert status == 1
        assert cause in messages
    assert path.read_bytes() == before
    assert len(list(tmp_path.iterdir())) == 2
