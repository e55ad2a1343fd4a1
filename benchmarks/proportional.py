"""Quality and speed of proportional_communities: python -m benchmarks.proportional"""

from __future__ import annotations

import argparse
import math
import random
import warnings
from functools import partial
from statistics import median
from typing import Any

import igraph
import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc

from . import networks
from .timing import header, machine, race, row

_SEEDS = range(5)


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


def _hubs(lean: float) -> None:
    graph = networks.with_hubs(37_000, 25, lean)

    def modularity(k: int | None, **options: Any) -> str:
        found = [nfc.proportional_communities(graph, k, seed=s, **options) for s in _SEEDS[:3]]
        return _median([parts.report for parts in found], "modularity")

    row(
        lean,
        modularity(5),
        modularity(5, effort=5),
        modularity(None),
        modularity(None, allow_alone=True),
    )


def _fewest_moves(counts: Any, min_ratio: float) -> int:
    """By an integer program on the table of counts, which ignores the edges.

    Its variables are the new table, and those who leave each cell.
    """
    (k, h), shares = counts.shape, counts.sum(axis=0) / counts.sum()
    cells, sizes = np.eye(k * h), np.kron(np.eye(k), np.ones((h, h)))
    overall, none = np.tile(shares, k)[:, None] * sizes, np.zeros((k * h, k * h))
    totals = np.tile(np.eye(h), k)
    constraints = [
        LinearConstraint(np.hstack([cells - min_ratio * overall, none]), lb=0),
        LinearConstraint(np.hstack([cells - overall / min_ratio, none]), ub=0),
        LinearConstraint(np.hstack([sizes, none]), lb=1),
        LinearConstraint(np.hstack([cells, cells]), lb=counts.ravel()),
        LinearConstraint(np.hstack([totals, 0 * totals]), counts.sum(axis=0), counts.sum(axis=0)),
    ]
    costs = np.repeat([0, 1], k * h)
    found = milp(costs, constraints=constraints, integrality=1, options={"time_limit": 30})
    return math.ceil(found.mip_dual_bound - 1e-6)


def _repair(case: str, min_ratio: float = 0.8) -> None:
    """From five communities that were found with no bounds."""
    graph, attribute = networks.real(case)
    start = nfc.proportional_communities(graph, 5, attribute, min_ratio=0, seed=0)
    found = nfc.proportional_communities(
        graph, group_attr=attribute, min_ratio=min_ratio, start=start, allow_alone=True, seed=0
    )
    groups = sorted({graph.nodes[node][attribute] for node in start.labels})
    counts = np.array(
        [[own.get(group, 0) for group in groups] for own in start.report.group_counts]
    )
    moves = sum(found.labels[node] != label for node, label in start.labels.items())
    figures = (f"{result.report.modularity:.3f}" for result in (found, start))
    row(case, min_ratio, moves, _fewest_moves(counts, min_ratio), *figures)


def _newcomers(graph: Any) -> None:
    new = set(random.Random(0).sample(list(graph), len(graph) // 100))
    before = nfc.proportional_communities(graph.subgraph(set(graph) - new).copy(), 5, seed=0)
    fresh = partial(nfc.proportional_communities, graph, 5, seed=0)
    warm = partial(fresh, start=before)
    after, (own, anew) = warm(), race([warm, fresh], 5)
    moves = sum(after.labels[node] != label for node, label in before.labels.items())
    print(
        f"\nDeezer with 1% newcomers: {moves} others move; "
        f"modularity {after.report.modularity:.3f} "
        f"after {before.report.modularity:.3f}; {own / anew:.2f}x the time of a fresh run."
    )


def _tightest() -> None:
    """The targets are what a plain annealer over swaps reached under the same rules."""
    header("graph", "k", "modularity", "lowest of the seeds", "a plain annealer", "time")
    rules: dict[str, Any] = {"min_ratio": 1, "slack": 1, "equal_sizes": True, "allow_alone": True}
    for name, (graph, attribute), k, target in (
        ("friendship", networks.real("friendship/gender"), 5, 0.655),
        ("Facebook", networks.real("facebook/gender"), 5, 0.449),
        ("DrugNet, ethnicity", networks.real("drugnet/ethnicity"), 6, 0.621),
        ("LastFM, all 18 countries", (nfc.datasets.fetch_lastfm(), "country"), 20, 0.464),
    ):
        run = partial(nfc.proportional_communities, graph, k, attribute, **rules)
        reports = [run(seed=seed).report for seed in _SEEDS]
        lowest, (seconds,) = min(r.modularity for r in reports), race([partial(run, seed=0)], 1)
        row(name, k, _median(reports, "modularity"), f"{lowest:.3f}", target, f"{seconds:.1f} s")


def _many_groups() -> None:
    header("5,000 synthetic nodes", "in 200 groups", "in 2 groups", "ratio")
    graph = networks.sparse_sbm(5000)
    graph.vs["many"] = (np.random.default_rng(0).permutation(5000) % 200).tolist()
    for k in (5, None):
        runs = [
            partial(nfc.proportional_communities, graph, k, name, seed=0)
            for name in ("many", "group")
        ]
        many, two = race(runs, 3)
        row(f"k={k}" if k else "k free", f"{many:.2f} s", f"{two:.2f} s", f"{many / two:.1f}x")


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
    _tightest()
    _many_groups()
    for k in (50, 200):
        _recovery(k)

    header("synthetic hubs, lean", "k=5", "k=5, effort 5", "k free", "allow_alone, k free")
    for lean in (0, 0.9):
        _hubs(lean)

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

    header(
        "start", "min_ratio", "moves", "the fewest that the counts allow", "modularity", "before"
    )
    for case in networks.REAL:
        _repair(case)
    _newcomers(deezer)


if __name__ == "__main__":
    main()
