"""A sheet of a workbook as text, in which the table is then found as in any text file."""

from datetime import timedelta
from pathlib import Path

from ..limits import Refusal
from .decoding import PLAIN
from .numbers import is_number
from .sheets import prepared
from .table import Reading

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# calamine gives the error cells of these as empty ones.
BINARY = (".xlsb", ".xls")


def sheet_as_text(path: Path, reading: Reading) -> str:
    """The rows, with tabs between cells, of `sheet` or of the one sheet that holds numbers."""
    from python_calamine import CalamineWorkbook

    book, sheet = CalamineWorkbook.from_filelike(prepared(path, reading)), reading.sheet

    def rows(name: str) -> list[list[str]]:
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return [list(map(_spelled, row)) if row.count("") < len(row) else [] for row in cells]

    names = book.sheet_names
    listed = ", ".join(f"{number} ({name})" for number, name in enumerate(names, 1))
    if sheet is not None:
        text = str(sheet).strip().lower()
        named = [name for name in names if name.lower() == text]
        names = (named or [name for j, name in enumerate(names, 1) if str(j) == text])[:1]
        if not names:
            raise Refusal(f"`sheet={sheet!r}` names no sheet: the sheets are {listed}")
    sheets = sorted(map(rows, names), key=len, reverse=True)
    if len(sheets) > 1:
        sheets = list(filter(_holds_numbers, sheets)) or sheets[:1]
    if len(sheets) > 1:
        raise Refusal(f"several sheets hold numbers: choose with `sheet` from {listed}")
    return "\n".join("\t".join(row) for row in sheets[0])


def _holds_numbers(rows: list[list[str]]) -> bool:
    return sum(any(map(is_number, row)) for row in rows) > 1


def _spelled(cell: object) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, str):
        return " ".join(cell.translate(PLAIN).replace('"', "").split())
    return str(cell).removesuffix(".0")
