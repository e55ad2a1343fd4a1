"""Saving and reading tables in tests."""

import warnings
from pathlib import Path

import openpyxl

from nx_fair_cluster import FairClusterWarning, read_graph


def save(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


def read(edges, people=None, name="edges.csv", **options):
    """The graph, and its notes as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        G = read_graph(save(name, edges), people and save("people.csv", people), **options)
    assert all(w.category is FairClusterWarning and w.filename == __file__ for w in caught)
    return G, "\n".join(str(w.message) for w in caught)


def weights(G):
    return {" ".join(sorted([u, v])): w for u, v, w in G.edges(data="weight", default=1)}
