"""NumPy, MATLAB, audio and raw I/Q files, and workbooks."""

import gzip
import struct
import subprocess
import sys
import warnings
from zipfile import ZipFile

import h5py
import numpy as np
import pytest
import soundfile
from scipy.io import savemat, wavfile

from priorsr_estimate.limits import MAX_BYTES, MAX_COLUMNS, MAX_LENGTH, MAX_VALUES
from priorsr_estimate.readers import read_record

TIMES = np.array([0, 0.5, 1, 1.5, 2.5])
VALUES = np.array([4, -2, np.nan, 3, 1])
WITH_GAPS = np.insert(VALUES, 4, np.nan)
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def check(record, scale=1):
    assert (record.samples / scale).tolist() == [4, -2, 3, 1]
    assert (record.indices.tolist(), record.step) == ([0, 1, 3, 5], 0.5)


def save_mat73(path, variables):
    """MATLAB's layout: a text block, transposed arrays, and complex numbers as pairs."""

    def write(group, variables):
        for name, content in variables.items():
            if isinstance(content, dict):
                write(group.create_group(name), content)
                continue
            text = isinstance(content, str)
            array = np.atleast_2d(np.uint16(list(content.encode())) if text else content).T.copy()
            if np.iscomplexobj(array):
                array = array.view([("real", float), ("imag", float)])
            group[name] = array
            group[name].attrs["MATLAB_class"] = np.bytes_("char" if text else "double")

    with h5py.File(path, "w", userblock_size=512) as file:
        write(file, variables)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


@pytest.mark.parametrize(
    ("array", "options", "scale"),
    [
        (np.c_[TIMES, VALUES], {}, 1),
        (np.array([TIMES, VALUES]), {}, 1),
        (np.c_[TIMES, VALUES * 1j], {}, 1j),
        (np.c_[VALUES, TIMES, VALUES * 2], {"time": 2, "value": 3}, 2),
        (WITH_GAPS, {"rate": 2}, 1),
        (np.float32(np.nan_to_num(WITH_GAPS, nan=-99.9)), {"step": 0.5, "missing": -99.9}, 1),
        (np.rec.fromarrays([VALUES, TIMES], names="x,t"), {}, 1),
        (np.rec.fromarrays([np.int64(TIMES * 24).astype("M8[h]"), VALUES]), {}, 1),
        (np.c_[[2020013100, 2020013112, 2020020100, 2020020112, 2020020212], VALUES], {}, 1),
    ],
)
def test_npy(tmp_path, array, options, scale):
    np.save(tmp_path / "a.npy", array)
    check(read_record(tmp_path / "a.npy", **options), scale)


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_npy_is_never_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([Touch(tmp_path / "unpickled")] * 2))
    with pytest.raises(ValueError, match=r"numeric \.npy"):
        read_record(tmp_path / "a.npy")
    np.savez(tmp_path / "a.npz", t=TIMES, x=VALUES, o=[Touch(tmp_path / "unpickled")] * 2)
    with pytest.warns(UserWarning, match="left out o: pickled"):
        check(read_record(tmp_path / "a.npz"))
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize(
    ("arrays", "options"),
    [
        ({"level": VALUES, "time": TIMES, "note": "pier"}, {}),
        ({"y": WITH_GAPS, "other": VALUES, "fs": 2}, {"variable": "y"}),
        ({"data": np.rec.fromarrays([VALUES, TIMES], names="x,t")}, {}),
    ],
)
def test_npz(tmp_path, save, arrays, options):
    save(tmp_path / "a.npz", **arrays)
    check(read_record(tmp_path / "a.npz", **options))


