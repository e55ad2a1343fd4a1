"""A result knows whom it is about and which rules made it, and says where it is not as it seems."""

import pickle
import unicodedata
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import to_igraph, two_cliques, with_groups
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from test_advice import advice, complaint, quietly

import nx_fair_cluster as nfc
from nx_fair_cluster import fairness_report, proportional_communities


def cliques():
    return with_groups(nx.ring_of_cliques(3, 12))


def shuffled(G):
    other = nx.empty_graph(np.random.default_rng(0).permutation(len(G)).tolist())
    other.update(G)
    return other


def test_igraphs_clustering_is_matched_by_name():
    G = shuffled(cliques())
    clustering = igraph.Graph.from_networkx(G).community_fastgreedy().as_clustering()
    with quietly():
        assert fairness_report(G, clustering).modularity == pytest.approx(clustering.modularity)


def test_numbers_are_names_or_indices_as_the_ties_show_and_are_otherwise_questioned():
    G = shuffled(cliques())
    g, by_name = igraph.Graph.from_networkx(G), [range(12), range(12, 24), range(24, 36)]
    assert "read as vertex indices" in str(
        complaint(fairness_report, g, [range(0, 36, 2), range(1, 36, 2)])
    )
    with quietly():
        assert fairness_report(g, by_name) == fairness_report(G, by_name)
        as_text = fairness_report(g, [list(map(str, part)) for part in by_name])
        assert as_text.modularity == pytest.approx(fairness_report(G, by_name).modularity)
        fairness_report(g, list(g.community_fastgreedy().as_clustering()))


@pytest.mark.parametrize(
    "change",
    [
        lambda g: g.delete_vertices([0]) or g,
        lambda g: g.delete_vertices([3]) or g.add_vertex(gender="g0") and g,
        lambda g: g.permute_vertices(np.random.default_rng(0).permutation(36).tolist()),
    ],
)
def test_nameless_vertices_that_have_shifted_are_refused(change):
    g = to_igraph(cliques())
    parts = proportional_communities(g, 3, min_ratio=0.5, seed=0)
    g = change(g)
    for call in (parts.updated, parts.to_vertex_clustering, lambda g: fairness_report(g, parts)):
        with pytest.raises(nfc.FairClusterError, match="may have shifted"):
            call(g)


def test_nameless_vertices_may_gain_newcomers_and_ties():
    g = to_igraph(cliques())
    parts = proportional_communities(g, 3, min_ratio=0.3, pinned={0: 2}, seed=0)
    g.add_vertex(gender="g0")
    g.add_edges([(36, 5), (0, 20)])
    with quietly():
        changes = parts.updated(g).changes_from(parts)
    assert (changes.moved, changes.joined, changes.left) == ({}, {36}, set())


def test_pins_follow_their_vertices():
    g = igraph.Graph.from_networkx(cliques())
    parts = proportional_communities(g, 3, min_ratio=0, pinned={0: 0, 20: 1, 21: 2}, seed=0)
    g.delete_vertices([0])
    later = parts.updated(g, max_moves=10, allow_alone=True)
    assert (later.labels[19], later.labels[20]) == (1, 2) and later.changes_from(parts).left == {0}


def test_edits_by_hand_are_seen_or_refused():
    G = two_cliques()
    parts = proportional_communities(G, 2, seed=0)
    parts.labels.update({0: 1, 6: 0})
    assert parts.updated(G, allow_alone=True) == [{1, 2, 3, 4, 5, 6}, {0, 7, 8, 9, 10, 11}]
    assert "changed by hand" in str(complaint(getattr, parts, "report"))
    assert "changed by hand" in str(complaint(nfc.plot.composition, parts))
    parts[0].remove(1)
    assert "different ways" in str(complaint(fairness_report, G, parts))


def test_a_placement_follows_its_sets():
    classes = nfc.place(two_cliques(), 2, seed=0)
    person = classes[0].pop()
    assert "added to this placement by hand" in str(complaint(classes.to_dict))
    classes[1].add(person)
    for own in (classes, pickle.loads(pickle.dumps(classes))):
        assert own.labels[person] == 1 and own.friendless == {person}
        assert own.report.sizes == (5, 7) and own.report.bounds_met is False


def test_ids_match_as_text_only_where_that_is_unambiguous():
    G = nx.path_graph([1, "1", 2, 3])
    with pytest.warns(nfc.FairClusterWarning, match=r"1 node of the communities \('3.5'\)"):
        assert fairness_report(G, [{"1", "2"}, {"3", "3.5"}], None).sizes == (2, 1)


def test_rules_are_remembered():
    G = nfc.datasets.load_drugnet_like()
    rules = {"components": "all", "missing": "keep", "min_size": 60, "min_ratio": 0.7}
    parts = proportional_communities(G, 3, "ethnicity", effort=0.2, seed=0, **rules)
    G.add_node("new", ethnicity=next(iter(parts.report.group_counts[0])))
    message = complaint(proportional_communities, G, start=parts)
    assert "updated" in str(message) and advice(message, *rules) == rules
    later = parts.updated(G)
    assert list(later.report.attributes) == ["ethnicity"] and len(later.labels) == len(G)
    assert later.report.bounds_met and later.changes_from(parts).joined == {"new"}
    assert "cannot change 'min_sise'" in str(complaint(parts.updated, G, min_sise=3))
    spectral = nfc.spectral_communities(two_cliques(), 2)
    assert "proportional_communities(G, start=parts)" in str(complaint(spectral.updated, G))


