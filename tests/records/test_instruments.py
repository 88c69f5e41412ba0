"""SigMF recordings, FITS tables, and the formats that are not read."""

import gzip
import json
import sys
import tarfile

import numpy as np
import pytest

from priorsr_estimate.readers import read_record

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

COUNTS = np.array([900, -3, 20, 7, -100, 0, 1, 2])
PAIRS = COUNTS[::2] + 1j * COUNTS[1::2]


@pytest.fixture
def recording(tmp_path):
    pytest.importorskip("sigmf")

    def recording(data, datatype, centres=((0, 433.9e6),), name="a", **more):
        stated = {"datatype": datatype, "sample_rate": 4.0, "version": "1.0.0", **more}
        meta = {
            "global": {f"core:{key}": value for key, value in stated.items()},
            "captures": [{"core:sample_start": k, "core:frequency": f} for k, f in centres],
            "annotations": [],
        }
        data.tofile(tmp_path / f"{name}.sigmf-data")
        (tmp_path / f"{name}.sigmf-meta").write_text(json.dumps(meta))
        return tmp_path / f"{name}.sigmf-meta"

    return recording


def archived(folder, name, mode="w"):
    files = sorted(folder.glob("*.sigmf-*"))
    with tarfile.open(folder / name, mode) as archive:
        for file in files:
            archive.add(file, f"a/{file.name}")
    return folder / name


@pytest.mark.parametrize(
    ("datatype", "data", "samples"),
    [
        ("ci16_le", COUNTS.astype("<i2"), PAIRS),
        ("ci16_be", COUNTS.astype(">i2"), PAIRS),
        ("cf64_le", COUNTS / 3, (COUNTS / 3).view(complex)),
        ("cu8", np.uint8([129, 126, 127, 130]), [1.5 - 1.5j, -0.5 + 2.5j]),
        ("ri32_le", COUNTS.astype("<i4"), COUNTS),
    ],
)
def test_sigmf_gives_counts_from_any_of_its_paths(recording, tmp_path, datatype, data, samples):
    meta = recording(data, datatype)
    packed = [archived(tmp_path, "b.sigmf"), archived(tmp_path, "c.sigmf.gz", "w:gz")]
    for path in (meta, meta.with_suffix(".sigmf-data"), *packed):
        record = read_record(path)
        assert record.samples.tolist() == list(samples)
        assert (record.step, record.unit, record.centre) == (0.25, "second", 433.9e6)


def test_sigmf_channels(recording):
    path = recording(COUNTS.astype("<i2"), "ci16_le", num_channels=2)
    assert read_record(path, channels=True).samples.tolist() == PAIRS.reshape(2, 2).tolist()
    assert read_record(path, value=2).samples.tolist() == PAIRS[1::2].tolist()
    with pytest.raises(ValueError, match="`channels`"):
        read_record(path)


def test_a_radio_that_was_retuned(recording):
    path = recording(COUNTS.astype("<i2"), "ri16_le", centres=((0, 1e6), (4, 2e6)))
    with pytest.warns(UserWarning, match="starts at time 1, at another centre"):
        assert read_record(path).centre is None
    assert (read_record(path, stop=0.75).centre, read_record(path, start=1).centre) == (1e6, 2e6)


def test_sigmf_faults_are_named(recording, tmp_path):
    first, second = (recording(np.int8(COUNTS[1:]), "ri8", name=name) for name in "ab")
    both = archived(tmp_path, "both.sigmf")
    first.with_suffix(".sigmf-data").unlink()
    second.write_text("{")
    (tmp_path / "c.sigmf-data").write_bytes(b"1234")
    for path, cause in (
        (both, "2 recordings"),
        (first, r"a\.sigmf-data, which holds the samples, is absent"),
        (second, "damaged"),
        (tmp_path / "c.sigmf-data", r"c\.sigmf-meta is absent"),
    ):
        with pytest.raises(ValueError, match=cause):
            read_record(path)


@pytest.fixture
def light_curve(tmp_path):
    fits = pytest.importorskip("astropy.io.fits")
    columns = [
        fits.Column("TIME", "D", "BJD - 2457000, days", array=[0, 0.5, np.nan, 1.5, 2.5]),
        fits.Column("FLUX", "E", array=[4, -2, np.nan, 3, 1]),
        fits.Column("COUNTS", "J", null=-1, array=[4, -1, -1, 3, 1]),
        fits.Column("BAND", "3A", array=["g", "r", "r", "g ", "r"]),
        fits.Column("PAIR", "2E", array=np.c_[[1, 2, np.nan, 3, 4], [5, 6, np.nan, 7, 8]]),
        fits.Column("STAMP", "4E", dim="(2,2)", array=np.ones((5, 2, 2))),
    ]
    other = [fits.Column("X", "E", array=[3, 1, 2])]
    tables = [fits.BinTableHDU.from_columns(columns), fits.TableHDU.from_columns(other, name="B")]
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(tmp_path / "a.fits")
    fits.PrimaryHDU(np.ones((3, 3))).writeto(tmp_path / "image.fits")
    return tmp_path / "a.fits"


def test_fits_tables(light_curve, tmp_path):
    (tmp_path / "a.fits.gz").write_bytes(gzip.compress(light_curve.read_bytes()))
    (tmp_path / "a.lc").write_bytes(light_curve.read_bytes())
    for name in ("a.fits", "a.fits.gz", "a.lc"):
        record = read_record(tmp_path / name, value="flux", group="band")
        assert (record.samples.tolist(), record.groups.tolist()) == ([4, -2, 3, 1], list("grgr"))
        assert (record.times().tolist(), record.unit) == ([0, 0.5, 1.5, 2.5], "day")
    assert read_record(light_curve, value="counts").samples.tolist() == [4, 3, 1]
    assert read_record(light_curve, value="PAIR").samples.T.tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]
    for sheet in (2, "b"):
        assert read_record(light_curve, sheet=sheet).samples.tolist() == [3, 1, 2]


