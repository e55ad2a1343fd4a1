"""Parts of given sizes, nodes that stand for many people, scores, and sets of nodes."""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import snapshot, to_igraph, two_cliques, with_groups
from scipy import linalg
from test_advice import advice, complaint, quietly

import nx_fair_cluster as nfc
from benchmarks import networks
from nx_fair_cluster import Bands, Counts, fairness_report, proportional_partition
from nx_fair_cluster._cli.main import main

POOR = Counts("low_income", total="population")


def staff():
    G = with_groups(nx.ring_of_cliques(6, 6))
    nx.set_node_attributes(G, {node: 22 + node + node % 3 / 2 for node in G}, "age")
    return G


def test_folds_are_in_the_order_given_and_everybody_is_placed(library):
    G = with_groups(nx.disjoint_union(nx.grid_2d_graph(8, 12), nx.empty_graph(4)))
    del G.nodes[5]["gender"]
    with quietly():
        folds = proportional_partition(
            library(G), [15, 70, 15], "gender", imbalance=0, effort=0.2, seed=0
        )
    assert (
        folds.report.sizes == (15, 70, 15) and not folds.excluded and folds.report.min_ratio >= 0.8
    )
    assert folds.report.cut == sum(folds.labels[u] != folds.labels[v] for u, v in G.edges) <= 16
    first, second, *_ = repr(folds.report).splitlines()
    assert first == "The sizes are 15, 70 and 15 nodes, against targets of 15, 70 and 15."
    assert second.startswith(f"The cut is {folds.report.cut:.0f} edges")
    assert [row["target"] for row in folds.report.to_records()] == [15, 70, 15]


def test_the_limits_are_rounded_outward_and_hold_either_way():
    G = nx.disjoint_union(nx.complete_graph(12), nx.complete_graph(9))
    sizes = [
        proportional_partition(G, 2, imbalance=own, seed=0).report.sizes for own in (0, 0.04, 0.05)
    ]
    assert sizes == [(11, 10), (11, 10), (12, 9)]


@pytest.mark.parametrize(
    "options, said",
    [
        ({"parts": 0}, "at least 1"),
        ({"parts": 2.5}, "list of their relative sizes"),
        ({"parts": [1, 0]}, "above 0"),
        ({"parts": 37}, "between 1 and 36"),
        ({"imbalance": 3}, "between 0 and 1"),
        ({"apart": [0, 1]}, "list of sets"),
        ({"apart": [{0, 99}]}, "99, which is not a node"),
        ({"apart": [range(4)]}, "takes 4 communities"),
        ({"apart": [{0, 2}], "together": [{0, 1}, {1, 2}]}, "joins two of them"),
        ({"apart": [{0, 2}], "pinned": {0: 1, 2: 1}}, "too few communities"),
        ({"together": [{0, 2}], "pinned": {0: 1, 2: 0}}, "no community for all"),
        ({"together": [range(20)]}, "who are 20 in all"),
        ({"scores": "gender"}, "not a usable number"),
        ({"scores": "height"}, "not a node attribute"),
        ({"scores": {"age": -1}}, "not negative"),
        ({"scores": "age", "community_attr": "age"}, "would overwrite"),
        ({"group_attr": "age"}, r"Bands\('age', 4\).*scores='age'"),
        ({"group_attr": [Bands("age", 2), Bands("age", 3)]}, "Two entries"),
    ],
)
def test_bad_arguments_change_nothing(options, said):
    before = snapshot(G := staff())
    with pytest.raises(nfc.FairClusterError, match=said):
        proportional_partition(G, **{"parts": 3} | options)
    assert snapshot(G) == before


@pytest.mark.parametrize(
    "change, said",
    [
        ({"population": -1}, r"negative on 1 node \(7\)"),
        ({"population": None}, r"missing on 1 node \(7\)"),
        ({"population": "many"}, r"\(7\).*'many'"),
        ({"low_income": 10**4}, r"more than 'population' on 1 node \(7\)"),
        ({"population": 10**6}, r"1 node \(7\) has 1,000,000, and a node is never divided"),
    ],
)
def test_bad_numbers_of_people_name_the_nodes(change, said):
    G = nfc.datasets.load_town_like()
    G.nodes[7].update(change)
    with pytest.raises(nfc.FairClusterError, match=said):
        proportional_partition(G, 4, POOR)


