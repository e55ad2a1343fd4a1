"""How a text table is laid out, as its first lines show."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from ..._messages import arg
from ..._text import show
from ..._vocabulary import HEADER_WORDS
from ..files import note, problem
from .cells import is_number, name_key, trimmed
from .table import SAMPLE

MARKED = r"[ \t]*(#|%|//)"  # may start a comment
COLON = r"^([^:,;\t\"]+):([ \t]+|$)"  # ends the node that starts a list of neighbours
_BRACES = r"^([^{\"]+)(\{.*\})[ \t]*$"  # the attributes that networkx writes after an edge
_LIST = r'^((?:[^\s,;\["]+[\s,;]+){2,})(\[.*\])[ \t]*$'  # such as a vector after an edge
_PLAINLY_COMMENT = re.compile(r"[ \t]*(#|%|//)([ #%!=*-]|$)")
_NETWORKX_STAMP = "# GMT "  # follows the command line, which networkx writes as a first comment
_LONGEST_SAMPLE = 100_000  # characters of a line; the csv module refuses much more


def _cells(line: str, delimiter: str) -> list[str]:
    line = line[:_LONGEST_SAMPLE]
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _shape(sample: list[str], delimiter: str) -> tuple[int, float]:
    """The commonest number of cells above 1 in a line, and the share of lines with several."""
    widths = [len(_cells(line, delimiter)) for line in sample]
    several = Counter(width for width in reversed(widths) if width > 1)
    return (several.most_common(1)[0][0], several.total() / len(widths)) if several else (1, 0.0)


def _sniff(path: Path, sample: list[str]) -> str:
    """The delimiter that splits the most lines. Commas and spaces also occur inside cells."""
    shares = {delimiter: _shape(sample, delimiter)[1] for delimiter in "\t;|, "}
    best = max("\t;|,", key=shares.__getitem__)
    spaced = (cell for line in sample[1:] for cell in line.split() if "," in cell)
    if best == "," and shares[" "] > shares[","] and all(map(is_number, spaced)):
        return " "
    if best == "\t" and shares[" "] > shares["\t"] and shares["\t"] < 0.5:
        return " "
    if shares[best] >= 0.4:
        return best
    if shares[" "] >= 0.5 or not shares[best]:
        return " "
    raise problem(path, f"it is unclear what separates the cells. Pass {arg('delimiter')}.")


def _bracketed(sample: list[str]) -> str:
    if sample and all(re.match(_BRACES, line) for line in sample):
        return _BRACES
    rows = sample[len(sample) > 2 :]  # a header may lack the list
    return _LIST if rows and all(re.match(_LIST, line) for line in rows) else ""


def _without_trailer(path: Path, sample: list[str], delimiter: str | None) -> tuple[str, list[str]]:
    """A mark that ends each line and separates no cells, and the lines without it."""
    ends = [line.rstrip() for line in sample[len(sample) > 2 :]]  # a header may lack it
    for mark in {";", ","} - {delimiter} if ends else ():
        alone = all(line.endswith(mark) and mark not in line.rstrip(mark) for line in ends)
        bare = [line.rstrip().rstrip(mark) for line in sample]
        if alone and any(_shape(bare, other)[1] > 0.5 for other in "\t;|, "):
            note(path, f"each line ends in {show(mark)}, which was dropped.")
            return mark, bare
    return "", sample


@dataclass(frozen=True)
class Dialect:
    """What separates the cells, and what else each line has."""

    path: Path
    delimiter: str
    width: int  # of most lines
    trailer: str = ""  # ends each line without separating cells
    colon: bool = False
    bracketed: str = ""  # the pattern of a line whose last cell is in brackets, without quotes
    stamped: bool = False

    @classmethod
    def of(cls, path: Path, lines: list[str], delimiter: str | None) -> Dialect:
        filled = [line for line in lines if trimmed(line)][: 5 * SAMPLE]
        sample = ([line for line in filled if not re.match(MARKED, line)] or filled)[:SAMPLE]
        bracketed = _bracketed(sample)
        if bracketed:
            sample = [re.sub(bracketed, r"\g<1>0", line) for line in sample]
        trailer, sample = _without_trailer(path, sample, delimiter)
        colon = delimiter != ":" and len(sample) > 1 and all(re.match(COLON, s) for s in sample)
        if colon:
            sample = [re.sub(COLON, "", line) for line in sample]
            delimiter = delimiter or next((d for d in "\t;|," if d in "".join(sample)), " ")
        delimiter = delimiter or _sniff(path, sample)
        stamped = len(lines) > 1 and lines[1].startswith(_NETWORKX_STAMP)
        return cls(
            path, delimiter, _shape(sample, delimiter)[0], trailer, colon, bracketed, stamped
        )

    def is_single(self, line: str) -> bool:
        """Whether a line has at most one cell, as a title does."""
        return sum(map(bool, _cells(line, self.delimiter))) < 2

    def is_comment(self, line: str, number: int, first: bool) -> bool:
        """Whether a line that starts like a comment is one. An id can start with # too."""
        if self.stamped and number == 1:
            return True
        cells = _cells(line, self.delimiter)
        if first and len(cells) == self.width and name_key(cells[0]) in HEADER_WORDS:
            return self.delimiter == " " and not name_key(cells[0])
        if _PLAINLY_COMMENT.match(line) or len(cells) != self.width:
            return True
        raise problem(
            self.path,
            f"{show(line.strip())} may be a comment or data. Pass "
            f"{arg('comments', True, text='`comments` as true')} to skip such lines, or "
            f"{arg('comments', False, text='as false')} to read them.",
            number,
        )
