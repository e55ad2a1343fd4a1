"""Eigenvalues, subspaces and partitions against the dense transcription of the paper."""

import networkx as nx
import numpy as np
import oracle
import pytest
from helpers import as_sets, drawn, node_values, with_groups, with_weights
from hypothesis import strategies as st
from scipy import linalg
from sklearn.cluster import KMeans

from nx_fair_cluster import datasets, fair_spectral_communities, fair_spectral_embedding
from nx_fair_cluster._core.spectral.kmeans import kmeans


@drawn(
    20,
    60,
    n=st.sampled_from([12, 40, 150, 420, 600]),
    k=st.integers(1, 6),
    groups=st.lists(st.integers(1, 4), max_size=2),
    weighted=st.booleans(),
    normalized=st.booleans(),
    seed=st.integers(0, 10**6),
)
def test_embedding_spans_the_papers_subspace(n, k, groups, weighted, normalized, seed):
    G = nx.connected_watts_strogatz_graph(n, 6, 0.3, seed=seed)
    if weighted:
        with_weights(G, seed=seed)
    names = [f"attribute {number}" for number in range(len(groups))]
    for number, (name, h) in enumerate(zip(names, groups, strict=True)):
        with_groups(G, h, seed + number, name)
    W = nx.to_numpy_array(G)
    attributes = [node_values(G, name) for name in names]
    values, H = oracle.spectrum(W, attributes, normalized)

    found = fair_spectral_embedding(G, k, names, normalized=normalized, seed=seed)

    assert found.nodes == list(G)
    np.testing.assert_allclose(found.eigenvalues, values[:k], atol=1e-6)
    mass = W.sum(axis=1) if normalized else np.ones(n)
    np.testing.assert_allclose(found.vectors.T * mass @ found.vectors, np.eye(k), atol=1e-8)
    F = oracle.constraint_matrix(attributes).reshape(n, -1)
    np.testing.assert_allclose(F.T @ found.vectors, 0, atol=1e-8)
    if values[k] - values[k - 1] > 0.01 * values[k]:
        assert linalg.subspace_angles(found.vectors, H[:, :k]).max() < 5e-3


@pytest.mark.parametrize("n", [60, 500])
@pytest.mark.parametrize("tau", [0.5, "auto"])
def test_regularization_adds_to_the_degrees_and_scales_rows(n, tau):
    G = with_weights(with_groups(nx.barabasi_albert_graph(n, 2, seed=1), 3))
    W = nx.to_numpy_array(G)
    added = W.sum(axis=1).mean() if tau == "auto" else tau
    values, rows = oracle.regularized(W, [node_values(G, "gender")], 4, added)

    found = fair_spectral_embedding(G, 4, regularization=tau, seed=0)

    np.testing.assert_allclose(found.eigenvalues, values[:4], atol=1e-6)
    np.testing.assert_allclose(found.vectors @ found.vectors.T, rows @ rows.T, atol=0.02)


@pytest.mark.parametrize("components", ["largest", "all"])
def test_regularized_points_meet_the_fairness_constraint(components):
    G = with_groups(with_groups(nx.gnm_random_graph(400, 450, seed=1), 3), 2, 1, "age")
    for node in range(0, 400, 9):
        del G.nodes[node]["age"]
    options = {"components": components, "missing": "keep", "seed": 0}
    found = fair_spectral_embedding(G, 4, ["gender", "age"], regularization="auto", **options)
    values = [[G.nodes[node].get(name) for node in found.nodes] for name in ("gender", "age")]
    np.testing.assert_allclose(oracle.constraint_matrix(values).T @ found.vectors, 0, atol=1e-9)


def test_kept_nodes_without_a_group_count_in_no_share():
    G = with_groups(nx.connected_watts_strogatz_graph(50, 4, 0.3, seed=0), 3)
    for node in range(0, 50, 7):
        del G.nodes[node]["gender"]
    values, _ = oracle.spectrum(nx.to_numpy_array(G), [node_values(G, "gender")])
    found = fair_spectral_embedding(G, 5, missing="keep")
    np.testing.assert_allclose(found.eigenvalues, values[:5], atol=1e-9)


def test_an_attribute_that_repeats_another_adds_no_constraint():
    G = with_groups(with_groups(nx.karate_club_graph(), 3), 3, name="copy")
    one, both = (fair_spectral_embedding(G, 32, names) for names in ("gender", ["gender", "copy"]))
    np.testing.assert_allclose(both.eigenvalues, one.eigenvalues, atol=1e-9)


@pytest.mark.parametrize("normalized", [True, False])
def test_partition_is_the_oracles_where_the_gap_is_clear(normalized):
    G = datasets.fair_sbm(600, 4, 3, 0.6, 0.3, 0.25, 0.02, seed=0)
    _, H = oracle.spectrum(nx.to_numpy_array(G), [node_values(G, "group")], normalized)
    labels = KMeans(4, n_init=10, random_state=0).fit_predict(H[:, :4])
    parts = fair_spectral_communities(G, 4, "group", normalized=normalized, seed=0)
    assert as_sets(parts) == as_sets(np.flatnonzero(labels == c).tolist() for c in range(4))


@pytest.mark.parametrize("n", [300, 5000])
def test_kmeans_is_as_good_as_scikit_learns(n):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(n, 6)) + 2 * rng.normal(size=(8, 6))[rng.integers(8, size=n)]
    labels = kmeans(points, 8, rng)
    inertia = sum(points[labels == c].var(axis=0).sum() * (labels == c).sum() for c in range(8))
    assert inertia < 1.01 * KMeans(8, n_init=10, random_state=0).fit(points).inertia_


def test_kmeans_uses_every_label_on_identical_points():
    assert set(kmeans(np.ones((9, 2)), 4, np.random.default_rng(0))) == {0, 1, 2, 3}