def test_columns_of_counts_are_pointed_to_counts():
    said = str(
        complaint(
            fairness_report, nfc.datasets.load_town_like(), [range(318)], ["low_income", "seniors"]
        )
    )
    assert "Counts('low_income', ...)" in said


@pytest.mark.parametrize("function", [proportional_partition, nfc.proportional_communities])
def test_working_groups(function):
    G, rules = (
        staff(),
        {"apart": [{0, 1}, {2, 3, 4}], "together": [{5, 30}], "effort": 0.2, "seed": 0},
    )
    groups = function(G, 3, "gender", scores={"age": 0.05}, **rules)
    ages, labels = np.array([age for _, age in G.nodes(data="age")]), groups.labels
    means, deviations = ([f(ages[list(part)]) for part in groups] for f in (np.mean, np.std))
    worst = np.abs(means - ages.mean()).max() / ages.std()
    assert worst <= 0.05 and labels[0] != labels[1] and labels[5] == labels[30]
    assert len({labels[2], labels[3], labels[4]}) == 3 and groups.report.bounds_met
    shown = groups.report.to_dict()["scores"]["age"]
    assert [*shown["means"], *shown["deviations"], shown["worst_difference"]] == pytest.approx(
        [*means, *deviations, worst]
    )
    assert f"by {worst:.3f} standard deviations" in repr(groups.report) and "sd age" in repr(
        groups.report
    )


def test_what_cannot_be_found_says_what_came_nearest(monkeypatch):
    monkeypatch.setattr("nx_fair_cluster._core.communities.feasibility.SECONDS", 0)
    G = nx.cycle_graph(40)
    nx.set_node_attributes(G, dict(enumerate(np.random.default_rng(0).random(40))), "x")
    with pytest.raises(nfc.UndecidedError, match="nearest that was found.*mean of x"):
        proportional_partition(G, 8, scores={"x": 1e-9}, effort=0.02, seed=0)


def test_bands_keep_their_values_in_an_update():
    G = staff()
    parts = proportional_partition(G, 2, Bands("age", 3), effort=0.1, seed=0)
    groups = ("under 34", "34 to under 46", "46 and over")
    assert parts.report.attributes["age"].groups == groups
    G.add_nodes_from(range(100, 110), age=70)
    later = pickle.loads(pickle.dumps(parts)).updated(G).report.attributes["age"]
    assert later.groups == groups and np.sum(later.counts, axis=0).tolist() == [11, 12, 23]
    assert b"nx_fair_cluster._" not in pickle.dumps(parts.updated(G, scores={"age": 1}))


def test_rules_about_igraphs_vertices_follow_them():
    g = to_igraph(staff())
    g.vs["name"] = [f"p{v}" for v in range(36)]
    parts = proportional_partition(g, 2, apart=[["p7", "p8"], ["p0", "p9"]], effort=0.1, seed=0)
    g.delete_vertices([0, 1])
    assert parts.updated(g, max_moves=10)._rules.apart == ((5, 6), (7,))


def test_counts_enter_the_papers_constraint():
    G = nx.connected_watts_strogatz_graph(40, 4, 0.3, seed=0)
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 50, 40)
    counts = rng.binomial(sizes, np.linspace(0.1, 0.9, 40))
    nx.set_node_attributes(G, {v: {"a": counts[v], "all": sizes[v]} for v in G})
    Z = linalg.null_space((counts - counts.sum() / sizes.sum() * sizes)[None])
    expected = linalg.eigvalsh(Z.T @ nx.laplacian_matrix(G).toarray() @ Z)[:3]
    found = nfc.fair_spectral_embedding(G, 3, Counts("a", total="all"), normalized=False, seed=0)
    assert found.eigenvalues == pytest.approx(expected, abs=1e-9)