def test_changes_match_communities_by_overlap():
    G = cliques()
    parts = proportional_communities(G, 3, min_ratio=0, seed=0)
    start = {node: (label + 1) % 3 for node, label in parts.labels.items()}
    start[0] = (start[0] + 1) % 3
    later = proportional_communities(G, start=start, min_ratio=0, allow_alone=True)
    assert later.changes_from(parts).moved == {0: (parts.labels[0], start[0])}
    assert repr(later.changes_from(parts)).startswith("1 node moved: 0 from ")


def test_new_communities_that_only_make_up_k_are_named():
    G = with_groups(nx.ring_of_cliques(4, 30))
    parts = proportional_communities(G, 2, effort=0.2, seed=0)
    message = complaint(parts.updated, G, k=4, allow_alone=True)
    with quietly():
        later = parts.updated(G, k=4, allow_alone=True, **advice(message, "min_size"))
    assert min(later.report.sizes) >= 15


def test_a_community_without_a_group_is_named(real_data):
    from benchmarks import networks

    G, country = networks.real("lastfm/country")
    message = complaint(nfc.fair_spectral_communities, G, 4, country, regularization="auto", seed=0)
    assert "has nobody with" in str(message) and "proportional_communities(G, 4" in str(message)


def test_the_unknown_are_a_column():
    G = nx.path_graph(10)
    nx.set_node_attributes(G, {0: "F", 1: "M", 8: "F", 9: "M"}, "gender")
    text = repr(fairness_report(G, [range(4), range(4, 10)]))
    assert ["all", "10", "2", "2", "6"] in [line.split() for line in text.splitlines()]
    assert "gender unknown" in text and "cover only the 4 of 10 nodes" in text


def test_shares_that_cannot_be_used_are_named():
    G = two_cliques()
    message = complaint(proportional_communities, G, 2, shares={"gender": {"F": (0.1, 0.9)}})
    assert advice(message, "shares") == {"shares": {"gender": {"F": (0.1, 0.9), "M": (0.1, 0.9)}}}
    with quietly():
        proportional_communities(G, 2, **advice(message, "shares"))
        proportional_communities(G, 2, shares={"gender": {"F": (0.45, 0.55)}})


@pytest.mark.parametrize(
    "values, said",
    [
        ([0, 1, -1], "negative code -1"),
        ([("F", "a"), ("M", "a"), ("M", float("nan"))], "missing ones"),
        (["é", unicodedata.normalize("NFD", "é"), "a"], "Unicode form"),
    ],
)
def test_groups_that_are_probably_missing_or_the_same(values, said):
    G = two_cliques()
    nx.set_node_attributes(G, dict(enumerate(values * 4)), "gender")
    assert said in str(complaint(nfc.fair_spectral_communities, G, 2))


def test_a_weight_in_another_case_is_named(library):
    G = two_cliques()
    nx.set_edge_attributes(G, 2, "Weight")
    message = complaint(nfc.fair_spectral_communities, library(G), 2)
    with quietly():
        nfc.fair_spectral_communities(library(G), 2, **advice(message, "weight"))
        nfc.fair_spectral_communities(library(G), 2, weight=None)


def test_a_view_does_not_overwrite_labels_in_silence():
    G = cliques()
    with quietly():
        nfc.spectral_communities(G.subgraph(range(24)), 2)
    view = G.subgraph(range(12, 36))
    message = complaint(nfc.spectral_communities, view, 2)
    assert "community" not in G.nodes[35]
    with quietly():
        nfc.spectral_communities(view, 2, **advice(message, "community_attr"))


def test_a_matrix_says_how_its_node_table_was_joined():
    matrix = sparse.csr_array(nx.to_numpy_array(nx.path_graph(4)))
    np.savetxt("matrix.txt", matrix.toarray(), "%d")
    Path("nodes.csv").write_text("id,gender\n2,F\n0,M\n3,F\n1,M\n")
    for source in (matrix, "matrix.txt"):
        with pytest.warns(nfc.FairClusterWarning) as caught:
            G = nfc.read_graph(source, "nodes.csv")
        assert any("by id, not by row" in str(own.message) for own in caught)
        assert [gender for _, gender in G.nodes(data="gender")] == list("MMFF")


def test_the_estimator_doubts_its_input():
    rng = np.random.default_rng(0)
    X, groups = pd.DataFrame(rng.normal(size=(60, 2))), pd.Series(list("FM") * 30)
    fit = nfc.FairSpectralClustering(2, random_state=0).fit
    assert "another order" in str(complaint(fit, X, sensitive_features=groups[::-1]))
    assert "No value" in str(complaint(fit, X, sensitive_features=groups.where(groups.index > 3)))
    wide = rng.normal(size=(200, 27))
    message = complaint(fit, wide)
    assert advice(message, "affinity") == {"affinity": "nearest_neighbors"}
    with quietly():
        nfc.FairSpectralClustering(2, random_state=0, **advice(message, "gamma")).fit(wide)
    precomputed = nfc.FairSpectralClustering(2, affinity="precomputed", random_state=0)
    for metric in ("euclidean", "sqeuclidean", "cityblock", "cosine", "chebyshev"):
        for points in (X, wide):
            message = complaint(precomputed.fit, squareform(pdist(points, metric)))
            assert "looks like distances" in str(message), metric
    for affinities in (np.exp(-pdist(X)), np.exp(-pdist(wide) / 5), rng.uniform(1, 2, 45)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            precomputed.fit(squareform(affinities))
        assert not any("distances" in str(own.message) for own in caught)


def test_the_picture_shows_the_attribute_that_the_result_was_made_for():
    G = with_groups(two_cliques(), name="team")
    ax = nfc.plot.network(G, nfc.fair_spectral_communities(G, 2, "team"))
    assert ax.get_legend().get_title().get_text() == "team"