@pytest.mark.parametrize("save", [savemat, save_mat73])
@pytest.mark.parametrize(
    ("variables", "options", "scale"),
    [
        ({"level": VALUES, "t": TIMES, "note": "pier", "gain": 3.0}, {}, 1),
        ({"t": TIMES, "x": VALUES * 1j}, {}, 1j),
        ({"y": WITH_GAPS, "Fs": 2.0}, {}, 1),
        ({"y": WITH_GAPS, "other": VALUES, "Fs": 2.0}, {"variable": "y"}, 1),
        ({"data": np.c_[TIMES, VALUES]}, {}, 1),
        ({"data": np.c_[TIMES, -VALUES, VALUES], "b": TIMES}, {"variable": "data", "value": 3}, 1),
        ({"t": TIMES, "data": np.c_[VALUES, VALUES * 2]}, {"value": "data:2"}, 2),
        ({"s": {"t": TIMES, "a": VALUES, "b": VALUES * 2}}, {"value": "s.b"}, 2),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_mat(tmp_path, save, variables, options, scale):
    save(tmp_path / "a.mat", variables)
    check(read_record(tmp_path / "a.mat", **options), scale)


@pytest.mark.parametrize("save", [savemat, save_mat73])
@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        ({"t": TIMES, "a": VALUES, "b": VALUES}, {}, "`value`"),
        ({"t": TIMES, "a": WITH_GAPS}, {}, "lengths differ"),
        ({"a": VALUES}, {"variable": "b"}, "not in the file, which has a"),
        ({"a": np.ones((3, 3, 3))}, {}, "shape"),
        ({"a": "words"}, {}, "no numeric"),
    ],
)
def test_mat_refusals(tmp_path, save, variables, options, message):
    save(tmp_path / "a.mat", variables)
    with pytest.raises(ValueError, match=message):
        read_record(tmp_path / "a.mat", **options)


def test_a_mat_variable_that_is_left_out_is_named(tmp_path):
    savemat(tmp_path / "a.mat", {"t": np.array(["a", 1], dtype=object), "x": VALUES})
    with pytest.warns(UserWarning, match="left out t"):
        read_record(tmp_path / "a.mat")


def mat_object(name, kind):
    """A datetime, string or table as version 7 stores it: a name, a class and a reference."""

    def element(code, data):
        return struct.pack("<II", code, len(data)) + data + bytes(-len(data) % 8)

    def matrix(kind, *parts):
        return element(14, element(6, struct.pack("<II", kind, 0)) + b"".join(parts))

    reference = np.uint32([0xDD000000, 2, 1, 1, 1, 1]).tobytes()
    shape = element(5, struct.pack("<ii", 6, 1))
    inner = matrix(13, shape, element(1, b""), element(6, reference))
    return matrix(17, *(element(1, text.encode()) for text in (name, "MCOS", kind)), inner)


@pytest.mark.parametrize("kind", ["datetime", "string", "table"])
def test_a_mat_object_does_not_hide_the_other_variables(tmp_path, kind):
    path = tmp_path / "a.mat"
    savemat(path, {"data": np.c_[TIMES, VALUES]}, do_compression=True)
    content = path.read_bytes()
    path.write_bytes(content[:128] + mat_object("when", kind) + content[128:])
    with pytest.warns(UserWarning, match="left out when"):
        check(read_record(path))
    check(read_record(path, variable="data"))
    with pytest.raises(ValueError, match=r"left out when.*datenum"):
        read_record(path, variable="when")


def test_version_4(tmp_path):
    savemat(tmp_path / "a.mat", {"t": TIMES, "x": VALUES}, format="4")
    check(read_record(tmp_path / "a.mat"))


@pytest.mark.parametrize("nested", [False, True])
def test_a_logical_is_the_value_only_if_chosen(tmp_path, nested):
    variables = {"t": TIMES, "good": VALUES > 0, "x": VALUES}
    savemat(tmp_path / "a.mat", {"s": variables} if nested else variables)
    check(read_record(tmp_path / "a.mat"))
    assert read_record(tmp_path / "a.mat", time="t", value="good").samples.sum() == 3


