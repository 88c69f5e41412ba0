"""From cells of text to numbers, in the spellings that people and programs use."""

import re
import warnings
from collections.abc import Callable, Collection, Iterable

import numpy as np
from numpy.typing import NDArray

GAPS = frozenset({"", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "null", "none", "nat", "-", "--"})
# A spreadsheet's #DIV/0!, #NAME? or #N/A in any language, and LibreOffice's Err:502.
ERROR_CELL = re.compile(r"#[¡¿]?[^\W\da-z][^\sa-z,;]*?[!?]|#(?:N/?[ADV]|Н/Д)\b|Err:\d{3}")


def _pattern(decimal: str) -> re.Pattern[str]:
    point, groups = re.escape(decimal), "[ ',.]".replace(decimal, "")
    bare_point = r"\." if decimal == "." else ""
    fraction = rf"(?:{point}\d+|{bare_point})?"
    grouped = rf"[1-9]\d{{0,2}}(?:{groups}\d{{3}})+{fraction}"
    size = rf"(?:(?:\d+{fraction}|{point}\d+)(?:[ed][+-]?\d+)?|{grouped}|inf(?:inity)?|nan)"
    imaginary = rf"(?:{size} ?\*?)?[ij]"
    body = rf"[+-]?{size}(?: ?[+-] ?-?{imaginary})?|[+-]?{size}[ij]"
    # Brackets are Python's mark of a complex number; around a real one they can mean "minus".
    return re.compile(rf"{body}|\((?:{body})(?<=[ij])\)", re.IGNORECASE)


NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in NUMBER.values())


def to_number(cell: str, decimal: str) -> complex | None:
    """The value of a cell, or None if it is no number with this decimal mark."""
    if not NUMBER[decimal].fullmatch(cell):
        return None
    plain = re.sub("[ '*(),.]".replace(decimal, ""), "", cell.lower()).replace(",", ".")
    return complex(re.sub("i$", "j", plain).replace("d", "e").replace("+-", "-").replace("--", "+"))


def read_numbers(
    columns: list[list[str]],
    decimal: str | None,
    separator: str | None,
    codes: Collection[str],
    where: Callable[[int], str],
    beside: Iterable[list[str]] = (),
) -> list[NDArray]:
    """The values of each column, with NaN for a gap or for one of `codes`.

    A column that does not show its decimal mark takes that of the columns `beside` it.
    """
    gaps = GAPS | {code.lower() for code in codes}
    columns = [["nan" if cell.lower() in gaps else cell for cell in cells] for cells in columns]
    marks = [decimal or _evident_mark(cells) for cells in columns]
    shown = [] if all(marks) else [*marks, *map(_evident_mark, beside)]
    shared = {mark for mark in shown if mark}
    arrays = []
    for cells, mark in zip(columns, marks, strict=True):
        mark = mark or (min(shared) if len(shared) == 1 else _assumed_mark(cells, separator, where))
        arrays.append(_converted(cells, mark, where))
    return arrays


def _evident_mark(cells: list[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
    return None


def _assumed_mark(cells: list[str], separator: str | None, where: Callable[[int], str]) -> str:
    """The mark of a column in which every point or comma could as well separate thousands."""
    for row, cell in enumerate(cells):
        # Semicolons are the sign of a place where 1.234 may be a thousand and more.
        if ("," in cell or ("." in cell and separator == ";")) and is_number(cell):
            doubt = f"{where(row)}: {cell!r} could have a decimal mark or a thousands separator"
            if "," in cell or any(other.lstrip("-").isdigit() for other in cells):
                raise ValueError(f"{doubt}: give `decimal='comma'` or `decimal='point'`")
            warnings.warn(f"{doubt}; it is read with `decimal='point'`", stacklevel=2)
            break
    return "."


def _converted(cells: list[str], mark: str, where: Callable[[int], str]) -> NDArray:
    text = "\n".join(cells)
    # Most columns need none of the slow spellings. Python alone would also accept 1_000.
    if "_" not in text and (mark == "." or "." not in text):
        plain = text.replace(mark, ".").split("\n")
        for kind in (np.int64, float):
            try:
                return np.array(plain, dtype=kind)
            except (ValueError, OverflowError):
                continue
    values = [to_number(cell, mark) for cell in cells]
    if None in values:
        row = values.index(None)
        if cells[row].startswith('"'):
            raise ValueError(f"{where(row)} opens a quotation mark that is not closed")
        hint = (
            f" with the decimal mark {mark!r}: correct it, or check `decimal`"
            if is_number(cells[row])
            else ": correct or remove it, or name it with `missing` if it marks a gap"
        ) + (", or give `skip` if it is a title" if row == 0 else "")
        raise ValueError(f"{where(row)}: {cells[row]!r} is not a number{hint}")
    numbers = np.array(values)
    return numbers if re.search(r"(?im)[ij]\)?$", text) else numbers.real
