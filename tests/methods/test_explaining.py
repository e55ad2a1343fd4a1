"""Why a node is where it is, how sure that is, and who pays."""

import json
import pickle
import time

import networkx as nx
import numpy as np
import pytest
from drawing import PARTITION, PROPORTIONAL, drawn, messages, people
from helpers import exhaustive, two_cliques, with_groups
from recount import Recount
from sklearn.metrics import roc_auc_score
from test_advice import complaint

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main
from nx_fair_cluster._libraries import stopwatch
from nx_fair_cluster._results.changes import partners

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")


def check_explanation(G, parts, asked, node):
    """Each statement, by making the move."""
    said, keeps = parts.explain(G, node), Recount(G, parts.labels, asked)
    measure = {name: asked[name] for name in ("group_attr", "weight", "node_weight")}
    objective, own = asked.get("objective", "cut"), parts.labels[node]

    def tried(changes):
        """Whether the rules allow some moves, and what those cost."""
        labels = parts.labels | changes
        sets = [[n for n in labels if labels[n] == c] for c in range(len(parts))]
        report, sign = (
            nfc.fairness_report(G, labels, **measure),
            -1 if objective == "modularity" else 1,
        )
        company = asked.get("allow_alone", True) or lone(labels) <= lone(parts.labels)
        return keeps(sets) and company, sign * (
            getattr(report, objective) - getattr(parts.report, objective)
        )

    def lone(labels):
        near = {n: [labels[m] for m in G[n] if m in labels] for n in labels}
        return sum(bool(own) and labels[n] not in own for n, own in near.items())

    ties = {
        c: nx.cut_size(G, [node], part - {node}, asked["weight"]) for c, part in enumerate(parts)
    }
    assert (
        said.ties == {c: weight for c, weight in ties.items() if weight} and said.community == own
    )
    if said.better is None:
        assert ties[own] == max(ties.values()) and all(tried({node: c})[1] > -1e-9 for c in ties)
        return None
    allowed, cost = tried({node: said.better})
    assert said.move_cost == pytest.approx(cost, abs=1e-9) and allowed == (
        said.rule in (None, "max_moves")
    )
    if not allowed:
        swaps = {other: tried({node: said.better, other: own}) for other in parts[said.better]}
        costs = {other: cost for other, (allowed, cost) in swaps.items() if allowed}
        assert (said.swap is None) == (not costs)
        assert (
            not costs
            or said.swap_cost == pytest.approx(min(costs.values()), abs=1e-9) == costs[said.swap]
        )
    return said.rule


@pytest.mark.parametrize("seed", [0, 1, *exhaustive(*range(2, 20))])
def test_every_statement_is_true(seed):
    rng, rules = np.random.default_rng(seed), []
    function, table = (
        (nfc.proportional_communities, PROPORTIONAL),
        (nfc.proportional_partition, PARTITION),
    )[seed % 2]
    while len(set(rules)) < 4:
        G, asked = people(rng, 16), drawn(table, rng)
        if asked.get("objective") == "cpm":
            continue
        asked |= {"resolution": 1} if "resolution" in asked else {}
        parts = None
        with messages():
            parts = function(G, **asked)
        if parts and not (asked.get("equal_sizes") and keeps_weights(asked)):
            rules += [check_explanation(G, parts, asked, node) for node in parts.labels]


def keeps_weights(asked):
    """Then equal sizes are one range of several, which the explanation names and keeps to."""
    return asked["node_weight"] or isinstance(asked["group_attr"], nfc.Counts)


def test_the_sentences():
    G = two_cliques()
    nx.set_node_attributes(G, dict(enumerate("FFFFMMFFMMMM")), "gender")
    G.add_node("lost")
    parts = nfc.proportional_communities(G, 2, min_size=5, seed=0)
    said = next(own for node in range(12) if (own := parts.explain(G, node)).rule)
    assert said.rule == "min_ratio" and "where min_ratio=0.8 " in repr(said)
    assert "is in no community (missing group" in repr(parts.explain(G, "lost"))
    assert "not a node of G" in str(complaint(parts.explain, G, "nobody"))
    assert pickle.loads(pickle.dumps(said)) == said
    assert "No rule binds single nodes" in repr(nfc.fair_spectral_communities(G, 2).explain(G, 0))


def planted(seed, across=0.008):
    return with_groups(nx.planted_partition_graph(4, 150, 0.05, across, seed=seed), seed=seed)