@pytest.mark.parametrize("save", [savemat, save_mat73])
def test_datenums(tmp_path, save):
    def read(days, **options):
        save(tmp_path / "a.mat", {"t": np.array(days, float), "x": np.cos(np.arange(len(days)))})
        return read_record(tmp_path / "a.mat", **options)

    days = np.delete(np.arange(730101, 730136), 5)
    assert read(days).times().tolist() == days.tolist()
    assert read(days, unit="week").start == np.datetime64("1998-12-12")
    months = np.arange("1990-01", "1995-01", dtype="M8[M]").astype("M8[D]").astype(int) + 719529
    assert (read(months).n, read(months, unit="year").step) == (60, 1 / 12)
    assert read([730130, 730131, 730201], dates="ymd").n == 3
    assert read([730130, 730131, 730201]).n == 3


def test_a_mat_file_that_another_program_holds_open(tmp_path):
    save_mat73(tmp_path / "a.mat", {"t": TIMES, "x": VALUES})
    hold = "import h5py; file = h5py.File('a.mat', 'r+'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], cwd=tmp_path, **pipes) as holder:
        assert holder.stdout.readline()
        check(read_record(tmp_path / "a.mat"))
        holder.communicate(b"\n")


def save_xlsx(path, sheets, more=""):
    """The least that makes a workbook. A tuple holds a number that is shown as a date."""

    def row(number, values):
        places = (f'<c r="{chr(65 + j)}{number}"' for j in range(len(values)))
        return f"<row>{''.join(p + cell(v)[2:] for p, v in zip(places, values, strict=True))}</row>"

    def cell(value):
        if str(value).startswith("#"):
            return f'<c t="e"><f>1/0</f><v>{value}</v></c>'
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        if isinstance(value, tuple):
            return f'<c s="1"><v>{value[0]}</v></c>'
        return "<c/>" if np.isnan(value) else f"<c><v>{value}</v></c>"

    names = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
    links = "".join(
        f'<Relationship Id="{name}" Type="{RELATIONS}/worksheet" Target="worksheets/{name}.xml"/>'
        for name in sheets
    )
    root = f'<Relationship Id="w" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    with ZipFile(path, "w") as book:
        book.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
        book.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns:r="{RELATIONS}"><sheets>{names}</sheets></workbook>',
        )
        book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>'
        book.writestr("xl/styles.xml", f"<styleSheet>{styles}</styleSheet>")
        for name, rows in sheets.items():
            data = "".join(row(*numbered) for numbered in enumerate(rows, 1)) + more
            sheet = f"<worksheet><sheetData>{data}</sheetData></worksheet>"
            book.writestr(f"xl/worksheets/{name}.xml", sheet)


def test_workbooks(tmp_path):
    path, rows = tmp_path / "a.xlsx", [["Harbour"], [], ["t", "level"], *np.c_[TIMES, VALUES]]
    save_xlsx(path, {"Notes": [["About"], ["Version", 2]], "Data": rows})
    check(read_record(path))
    dated = [[(43831 + time,), value] for time, value in zip(TIMES, VALUES, strict=True)]
    save_xlsx(path, {"Bad": [*rows, [3, "high"]], "Dated": dated})
    for sheet in ("dated", 2):
        check(record := read_record(path, sheet=sheet))
        assert record.start == np.datetime64("2020-01-01")
    for sheet, message in (
        (None, r"`sheet` from 1 \(Bad\)"),
        (1, "row 9: 'high'"),
        (3, "no sheet"),
    ):
        with pytest.raises(ValueError, match=message):
            read_record(path, sheet=sheet)


def test_error_cells_of_a_workbook_are_counted(tmp_path):
    rows = [[t, "#DIV/0!" if np.isnan(x) else x, "#N/A"] for t, x in np.c_[TIMES, VALUES]]
    save_xlsx(tmp_path / "a.xlsx", {"Data": [["t", "x", "ratio"], *rows]})
    check(record := read_record(tmp_path / "a.xlsx", value="x"))
    assert record.notes == ("1 error cell(s) in the values are gaps, the first at row 4",)


