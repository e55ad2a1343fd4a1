"""proportional_communities beside igraph's Leiden, and leidenalg: python -m benchmarks.leiden"""

from __future__ import annotations

import random
import time
import warnings
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import igraph
import networkx as nx

import nx_fair_cluster as nfc

from . import networks
from .partition import social
from .timing import header, machine, row

_SEEDS = range(3)


def _timed(call: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def _race(name: str, network: Any, attribute: str, seeds: range) -> None:
    """Leiden has igraph's default of two iterations, and each side has its graph ready."""
    g, figures = network.to_igraph(), []
    for seed in seeds:
        random.seed(seed)
        call = partial(nfc.proportional_communities, network, None, attribute, seed=seed)
        runs = [_timed(call), _timed(partial(call, effort=0.1))]
        theirs, seconds = _timed(partial(g.community_leiden, "modularity"))
        own = [figure for parts, took in runs for figure in (parts.report.modularity, took)]
        figures.append([*own, theirs.modularity, seconds])
    medians = list(map(median, zip(*figures, strict=True)))
    cells = (
        f"{q:.4f} in {took:.2f} s" for q, took in zip(medians[::2], medians[1::2], strict=True)
    )
    row(name, *cells, f"{medians[5] / medians[1]:.2f}")


def speed() -> None:
    header("graph", "ours", "at effort=0.1", "Leiden", "Leiden's time over ours")
    for name, (network, attribute) in social().items():
        _race(name, network, attribute, _SEEDS)
    _race("synthetic, 10 million edges", networks.planted_blocks(10**6, 50), "gender", range(1))


def _best_of_ten(graph: Any, objective: str, resolution: float) -> list[int]:
    import leidenalg

    g = igraph.Graph.from_networkx(graph)
    options = {"weights": "weight"} if nx.is_weighted(graph) else {}
    if objective == "bipartite_modularity":
        found = []
        for seed in range(10):
            layers = leidenalg.CPMVertexPartition.Bipartite(
                g, 1 / g.ecount(), degree_as_node_size=True, types=g.vs["bipartite"]
            )
            (optimiser := leidenalg.Optimiser()).set_rng_seed(seed)
            gain = optimiser.optimise_partition_multiplex(layers, [1, -1, -1], n_iterations=-1)
            found.append((gain, layers[0].membership))
        return max(found)[1]
    kind = (
        leidenalg.CPMVertexPartition if objective == "cpm" else leidenalg.ModularityVertexPartition
    )
    run = partial(leidenalg.find_partition, g, kind, n_iterations=-1, **options)
    run = partial(run, resolution_parameter=resolution) if objective == "cpm" else run
    return max((run(seed=seed) for seed in range(10)), key=lambda own: own.quality()).membership


def _objective(name: str, graph: Any, objective: str, resolution: float = 1.0) -> None:
    rules: dict[str, Any] = {
        "objective": objective,
        "resolution": resolution,
        "components": "all",
        "missing": "keep",
    }
    call = partial(nfc.proportional_communities, graph, allow_alone=True, **rules)

    def value(**options: Any) -> float:
        return median(
            call(seed=s, **options).report.to_dict()["objective"]["value"] for s in _SEEDS
        )

    theirs = dict(zip(graph, _best_of_ten(graph, objective, resolution), strict=True))
    best = _value_of(graph, theirs, objective, resolution)
    ours, bounded = value(min_ratio=0), value(min_ratio=0.8, slack=1)
    figures = (f"{own:.4f}" if abs(own) < 1 else f"{own:,.1f}" for own in (ours, best, bounded))
    row(name, objective, resolution, *figures, f"{ours / best:.4f}", f"{1 - bounded / ours:.1%}")


def _value_of(graph: Any, labels: dict[Any, int], objective: str, resolution: float) -> float:
    """By the formula, and so without this package."""
    parts = [{node for node in graph if labels[node] == c} for c in set(labels.values())]
    if objective == "directed_modularity":
        return nx.community.modularity(graph, parts)
    inside, m = sum(graph.subgraph(part).size("weight") for part in parts), graph.size("weight")
    if objective == "cpm":
        return inside - resolution * sum(len(part) * (len(part) - 1) / 2 for part in parts)
    sides = [
        {node for node, own in graph.nodes(data="bipartite") if own == side} for side in (0, 1)
    ]
    expected = sum(nx.volume(graph, p & sides[0]) * nx.volume(graph, p & sides[1]) for p in parts)
    return inside / m - expected / m**2


def objectives() -> None:
    header(
        *("graph", "objective", "resolution", "ours, min_ratio=0", "leidenalg, best of ten"),
        *("ours, min_ratio=0.8, slack=1", "ours over leidenalg's", "what the guarantee costs"),
    )
    for name in ("friendship_network", "contactdiaries_network"):
        _objective(name, networks.directed_survey(name), "directed_modularity")
    for case, resolution in (
        ("friendship", 0.05),
        ("friendship", 0.3),
        ("facebook", 0.1),
        ("facebook", 0.5),
    ):
        _objective(case, networks.real(f"{case}/gender")[0], "cpm", resolution)
    deezer = networks.real("deezer/gender")[0]
    _objective("deezer", deezer, "cpm", 0.001)
    davis = nx.davis_southern_women_graph()
    made_up = {woman: "AB"[number % 2] for number, woman in enumerate(davis.graph["top"])}
    nx.set_node_attributes(davis, made_up, "gender")
    _objective("southern women, in synthetic groups", davis, "bipartite_modularity")


def main() -> None:
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())
    objectives()
    speed()


if __name__ == "__main__":
    main()
