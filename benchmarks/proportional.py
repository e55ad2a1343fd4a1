"""Quality and speed of proportional_communities: python -m benchmarks.proportional"""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from statistics import median
from typing import Any

import igraph
import networkx as nx

import nx_fair_cluster as nfc

from . import networks
from .timing import header, machine, race, row

_SEEDS = range(5)
_FIRST_CALL = """
import time, nx_fair_cluster as nfc
G = nfc.datasets.load_facebook_like()
start = time.perf_counter()
nfc.proportional_communities(G, 4, missing="drop", effort=0.01)
print(f"{time.perf_counter() - start:.1f} s")
"""


def _leiden(graph: Any, attribute: str, seed: int) -> nfc.Report:
    g = igraph.Graph.from_networkx(graph)
    random.seed(seed)
    return nfc.fairness_report(g, g.community_leiden("modularity", n_iterations=-1), attribute)


def _median(reports: list[nfc.Report], figure: str) -> str:
    return f"{median(getattr(report, figure) for report in reports):.3f}"


def _quality(case: str) -> None:
    graph, attribute = networks.real(case)
    graph = graph.subgraph(nfc.spectral_communities(graph, 1, attribute)[0]).copy()

    def runs(function: Any, k: int, **options: Any) -> list[nfc.Report]:
        return [function(graph, k, attribute, seed=seed, **options).report for seed in _SEEDS]

    five, ten = (runs(nfc.proportional_communities, k) for k in (5, 10))
    cut = runs(nfc.proportional_communities, 5, objective="ncut")
    peers = runs(nfc.fair_spectral_communities, 5), [_leiden(graph, attribute, s) for s in _SEEDS]
    row(
        case,
        _median(five, "modularity"),
        _median(ten, "modularity"),
        _median(five, "cohesion"),
        _median(cut, "ncut"),
        *(f"{_median(peer, 'modularity')} ({_median(peer, 'min_ratio')})" for peer in peers),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of the largest block model")
    largest = parser.parse_args().nodes
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())

    ours = ("modularity, k=5", "k=10", "cohesion, k=5", "NCut as the objective, k=5")
    header("graph", *ours, "the paper's method, k=5 (min_ratio)", "Leiden, any k (min_ratio)")
    for case in networks.REAL:
        _quality(case)

    deezer, _ = networks.real("deezer/gender")
    louvain = partial(nx.community.louvain_communities, deezer, seed=0)
    own, theirs = race([partial(nfc.proportional_communities, deezer, 5, seed=0), louvain], 5)
    print(f"\nDeezer, k=5: {own:.2f} s; networkx's Louvain: {theirs:.2f} s; {theirs / own:.1f}x.")

    header("synthetic block model, edges", "time", "over the row above", "modularity", "planted")
    graphs = [networks.sparse_sbm(largest // shrink) for shrink in (100, 10, 1)]
    times = race([partial(nfc.proportional_communities, g, 5, "group", seed=0) for g in graphs], 3)
    for number, (g, seconds) in enumerate(zip(graphs, times, strict=True)):
        growth = f"{seconds / times[number - 1]:.1f}x" if number else "-"
        reports = [nfc.fairness_report(g, name, "group") for name in ("community", "cluster")]
        row(
            f"{g.ecount():,}", f"{seconds:.2f} s", growth, *(f"{r.modularity:.3f}" for r in reports)
        )

    with tempfile.TemporaryDirectory() as cache:
        for label in ("First call, compiling", "First call of a later process"):
            print(f"\n{label}:", end=" ", flush=True)
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", _FIRST_CALL], env=environment, check=True)


if __name__ == "__main__":
    main()
