"""The laws that hold between the features that find, take and measure communities."""

import ast
import inspect
import itertools
import pickle
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawing import (
    COMPARED,
    MEASURED,
    PARTITION,
    PROPORTIONAL,
    SPECTRAL,
    amounts,
    by_id,
    drawn,
    forms_of,
    messages,
    people,
    pick,
)
from helpers import exhaustive
from recount import Recount

import nx_fair_cluster as nfc

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
FIGURES = ("modularity", "ncut", "ratio_cut", "cohesion", "alone", "min_ratio", "average_balance")
MAKERS = {
    nfc.fair_spectral_communities: SPECTRAL,
    nfc.spectral_communities: SPECTRAL,
    nfc.proportional_communities: PROPORTIONAL,
    nfc.proportional_partition: PARTITION,
}
SEARCHES = (nfc.proportional_communities, nfc.proportional_partition)


@pytest.mark.parametrize(
    "function, table, exempt",
    [
        *((function, table, {"progress"}) for function, table in MAKERS.items()),
        (
            nfc.compare,
            COMPARED,
            {"progress", "n_jobs", "methods", "metrics"},
        ),  # the law gives these
        (nfc.fairness_report, MEASURED, {"communities"}),
        (nfc.segregation, MEASURED, {"communities", "permutations"}),
    ],
)
def test_every_argument_is_drawn(function, table, exempt):
    assert set(inspect.signature(function).parameters) - {"G"} - exempt <= set(table)


def some_result(G, rng):
    """What one of the functions returns for drawn arguments."""
    while True:
        function = pick(rng, *MAKERS)
        arguments = drawn(MAKERS[function], rng)
        with messages():
            return function(G, **arguments), arguments


def figures(report):
    return pytest.approx([getattr(report, name) for name in FIGURES] + sorted(report.sizes))


@pytest.mark.parametrize("seed", [*range(8), *exhaustive(*range(8, 25))])
def test_a_node_is_not_its_position(seed):
    rng = np.random.default_rng(seed)
    G = people(rng)
    maker, ids = pick(rng, (G, list(G)), *forms_of(G, rng)[2:])
    parts, asked = some_result(maker, rng)
    measure = {name: asked.get(name) for name in ("group_attr", "weight", "node_weight")}
    expected, labels = figures(parts.report), by_id(parts, maker, ids)
    for graph, own_ids in forms_of(G, rng):
        for held in (parts, pickle.loads(pickle.dumps(parts))):
            assert figures(nfc.fairness_report(graph, held, **measure)).expected == expected
        if isinstance(graph, igraph.Graph):
            clustering = parts.to_vertex_clustering(graph)
            found = dict(zip(own_ids, clustering.membership, strict=True))
            assert labels.items() <= found.items()
            assert nfc.fairness_report(G, clustering) == nfc.fairness_report(G, found)


