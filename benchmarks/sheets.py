"""Synthetic class sheets that are large or badly formatted: python -m benchmarks.sheets"""

from __future__ import annotations

import csv
import string
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from .reading import measured
from .timing import header, machine, row

_LAST_ROW = 2**20 - 1


def pupils(n: int, misspelt: float = 0) -> list[list[str]]:
    """Headings, and pupils with made-up names who each choose three others."""
    rng, letters = np.random.default_rng(0), list(string.ascii_lowercase)
    names = [
        " ".join("".join(word).title() for word in rng.choice(letters, (2, 6))) for _ in range(n)
    ]

    def typed(name: str) -> str:
        cut = rng.integers(1, len(name))
        return name[:cut] + name[cut + 1 :] if rng.random() < misspelt else name

    rows = [["Name", "Gender", "Friend 1", "Friend 2", "Friend 3"]]
    for person, name in enumerate(names):
        chosen = (person + rng.integers(1, n, 3)) % n
        rows.append([name, "FM"[person % 2], *(typed(names[other]) for other in chosen)])
    return rows


def _write_workbook(path: Path, kind: str) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet: Any = book.add_worksheet()
        style = book.add_format({"bg_color": "yellow"})
        for line, cells in enumerate(pupils(200)):
            sheet.write_row(line, 0, cells)
        for line in range(201, _LAST_ROW + 1) if kind == "styled" else ():
            sheet.write_blank(line, 0, None, style)
        if kind == "space":
            sheet.write_string(_LAST_ROW, 9, " ")


def _workbooks(folder: Path) -> None:
    header("200 pupils", "written as", "time", "over the tidy one", "peak memory", "output")
    kinds = {"tidy": "tidy", "styled": "a styled cell in each row", "space": "a space in J1048576"}
    tidy: dict[str, float] = {}
    for kind, label in kinds.items():
        with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's
            pool.submit(_write_workbook, folder / "in.xlsx", kind).result()
        for ending in ("xlsx", "csv"):
            command = f"-m nx_fair_cluster place in.xlsx -k 7 --effort 0.1 -o out.{ending}".split()
            seconds, memory = min(measured(command, folder) for _ in range(2))
            ratio, size = (
                seconds / tidy.setdefault(ending, seconds),
                (folder / command[-1]).stat().st_size,
            )
            row(
                label,
                ending,
                f"{seconds:.1f} s",
                f"{ratio:.1f}x",
                f"{1000 * memory:.0f} MB",
                f"{size / 1000:,.0f} kB",
            )


def _misspelt(folder: Path) -> None:
    header("people", "reading, with a tenth of the names misspelt", "with none", "ratio")
    command = ["-c", "import nx_fair_cluster as nfc; nfc.read_roster('in.csv')"]
    for n in (5_000, 20_000):
        times = []
        for share in (0.1, 0):
            with (folder / "in.csv").open("w", newline="") as file:
                csv.writer(file).writerows(pupils(n, share))
            times.append(measured(command, folder)[0])
        row(f"{n:,}", *(f"{seconds:.1f} s" for seconds in times), f"{times[0] / times[1]:.1f}x")


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        _workbooks(Path(name))
        _misspelt(Path(name))


if __name__ == "__main__":
    main()
