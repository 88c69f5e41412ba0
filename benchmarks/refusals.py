"""What it costs the command to refuse input past a limit, in each format.

Prints CPU seconds and peak memory of the whole process, beside those of starting it. Needs the
extras `fits` and `sigmf`, GNU time, and 250 MB of temporary files.

    python benchmarks/refusals.py
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import soundfile
from astropy.io import fits
from scipy.io import savemat

from priorsr_estimate.limits import MAX_LENGTH, MAX_SERIES, MAX_VALUES

ROWS = MAX_LENGTH + 1
# Rows and channels that are each within their limit, but hold too many values.
BLOCK = (MAX_VALUES // 900, 1000)


def text(path: Path, rows: int, columns: int, separator: str = ",") -> None:
    line = separator.join(["1.23456789012"] * columns) + "\n"
    with path.open("w") as file:
        file.writelines(line for _ in range(rows))


def workbook(path: Path) -> None:
    """The sheet alone, as the refusal comes before the rest is read."""
    row = f"<row>{'<c><v>1.5</v></c>' * BLOCK[1]}</row>"
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", row * BLOCK[0])


def recording(path: Path) -> None:
    stated = {"core:datatype": "ci16_le", "core:version": "1.0.0"}
    path.write_text(json.dumps({"global": stated, "captures": [], "annotations": []}))
    with path.with_suffix(".sigmf-data").open("wb") as data:
        data.truncate(4 * ROWS)


def table(path: Path) -> None:
    fits.BinTableHDU.from_columns([fits.Column("X", "E", array=np.zeros(ROWS))]).writeto(path)


FILES = {
    "rows.csv": lambda path: text(path, ROWS, 4),
    "columns.txt": lambda path: text(path, 500, 2 * MAX_SERIES, " "),
    "channels.csv": lambda path: text(path, 50, MAX_SERIES + 1),
    "values.csv": lambda path: text(path, *BLOCK),
    "across.txt": lambda path: text(path, 1, ROWS, " "),
    "values.xlsx": workbook,
    "channels.npy": lambda path: np.save(path, np.zeros((8, MAX_SERIES + 1))),
    "rows.npz": lambda path: np.savez_compressed(path, x=np.zeros(10 * ROWS, "f4")),
    "values.mat": lambda path: savemat(path, {"x": np.zeros(BLOCK)}, do_compression=True),
    "values.wav": lambda path: soundfile.write(path, np.zeros((MAX_VALUES // 7, 8), "i2"), 8000),
    "rows.fits.gz": table,
    "rows.sigmf-meta": recording,
}


def measure(label: str, *words: str) -> str:
    """Print the cost of the command, and return its messages."""
    # A child of this process would count the parent's memory as its own peak.
    command = ["time", "-f", "%U %S %M", sys.executable, "-m", "priorsr", *words]
    messages = subprocess.run(command, capture_output=True, text=True).stderr
    user, system, kilobytes = map(float, messages.splitlines()[-1].split())
    print(f"{label:<16} {user + system:5.1f} s {kilobytes / 1000:5.0f} MB", flush=True)
    return messages


def main() -> None:
    measure("start alone", "--version")
    for name, write in FILES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, name))
            if "limit" not in (messages := measure(name, "estimate", str(path), "--channels")):
                raise SystemExit(f"{name} was not refused for its size: {messages}")


if __name__ == "__main__":
    main()