@pytest.mark.parametrize("column", ["A", "Z", "XFD"])
def test_a_note_far_from_the_table_is_left_out(tmp_path, column):
    note = f'<row><c r="{column}1048576" t="inlineStr"><is><t>note</t></is></c></row>'
    save_xlsx(tmp_path / "a.xlsx", {"Data": np.c_[TIMES, VALUES]}, note)
    with pytest.warns(UserWarning, match="1 cell.* far from the table, the first in row 1048576"):
        check(read_record(tmp_path / "a.xlsx"))


def test_an_opendocument_sheet_with_an_error_and_a_far_note(tmp_path):
    def cell(value):
        if isinstance(value, str):
            error = ' office:string-value="" calcext:value-type="error"' * value.startswith("#")
            kind = f'office:value-type="string"{error}'
            return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def row(*cells, more=""):
        return f"<table:table-row{more}>{''.join(cells)}</table:table-row>"

    rows = [row(cell(t), cell("#NUM!" if np.isnan(x) else x)) for t, x in np.c_[TIMES, VALUES]]
    empty = '<table:table-cell table:number-columns-repeated="1000"/>'
    rows += [row(empty, more=' table:number-rows-repeated="1048000"'), row(empty * 2, cell("note"))]
    with ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="a">{"".join(rows)}</table:table>')
    check(record := read_record(tmp_path / "a.ods"))
    assert "1 error cell" in record.notes[0]


@pytest.mark.parametrize("save", [savemat, save_mat73, lambda path, v: np.savez(path, **v)])
def test_an_unused_array_of_any_shape_refuses_nothing(tmp_path, save):
    path = tmp_path / ("a.mat" if save in (savemat, save_mat73) else "a.npz")
    save(path, {"t": TIMES, "x": VALUES, "movie": np.ones((3, 3, 3))})
    with pytest.warns(UserWarning, match="left out movie: shape"):
        check(read_record(path))


def test_text_that_is_called_xls_is_read_as_text(tmp_path):
    np.savetxt(tmp_path / "a.xls", np.c_[TIMES, VALUES], delimiter="\t")
    check(read_record(tmp_path / "a.xls"))


@pytest.mark.parametrize(
    ("suffix", "data"),
    [
        (".cu8", np.uint8([129, 126, 127, 130, 128])),
        (".cf32", np.float32([1.5, -1.5, -0.5, 2.5])),
    ],
)
def test_raw_iq(tmp_path, suffix, data):
    data.tofile(tmp_path / f"a{suffix}")
    assert read_record(tmp_path / f"a{suffix}").samples.tolist() == [1.5 - 1.5j, -0.5 + 2.5j]


@pytest.mark.parametrize(
    ("name", "subtype"),
    [("a.wav", "ULAW"), ("a.wav", "PCM_24"), ("a.flac", None), ("a.aiff", None)],
)
def test_a_stretch_of_one_channel_of_audio(tmp_path, name, subtype):
    channels = np.random.default_rng(0).uniform(-0.5, 0.5, (800, 3))
    soundfile.write(tmp_path / name, channels, 8000, subtype)
    record = read_record(tmp_path / name, value=3, start=0.01, stop=0.02)
    assert record.samples == pytest.approx(channels[80:161, 2], abs=0.02)
    assert (record.start, record.step) == (0.01, 1 / 8000)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("block", [500, 777, MAX_VALUES])
def test_a_flac_stream_of_unknown_length(tmp_path, monkeypatch, block):
    monkeypatch.setattr("priorsr_estimate.readers.audio.MAX_VALUES", block)
    path, sound = tmp_path / "a.flac", 0.5 * np.cos(np.arange(5000))
    soundfile.write(path, sound, 8000)
    # An encoder that writes to a pipe leaves the count of samples at 0.
    path.write_bytes(path.read_bytes()[:22] + bytes(4) + path.read_bytes()[26:])
    assert read_record(path).samples == pytest.approx(sound, abs=1e-4)
    assert read_record(path, start=0.5).samples == pytest.approx(sound[4000:], abs=1e-4)


def test_audio_that_is_cut_short(tmp_path):
    path = tmp_path / "a.wav"
    wavfile.write(path, 8000, np.int16([1, -1] * 50))
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.warns(UserWarning, match="ends before"):
        assert read_record(path).n == 80


