"""Files as people save them give the clean file's record, or a message that names the cause."""

import numpy as np
import pandas as pd
import pytest

from priorsr_estimate.limits import MAX_LENGTH
from priorsr_estimate.readers import read_record

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CLEAN = "time,level\n0,1234.5\n0.5,-2.25\n1,\n1.5,3\n2.5,0.125\n"
ROWS = CLEAN.removeprefix("time,level\n")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "record.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path, **options)

    return read


def each_line(text, form):
    return "".join(form.format(*line.split(",")) + "\n" for line in text.splitlines())


def remarked(remark):
    return f"t,by,x,e\n0,{remark},1234.5,1\n.5,b,-2.25,#REF!\n1.5,{remark},3,?\n2.5,c,.125,1\n" + (
        "3,d,,1\n" * 9
    )


REMARKS = ("wet, windy", '"about', "no # 3", "5 % off", "#VALUE!")
SAME = {
    "no header": (ROWS, {}),
    **{name: (CLEAN.encode(name), {}) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": (CLEAN.replace("level", "Höhe").encode("cp1252"), {"value": "höhe"}),
    "cp1251": (CLEAN.replace("level", "уровень").encode("cp1251"), {}),
    "shift_jis": (CLEAN.replace("level", "水").encode("sjis"), {"value": "水", "encoding": "sjis"}),
    **{repr(end): (CLEAN.replace("\n", end), {}) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{repr(sep): (CLEAN.replace(",", sep), {}) for sep in (*";\t|", "   ", ", ", " ,", ",\t")},
    "own separator": (CLEAN.replace(",", "~"), {"separator": "~"}),
    "sep line": ("sep=~\n" + CLEAN.replace(",", "~"), {}),
    "decimal comma": (GERMAN, {}),
    "decimal comma and spaces": (GERMAN.replace(";", " "), {}),
    "quoted decimal comma": (each_line(CLEAN, '"{}"~"{}"').replace(".", ",").replace("~", ","), {}),
    "thousands commas": (CLEAN.replace("1234.5", '"1,234.5"'), {}),
    "thousands points": (GERMAN.replace("1234", "1.234"), {}),
    "thousands spaces": (GERMAN.replace("1234", "1\u00a0234"), {}),
    "typography": (CLEAN.replace("-", "\u2212").replace("125", "１２５"), {}),
    "fortran": (CLEAN.replace("1234.5", "1.2345D+03"), {}),
    "comments": ("# a, b\n% 1,2\n" + CLEAN.replace("3\n", "3 # note\n// 7,7\n"), {}),
    "title": ("Harbour gauge, 2020\n\n" + CLEAN, {"value": "level"}),
    "metadata": ("Exported,2024-01-31\nRate,2\n2024\n" + CLEAN, {}),
    "skip": ("7,7\n" + CLEAN, {"skip": 1}),
    "units": ("time,level\ns,mm\n" + ROWS, {"value": "LEVEL"}),
    "unit in name": ("time (s) level [mm]\n" + ROWS.replace(",", " "), {"value": "level"}),
    "numpy header": ("# time level\n" + ROWS.replace(",", " "), {"value": "level"}),
    "header again": (CLEAN.replace("1.5,", "time,level\n1.5,"), {}),
    "bare separators": (each_line(CLEAN, "{},{},") + ",,\n,,\n", {}),
    "reversed": (each_line(CLEAN, "{1},{0}"), {}),
    "text column": (each_line(CLEAN, "Pier 7,{},{}"), {}),
    "note of two lines": (CLEAN.replace("1.5,3", '1.5,3,"a\n7,7\nb"').replace("5\n", "5,c\n"), {}),
    **{f"remark {remark}": (remarked(remark), {"time": "t", "value": "x"}) for remark in REMARKS},
    "stray byte": (remarked("ö").encode().replace(b",c,", b",\xff,"), {"time": "t", "value": "x"}),
    "stray zero": (remarked("a").replace(",c,", ",\0,"), {"time": "t", "value": "x"}),
    "remark beyond the table": (CLEAN.replace("-2.25", "-2.25,checked, twice"), {}),
    "remark below the table": ("x,\n1234.5,\n-2.25,\nNA,\n3,\nNA,\n.125,\n\n,end", {"rate": 2}),
    "remarks between spaces": ("0 1234.5 ok\n.5 -2.25\n1.5 3 a b c\n2.5 .125 a b\n", {}),
    "numbered channels": ("time,1\n" + ROWS, {}),
    "title with a number": ("Harbour, 2020\n\n" + ROWS, {}),
    "temperature": ("hour,T\n" + ROWS, {}),
    "markdown": (each_line("t,x\n---,---\n" + ROWS, "| {} | {} |"), {}),
    "indented": (each_line(ROWS, "\t{}\t{}"), {}),
    "aligned with tabs": ("0\t\t1234.5\n0.5\t-2.25\n1.5\t\t3\n2.5\t\t.125", {}),
    "R": ('"t" "x"\n"1" 0 1234.5\n"2" .5 -2.25\n"3" 1.5 3\n"4" 2.5 .125', {}),
    "two commented headers": ("#t,level\n#s,mm\n" + ROWS, {"value": "level"}),
    "dash for unit and gap": ("x\n-\n1234.5\n-2.25\n-\n3\n-\n.125\n", {"rate": 2}),
    "row labels": (",time,level\n0,0,1234.5\n1,.5,-2.25\n2,1.5,3\n3,2.5,.125", {}),
    "pandas series": (",0\n" + ROWS, {}),
    "wide by name": (each_line(CLEAN, "{1},7,{0}"), {"time": "time", "value": "level"}),
    "wide by number": (each_line(ROWS, "{0},7,{1}"), {"value": 3}),
    **{gap: (CLEAN.replace("1,\n", f"1,{gap}\n"), {}) for gap in ("NaN", "NA", "#N/A")},
    "code": (CLEAN.replace("1,\n", "1,-999.0\n"), {"missing": -999}),
    "code with comma": (GERMAN.replace("1;\n", "1;-99,99\n"), {"missing": "-99.99"}),
    "code that is a time": (CLEAN.replace("1,\n", "1,0\n"), {"missing": 0}),
    "words": (CLEAN.replace("1,\n", "1,off\n") + "3,inf", {"missing": ["off", "inf"]}),
    "one column": ('level\n1234.5\n-2.25\n""\n3\n#N/A\n.125\n', {"rate": 2}),
    "one column, title": ('Pier\n""\nlevel\n-\n1234.5\n-2.25\nNA\n3\nNA\n.125\n', {"rate": 2}),
    "one column, commas": ("1234,5\n-2,25\nNaN\n3\nNaN\n0,125\n", {"step": 0.5, "decimal": ","}),
    "one column, blanks": ("1234.5\n-2.25\n\n3\n\n.125\n\n", {"step": 0.5, "missing": ""}),
}  # fmt: skip


@pytest.mark.parametrize(("content", "options"), SAME.values(), ids=SAME)
def test_same_record_as_the_clean_file(read, content, options):
    record = read(content, **options)
    assert record.samples.tolist() == [1234.5, -2.25, 3, 0.125]
    assert record.indices.tolist() == [0, 1, 3, 5]
    assert (record.n, record.start, record.step, record.real) == (6, 0, 0.5, True)


REFUSED = {
    "empty": ("\n", {}, "the file is empty"),
    "header only": ("time,level\n", {}, "no rows of numbers"),
    "no values": ("time,level\n0,\n1,\n2,\n", {}, "at least two samples"),
    "times only": ("time\n0\n1\n2\n", {}, "no column of numbers"),
    "bad first cell": (CLEAN.replace("1234.5", "about 12"), {}, "line 2: 'about 12'.*`missing`"),
    "bad first cell, no header": (ROWS.replace("1234.5", "x"), {}, "line 1: 'x'"),
    "word for the first time": (CLEAN.replace("0,1234", "start,1234"), {}, "line 2: 'start'"),
    "many bad cells": ("0,1\n1,(2)\n2,(3)\n3,(1)\n", {}, "line 2"),
    "all bad cells": ("0,1 mm\n1,2 mm\n", {}, "line 1 has '1 mm'"),
    "open quote": (CLEAN.replace("-2", '"-2'), {}, "line 3 opens a quotation"),
    "two rising columns": ("a,b,c\n1,5,0\n2,7,0\n3,8,0\n", {"value": "c"}, "`time`"),
    "bad first time": (CLEAN.replace("0,1234", "0s,1234"), {}, "line 2: '0s'"),
    "bad first cell, one column": ("level\n12x\n1\n2\n3\n", {}, "line 2: '12x'"),
    "split number before a remark": ("0,1,a\n" * 5 + "1,2,5,b\n", {}, "line 6 has 4 cell"),
    "other format": ("##TITLE=x\nno table\n", {}, r"pass the arrays to priorsr\.estimate"),
    "brackets": (CLEAN.replace("-2.25", "(2.25)"), {}, "line 3"),
    "underscore": (CLEAN.replace("1234", "1_234"), {}, "line 2"),
    "power": (CLEAN.replace("-2.25", "10²"), {}, "line 3"),
    "total": (CLEAN + "Total,1235\n", {}, "line 7: 'Total'"),
    "total, no label": (CLEAN + ",1235\n", {}, "line 7: `times` must be finite"),
    "long row": (CLEAN.replace("-2.25", "-2,25"), {}, "line 3 has 3 cell"),
    "long first row": (CLEAN.replace("1234", "1,234"), {}, "line 2 has 3 cell"),
    "short row": ("0 1 2\n1 2\n2 3 4\n3 4 5\n", {"value": 2}, "line 2 has 2 cell"),
    "short first row": ("0 1\n1 2 3\n2 3 4\n3 4 5\n", {"value": 2}, "line 1 has 2 cell"),
    "thousands or decimals": ("0;1,234\n1;2,345\n", {}, "line 1: '1,234'.*`decimal"),
    "points or thousands": ("0;987\n1;1.045\n", {}, "line 2: '1.045'.*`decimal"),
    "two marks": ("0;1,5\n1;2.5\n", {}, "line 2: '2.5'.*`decimal"),
    "one column or two": ("12,5\n31,25\n7,15\n", {}, "line 1: '12,5'.*`decimal"),
    "blank or gap": ("2\n1\n\n3\n", {}, "line 3 is empty.*`missing"),
    "wide": ("t,a,b\n0,1,2\n1,2,3\n", {}, r"`value`.*\n  1 \(t\): 0, 1\n  2 \(a\): 1, 2\n"),
    "no such column": (CLEAN, {"value": "height"}, "`value='height'` names no column"),
    "same column": (CLEAN, {"value": 1, "time": 1}, "different columns"),
    "unknown spelling": ("3 févr. 2024,1\n4 févr. 2024,2\n", {}, "line 1: '3 févr. 2024'.*`dates`"),
    "weeks": ("2024-W01,1\n2024-W02,2\n2024-W04,2\n", {}, "line 1: '2024-W01'"),
    "day or month": ("01/02/2024,1\n01/03/2024,2\n", {}, "line 1: '01/02/2024'.*`dates`"),
    "no such day": ("2023-02-28,1\n2023-02-29,2\n2023-03-01,3\n", {}, "line 2: '2023-02-29'"),
    "no such compact day": ("".join(f"202302{d},1\n" for d in range(20, 30)), {}, "line 10"),
    "two orders": ("13/01/2024,1\n01/14/2024,2\n15/01/2024,3\n", {}, "line 2: '01/14/2024'"),
    "zone names": ("2024-03-10 01:00 EST,1\n2024-03-10 03:00 EDT,2\n", {}, "line 2.*`timezone`"),
    "midnight": ("23:58,1\n23:59,2\n00:00,3\n", {}, "line 3: '00:00'.*midnight"),
    "unknown zone": ("2024-01-01,1\n2024-01-02,2\n", {"timezone": "Mars"}, "`timezone='Mars'`"),
    "wrong encoding": ("a\nHöhe\n".encode("cp1252"), {"encoding": "utf-8"}, "line 2.*`encoding`"),
    "workbook": (b"PK\x03\x04...", {}, "spreadsheet"),
    "binary without zeros": (bytes(range(1, 256)) * 9, {}, "the file is binary"),
    "binary near mid-scale": (bytes(range(68, 127)) * 9 + bytes(range(128, 188)), {}, "is binary"),
    "gzip": (b"\x1f\x8b\x08\x00", {}, "compressed: unpack it"),
    "web page": ("<!DOCTYPE html>\n<title>404</title>\n", {}, "a web page"),
    "pointer": ("version https://git-lfs.github.com/spec/v1\nsize 1234\n", {}, "LFS pointer"),
    "two channels": ("0.3,1\n-1.27,2\n0.81,0\n-0.4,1\n0.3,5\n", {}, "choose the time"),
    "commas and exponents": ("1,5E-03\n-2,25E-03\n1,1E-02\n", {}, "one number or two"),
    "commas and a trend": ("315,71\n317,05\n318,4\n", {}, "one number or two"),
    "zero error": ("t,x,e\n0,1,.1\n1,2,0\n", {"error": "e"}, "line 3: `errors` must be"),
    "error is the value": (CLEAN, {"value": 2, "error": 2}, "different columns"),
    "the hour passes": ("59:58,1\n59:59,2\n00:00,3\n", {"dates": "%M:%S"}, "line 3"),
    "empty stretch": (CLEAN, {"start": 3}, "the times run from 0 to 2.5"),
    "empty stretch of rows": ("2\n1\n3\n", {"stop": -1}, "the times run from 0 to 2"),
    "date for numbers": (CLEAN, {"stop": "2020-01-01"}, "`stop='2020-01-01'` must be a number"),
    "number for dates": ("2024-01-01,1\n2024-01-02,2\n", {"start": 1}, "such as 2024-01-01"),
    "binary": (bytes(range(256)), {}, "not a text table"),
}  # fmt: skip


@pytest.mark.parametrize(("content", "options", "message"), REFUSED.values(), ids=REFUSED)
def test_refusal_names_the_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_the_decimal_option_settles_thousands(read):
    assert read("0;1,234\n1;2,345\n", decimal="comma").samples.tolist() == [1.234, 2.345]
    assert read("0;1,234\n1;2,345\n", decimal="point").samples.tolist() == [1234, 2345]


@pytest.mark.parametrize(
    ("content", "warning", "samples"),
    [
        ("0,1\n1,-999\n2,3\n", "`missing=-999`", [1, -999, 3]),
        ("0;1.234\n1;1.045\n", "`decimal='point'`", [1.234, 1.045]),
        ("0,1\n5.0,0.5\n6.0,0.25\n", "taken as a header", [0.5, 0.25]),
        ("0,1\n5,0.5\n6,0.25\n", "taken as a sample", [1, 0.5, 0.25]),
        ("0:59,2\n1:00,1\n", "hours:minutes", [2, 1]),
        ("1,0.5\n0,1.5\n2,2.5\n", "`time`", [1.5, 0.5, 2.5]),
        ("t,x\n0,1\n1,99.999\n2,3\n", "`missing=99.999`", [1, 99.999, 3]),
        ("t,x\n0,1\n1,-32768\n2,3\n", "`missing=-32768`", [1, -32768, 3]),
        ("t,x\n0,1\n1,2\n1,4\n2,3\n", "1 at line 3 and line 4. All are used", [1, 2, 4, 3]),
        ("# Sample rate: 2 kHz\n2\n1\n3\n", "2 kHz.*cycles per row", [2, 1, 3]),
        ("Sample Interval,1e-5\n\nn,x\n0,2\n1,1\n2,3\n", "cycles per row", [2, 1, 3]),
        ("".join(f"{k * k},{k}\n" for k in range(2, 14)), "one number or two", [*range(2, 14)]),
        ("0,\n1,\n2,\n", "rises like a time", [0, 1, 2]),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(read, content, warning, samples):
    with pytest.warns(UserWarning, match=warning):
        assert read(content).samples.tolist() == samples


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#NAME?", "#¡VALOR!", "#NV", "Err:502"])
@pytest.mark.parametrize("separator", ",; ")
def test_error_cells_are_gaps_that_a_note_counts(read, cell, separator):
    text = f"t,x\n0,{cell}\n1,2.5\n2,{cell}\n3,1.5\n{cell},7.5\n5,3.5\n".replace(",", separator)
    record = read(text)
    assert (record.times().tolist(), record.samples.tolist()) == ([1, 3, 5], [2.5, 1.5, 3.5])
    assert record.notes == (
        "2 error cell(s) in the values are gaps, the first at line 2",
        "1 error cell(s) in the time are gaps, the first at line 6",
    )
    assert read(f"1\n{cell}\n2\n3\n").indices.tolist() == [0, 2, 3]


def test_a_record_written_across_the_page(read):
    values = "3,1,4,1,5,9,2,6,5\n"
    assert read(values).samples.tolist() == [3, 1, 4, 1, 5, 9, 2, 6, 5]
    assert read("0,2,4,6,8,10,12,14,18\n" + values).indices.tolist() == [*range(8), 9]
    assert read("0,1,2,3,4,5,6,7,8\n" + values.replace(",", ".0,").replace("\n", ".0")).n == 9


def test_date_and_hour_columns(read):
    text = "date,hour,x\n2020-01-01,23,1\n2020-01-02,0,0\n2020-01-02,2,3\n"
    assert read(text).indices.tolist() == [0, 1, 3]
    spaced = "date level\n2020-01-01 23:00 1\n2020-01-02 00:00 0\n"
    assert read(spaced, value="level").step == 1 / 24


def test_row_labels_before_dates(read):
    assert read(",when,x\n0,2020-01-01,5\n1,2020-01-02,3\n").samples.tolist() == [5, 3]


def test_working_days_are_days_with_gaps(read):
    record = read(dated(pd.bdate_range("2020-01-06", periods=100), "%F"))
    assert (record.step, record.indices[:7].tolist()) == (1, [0, 1, 2, 3, 4, 7, 8])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("0,1+2i\n1,-3.5e-1-4i\n2,5\n3,2i\n", {}),
        ("0 (1+2j)\n1 (-0.35+-4j)\n2 (5+0j)\n3 2j\n", {}),
        ("1.0 + 2.0i\n-0.35 - 4.0i\n5.0 + 0.0i\n0.0 + 2.0i\n", {}),
        ("0   1.0 + 2.0i\n1  -0.35 - 4.0i\n2   5.0 + 0.0i\n3   0.0 + 2.0i\n", {}),
        ("0+0i;1+2i\n1+0i;-0,35-4i\n2+0i;5\n3+0i;2i\n4+0i;NaN+NaNi\n", {}),
        ("t,re,im\n0,1,2\n1,-.35,-4\n2,5,0\n3,0,2\n4,1,\n", {}),
        ("I,Q\n1,2\n-.35,-4\n5,0\n0,2\n", {}),
        ("1,2\n-.35,-4\n5,0\n0,2\n", {"value": 1, "imag": 2}),
    ],
)
def test_complex_values(read, content, options):
    record = read(content, **options)
    assert record.samples.tolist() == [1 + 2j, -0.35 - 4j, 5, 2j]
    assert (record.n, record.real) == (4, False)


def dated(stamps, form, separator=","):
    return "".join(f"{stamp:{form}}{separator}{k % 7}.5\n" for k, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    ("form", "separator", "options"),
    [
        ("%Y-%m-%dT%H:%M:%SZ", ",", {}),
        ("%Y-%m-%d %H:%M:%S.%f", ",", {}),
        ("%Y/%m/%d,%H:%M", ",", {}),
        ("%H:%M,%Y/%m/%d", ",", {}),
        ("%Y-%m-%d %H:%M", " ", {}),
        ("%d.%m.%Y %H:%M", ";", {}),
        ("%m/%d/%Y %I:%M %p", ",", {}),
        ("%m/%d/%Y %I:%M:%S %p", " ", {}),
        ("%d/%m/%y %H:%M", ",", {"dates": "dmy"}),
        ("%d-%b-%Y %H:%M:%S", ",", {}),
        ("%d %b %Y %H:%M", " ", {"time": "1,2,3,4"}),
        ("%A, %B %d, %Y %H:%M", ";", {}),
        ("%Y%m%d%H", ",", {}),
        ("%Y%m%d%H%M%S", ",", {}),
        ("%Y%m%dT%H%M%S", ",", {}),
        ("%Y%m%d %H:%M", ",", {}),
        ("%Y%m%d,%H:%M", ",", {}),
        ("%Y%m%d,%H%M", ",", {"time": "1,2"}),
        ("%Y %m %d %H", " ", {"time": [1, 2, 3, 4]}),
        ("%Y_%j_%Hh", ",", {"dates": "%Y_%j_%Hh"}),
    ],
)
def test_date_spellings(read, form, separator, options):
    stamps = pd.date_range("2020-01-30 06:00", periods=30, freq="6h").delete([3, 4])
    record = read(dated(stamps, form, separator), unit="hour", **options)
    assert (record.times() == stamps).all()
    assert (record.step, record.samples[-1]) == (6, 6.5)


@pytest.mark.parametrize(
    ("form", "options"),
    [
        *((form, {}) for form in ("%Y-%m", "%Y%m", "%Y.%m", "%b %Y", "%m/%Y", "%Y%m15", "%b-%y")),
        ("%y%m%d", {"dates": "ymd"}),
        ("%m/%d/%y", {"dates": "mdy"}),
    ],
)
def test_monthly_dates_across_a_century(read, form, options):
    record = read(dated(pd.date_range("1958-03", "2001-12", freq="MS"), form), **options)
    assert (record.n, len(record.samples), record.step) == (526, 526, 365.25 / 12)
    assert str(record.start).startswith("1958-03")


def test_year_and_month_columns_are_found_by_name(read):
    record = read("Year,Month,ppm\n1999,11,1\n1999,12,2\n2000,2,3\n", unit="year")
    assert (record.indices.tolist(), record.step) == ([0, 1, 3], 1 / 12)


def test_quarters(read):
    record = read("1999Q4,1\n2000Q1,0\n2000Q3,3\n", unit="year")
    assert (record.indices.tolist(), record.step) == ([0, 1, 3], 1 / 4)


def test_numbers_that_look_like_dates(read):
    text = "20200130,1\n20200131,2\n20200201,3\n"
    assert (read(text).n, read(text, dates="none").n) == (3, 72)
    assert read("".join(f"{1701010100 + k},1\n" for k in range(20))).step == 1
    assert read("".join(f"{2020.01 + k / 100:.2f},1\n" for k in range(9))).step == 0.01


@pytest.mark.parametrize("start", ["2023-03-25", "2023-10-28"])
def test_summer_time(read, start):
    stamps = pd.date_range(start, periods=48, freq="h", tz="Europe/Paris")
    for form, options in (("%F %T%z", {}), ("%F %T %Z", {"timezone": "Europe/Paris"})):
        record = read(dated(stamps, form), **options)
        assert record.indices.tolist() == list(range(48))
        assert record.start == stamps[0].tz_convert(None)


@pytest.mark.parametrize(
    ("zone", "start", "step"),
    [
        ("Europe/Paris", "2023-03-25", "h"),
        ("Europe/London", "2023-03-26", "10min"),
        ("America/New_York", "2024-03-09", "30min"),
        ("Australia/Sydney", "2023-09-30", "h"),
    ],
)
def test_a_spring_clock_change_is_questioned(read, zone, start, step):
    text = dated(pd.date_range(start, periods=90, freq=step, tz=zone), "%F %T")
    with pytest.warns(UserWarning, match="summer time began: give `timezone`"):
        read(text)
    assert read(text, timezone=zone).n == 90
    assert read(text, timezone="UTC").n > 90


def test_an_autumn_clock_change_is_questioned(read):
    stamps = pd.date_range("2023-10-28", periods=48, freq="h", tz="Europe/Paris")
    with pytest.warns(UserWarning, match="`timezone` if the clocks were put back"):
        read(dated(stamps, "%F %T"))


def test_a_format_without_a_date_gives_seconds(read):
    record = read("00:58,1\n00:59,2\n01:01,3\n", dates="%M:%S")
    assert (record.times().tolist(), record.unit) == ([58, 59, 61], "second")


def test_a_light_curve_with_error_bars_and_codes(read):
    text = "# Cepheid\n#  HJD  mag  err\n2.71828 14.8 .03\n0.57721 99.999 9.999\n1.41421 14.7 .02\n"
    record = read(text + "0.69315 14.9 .01\n", error="err", missing=99.999)
    assert (record.samples.tolist(), record.errors.tolist()) == (
        [14.9, 14.7, 14.8],
        [0.01, 0.02, 0.03],
    )
    assert record.times() == pytest.approx([0.69315, 1.41421, 2.71828])
    assert (record.step, record.labels) == (None, ("HJD", "mag"))
    with pytest.warns(UserWarning, match="1 value.* without an error bar, the first at line 6"):
        assert len(read(text + "3.14159 14.9 NaN\n", error=3, missing=99.999).samples) == 2


def test_an_oscilloscopes_header_gives_the_times(read):
    head = "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.0e-09,2.0e-10,\n"
    record = read(head + "2,1,5,\n3,2,6,\n5,3,4,\n", value="ch2")
    assert (record.samples.tolist(), record.indices.tolist()) == ([5, 6, 4], [0, 1, 3])
    assert record.times() == pytest.approx([-6e-10, -4e-10, 0], abs=1e-20)
    assert (record.unit, record.labels[1]) == ("second", "CH2 Volt")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("90 9 1  0 I 1.50\n90 911  1 I-2.25\n901011  3 I 3.00\n", {"time": 2, "value": 4}),
        (" 0.0E+00 1.50E+00\n 1.0E+00-2.25E+00\n 3.0E+00 3.00E+00\n", {}),
        ("0   7.0   1.50\n1        -2.25\n3   8.0   3.00\n", {"time": 1, "value": 3}),
    ],
)
def test_fixed_width_columns_may_touch_or_be_blank(read, content, options):
    record = read(content, **options)
    assert (record.samples.tolist(), record.indices.tolist()) == ([1.5, -2.25, 3], [0, 1, 3])


