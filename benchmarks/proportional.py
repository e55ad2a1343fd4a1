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
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc

from . import networks
from .timing import checkout_of_first_release, header, machine, race, row

_SEEDS = range(5)
_LARGE_CALL = """
import time, nx_fair_cluster as nfc
nfc.proportional_communities(nfc.datasets.load_facebook_like(), 4, missing="drop", effort=0.1)
g = nfc.datasets.fair_sbm({}, 5, 2, *{}, seed=0, as_igraph=True)
start = time.perf_counter()
nfc.proportional_communities(g, 5, "group", seed=0)
print(time.perf_counter() - start)
"""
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

    def runs(k: int | None, **options: Any) -> list[nfc.Report]:
        return [
            nfc.proportional_communities(graph, k, attribute, seed=s, **options).report
            for s in _SEEDS
        ]

    cared = [runs(k) for k in (5, 8, 10, None)]
    free, five = runs(None, allow_alone=True), runs(5, allow_alone=True)
    paper = [nfc.fair_spectral_communities(graph, 5, attribute, seed=s).report for s in _SEEDS]
    row(
        case,
        *(_median(reports, "modularity") for reports in cared),
        max(report.alone or 0 for reports in cared for report in reports),
        f"{_median(five, 'modularity')} ({median(r.alone or 0 for r in five)} alone)",
        _median(free, "modularity"),
        _median(runs(None, min_ratio=0), "modularity"),
        _median([_leiden(graph, attribute, seed) for seed in _SEEDS], "modularity"),
        _median(cared[0], "cohesion"),
        f"{_median(paper, 'modularity')} ({_median(paper, 'min_ratio')})",
    )


def _free_k_cost(case: str) -> str:
    graph, attribute = networks.real(case)
    call = partial(nfc.proportional_communities, graph, group_attr=attribute, seed=0)
    free, fixed = race([call, partial(call, k=len(call()))], 3)
    return f"{case} {free / fixed:.1f}x"


def _recovery(k: int, n: int = 20_000) -> None:
    s = n / k / 2
    g = nfc.datasets.fair_sbm(n, k, 2, 6 / s, 12 / n, 3 / s, 1 / n, seed=0, as_igraph=True)
    scores = []
    for seed in _SEEDS:
        nfc.proportional_communities(g, k, "group", seed=seed)
        scores.append(adjusted_rand_score(g.vs["cluster"], g.vs["community"]))
    print(f"Adjusted Rand index at k={k}: median {median(scores):.3f}, least {min(scores):.3f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of the largest block model")
    largest = parser.parse_args().nodes
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())

    header(
        "graph",
        "k=5",
        "k=8",
        "k=10",
        "k free",
        "most alone",
        "allow_alone, k=5",
        "allow_alone, k free",
        "min_ratio=0, k free",
        "Leiden",
        "cohesion, k=5",
        "the paper's method, k=5 (min_ratio)",
    )
    for case in networks.REAL:
        _quality(case)
    print(
        "\nTime with k free, over that at the k it chose:",
        ", ".join(map(_free_k_cost, networks.REAL)),
    )
    for k in (50, 200):
        _recovery(k)

    deezer, _ = networks.real("deezer/gender")
    louvain = partial(nx.community.louvain_communities, deezer, seed=0)
    own, theirs = race([partial(nfc.proportional_communities, deezer, 5, seed=0), louvain], 5)
    print(f"\nDeezer, k=5: {own:.2f} s; networkx's Louvain: {theirs:.2f} s; {theirs / own:.1f}x.")

    header("synthetic block model, edges", "time", "over the row above", "modularity", "planted")
    graphs = [networks.sparse_sbm(largest // shrink) for shrink in (100, 10, 1)]
    times = race([partial(nfc.proportional_communities, g, 5, "group", seed=0) for g in graphs], 1)
    for number, (g, seconds) in enumerate(zip(graphs, times, strict=True)):
        growth = f"{seconds / times[number - 1]:.1f}x" if number else "-"
        reports = [nfc.fairness_report(g, name, "group") for name in ("community", "cluster")]
        row(
            f"{g.ecount():,}", f"{seconds:.2f} s", growth, *(f"{r.modularity:.3f}" for r in reports)
        )

    with checkout_of_first_release() as first:
        old, new = (
            float(
                subprocess.check_output(
                    [
                        sys.executable,
                        "-c",
                        _LARGE_CALL.format(largest, networks.sparse_rates(largest)),
                    ],
                    cwd=folder,
                )
            )
            for folder in (first, None)
        )
    print(f"\nThe largest: {new:.1f} s, and {old:.1f} s with release 0.1.0; {new / old:.2f}x.")

    with tempfile.TemporaryDirectory() as cache:
        for label in ("First call, compiling", "First call of a later process"):
            print(f"\n{label}:", end=" ", flush=True)
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", _FIRST_CALL], env=environment, check=True)


if __name__ == "__main__":
    main()