def test_chance_moves_whole_nodes():
    """Areas differ widely, so shuffling single people would find any zones segregated."""
    G = nfc.datasets.load_town_like()

    def tested(labels):
        zones = dict(zip(G, labels, strict=True))
        return nfc.segregation(G, zones, POOR, permutations=499, seed=0)

    at_random = [tested(np.random.default_rng(s).integers(4, size=len(G))) for s in range(10)]
    assert sum(test.p_value < 0.05 for test in at_random) <= 2
    by_side = tested(x > 0 for _, x in G.nodes(data="x"))
    assert by_side.p_value < 0.01 and len(by_side.outliers) == 4
    assert repr(by_side).count("where chance gives") == 2


def test_the_three_jobs_from_the_command(capsys):
    def run(line):
        assert main(["partition", *line.split(), "--effort", "0.1", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    nx.write_edgelist(two_cliques(), "e.txt", data=False)
    assert run("e.txt --parts 50/25/25 --imbalance 0 -o folds.csv")["report"]["sizes"] == [6, 3, 3]
    assert len(Path("folds.csv").read_text().splitlines()) == 13
    zones = run(
        "--dataset town-like -k 3 --counts low_income --total population --connected --plot z.png"
    )
    assert zones["report"]["pieces"] == [1, 1, 1] and zones["report"]["min_ratio"] >= 0.8
    G = staff()
    G.nodes[2]["rival"] = "3; 4"
    nfc.write_graph(G, "s.graphml")
    line = "s.graphml -k 3 --group gender --bands AGE=2 --score age=0.05 --apart 0,1 --apart rival"
    groups = run(f"{line} --together 5,30")
    labels, report = groups["labels"], groups["report"]
    assert labels["0"] != labels["1"] and labels["2"] not in (labels["3"], labels["4"])
    assert labels["5"] == labels["30"] and report["scores"]["age"]["worst_difference"] <= 0.05
    assert list(report["attributes"]) == ["gender", "AGE"]
    assert main(["partition", "s.graphml", "-k", "2", "--apart", "0,Nobody"]) == 2
    assert main(["cluster", "s.graphml", "-k", "2", "--score", "age"]) == 2


def test_the_other_commands_count_people(capsys):
    G = nfc.datasets.load_town_like()
    nx.set_node_attributes(G, {node: int(x > 0) for node, x in G.nodes(data="x")}, "community")
    nfc.write_graph(G, "t.json")
    counts = ["t.json", "--counts", "low_income", "--total", "population", "--json"]
    assert main(["audit", *counts, "--permutations", "9", "--plot", "a.png"]) == 0
    assert (
        json.loads(capsys.readouterr().out)["report"]
        == fairness_report(G, "community", POOR).to_dict()
    )
    assert (
        main(
            [
                "compare",
                *counts,
                "--bands",
                "x=2",
                "-k",
                "2",
                "--repeats",
                "1",
                "--effort",
                "0.05",
                "--min-ratio",
                "0.3",
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["records"][-1]["bounds_met"]


def test_a_node_that_is_too_heavy_is_advised_an_imbalance_that_works():
    G = nx.path_graph(5)
    nx.set_node_attributes(G, dict(enumerate([70, 10, 10, 5, 5])), "people")
    wider = advice(complaint(proportional_partition, G, 2, node_weight="people"), "imbalance")
    assert proportional_partition(G, 2, node_weight="people", **wider).report.sizes == (70, 30)


def test_folds_of_a_real_network(real_data):
    G, country = networks.real("lastfm/country")
    G = G.subgraph(max(nx.connected_components(G), key=len)).copy()
    report = proportional_partition(G, [70, 15, 15], country, min_ratio=0.9, seed=0).report
    assert report.cut <= 0.06 * G.size() and report.min_ratio >= 0.9


def test_quantiles_are_cut_at_short_numbers_and_no_edges_are_said():
    G, ages = nx.empty_graph(6), [20.123456, 29.87654, 31.23456, 40.11111, 40.12987, 55.5]
    nx.set_node_attributes(G, dict(enumerate(ages)), "age")
    report = proportional_partition(G, 2, Bands("age", 3), effort=0.1, seed=0).report
    assert dict(report.group_counts[0]) == {
        "under 31": 1,
        "31 to under 40.12": 1,
        "40.12 and over": 1,
    }
    assert "There are no edges" in str(report)
