"""Graphs and comparisons that several test files use."""

import copy
import os
import shutil

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings


def with_groups(G, h=2, seed=0, name="gender"):
    """G with h groups of nearly equal size, dealt at random."""
    groups = np.random.default_rng(seed).permutation(len(G)) % h
    nx.set_node_attributes(G, {n: f"g{s}" for n, s in zip(G, groups, strict=True)}, name)
    return G


def with_weights(G, orders=2, seed=0, scale=1.0):
    """G with weights spread over some orders of magnitude."""
    rng = np.random.default_rng(seed)
    for *_, data in G.edges(data=True):
        data["weight"] = scale * 10 ** rng.uniform(-orders / 2, orders / 2)
    return G


def two_cliques():
    """Nodes 0-5 and 6-11, joined by one edge, each half F and half M."""
    G = nx.barbell_graph(6, 0)
    nx.set_node_attributes(G, {node: "FM"[node % 2] for node in G}, "gender")
    return G


def to_igraph(G):
    """The same graph; vertex i is G's node number i."""
    g = igraph.Graph.from_networkx(G)
    del g.vs["_nx_name"]
    return g


def node_values(G, name):
    if isinstance(G, igraph.Graph):
        return G.vs[name] if name in G.vertex_attributes() else [None] * G.vcount()
    return [value for _, value in G.nodes(data=name)]


def snapshot(G):
    """Everything that a graph holds, as text."""
    if isinstance(G, igraph.Graph):
        parts = [[item.attributes() for item in items] for items in (G.vs, G.es)]
        return repr([G.attributes(), G.get_edgelist(), parts])
    return repr(copy.deepcopy([G.graph, list(G.nodes(data=True)), list(G.edges(data=True))]))


def as_sets(partition):
    return {frozenset(part) for part in partition}


def needs(program):
    if not (found := shutil.which(program) or shutil.which(f"{program}-browser")):
        skip = pytest.fail if os.environ.get("NX_FAIR_CLUSTER_REQUIRE_BROWSER") else pytest.skip
        skip(f"{program} is not installed")
    return found


def exhaustive(*cases):
    """Parameters of a test that only `pytest -m exhaustive` runs."""
    cases = [case if isinstance(case, tuple) else (case,) for case in cases]
    return [pytest.param(*case, marks=pytest.mark.exhaustive) for case in cases]


def drawn(quick, long, **strategies):
    """A property test that draws `quick` examples, and `long` ones in the exhaustive run."""

    def decorate(check):
        @pytest.mark.parametrize("examples", [quick, *exhaustive(long)])
        def test(examples):
            settings(max_examples=examples)(given(**strategies)(check))()

        return test

    return decorate
