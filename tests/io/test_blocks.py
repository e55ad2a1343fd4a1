"""Splitting text in blocks, against the csv module."""

import csv
import io
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from table_helpers import read

from nx_fair_cluster import FairClusterError
from nx_fair_cluster._io import files
from nx_fair_cluster._io.options import ReadOptions
from nx_fair_cluster._io.tables import delimited, dictionary


@settings(max_examples=150)
@given(
    rows=st.lists(st.lists(st.text('ab,;" \né', max_size=5), min_size=1, max_size=4), max_size=8),
    delimiter=st.sampled_from(",;"),
    block=st.sampled_from([1, 9, 999]),
)
def test_cells_and_lines_are_those_of_the_csv_module(rows, delimiter, block):
    text, expected = io.StringIO(), []
    for row in [["x", "y"], ["x", "y", "z"], *rows]:
        line = text.getvalue().count("\n") + 1
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerow(row)
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        expected += [(line, tuple(cells))] * bool(cells)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_BLOCK", block)
        options = ReadOptions(delimiter=delimiter)
        table = delimited.read_delimited(Path("t.csv"), text.getvalue().encode(), options)
    assert list(zip(table.lines, table.rows(0, 99), strict=True)) == expected


@pytest.mark.parametrize("bits", [3, 62])
def test_texts_keep_their_codes_even_when_hashes_collide(bits, monkeypatch):
    exact = dictionary._hashes
    monkeypatch.setattr(dictionary, "_hashes", lambda cells: exact(cells) % 2**bits)
    book, rng = dictionary.Dictionary(), np.random.default_rng(0)
    for size in (5, 50, 500, 50):
        cells = pl.Series(rng.integers(300, size=size)).cast(pl.String)
        codes = book.encode(cells)
        assert book.texts.gather(codes).to_list() == cells.to_list()
    assert book.texts.n_unique() == len(book.texts) and book.texts[0] == ""


def test_an_error_in_a_later_block_gives_its_line(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 50)
    rows = "".join(f"a{n},b{n},1\n# a comment\n" for n in range(100))
    with pytest.raises(FairClusterError, match="line 202: the weight 'x'"):
        read(f"from,to,weight\n{rows}a,b,x\n")


def test_what_cannot_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(files, "memory", lambda: 10_000)
    with pytest.raises(FairClusterError, match="500 lines cannot fit"):
        read("1,2\n" * 500)
