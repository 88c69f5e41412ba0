"""Find the table in a text file: its separator, its header and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Collection

from .dates import LOOKS_LIKE_CLOCK, LOOKS_LIKE_DATE
from .limits import MAX_LENGTH, check_length
from .numbers import GAPS, is_number
from .table import TIME_NAMES, Column, Kind, Table

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
# A spreadsheet's #N/A or #DIV/0! is a cell, even at the start of a line.
COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|%|//|!|```)+")
TRAILING_COMMENT = re.compile(r"\s+[#%] [^\"]*$")
OPEN_QUOTE = re.compile(r'(^|[,;|\s])"([^"]|"")*$')
# A note in a cell is shorter than this; a quotation that goes on would swallow rows.
MAX_CELL_LINES = 20
# MATLAB displays 1 + 2i, which spaces must not split.
SPACED_COMPLEX = re.compile(r"(?<=\d) +([+-]) +(?=[\d.,]+(?:[eE][+-]?\d+)?[ij]\b)")
# The layout is judged from about this many rows, spread over the file.
SAMPLE = 200
# A kind of row or cell is the exception once another outnumbers it this many times.
MOSTLY = 4
# Room for titles and comments in a file of the greatest length.
SPARE_LINES = 10_000


def read_table(
    text: str, separator: str | None, decimal: str | None, skip: int, codes: Collection[str]
) -> Table:
    """The columns of a delimited or space-aligned table, below any title, notes and header."""
    if (count := text.count("\n")) > MAX_LENGTH + SPARE_LINES:
        check_length(count, "lines")
    lines = dict(enumerate(text.split("\n")[skip:], skip + 1))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines.get(skip + 1, "")):
        separator = separator or declared[1]
        lines[skip + 1] = ""
    content = _content(lines)
    separator = _checked(separator) if separator else _separator(list(content.values()), decimal)
    rows = {number: _split(line, separator, number) for number, line in content.items()}
    gaps = GAPS | {code.lower() for code in codes}
    width, kinds = _layout([row for row in _sample(list(rows.values())) if any(row)], gaps)
    first = _first_row(rows, kinds, gaps)
    header = _header(lines, first, separator, width)
    # A header comes again where files were joined.
    numbers = [n for n, row in rows.items() if n >= first and row[:width] not in header]
    blank = [n for n in range(first, numbers[-1]) if not lines[n].strip()]
    if "" in codes:
        rows |= {number: [""] * width for number in blank}
        numbers, blank = sorted(numbers + blank), []
    for number in numbers:
        row = rows[number]
        if len(row) != width:
            # Spaces do not show which cell of a short row is absent, unless it is the value.
            if any(row[width:]) or (separator == " " and width > 2):
                raise ValueError(
                    f"line {number} has {len(row)} cell(s) where the others have {width}: "
                    f"{lines[number][:80]!r}. Correct it, or check --separator and --decimal"
                )
            row += [""] * (width - len(row))
    columns = [
        Column(j + 1, [row[j] for row in header if row[j]], [rows[n][j] for n in numbers], kind)
        for j, kind in enumerate(kinds)
    ]
    return Table(
        columns, lambda row: f"line {numbers[row]}", separator=separator, blank_lines=blank
    )


def _content(lines: dict[int, str]) -> dict[int, str]:
    """The lines that are not blank or comments. A quoted cell may run on over several."""
    content: dict[int, str] = {}
    opened = None
    for number, line in lines.items():
        if opened:
            content[opened] += f" {line}"
            opened = None if line.count('"') % 2 else opened
            if opened and number > opened + MAX_CELL_LINES:
                break
        elif line.strip() and not COMMENT.match(line):
            noted = "# " in line or "% " in line
            content[number] = line = TRAILING_COMMENT.sub("", line) if noted else line
            opened = number if line.count('"') % 2 and OPEN_QUOTE.search(line) else None
    if opened:
        raise ValueError(f"line {opened} opens a quotation mark that is not closed")
    return content


def _checked(separator: str) -> str:
    separator = SEPARATORS.get(separator.lower(), separator.replace("\\t", "\t"))
    if len(separator) != 1 or separator in '"\r\n':
        raise ValueError(f"--separator must be one character or one of {', '.join(SEPARATORS)}")
    return separator


def _sample(items: list) -> list:
    return items[:: 1 + len(items) // SAMPLE]


def _split(line: str, separator: str, number: int = 0) -> list[str]:
    if separator == " ":
        line = SPACED_COMPLEX.sub(r"\1", line.replace("\t", " ").strip())
    if '"' not in line:
        return line.split() if separator == " " else list(map(str.strip, line.split(separator)))
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split into cells: {error}") from None
    return [cell.strip() for cell in cells]


def _kind(cell: str, gaps: Collection[str] = GAPS) -> Kind:
    if cell.lower() in gaps:
        return "empty"
    if is_number(cell):
        return "number"
    if LOOKS_LIKE_DATE.fullmatch(cell):
        return "date"
    return "clock" if LOOKS_LIKE_CLOCK.fullmatch(cell) else "text"


def _separator(lines: list[str], decimal: str | None) -> str:
    """The separator that most lines hold. Commas and spaces also occur within cells."""
    sample = [line for line in _sample(lines) if re.search(r"\d", line)]
    bare = [re.sub(r'"[^"]*"', "x", line) for line in sample]
    present = [s for s in SEPARATORS.values() if 2 * sum(s in line for line in bare) > len(bare)]
    if decimal == "," and "," in present and not any('"' in line for line in sample):
        present.remove(",")

    def legibility(separator: str) -> float:
        """The share of the cells with digits in them that are numbers or times."""
        cells = [c for line in sample for c in _split(line, separator) if re.search(r"\d", c)]
        return sum(_kind(cell) != "text" for cell in cells) / len(cells)

    if not present:
        return ";" if decimal == "," or any(";" in line for line in lines[:SAMPLE]) else ","
    if present[0] in ";|":
        return present[0]
    if "\t" in present and legibility("\t") > 0.5:
        return max(set(present) - {" "}, key=lambda s: (legibility(s), s == "\t"))
    if "," in present and 2 * sum(map(_has_decimal_commas, sample)) <= len(sample):
        return ","
    return max(set(present) - {","} or {" "}, key=lambda s: (legibility(s), s == "\t"))


def _has_decimal_commas(line: str) -> bool:
    """Whether the line is like 0,5 1,25: numbers and times, apart by spaces."""
    kinds = list(map(_kind, line.split()))
    return len(kinds) > 1 and "text" not in kinds and kinds[-1] != "clock" and " ," not in line


def _layout(sample: list[list[str]], gaps: Collection[str]) -> tuple[int, list[Kind]]:
    """The usual number of cells in a row of data, and the usual kind of cell in each column."""
    kinds = [[_kind(cell, gaps) for cell in row] for row in sample]
    kinds = [row for row in kinds if set(row) - {"text", "empty"}]
    if not kinds:
        raise ValueError("no rows of numbers were found")
    lengths = Counter(map(len, kinds))
    # Rows whose value is absent may be short, and may be the most.
    most = max(lengths.values())
    width = max(size for size, count in lengths.items() if count >= min(most, 1 + most / MOSTLY))
    usual: list[Kind] = []
    for j in range(width):
        seen = Counter(row[j] for row in kinds if j < len(row) and row[j] != "empty")
        # Numbers among many bad cells are still numbers, so that the first bad one gets named.
        votes = {kind: count / (MOSTLY if kind == "text" else 1) for kind, count in seen.items()}
        usual.append(max(votes, key=votes.__getitem__, default="empty"))
    return width, usual


def _first_row(rows: dict[int, list[str]], kinds: list[Kind], gaps: Collection[str]) -> int:
    """The line on which the data start.

    A row with one bad cell is data, not a title: it must reach the check that names the cell.
    """
    data = [j for j, kind in enumerate(kinds) if kind not in ("text", "empty")]
    doubtful = None
    for number, row in rows.items():
        found = {j: _kind(row[j], gaps) for j in data if j < len(row)}
        fitting = [j for j, kind in found.items() if kind == kinds[j]]
        # pandas heads an unnamed series with ",0".
        if doubtful is None and row[:2] == ["", "0"]:
            continue
        if len(row) >= len(kinds) and "text" not in found.values():
            if fitting:
                return doubtful or number
            # A lone column may start with a gap, but a dash there is an empty row of units.
            if len(kinds) == 1 and not row[0].endswith("-"):
                doubtful = doubtful or number
        elif _is_damaged(row, data[0], fitting, len(kinds)):
            doubtful = doubtful or number
        elif any(row):
            doubtful = None
    raise ValueError("no rows of numbers were found: check --separator")


def _is_damaged(row: list[str], key: int, fitting: list[int], width: int) -> bool:
    """Whether a row above the first sound one is data, by its first column of data, `key`."""
    if key >= len(row) or (len(row) > width and any(map(str.isalpha, row))):
        return False
    if width == 1:
        return len(row) == 1 and bool(re.search(r"^[-+.]?\d|^#|\d[.,]\d", row[0]))
    # Channels may be headed by numbers.
    return bool(fitting) and not any(re.match(rf"(?i)({TIME_NAMES})\b", cell) for cell in row)


def _header(lines: dict[int, str], first: int, separator: str, width: int) -> list[list[str]]:
    """The rows of names just above the data, or else a comment there, as NumPy writes it."""
    header: list[list[str]] = []
    for number in range(first - 1, min(lines) - 1, -1):
        line = lines[number]
        if comment := COMMENT.match(line):
            if header:
                break
            line = line[comment.end() :]
        row = _split(line, separator, number)
        if separator == " " and len(row) != width:
            row = re.findall(r"\S+(?: ?[(\[].*?[)\]])?", line)
        if not any(row):
            if header:
                break
        elif not any(row[width:]) and (len(row) >= width or (len(row) > 1 and separator != " ")):
            header.insert(0, (row + [""] * width)[:width])
        elif header or not comment:
            break
    return header
