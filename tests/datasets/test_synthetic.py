"""The bundled synthetic networks and the block model."""

import json
import runpy
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import nx_fair_cluster as nfc
from nx_fair_cluster import datasets

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "datasets" / "make_synthetic.py"))


def figures(G):
    same = np.mean([G.nodes[u].get("gender") == G.nodes[v].get("gender") for u, v in G.edges])
    spread = np.std([degree for _, degree in G.degree])
    return len(G), G.size(), nx.number_connected_components(G), spread, nx.transitivity(G), same


@pytest.mark.parametrize("name", ["friendship", "facebook", "drugnet"])
def test_figures_match_the_real_networks(name, real_data):
    like, real = getattr(datasets, f"load_{name}_like")(), getattr(datasets, f"fetch_{name}")()
    assert figures(like) == pytest.approx(figures(real), abs=0.01)


@pytest.mark.parametrize(
    "name, attribute", [("friendship", "gender"), ("facebook", "gender"), ("drugnet", "ethnicity")]
)
def test_bundled_networks_show_the_papers_effect(name, attribute):
    G = getattr(datasets, f"load_{name}_like")()
    standard, fair = (
        sum(f(G, k, attribute, missing="drop", seed=0).report.average_balance for k in range(2, 7))
        for f in (nfc.spectral_communities, nfc.fair_spectral_communities)
    )
    assert G.graph["synthetic"] is True
    assert fair > 1.15 * standard


@pytest.mark.exhaustive
def test_the_script_makes_the_bundled_file():
    stored = json.loads((SCRIPT["PACKAGE"] / "friendship_like.json").read_text())
    assert SCRIPT["make"](SCRIPT["RECIPES"]["friendship_like"]) == stored


@pytest.mark.parametrize("rates", np.eye(4).tolist())
def test_each_probability_joins_its_own_pairs(rates):
    G = datasets.fair_sbm(40, [0.5, 0.3, 0.2], [2, 1, 1], *rates)

    def kind(u, v):
        differs = {name: G.nodes[u][name] != G.nodes[v][name] for name in ("cluster", "group")}
        return differs["cluster"] + 2 * differs["group"]

    assert as_pairs(G.edges) == {pair for pair in combinations(G, 2) if rates[kind(*pair)]}


def as_pairs(edges):
    return {tuple(sorted(edge)) for edge in edges}


def test_block_model_density_and_seed():
    G, g = (datasets.fair_sbm(600, 3, 2, *[0.1] * 4, seed=1, as_igraph=i) for i in (False, True))
    assert nx.density(G) == pytest.approx(0.1, rel=0.03)
    assert g.is_simple() and as_pairs(g.get_edgelist()) == as_pairs(G.edges)


@pytest.mark.parametrize("n, normalized", [(2000, True), (4000, False)])
def test_fair_clustering_recovers_what_standard_clustering_misses(n, normalized):
    g = datasets.fair_sbm(n, 5, 5, 0.4, 0.3, 0.2, 0.1, seed=0, as_igraph=True)
    nfc.fair_spectral_communities(g, 5, "group", normalized=normalized, seed=0)
    assert adjusted_rand_score(g.vs["cluster"], g.vs["community"]) > 0.99
    nfc.spectral_communities(g, 5, normalized=normalized, seed=0)
    assert adjusted_rand_score(g.vs["cluster"], g.vs["community"]) < 0.01


@pytest.mark.parametrize("options", [{"a": 1.5}, {"k": 0}, {"h": [1, 0]}, {"k": 11}, {"k": "3"}])
def test_bad_block_models(options):
    with pytest.raises(nfc.FairClusterError):
        datasets.fair_sbm(10, **options)
