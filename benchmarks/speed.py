"""fair_spectral_communities against s-FairSC: python -m benchmarks.speed"""

from __future__ import annotations

import argparse
import os
import statistics
import time
import warnings
from collections import Counter
from contextlib import ExitStack
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc
from nx_fair_cluster._core.spectral import spectrum
from nx_fair_cluster._core.spectral.compiled_products import CompiledProducts
from nx_fair_cluster._core.spectral.products import ScipyProducts

from . import baselines, networks
from .timing import header, machine, peak_gigabytes, race, row

Case = tuple[str, Any, str, int]  # a name, a graph, its group attribute and k


def _ours(graph: Any, attribute: str, k: int, **options: Any) -> Any:
    return partial(nfc.fair_spectral_communities, graph, k, attribute, seed=0, **options)


def _spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.1f}x ({min(ratios):.1f} to {max(ratios):.1f})"


def _against_baseline(case: Case, runs: int, rounds: int) -> None:
    """Each run is a race of some rounds. The baselines get the better of one and two threads."""
    name, graph, attribute, k = case
    exact = baselines.arrays(graph, attribute)
    ready, network = baselines.in_single_precision(exact), networks.as_network(graph, attribute)

    def first_call() -> None:
        _ours(nfc.Network(network._columns), attribute, k)()

    again = _ours(network, attribute, k)
    again()
    theirs = [partial(baselines.fast_s_fair_sc, ready, k, threads) for threads in (1, 2)]
    times = np.array([race([again, first_call, *theirs], rounds) for _ in range(runs)])
    best = times[:, 2:].min(axis=1)
    tight = [partial(baselines.s_fair_sc, exact, k, True, threads) for threads in (1, 2)]
    converting = partial(baselines.arrays, graph, attribute)
    own, whole, converted, *slow = race([again, _ours(graph, attribute, k), converting, *tight], 1)
    values = nfc.fair_spectral_embedding(network, k, attribute, seed=0).eigenvalues
    row(
        name,
        k,
        f"{np.median(times[:, 0]):.3f} s",
        f"{np.median(best):.3f} s",
        *(_spread(list(best / times[:, column])) for column in (0, 1)),
        f"{(converted + np.median(best)) / whole:.1f}x",
        f"{min(slow) / own:.1f}x",
        f"{np.abs(values - tight[0]()[0]).max():.0e}",
    )


def _stages(case: Case) -> None:
    """On one thread, so that the parts' times add up."""
    name, graph, attribute, k = case
    call, spent = _ours(networks.as_network(graph, attribute), attribute, k), Counter[str]()

    def timed(part: str, function: Any) -> Any:
        def run(*arguments: Any, **options: Any) -> Any:
            start = time.perf_counter_ns()
            result = function(*arguments, **options)
            spent[part] += time.perf_counter_ns() - start
            return result

        return run

    def timed_steps(stepper: Any) -> Any:
        return lambda *arguments: timed("products", stepper(*arguments))

    call()
    with ExitStack() as patches:
        patches.enter_context(mock.patch.dict(os.environ, OMP_NUM_THREADS="1"))
        changes: list[Any] = [
            (spectrum, n, timed(n, getattr(spectrum, n))) for n in ("embed", "kmeans")
        ]
        for kind in (CompiledProducts, ScipyProducts):
            changes += [
                (kind, n, timed("products", getattr(kind, n))) for n in ("times", "times_one")
            ]
            changes.append((kind, "stepper", timed_steps(kind.stepper)))
        for change in changes:
            patches.enter_context(mock.patch.object(*change))
        race([timed("call", call)], 5)
    products, whole = spent["products"], spent["call"]
    parts = (spent["embed"] - products, spent["kmeans"], whole - spent["embed"] - spent["kmeans"])
    row(name, k, f"{whole / products:.1f}", *(f"{p / whole:.0%}" for p in (products, *parts)))


def _other_settings(deezer: Any, nodes: int) -> None:
    exact = baselines.arrays(deezer, "gender")
    network = networks.as_network(deezer, "gender")
    baseline = partial(baselines.s_fair_sc, exact, 5, False, 1)  # two threads are far slower here
    ours, theirs = race([_ours(network, "gender", 5, normalized=False), baseline], 1)
    print(f"\nDeezer, unnormalized, at 1e-8: {ours:.2f} s against {theirs:.1f} s.")
    large = networks.sparse_sbm(nodes)
    print(f"Peak memory, {nodes:,} nodes: {peak_gigabytes(_ours(large, 'group', 5)):.2f} GB.")
    recovered = adjusted_rand_score(large.vs["cluster"], large.vs["community"])
    print(f"Adjusted Rand index with the planted clusters: {recovered:.3f}.")
    small = networks.sparse_sbm(4000)
    dense = [partial(baselines.dense_algorithm_3, small, 5, "group", threads) for threads in (1, 2)]
    ours, *others = race([_ours(small, "group", 5), *dense], 1)
    print(f"Dense Algorithm 3, n = 4,000: {min(others):.1f} s against {ours:.3f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="of the largest block model")
    parser.add_argument("--runs", type=int, default=5, help="of each race")
    parser.add_argument("--rounds", type=int, default=3, help="in each run")
    options = parser.parse_args()
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())
    deezer, _ = networks.real("deezer/gender")
    cases: list[Case] = [
        ("Facebook", *networks.real("facebook/gender"), 5),
        ("LastFMNet", *networks.real("lastfm/country"), 5),
        ("Deezer", deezer, "gender", 5),
        ("Deezer", deezer, "gender", 25),
        ("Pokec-z", *networks.pokec(), 5),
        ("synthetic, 200,000 nodes", networks.sparse_sbm(200_000), "group", 5),
    ]
    speed_ups = ("speed-up", "on a first call", "from the graph", "at 1e-8")
    header("graph", "k", "ours", "s-FairSC", *speed_ups, "eigenvalue error")
    for case in cases:
        _against_baseline(case, options.runs, options.rounds)
    parts = ("products", "rest of the eigensolver", "k-means", "choosing nodes, and the result")
    header("graph", "k", "call over products", *parts)
    for case in cases[1:]:
        _stages(case)
    _other_settings(deezer, options.nodes)


if __name__ == "__main__":
    main()
