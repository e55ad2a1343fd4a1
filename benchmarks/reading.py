"""read_graph on synthetic edge lists of two sizes: python -m benchmarks.reading"""

from __future__ import annotations

import argparse
import tempfile
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

from nx_fair_cluster import read_graph
from nx_fair_cluster.datasets._sbm import draw_sbm

from .timing import header, machine, race, row


def _baseline(path: Path) -> nx.Graph:
    with path.open() as file:
        next(file)
        return nx.parse_edgelist(file, delimiter=",", comments=None, data=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000, help="of the larger file")
    largest = parser.parse_args().edges
    print(machine())
    header("edges", "read_graph, with a node table", "per edge", "networkx, edges alone", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        edge_file, node_file = Path(folder, "edges.csv"), Path(folder, "nodes.csv")
        for n in (largest // 100, largest // 10):
            _, group, edges = draw_sbm(n, 1, 2, [20 / n] * 4, 0)
            people = np.column_stack([np.arange(n), group])
            np.savetxt(edge_file, edges, "%d", ",", header="source,target", comments="")
            np.savetxt(node_file, people, "%d", ",", header="id,gender", comments="")
            contestants = [partial(read_graph, edge_file, node_file), partial(_baseline, edge_file)]
            ours, theirs = race(contestants, 1)
            each = f"{1e6 * ours / len(edges):.1f} µs"
            row(f"{len(edges):,}", f"{ours:.1f} s", each, f"{theirs:.1f} s", f"{ours / theirs:.2f}")


if __name__ == "__main__":
    main()