@pytest.mark.parametrize("suffix", ["mp3", "flac", "ogg", "aiff", "au", "w64", "rf64"])
def test_audio_in_any_container_is_read_as_far_as_it_goes(tmp_path, suffix):
    path, times = tmp_path / f"a.{suffix}", np.arange(80_000)
    noise = np.random.default_rng(0).normal(0, 0.02, len(times))
    soundfile.write(path, 0.4 * np.sin(0.3 * times) + noise, 16000)
    with warnings.catch_warnings(action="error"):
        whole = read_record(path).samples
        np.testing.assert_allclose(whole, soundfile.read(path)[0], atol=1e-6)
        np.testing.assert_allclose(read_record(path, start=4).samples, whole[64_000:], atol=1e-4)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.warns(UserWarning, match="ends before"):
        part = read_record(path).samples
    assert 20_000 < len(part) < 70_000
    assert np.abs(part - whole[: len(part)]).max() < 1e-4


@pytest.mark.parametrize(
    "data",
    [
        np.int16([16384, -8192]),
        np.int32([2**30, -(2**29)]),
        np.uint8([192, 96]),
        np.float32([0.5, -0.25]),
    ],
)
def test_wav_has_full_scale_at_one(tmp_path, data):
    wavfile.write(tmp_path / "a.WAV", 8000, data)
    record = read_record(tmp_path / "a.WAV")
    assert (record.samples.tolist(), record.step, record.unit) == ([0.5, -0.25], 1 / 8000, "second")


def test_wav_channels(tmp_path):
    path = tmp_path / "a.wav"
    wavfile.write(path, 8000, np.float32([[0, 1], [0.5, -1], [1, 0]]))
    with pytest.raises(ValueError, match="`value`"):
        read_record(path)
    assert read_record(path, value=2).samples.tolist() == [1, -1, 0]
    assert read_record(path, value=1, imag=2).samples.tolist() == [1j, 0.5 - 1j, 1]


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".mat", ".wav"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"RIFF\0", "damaged"),
        (b"0,1\n1,2\n" * 40, "text"),
        (b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        (gzip.compress(bytes(range(256)), mtime=0), "compressed"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_damaged_files(tmp_path, suffix, content, cause):
    (tmp_path / f"a{suffix}").write_bytes(content)
    with pytest.raises(ValueError, match=f"cannot be read .*: it is {cause}"):
        read_record(tmp_path / f"a{suffix}")


@pytest.mark.parametrize("suffix", [".csv", ".npy", ".mat", ".wav", ".xlsx"])
def test_an_absent_file_is_not_called_damaged(tmp_path, suffix):
    with pytest.raises(FileNotFoundError):
        read_record(tmp_path / f"a{suffix}")


def test_size_limits(tmp_path):
    np.lib.format.open_memmap(tmp_path / "a.npy", "w+", np.int8, (MAX_LENGTH + 1,))
    wavfile.write(tmp_path / "a.wav", 8000, np.zeros(MAX_LENGTH + 1, np.uint8))
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("x", (1, 10**11), float, chunks=True)
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match="limit"):
            read_record(path)
    for name in ("a.npy", "a.wav"):
        assert read_record(tmp_path / name, rate=1, start=MAX_LENGTH - 9).n == 10


@pytest.mark.parametrize(
    ("shape", "cause"),
    [((3, MAX_COLUMNS + 1), "columns"), ((MAX_VALUES // 1000 + 9, 1001), "values are")],
)
def test_too_many_channels_or_values_are_refused_unread(tmp_path, shape, cause):
    np.lib.format.open_memmap(tmp_path / "a.npy", "w+", np.int8, shape)
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("x", shape[::-1], float, chunks=True)
    (tmp_path / "a.csv").write_text((",".join(["1"] * shape[1]) + "\n") * shape[0])
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match=f"{cause} .*limit"):
            read_record(path, channels=True, time="none")