@pytest.mark.parametrize("method", ["null_value", "data_mask"])
@pytest.mark.parametrize("kind", ["u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_what_astropy_masked_is_a_gap(tmp_path, kind, method):
    table = pytest.importorskip("astropy.table")
    flux = table.MaskedColumn([4, 2, 9, 3], mask=[0, 0, 1, 0], dtype=kind)
    written = table.Table({"TIME": np.arange(4.0), "FLUX": flux})
    written.write(tmp_path / "a.fits", serialize_method={"FLUX": method})
    record = read_record(tmp_path / "a.fits")
    assert (record.indices.tolist(), record.samples.tolist()) == ([0, 1, 3], [4, 2, 3])


@pytest.mark.parametrize(
    ("text", "form", "keys", "stored", "null"),
    [
        (False, "I", {"TNULL2": -32768, "TZERO2": 32768}, b"\x80\x00", b"\x80\x00"),
        (False, "I", {"TNULL2": 7, "TSCAL2": 0.1}, b"\x00\x07", b"\x00\x07"),
        (False, "L", {}, b"T", b"\x00"),
        (True, "I6", {"TNULL2": "-99"}, b"     7", b"   -99"),
        (True, "I6", {}, b"     7", b"      "),
        (True, "F6.1", {"TNULL2": "*"}, b"   7.0", b"*     "),
        (True, "E12.3", {"TNULL2": "-99.0"}, b"   7.000E+00", b"       -99.0"),
    ],
)
def test_a_null_of_the_standard_is_a_gap(tmp_path, text, form, keys, stored, null):
    fits = pytest.importorskip("astropy.io.fits")
    flux = [0, 0, 1, 0] if form == "L" else [4, 2, -32768 if b"\x80" in null else 7, 3]
    columns = [
        fits.Column("TIME", "I4" if text else "B", array=[1, 2, 3, 4]),
        fits.Column("FLUX", form, array=flux),
    ]
    table = (fits.TableHDU if text else fits.BinTableHDU).from_columns(columns)
    table.writeto(path := tmp_path / "a.fits")
    cards = "".join(str(fits.Card(*pair)) for pair in keys.items()) + "END".ljust(80)
    content = path.read_bytes()
    end = content.rindex(b"END" + b" " * 77)
    data = content[-2880:].replace(stored, null)
    path.write_bytes(content[:end] + cards.encode() + content[end + len(cards) : -2880] + data)
    assert read_record(path).times().tolist() == [1, 2, 4]


@pytest.mark.parametrize(("year", "step"), [(2020, 1e-4), (2020, 600), (1610, 3600)])
def test_a_time_column_that_astropy_wrote(tmp_path, year, step):
    table, time = pytest.importorskip("astropy.table"), pytest.importorskip("astropy.time")
    times = time.Time(f"{year}-03-01", scale="tt") + time.TimeDelta(step * np.r_[:9], format="sec")
    times[2] = np.ma.masked
    table.Table({"obs": times, "flux": np.r_[:9] % 4}).write(tmp_path / "a.fits")
    record = read_record(tmp_path / "a.fits", unit="second")
    assert (record.start, record.step) == (np.datetime64(f"{year}-03-01"), pytest.approx(step))
    assert record.samples.tolist() == [0, 1, 3, 0, 1, 2, 3, 0]
    assert "1 row(s) with a null time are gaps" in record.notes


@pytest.mark.parametrize(
    ("extension", "own", "stated", "unit"),
    [(1, None, "d", "day"), (0, None, "min", "minute"), (1, "s", "d", "second")],
)
def test_timeunit_is_the_unit_of_a_time_that_has_none(tmp_path, extension, own, stated, unit):
    fits = pytest.importorskip("astropy.io.fits")
    columns = [
        fits.Column("TIME", "D", own, array=[0, 1, 2]),
        fits.Column("X", "D", array=[3, 1, 2]),
    ]
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "a.fits")
    fits.setval(tmp_path / "a.fits", "TIMEUNIT", value=stated, ext=extension)
    assert read_record(tmp_path / "a.fits").unit == unit


def test_fits_faults_are_named(light_curve, tmp_path):
    (tmp_path / "cut.fits").write_bytes(light_curve.read_bytes()[: 2 * 2880 + 50])
    for name, options, cause in (
        ("a.fits", {"sheet": 3}, r"none of the tables 1 \(\), 2 \(B\)"),
        ("image.fits", {}, "holds no table.*pass the arrays"),
        ("cut.fits", {}, "cut short"),
    ):
        with pytest.raises(ValueError, match=cause):
            read_record(tmp_path / name, **options)


@pytest.mark.parametrize(("name", "library"), [("a.fits", "astropy"), ("a.sigmf", "sigmf")])
def test_an_absent_extra_gives_the_install_command(estimate, monkeypatch, tmp_path, name, library):
    for module in [library, *(name for name in sys.modules if name.startswith(f"{library}."))]:
        monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / name).write_bytes(b"SIMPLE  =" if library == "astropy" else b"a")
    status, _, messages = estimate(tmp_path / name)
    assert status == 1
    assert messages.endswith(f"pip install {library}\n")


@pytest.mark.parametrize(
    "content", [b"TDSm\x0e\0\0\0", b"\x89HDF\r\n", b"0       patient" + bytes(range(256))]
)
def test_other_formats_point_to_arrays(tmp_path, content):
    (tmp_path / "a.dat").write_bytes(content)
    with pytest.raises(ValueError, match=r"pass the arrays to priorsr\.estimate\(times, values\)"):
        read_record(tmp_path / "a.dat")
