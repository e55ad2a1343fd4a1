"""The networks that the benchmarks and the tests share."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import polars as pl
from scipy import sparse

from nx_fair_cluster import datasets, read_network

REAL = (
    "friendship/gender",
    "facebook/gender",
    "drugnet/gender",
    "drugnet/ethnicity",
    "lastfm/country",
    "deezer/gender",
)
_LASTFM_COUNTRIES = (17, 10, 0, 6, 14, 3)


def real(case: str) -> tuple[Any, str]:
    """The graph and the group attribute of one of REAL. LastFM is cut down to LastFMNet."""
    name, attribute = case.split("/")
    graph = getattr(datasets, f"fetch_{name}")()
    if name == "lastfm":
        countries = graph.nodes(data="country")
        graph.remove_nodes_from([node for node, c in countries if c not in _LASTFM_COUNTRIES])
    return graph, attribute


def pokec() -> tuple[Any, str]:
    """Pokec-z with its age bands, from the folder that NX_FAIR_CLUSTER_DATA names."""
    folder = Path(os.environ["NX_FAIR_CLUSTER_DATA"])
    matrix = sparse.csr_array(sparse.load_npz(folder / "sparse_Pokec_graph_reg_2.npz"))
    edges = sparse.triu(matrix + matrix.T, 1).tocoo()
    graph = igraph.Graph(matrix.shape[0], np.column_stack([edges.row, edges.col]).tolist())
    graph.vs["age"] = (
        pl.read_csv(folder / "Pokec_feature_reg2.csv", has_header=False).to_series(-1).to_list()
    )
    return graph, "age"


def directed_survey(name: str) -> Any:
    """The school's "friendship_network" or "contactdiaries_network", with its directions."""
    folder = Path(os.environ["NX_FAIR_CLUSTER_DATA"])
    path, weights = (
        folder / f"HighSchool2013_{name}.csv.gz",
        [("weight", int)] * ("diaries" in name),
    )
    graph = nx.read_edgelist(path, create_using=nx.DiGraph, data=weights)
    for line in (folder / "HighSchool2013_metadata.txt").read_text("utf-8").splitlines():
        pupil, _, gender = line.split()
        if pupil in graph and gender in "FM":
            graph.nodes[pupil]["gender"] = gender
    return graph


def census_map(name: str) -> Any:
    """A map such as "tract-AR", from the folder maps in the one that NX_FAIR_CLUSTER_DATA names."""
    path = Path(os.environ["NX_FAIR_CLUSTER_DATA"], "maps", f"{name}.json")
    return nx.adjacency_graph(json.loads(path.read_text("utf-8")))


def sparse_rates(n: int) -> list[float]:
    """The block model's a, b, c and d for `sparse_sbm`."""
    return [weight * 200 / 42 / n for weight in (20, 2, 10, 1)]


def sparse_sbm(n: int, as_igraph: bool = True) -> Any:
    """A block model with 5 recoverable clusters, 2 groups and 10 edges for each node."""
    a, b, c, d = sparse_rates(n)
    return datasets.fair_sbm(n, 5, 2, a, b, c, d, seed=0, as_igraph=as_igraph)


def planted_blocks(n: int, k: int, inside: float = 0.7) -> Any:
    """A synthetic Network with about 10 edges for each node, `inside` of them within k blocks."""
    rng, edges = np.random.default_rng(0), 10 * n
    block = rng.permutation(n) % k
    members, u = np.argsort(block, kind="stable").reshape(k, -1), rng.integers(n, size=edges)
    within = members[block[u], rng.integers(n // k, size=edges)]
    v = np.where(rng.random(edges) < inside, within, rng.integers(n, size=edges))
    pairs = pl.DataFrame({"source": np.minimum(u, v), "target": np.maximum(u, v)})
    nodes = pl.DataFrame({"id": np.arange(n), "gender": rng.integers(2, size=n), "block": block})
    return read_network(pairs.unique(maintain_order=True), nodes)


def with_hubs(n: int, k: int, lean: float) -> Any:
    """A synthetic degree-corrected block model, whose largest hub meets over a tenth of all.

    Half of the edges ignore the k clusters. Every fourth cluster leans to one gender, by `lean`.
    """
    rng, edges = np.random.default_rng(0), 8 * n
    pull = rng.permutation(np.arange(1, n + 1) ** -0.8 * rng.lognormal(0, 0.6, n))
    sizes = 1 / np.arange(2, k + 2)
    cluster = rng.choice(k, n, p=sizes / sizes.sum())

    def drawn(nodes: Any, count: int) -> Any:
        return rng.choice(nodes, count, p=pull[nodes] / pull[nodes].sum())

    everyone = np.arange(n)
    source, target = np.append(everyone, drawn(everyone, edges - n)), drawn(everyone, edges)
    inside = rng.random(edges) < 0.5
    for own in range(k):
        chosen = inside & (cluster[source] == own)
        target[chosen] = drawn(everyone[cluster == own], chosen.sum())
    graph = igraph.Graph(n, np.column_stack([source, target]).tolist()).simplify()
    is_woman = rng.random(n) < 0.25 + lean * np.where(cluster % 4 == 1, 0.7, -0.2)
    graph.vs["gender"] = np.where(is_woman, "F", "M").tolist()
    return graph.connected_components().giant()


def as_network(graph: Any, attribute: str) -> Any:
    """A networkx or igraph graph as a Network, with one attribute and any weights."""
    if isinstance(graph, nx.Graph):
        index = {node: place for place, node in enumerate(graph)}
        ends = np.array([(index[u], index[v]) for u, v in graph.edges])
        weights = [weight for *_, weight in graph.edges(data="weight", default=1)]
        values = [value for _, value in graph.nodes(data=attribute)]
    else:
        ends, weights, values = np.array(graph.get_edgelist()), [1], graph.vs[attribute]
    edges = pl.DataFrame({"source": ends[:, 0], "target": ends[:, 1]})
    if set(weights) != {1}:
        edges = edges.with_columns(weight=pl.Series(weights))
    return read_network(edges, nodes=pl.DataFrame({"id": range(len(values)), attribute: values}))