def held_as(parts, labels):
    """The ways in which people hold a result. All but the first use the ids in `labels`."""
    members = {c: [n for n in labels if labels[n] == c] for c in sorted(set(labels.values()))}
    return [
        parts,
        labels,
        {str(node): label for node, label in labels.items()},
        pd.Series(labels),
        members,
        {label: tuple(own) for label, own in members.items()},
        list(map(set, members.values())),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_results_go_back_in(seed):
    """After a swap by hand, and after somebody has left and somebody has joined."""
    rng = np.random.default_rng(seed)
    G = people(rng)
    maker, ids = pick(rng, (G, list(G)), *forms_of(G, rng)[2:])
    parts = some_result(maker, rng)[0] if seed % 4 else nfc.place(maker, 3, effort=0.05, seed=0)
    if len(parts) > 1:
        first, last = parts[0].pop(), parts[-1].pop()
        parts[0].add(last), parts[-1].add(first)
    labels = by_id(parts, maker, ids)
    leaver = next(node for node in labels if len(parts[labels[node]]) > 1)
    G.remove_node(leaver)
    G.add_node(99, gender="F", team="a")
    G.add_edge(99, next(iter(G)))
    remaining = {node: label for node, label in labels.items() if node != leaver}
    expected = nfc.fairness_report(G, remaining, "team")
    free = {"min_ratio": 0, "components": "all", "missing": "keep", "effort": 0.03, "seed": 0}
    for graph, own_ids in forms_of(G, rng):
        forms = held_as(parts, labels)
        held = pick(rng, *([parts, forms[2]] if isinstance(graph, igraph.Graph) else forms))
        with pytest.warns(nfc.FairClusterWarning, match="1 node of the communities"):
            report = nfc.fairness_report(graph, held, "team")
        assert figures(report).expected == figures(expected) and report.to_dict()["gone"] == 1
        tested = nfc.segregation(graph, held, "team", permutations=9)
        assert tested.cramers_v == pytest.approx(expected.cramers_v)
        again = nfc.proportional_communities(graph, start=held, **free)
        assert remaining.items() <= by_id(again, graph, own_ids).items()
        changes = again.changes_from(parts)
        assert not changes.moved and len(changes.left) == 1


def check_bounds(G, parts, asked, before):
    assert Recount(G, parts.labels, asked)(parts), asked
    assert parts.report.bounds_met is True and "The bounds hold." in repr(parts.report)
    assert len(parts) == (asked.get("k") or len(parts))
    if asked["max_moves"] is not None:
        moved = sum(before.get(node, label) != label for node, label in parts.labels.items())
        assert moved <= asked["max_moves"]


def is_counted(asked):
    """Whether a table of counts decides the call, so that it is never left undecided."""
    others = ("node_weight", "connected", "scores", "apart", "together")
    return not (any(map(asked.get, others)) or isinstance(asked["group_attr"], nfc.Counts))


@pytest.mark.parametrize("seed", [*range(6), *exhaustive(*range(6, 60))])
def test_a_bound_is_a_bound(seed):
    """Also for a newcomer, under the rules that a pickled result remembers."""
    rng, checked, function = np.random.default_rng(seed), 0, SEARCHES[seed % 2]
    while checked < 5:
        G, asked = people(rng, 24), drawn(MAKERS[function], rng)
        with messages() as said:
            parts = function(G, **asked)
            check_bounds(G, parts, asked, dict(G.nodes(data="truth")))
            G.add_node("new", gender="M", team="b", **amounts(rng))
            G.add_edge("new", 3)
            later = pickle.loads(pickle.dumps(parts)).updated(G)
            check_bounds(G, later, asked | {"k": len(parts)}, parts.labels)
            assert later.labels.keys() >= parts.labels.keys()
            checked += 1
        expected = nfc.InfeasibleError | Warning
        expected = expected if is_counted(asked) else expected | nfc.UndecidedError
        assert all(isinstance(own, expected) for own in said)
        assert not any("other rules" in str(own) for own in said)


@pytest.mark.parametrize("seed", [*range(8), *exhaustive(*range(8, 60))])
def test_a_proof_is_a_proof(seed):
    """The call succeeds exactly when some partition of seven nodes keeps the rules."""
    rng, function = np.random.default_rng(seed), SEARCHES[seed % 2]
    for _ in range(12):
        G, k = nx.connected_watts_strogatz_graph(7, 2, 0.4, seed=rng), int(rng.integers(2, 4))
        for node, team in zip(G, "aabc" + "".join(rng.choice(list("aab"), 3)), strict=True):
            G.nodes[node].update(team=team, gender=pick(rng, "F", "M", "M", None) if node else "F")
            G.nodes[node].update(
                amounts(rng) if node > 3 else amounts(rng) | {"heads": 2, "young": 1}
            )
        asked = drawn(MAKERS[function], rng) | {"start": None, "max_moves": None}
        if "parts" in asked:
            asked["parts"] = pick(rng, k, [2, 1, 1][:k])
        else:
            asked |= {
                "k": k,
                "missing": "keep",
                "max_size": pick(rng, None, 4),
                "min_size": pick(rng, 1, 2),
            }
        keeps = Recount(G, G, asked)
        possible = any(
            keeps([[v for v in G if own[v] == c] for c in range(k)])
            for own in itertools.product(range(k), repeat=7)
            if own[3] == 0 or isinstance(asked.get("parts"), list)
        )
        with messages() as said:
            check_bounds(G, function(G, **asked), asked, {})
        errors = [type(own) for own in said if not isinstance(own, Warning)]
        # Equal sizes of weighted nodes are sought in one of several ranges, which proves nothing.
        if not (
            errors == [nfc.UndecidedError] and asked.get("equal_sizes") and not is_counted(asked)
        ):
            assert errors == [nfc.InfeasibleError] * (not possible), asked


@pytest.mark.parametrize("seed", range(15))
def test_names_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    G, asked = people(rng), drawn(PROPORTIONAL, rng)
    names = {"a": "z", "b": 7, "c": "A", "F": "w", "M": "Man"}
    H, renamed = G.copy(), dict(asked)
    for _, data in H.nodes(data=True):
        data.update({name: names[data[name]] for name in ("gender", "team") if name in data})
    if asked["shares"]:
        renamed["shares"] = {"team": {names[g]: own for g, own in asked["shares"]["team"].items()}}
    verdicts = []
    for graph, other, arguments in ((G, H, asked), (H, G, renamed)):
        with messages() as said:
            parts = nfc.proportional_communities(graph, **arguments)
            report = nfc.fairness_report(
                other, parts, **{n: asked[n] for n in ("group_attr", "weight", "node_weight")}
            )
            assert figures(report).expected == figures(parts.report)
        verdicts.append([type(own) for own in said if not isinstance(own, Warning)])
    assert verdicts[0] == verdicts[1]


@pytest.mark.parametrize("seed", range(10))
def test_a_method_compares_as_it_runs(seed):
    """Our method by its name, and the same as a caller's function, give the same row."""
    rng = np.random.default_rng(seed)
    G, asked = people(rng), drawn(COMPARED, rng)
    own = {name: asked[name] for name in asked.keys() & PROPORTIONAL.keys() - {"seed"}}

    def ours(graph, k, seed):
        assert type(graph) is type(given)
        return nfc.proportional_communities(graph, k, seed=seed, **own)

    given = pick(rng, *forms_of(G, rng))[0]
    metrics = {"communities": lambda graph, communities: len(communities)}
    methods = {"a": "proportional", "b": ours}
    records = nfc.compare(given, methods=methods, metrics=metrics, **asked).to_records()
    assert all(r["communities"] == r["k"] for r in records if r["status"] == "ok")
    for first, second in zip(records, records[len(records) // 2 :], strict=False):
        for key in ("status", "k", "nodes", "modularity", "min_ratio", "ari"):
            assert first.get(key) == pytest.approx(second.get(key))


def advice_in(message, asked):
    """The first argument that a message would have changed, with the others of its sentence."""
    given = [(a.name, ast.literal_eval(a.value)) for a in message.arguments if a.value]
    return next(({n: v} for n, v in given if n in asked and asked[n] != v), None)


@pytest.mark.exhaustive
def test_advice_works():
    """Where a message names a value for an argument, that value makes the message go away."""
    rng, followed = np.random.default_rng(0), Counter()
    for _ in range(250):
        function = pick(rng, *MAKERS, nfc.proportional_communities)
        G, asked = people(rng), drawn(MAKERS[function], rng)
        if "missing" in asked:
            asked["missing"] = pick(rng, asked["missing"], "warn", "raise")
        with messages() as said:
            function(G.copy(), **asked)
        for message in said:
            if "degenerate" in str(message) or not (advice := advice_in(message, asked)):
                continue  # regularization only makes that less likely, as the message says
            if "which is left out" in str(message):
                advice = {"components": "all", "missing": "keep"}
            with messages() as again:
                function(G.copy(), **asked | advice)
            assert str(message) not in map(str, again)
            if isinstance(message, nfc.InfeasibleError):
                assert not any(str(own)[:15] == str(message)[:15] for own in again), message
            followed.update(advice.keys())
    assert {"missing", "slack", "min_ratio", "max_moves"} <= followed.keys()
