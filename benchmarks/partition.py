"""proportional_partition beside METIS and KaHIP: python -m benchmarks.partition"""

from __future__ import annotations

import argparse
import time
import warnings
from statistics import median
from typing import Any

import igraph
import numpy as np
from scipy.spatial import Delaunay

import nx_fair_cluster as nfc

from . import networks, partitioners
from .partitioners import Run
from .timing import header, machine, row

_SEEDS = range(3)
# The graph, k, whether there are groups, and the most that our cut may be over METIS's.
_SOCIAL = (
    ("LastFMNet", 8, False, 0.80),
    ("Deezer", 8, False, 0.92),
    ("Pokec-z", 8, False, 0.93),
    ("Deezer", 64, False, 0.98),
    ("LastFMNet", 8, True, 0.80),
    ("Pokec-z", 8, True, 0.87),
    ("Deezer", 64, True, 0.95),
)


def social() -> dict[str, tuple[Any, str]]:
    """The largest component of each, as a Network, with its attribute."""
    graphs = {
        "LastFMNet": networks.real("lastfm/country"),
        "Deezer": networks.real("deezer/gender"),
        "Pokec-z": networks.pokec(),
    }
    for name, (graph, attribute) in graphs.items():
        largest = nfc.spectral_communities(graph, 1, community_attr=None)[0]
        graphs[name] = networks.as_network(graph.subgraph(sorted(largest)), attribute), attribute
    return graphs


def meshes() -> dict[str, Any]:
    """Two synthetic graphs that are shaped like maps."""
    triangles = Delaunay(np.random.default_rng(0).random((200_000, 2))).simplices
    sides = np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    graphs = {
        "Delaunay, 200,000 points": igraph.Graph(sides.tolist()).simplify(),
        "grid, 300 by 300": igraph.Graph.Lattice([300, 300], circular=False),
    }
    for graph in graphs.values():
        graph.vs["none"] = 0
    return {name: networks.as_network(graph, "none") for name, graph in graphs.items()}


def ours(graph: Any, parts: Any, attribute: str | None, seed: int, **options: Any) -> Run:
    began = time.perf_counter()
    found = nfc.proportional_partition(graph, parts, attribute, seed=seed, **options)
    return Run(list(found.labels.values()), time.perf_counter() - began)


def _medians(graph: Any, attribute: str | None, runs: list[Run]) -> tuple[float, float, str]:
    """The cut, the time, and in words the worst gap in size and the min_ratio."""
    reports = [nfc.fairness_report(graph, run.labels, attribute) for run in runs]
    gap = median(np.abs(np.divide(r.sizes, np.mean(r.sizes)) - 1).max() for r in reports)
    ratio = f", {median(r.min_ratio or 0 for r in reports):.2f}" if attribute else ""
    cut = median(report.cut or 0 for report in reports)
    return cut, median(run.seconds for run in runs), f"{gap:.0%}{ratio}"


def race(name: str, graph: Any, k: int, attribute: str | None, target: float, kahip: bool) -> None:
    pairs = [
        (ours(graph, k, attribute, s), partitioners.metis(graph, k, attribute, s)) for s in _SEEDS
    ]
    own, theirs = (_medians(graph, attribute, list(runs)) for runs in zip(*pairs, strict=True))
    third = "-"
    if kahip and not attribute:
        cut, seconds, _ = _medians(graph, None, [partitioners.kahip(graph, k)])
        third = f"{cut / theirs[0]:.3f} in {seconds:.0f} s"
    cuts = (f"{own[0]:,.0f}", f"{theirs[0]:,.0f}", f"{own[0] / theirs[0]:.3f}", target)
    times = (f"{own[1]:.2f} s", f"{theirs[1]:.2f} s")
    row(name, k, attribute or "none", *cuts, *times, own[2], theirs[2], third)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kahip", action="store_true", help="also run KaHIP, which takes minutes")
    kahip = parser.parse_args().kahip
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())
    graphs = social()
    lastfm, country = graphs["LastFMNet"]
    folds = [ours(lastfm, [70, 15, 15], country, seed, min_ratio=0.9) for seed in _SEEDS]
    cut, seconds, _ = _medians(lastfm, None, folds)
    print(f"\nLastFMNet in 70/15/15: {cut / lastfm.edges.height:.2%} cut, in {seconds:.2f} s.")
    header(
        *("graph", "k", "groups", "our cut", "METIS's", "ratio", "target", "our time", "METIS's"),
        *("our size gap and min_ratio", "METIS's", "KaHIP's cut over METIS's"),
    )
    for name, k, grouped, target in _SOCIAL:
        graph, attribute = graphs[name]
        race(name, graph, k, attribute if grouped else None, target, kahip)
    for name, graph in meshes().items():
        race(name, graph, 16, None, 1.0, False)


if __name__ == "__main__":
    main()