@pytest.mark.parametrize(
    "function", [nfc.fair_spectral_communities, *exhaustive(nfc.proportional_communities)]
)
def test_certainty_ranks_the_misplaced_last(function):
    areas = []
    for G in map(planted, range(3)):
        parts = function(G, 4, seed=0)
        nodes, labels = (np.array(list(own)) for own in (parts.labels, parts.labels.values()))
        is_right = partners(labels, nodes // 150, 4)[labels] == nodes // 150
        areas.append(roc_auc_score(is_right, list(map(parts.certainty(G, seed=0).get, nodes))))
    assert np.mean(areas) >= 0.85
    G = with_groups(nx.gnp_random_graph(600, 0.0185, seed=0))
    assert np.mean(list(function(G, 4, seed=0).certainty(G, seed=0).values())) < 0.6


def test_certainty_keeps_the_rules_and_the_graph():
    G = nx.cycle_graph(30)
    parts = nfc.proportional_partition(
        G, [2, 1], together=[range(20)], imbalance=0, effort=0.05, seed=0
    )
    assert set(parts.certainty(G, 3, 0.5, seed=0).values()) == {1} and G.size() == 30
    free = nfc.proportional_partition(G, 3, effort=0.05, seed=0)
    assert (
        free.certainty(G, 4, seed=1)
        == free.certainty(G, 4, seed=1, n_jobs=2)
        != parts.certainty(G, 1)
    )
    assert "below 1" in str(complaint(parts.certainty, G, drop=1))


def test_the_flags(capsys):
    line = ["cluster", "--dataset", "friendship-like", "-k", "3", "--explain", "5", "--certainty"]
    assert main([*line, "-o", "out.graphml", "--plot", "out.png"]) == 0
    assert "5 is in community" in (out := capsys.readouterr().out) and "keeps its community" in out
    assert main([*line, "--json"]) == 0
    result, written = json.loads(capsys.readouterr().out), nx.read_graphml("out.graphml")
    assert result["certainty"] == nx.get_node_attributes(written, "certainty")
    assert result["explanations"][0]["community"] == result["labels"]["5"]
    assert main([*line, "--explain", "nobody"]) == 2


def test_the_groups_parts_of_the_modularity():
    G = people(np.random.default_rng(0))
    labels = {node: node % 3 for node in G}
    report, volume = nfc.fairness_report(G, labels, ["gender", "team"]), 2 * G.size("weight")
    for (name, group), own in report.modularity_by_group.items():
        expected = 0
        for part in ({node for node in G if labels[node] == c} for c in range(3)):
            members = [node for node in part if G.nodes[node].get(name) == group]
            inside = nx.volume(G.subgraph(part), members, "weight")
            expected += (
                inside - nx.volume(G, part, "weight") * nx.volume(G, members, "weight") / volume
            )
        assert own == pytest.approx(expected / volume)
    assert sum(report.modularity_by_group.values()) == pytest.approx(2 * report.modularity)


def test_a_comparison_has_its_results_its_metrics_and_the_losses():
    G = nfc.datasets.load_friendship_like()
    metrics = {
        "coverage": lambda H, parts: nx.community.partition_quality(H, parts)[0],
        "broken": lambda *_: 1 / 0,
    }
    options = {
        "min_ratio": [0, 0.95],
        "normalized": (True, False),
        "repeats": 1,
        "effort": 0.1,
        "seed": 3,
    }
    result = pickle.loads(pickle.dumps(nfc.compare(G, [3, 90], metrics=metrics, **options)))
    records = {record["label"]: record for record in result.to_records() if record["k"] == 3}
    assert {"fair", "fair unnormalized", "proportional 0", "proportional 0.95"} < records.keys()
    for record, parts in zip(result.to_records(), result.partitions, strict=True):
        assert (parts is None) == (record["status"] != "ok")
        if parts is not None:
            assert nfc.fairness_report(G, parts) == parts.report and parts.report.left_out
            assert record["coverage"] == pytest.approx(
                1 - parts.report.cut / G.subgraph(parts.labels).size()
            )
            assert record["broken"] is None and "ZeroDivisionError" in record["reason"]
    free, bounded = records["proportional 0"], records["proportional 0.95"]
    assert sum(bounded["loss_by_group"].values()) == pytest.approx(
        free["modularity"] - bounded["modularity"]
    )
    assert f"{bounded['loss_by_group']['F']:.3f} (" in repr(result) and "coverage" in repr(result)
    assert result.partitions[5].updated(G).report.min_ratio >= 0.95
    assert "every record has already" in str(complaint(nfc.compare, G, 2, metrics={"k": len}))


def test_seconds_leave_out_compiling():
    def compiling(graph, k, seed):
        with stopwatch.paused():
            time.sleep(0.5)
        return [set(graph)]

    assert (
        nfc.compare(two_cliques(), methods=[compiling], repeats=1).to_records()[0]["seconds"] < 0.5
    )


def test_each_fact_is_said_once(capsys):
    assert main(["cluster", "--dataset", "facebook-like", "-k", "4"]) == 0
    assert "".join(capsys.readouterr()).count("(60)") == 1
    G = nfc.datasets.load_drugnet_like()
    assert "outside the largest component" in repr(nfc.spectral_communities(G, 2, "GENDER").report)
    G = nx.path_graph(7)
    G.edges[0, 1]["weight"] = G.edges[5, 6]["weight"] = 98
    text = repr(nfc.fairness_report(G, [{0, 1}, {2}, {3}, {4}, {5, 6}], None))
    assert "98.0% of the ties' weight lies inside communities, on 2 of the 6 ties." in text