@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ({"start": "2020-01-31", "stop": "2020-02-01"}, "2020-01-31T00", "2020-02-01T18"),
        ({"start": "2020", "stop": "2020-01"}, "2020-01-01T00", "2020-01-31T18"),
        ({"stop": 2019}, "2019-12-30T00", "2019-12-31T18"),
        (
            {"start": "31.01.2020 05:00", "stop": "2020-01-31T12:00"},
            "2020-01-31T06",
            "2020-01-31T12",
        ),
        ({"start": np.datetime64("2020-02-02T12:00")}, "2020-02-02T12", "2020-02-02T18"),
        ({"stop": "2019-12-30", "timezone": "Asia/Tokyo"}, "2019-12-29T15", "2019-12-30T09"),
    ],
)
def test_a_stretch_of_dates(read, options, first, last):
    record = read(dated(pd.date_range("2019-12-30", periods=140, freq="6h"), "%F %R"), **options)
    assert (record.start, record.times()[-1]) == (np.datetime64(first), np.datetime64(last))


def test_a_stretch_of_numbers_rows_and_clock_times(read):
    assert read(CLEAN + "1e9,7\n", start=0.5, stop="5/2").samples.tolist() == [-2.25, 3, 0.125]
    record = read("5\n1\n4\n2\n3\n", step=0.1, start=0.1, stop=0.3)
    assert (record.samples.tolist(), record.start) == ([1, 4, 2], 0.1)
    clock = "10:00:00,1\n10:00:01,2\n10:00:02,3\n10:00:03,4\n"
    assert read(clock, start="10:00:01", stop=36002).samples.tolist() == [2, 3]


def test_clock_times_alone_and_the_24th_hour(read):
    record = read("10:00:00.0,1\n10:00:00.5,2\n10:00:01.5,3\n")
    assert (record.start, record.step, record.unit) == (36000, 0.5, "second")
    assert read("2020-01-01 23:00,1\n2020-01-01 24:00,2\n2020-01-02 01:00,3\n").n == 3


def test_too_many_lines_are_refused_before_they_are_parsed(read):
    with pytest.raises(ValueError, match="limit"):
        read(b"x\n" * (MAX_LENGTH + 20_000))


def test_long_file_with_few_values(read):
    values = np.where(np.isin(np.arange(3000) % 160, [1, 2]), "1.5", "")
    record = read("".join(f"{k},{value}\n" for k, value in enumerate(values)))
    assert record.times().tolist() == np.flatnonzero(values).tolist()
