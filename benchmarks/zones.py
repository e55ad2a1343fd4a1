"""Connected parts on real maps, and connected communities: python -m benchmarks.zones"""

from __future__ import annotations

import re
import time
import warnings
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import networkx as nx

import nx_fair_cluster as nfc

from . import networks
from .timing import header, machine, row

_SEEDS = range(3)
# The map, k, and the fewest cut edges that Validi and Buchanan (2022) published.
PUBLISHED = (
    *(("county-ME", 2, 16), ("county-NM", 3, 17), ("county-WV", 3, 23), ("county-LA", 6, 49)),
    *(("county-AR", 4, 33), ("county-IA", 4, 33), ("county-KS", 4, 32), ("tract-NH", 2, 26)),
    *(("tract-NM", 3, 43), ("tract-NE", 3, 44), ("tract-UT", 4, 79), ("tract-AR", 4, 69)),
)
# The last figure of each row below is a recorded one, which a plain annealer reached.
WITH_SHARES = (
    ("tract-AR", 4, ("white",), 0.8, 68),
    ("tract-AR", 4, ("white",), 0.95, 103),
    ("tract-CT", 5, ("white", "black", "hispanic"), 0.8, 116),
    ("tract-CO", 7, ("white", "hispanic"), 0.8, 242),
    ("tract-MD", 8, ("white", "black"), "highest", 0.65),
)
COMMUNITIES = (
    ("friendship/gender", 0.674),
    ("facebook/gender", 0.487),
    ("deezer/gender", 0.651),
    ("drugnet/ethnicity", None),
    ("lastfm/country", None),
)


def runs(call: Callable[..., nfc.Partition], figure: str) -> tuple[str, float]:
    """A figure for each seed, and the median time."""
    found, times = [], []
    for seed in _SEEDS:
        began = time.perf_counter()
        try:
            found.append(f"{getattr(call(seed=seed).report, figure):.3g}")
        except nfc.UndecidedError as error:
            reached = re.search(r"was found is ([\d.]+\d)", str(error))
            found.append(f"none above a ratio of {reached[1]}" if reached else "none")
        times.append(time.perf_counter() - began)
    return ", ".join(found), median(times)


def published() -> None:
    header("map", "k", "cut edges", "published", "time")
    for name, k, best in PUBLISHED:
        rules: dict[str, Any] = {"imbalance": 0.005, "node_weight": "population", "connected": True}
        cuts, seconds = runs(
            partial(nfc.proportional_partition, networks.census_map(name), k, **rules), "cut"
        )
        row(name, k, cuts, best, f"{seconds:.1f} s")


def with_shares() -> None:
    header("map", "k", "groups", "min_ratio", "cut edges, or the ratio", "a plain annealer", "time")
    for name, k, groups, ratio, target in WITH_SHARES:
        graph, counts = networks.census_map(name), nfc.Counts(*groups, total="population")
        graph = graph.subgraph(max(nx.connected_components(graph), key=len)).copy()
        rules: dict[str, Any] = {"imbalance": 0.05, "min_ratio": ratio, "connected": True}
        call = partial(nfc.proportional_partition, graph, k, counts, **rules)
        found, seconds = runs(call, "min_ratio" if ratio == "highest" else "cut")
        row(name, k, ", ".join(groups), ratio, found, target, f"{seconds:.1f} s")


def communities() -> None:
    header("graph", "modularity", "a plain annealer", "time", "over the time without connected")
    for case, target in COMMUNITIES:
        graph, attribute = networks.real(case)
        call = partial(nfc.proportional_communities, graph, 5, attribute)
        found, seconds = runs(partial(call, connected=True), "modularity")
        without = runs(call, "modularity")[1]
        row(case, found, target or "none", f"{seconds:.1f} s", f"{seconds / without:.1f}x")


def main() -> None:
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())
    published()
    with_shares()
    communities()


if __name__ == "__main__":
    main()
