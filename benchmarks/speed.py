"""Whole calls of fair_spectral_communities against s-FairSC: python -m benchmarks.speed"""

from __future__ import annotations

import argparse
import time
import warnings
from functools import partial
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc
from nx_fair_cluster._core.spectral import kmeans
from nx_fair_cluster._methods.spectral import SpectralMethod
from nx_fair_cluster._network.adapter import adapt
from nx_fair_cluster._network.selection import select
from nx_fair_cluster._results.partition import build_partition

from . import baselines, networks
from .timing import header, machine, peak_gigabytes, race, row


def _ours(graph: Any, attribute: str, k: int, normalized: bool = True) -> Any:
    return partial(
        nfc.fair_spectral_communities, graph, k, attribute, normalized=normalized, seed=0
    )


def _against_baseline(
    name: str, graph: Any, attribute: str, k: int, normalized: bool, rounds: int, target: str
) -> float:
    exact = []

    def baseline(threads: int) -> None:
        exact.append(baselines.s_fair_sc(graph, k, attribute, normalized, threads)[0])

    contestants = [
        _ours(graph, attribute, k, normalized),
        partial(baseline, 1),
        partial(baseline, 2),
    ]
    ours, *theirs = race(contestants, rounds)
    values = nfc.fair_spectral_embedding(graph, k, attribute, normalized=normalized, seed=0)
    error = np.abs(values.eigenvalues - exact[0]).max() / max(1, exact[0][-1])
    best = min(theirs)
    row(name, k, f"{ours:.3f} s", f"{best:.3f} s", f"{best / ours:.1f}x", target, f"{error:.0e}")
    return ours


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
    parser.add_argument("--rounds", type=int, default=3, help="of each race; short races get 5x")
    options = parser.parse_args()
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())

    header("graph", "k", "ours", "s-FairSC", "speed-up", "target", "eigenvalue error")
    for case in networks.REAL[:-1]:
        _against_baseline(case, *networks.real(case), 5, True, 5 * options.rounds, "no slower")
    deezer, _ = networks.real("deezer/gender")
    _against_baseline("Deezer", deezer, "gender", 5, True, 5 * options.rounds, "4x")
    _against_baseline("Deezer", deezer, "gender", 25, True, options.rounds, "4x")
    _against_baseline("Deezer, unnormalized", deezer, "gender", 5, False, options.rounds, "10x")
    times = []
    for n, target in ((options.nodes // 10, "-"), (options.nodes, "3x")):
        large = networks.sparse_sbm(n)
        name = f"synthetic, {n:,} nodes, {large.ecount():,} edges"
        times.append(_against_baseline(name, large, "group", 5, True, options.rounds, target))

    header("graph", "k", "reading", "eigenvectors", "k-means", "partition and report")
    _stages("Deezer", deezer, "gender", 5)
    _stages("Deezer", deezer, "gender", 25)
    _stages(name, large, "group", 5)

    print(f"\nTen times the size takes {times[1] / times[0]:.1f}x the time (target: 15x).")
    print(f"Peak memory: {peak_gigabytes(_ours(large, 'group', 5)):.2f} GB (target: 2 GB).")
    recovered = adjusted_rand_score(large.vs["cluster"], large.vs["community"])
    print(f"Adjusted Rand index with the planted clusters: {recovered:.3f}.")
    small = networks.sparse_sbm(4000)
    dense = [partial(baselines.dense_algorithm_3, small, 5, "group", threads) for threads in (1, 2)]
    ours, *theirs = race([_ours(small, "group", 5), *dense], 1)
    best = min(theirs)
    print(f"Dense Algorithm 3, n = 4,000: {best:.1f} s against {ours:.3f} s, {best / ours:.0f}x.")


if __name__ == "__main__":
    main()
