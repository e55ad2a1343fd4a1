"""fair_spectral_communities against s-FairSC: python -m benchmarks.speed"""

from __future__ import annotations

import argparse
import operator
import os
import time
import warnings
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc
from nx_fair_cluster._core.spectral import kmeans
from nx_fair_cluster._core.spectral.eigenproblem import Eigenproblem
from nx_fair_cluster._core.spectral.panels import PANEL
from nx_fair_cluster._core.threads import thread_map
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.selection import select
from nx_fair_cluster._results.partition import build_partition

from . import baselines, networks
from .timing import header, machine, peak_gigabytes, race, row


def _ours(graph: Any, attribute: str, k: int, normalized: bool = True) -> Any:
    return partial(
        nfc.fair_spectral_communities, graph, k, attribute, normalized=normalized, seed=0
    )


def _on_one_thread(work: Any) -> None:
    with mock.patch.dict(os.environ, OMP_NUM_THREADS="1"):
        work()


def _against_baseline(
    name: str, graph: Any, attribute: str, k: int, normalized: bool, rounds: int
) -> None:
    ready, exact = baselines.arrays(graph, attribute), []

    def baseline(threads: int) -> None:
        exact.append(baselines.s_fair_sc(ready, k, normalized, threads)[0])

    values = nfc.fair_spectral_embedding(graph, k, attribute, normalized=normalized, seed=0)
    contestants = [
        _ours(networks.as_network(graph, attribute), attribute, k, normalized),
        _ours(graph, attribute, k, normalized),
        partial(baselines.arrays, graph, attribute),
        partial(baseline, 1),
    ]
    if normalized:  # otherwise ARPACK's many small products are far slower on two threads
        contestants.append(partial(baseline, 2))
    solver, whole, converting, *theirs = race(contestants, rounds)
    error = np.abs(values.eigenvalues - exact[0]).max() / max(1, exact[0][-1])
    cells = [
        cell
        for own, other in ((solver, min(theirs)), (whole, converting + min(theirs)))
        for cell in (f"{own:.3f} s", f"{other:.3f} s", f"{other / own:.1f}x")
    ]
    row(name, k, *cells, f"{error:.0e}")


def _bandwidth(graph: Any) -> None:
    """One step of the filter, beside a plain copy of far more memory than any cache holds."""
    matrix = adapt(graph).arcs(None)
    n = matrix.shape[0]
    root = np.sqrt(np.maximum(matrix.sum(axis=1), 1))
    products = Eigenproblem(matrix, np.ones(n), root, np.zeros((0, n)), 4, 2.0).products
    current, previous = (products.panel(np.ones((PANEL, n)), np.arange(PANEL)) for _ in range(2))
    step = partial(products.stepper(1.0, 1.0, True), current, previous, previous[:0], current[0])
    source, target = np.ones((2, 2, 2**25))

    def copy() -> None:
        list(
            thread_map(lambda half: np.copyto(target[half], source[half]), range(2), parallel=True)
        )

    moved = matrix.nnz * (4 + current[0].nbytes) + 3 * current.nbytes
    header("threads", "one product", "bytes that it uses", "a plain copy", "share")
    for label, run in (("1", _on_one_thread), ("all", operator.call)):
        product, plain = race([partial(run, step), partial(run, copy)], 9)
        own, most = moved / product / 1e9, 2 * source.nbytes / plain / 1e9
        row(
            label,
            f"{1000 * product:.0f} ms",
            f"{own:.1f} GB/s",
            f"{most:.1f} GB/s",
            f"{own / most:.0%}",
        )


def _stages(name: str, graph: Any, attribute: str, k: int) -> None:
    marks = [time.perf_counter()]
    network = select(
        adapt(graph), [attribute], weight="weight", components="largest", missing="drop"
    )
    marks.append(time.perf_counter())
    spectrum = SpectralMethod(k, True, True, 0.0, 0).embed(network)
    marks.append(time.perf_counter())
    labels = kmeans.kmeans(spectrum.points(k), k, np.random.default_rng(0))
    marks.append(time.perf_counter())
    build_partition(network, labels, k)
    marks.append(time.perf_counter())
    row(name, k, *(f"{part / (marks[-1] - marks[0]):.0%}" for part in np.diff(marks)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of the largest block model")
    parser.add_argument("--rounds", type=int, default=3, help="of each race; short races get more")
    options = parser.parse_args()
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())

    header(
        "graph",
        "k",
        "ours, from a Network",
        "s-FairSC, from its matrix",
        "speed-up",
        "ours, from the graph",
        "s-FairSC, from the graph",
        "speed-up",
        "eigenvalue error",
    )
    for case in networks.REAL[:-1]:
        _against_baseline(case, *networks.real(case), 5, True, 5 * options.rounds)
    deezer, _ = networks.real("deezer/gender")
    weighted, rng = deezer.copy(), np.random.default_rng(0)
    for *_, data in weighted.edges(data=True):
        data["weight"] = rng.uniform(1, 5)
    _against_baseline("Deezer", deezer, "gender", 5, True, 3 * options.rounds)
    _against_baseline("Deezer", deezer, "gender", 25, True, 2 * options.rounds)
    _against_baseline("Deezer, random weights", weighted, "gender", 5, True, 3 * options.rounds)
    _against_baseline("Deezer, unnormalized", deezer, "gender", 5, False, 1)
    for n, as_igraph in ((options.nodes // 5, False), (options.nodes, True)):
        large = networks.sparse_sbm(n, as_igraph)
        name = f"synthetic, {n:,} nodes"
        _against_baseline(name, large, "group", 5, True, options.rounds)
    _bandwidth(large)

    header("graph", "k", "reading", "eigenvectors", "k-means", "partition and report")
    _stages("Deezer", deezer, "gender", 5)
    _stages("Deezer", deezer, "gender", 25)
    _stages(name, large, "group", 5)

    print(f"\nPeak memory: {peak_gigabytes(_ours(large, 'group', 5)):.2f} GB.")
    recovered = adjusted_rand_score(large.vs["cluster"], large.vs["community"])
    print(f"Adjusted Rand index with the planted clusters: {recovered:.3f}.")
    small = networks.sparse_sbm(4000)
    dense = [partial(baselines.dense_algorithm_3, small, 5, "group", threads) for threads in (1, 2)]
    ours, *theirs = race([_ours(small, "group", 5), *dense], 1)
    best = min(theirs)
    print(f"Dense Algorithm 3, n = 4,000: {best:.1f} s against {ours:.3f} s, {best / ours:.0f}x.")


if __name__ == "__main__":
    main()
