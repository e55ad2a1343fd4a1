"""place, against brute force and against its rules."""

import itertools
import math
import pickle
import statistics
import warnings

import networkx as nx
import numpy as np
import pytest
from helpers import drawn, snapshot, with_groups, with_weights
from hypothesis import strategies as st

import nx_fair_cluster as nfc
from benchmarks.place import survey, synthetic
from nx_fair_cluster import InfeasibleError, place
from nx_fair_cluster._core.annealing import Schedule
from nx_fair_cluster._core.classes import anneal, cohort, conflict, search
from nx_fair_cluster._core.classes.cohort import HardConstraint

RULES = {"group_attr": ["gender", "support"], "scores": "score", "effort": 0.05, "seed": 0}


def labellings(n, k):
    every = np.array(list(itertools.product(range(k), repeat=n)))
    sizes = (every[:, :, None] == np.arange(k)).sum(axis=1)
    return every[np.ptp(sizes, axis=1) <= 1]


def gaps(G, k, labels):
    """By how much some classes miss the even counts, and the band in standard errors."""
    counts = np.array(
        [
            [sum(labels[p] == c for p, g in G.nodes(data="gender") if g == value) for c in range(k)]
            for value in ("g0", "g1")
        ]
    )
    totals = counts.sum(axis=1, keepdims=True)
    beyond = np.maximum(totals // k - counts, counts - -(-totals // k)).max(axis=1).clip(0)
    scores = np.array([score for _, score in G.nodes(data="score")])
    own = (scores[labels == c] for c in range(k))
    return beyond.max(), max(
        abs(s.mean() - scores.mean()) * math.sqrt(len(s)) / scores.std() for s in own
    )


def outcome(G, labels):
    kept = [(u, w) for u, v, w in G.edges(data="weight", default=1) if labels[u] == labels[v]]
    return len({u for u, _ in G.edges} - {u for u, _ in kept}), -round(sum(w for _, w in kept), 6)


@drawn(
    12,
    120,
    seed=st.integers(0, 10**6),
    n=st.integers(5, 8),
    k=st.integers(2, 3),
    rules=st.integers(0, 4),
    started=st.booleans(),
)
def test_against_brute_force(seed, n, k, rules, started):
    rng = np.random.default_rng(seed)
    G = with_groups(nx.gnp_random_graph(n, 0.3, seed, directed=True), seed=seed)
    G = with_weights(G, 2, seed) if seed % 2 else G
    nx.set_node_attributes(G, dict(enumerate(rng.normal(size=n))), "score")
    apart, together, pinned, every = [], [], {}, labellings(n, k)
    for kind in rng.integers(3, size=rules):
        u, v = rng.choice(n, 2, replace=False).tolist()
        if kind == 2:
            every = every[every[:, u] == pinned.setdefault(u, v % k)]
        else:
            (apart, together)[kind].append({u, v})
            every = every[(every[:, u] == every[:, v]) == kind]
    home = rng.integers(k, size=n)
    options = {"scores": "score", "apart": apart, "together": together, "pinned": pinned, "seed": 0}
    options["start"] = dict(enumerate(home.tolist())) if started else None
    if not len(every):
        with pytest.raises(InfeasibleError):
            place(G, k, **options)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        labels = np.array(list(place(G, k, **options).labels.values()))
    assert (every == labels).all(axis=1).any()
    misses = np.array([gaps(G, k, row) for row in every])
    count, band = gaps(G, k, labels)
    assert count == misses[:, 0].min() and bool(caught) == (count > 0 or band > 0.5)
    if count == 0:
        narrowest = max(0.5, misses[misses[:, 0] == 0, 1].min())
        assert band <= narrowest + 0.003
        within = every[(misses[:, 0] == 0) & (misses[:, 1] <= max(0.5, band) + 1e-12)]
        best = min(((row != home).sum() * started, *outcome(G, row)) for row in within)
        assert ((labels != home).sum() * started, *outcome(G, labels)) == pytest.approx(best)


def test_the_kernels_totals_are_the_recomputed_ones():
    G, rng = with_weights(synthetic(60)), np.random.default_rng(0)
    columns = np.column_stack([np.zeros(60, int), rng.choice([-1, 1, 2], 60, p=[0.2, 0.7, 0.1])])
    constraints = [
        HardConstraint("together", (1, 2, 3)),
        HardConstraint("apart", (4, 5, 6)),
        HardConstraint("within", (7,), frozenset({2})),
    ]
    scores = np.where(rng.random((60, 2)) < 0.1, np.nan, rng.normal(size=(60, 2)))
    classes, home = cohort.Classes.even(60, 7), rng.integers(-1, 7, 60)
    people = cohort.cohort_of(
        nx.to_scipy_sparse_array(G),
        classes,
        columns=columns,
        scores=scores,
        constraints=constraints,
        home=home,
    )
    limits = cohort.even_limits(
        classes,
        columns,
        tolerance=np.zeros(3, int),
        no_single=np.array([False, False, True]),
        scores=2,
    )
    annealer, seen = (
        anneal.Annealer(people, limits, search.first_labels(people, limits, rng), 7, 0.5),
        set(),
    )
    for _ in range(100):
        annealer.run(
            Schedule(1, 30, 3.0, 3.0, 1.1, 0.9, 0.3, 1e6, 1.0, 5.0), anneal.MAX_FRIENDS, rng
        )
        labels = annealer.state.labels
        fresh = anneal.Annealer(people, limits, labels, 7, 0.5)
        assert annealer.kept == pytest.approx(fresh.kept)
        for name in ("counts", "sums", "scored", "friends", "totals"):
            np.testing.assert_allclose(
                getattr(annealer.state, name), getattr(fresh.state, name), atol=1e-9
            )
        assert (annealer.state.members[labels, annealer.state.seat] == np.arange(60)).all()
        assert labels[1] == labels[2] == labels[3] and labels[7] == 2
        seen.add(annealer.kept)
    assert len(seen) > 50


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.ResultWarning")
def test_an_edit_is_checked_against_each_kind_of_rule():
    G = nx.DiGraph(["ab", "cd", "ef"])
    nx.set_node_attributes(G, dict(zip("abcdef", "FFFMMM", strict=True)), "gender")
    nx.set_node_attributes(G, dict(zip("abcdef", [1, 1, 1, 1, 9, 9], strict=True)), "s")
    rules = {"apart": ["ab"], "together": ["af"]}
    rules = {kind: list(map(set, sets)) for kind, sets in rules.items()}
    first = place(
        G,
        ["X", "Y"],
        scores="s",
        none_or_two=("gender", "M"),
        pinned={"c": "Y"},
        not_in={"d": {"X"}},
        seed=0,
        **rules,
    )
    before = dict(first.labels)
    edited = first.edited(dict(zip("abcdef", "XXXXYY", strict=True)))
    broken = {rule.kind: rule.by for rule in edited.report.rules if not rule.met}
    spread = statistics.pstdev([1, 1, 1, 1, 9, 9])
    assert broken.pop("score") == pytest.approx(9 - 11 / 3 - spread / 2 / math.sqrt(2))
    kinds = ["sizes", "count", "none_or_two", "apart", "together", "pinned", "not_in"]
    assert broken == dict.fromkeys(kinds, 1) and "are broken" in repr(edited.report)
    assert edited.friends["a"] == {"b"} and not edited.friendless and first.labels == before
    with pytest.raises(nfc.FairClusterError, match="not in this placement"):
        first.edited({"z": 0})


def test_a_cohort_meets_every_rule(library):
    G = synthetic(90)
    G.add_node(90)  # no choices, no group, no score
    g = library(G)
    result = place(g, size=23, **RULES)
    assert sorted(map(len, result)) == [22, 23, 23, 23] and result.names == ["1", "2", "3", "4"]
    flagged = [sum(G.nodes[p].get("support") == "yes" for p in people) for people in result]
    assert max(flagged) - min(flagged) <= 1 and all(rule.met for rule in result.report.rules)
    kept = [u for u, v in G.edges if result.labels[u] == result.labels[v]]
    assert (result.choices, result.choices_kept) == (G.size(), len(kept))
    assert result.friendless == {u for u, _ in G.edges} - set(kept)
    assert nfc.fairness_report(g, "community").sizes == result.report.sizes
    again = pickle.loads(content := pickle.dumps(result))
    assert again == place(g, 4, **RULES) and again.to_html() == result.to_html()
    assert b"nx_fair_cluster._" not in content


@pytest.mark.parametrize(
    "women, expected", [(4, [0, 0, 0, 2, 2]), (9, [0, 2, 2, 2, 3]), (11, [2, 2, 2, 2, 3])]
)
@pytest.mark.filterwarnings("ignore:.*had to be widened")
def test_none_or_two(women, expected):
    G = nx.caveman_graph(10, 3)
    nx.set_node_attributes(G, {p: "F" if p < women else "M" for p in G}, "gender")
    result = place(G, 5, none_or_two=[("gender", "F")], seed=0, effort=0.1)
    assert sorted(counts["F"] for counts in result.report.group_counts) == expected


def test_what_is_widened_is_named():
    G = nx.path_graph(8)
    nx.set_node_attributes(G, dict(enumerate("FFFFMMMX")), "gender")
    with pytest.warns(
        nfc.FairClusterWarning, match="2 with gender F in each class: off by 1"
    ) as caught:
        place(G, 2, together=[{0, 1, 2}], none_or_two=[("gender", "X")], seed=0)
    assert "no class has exactly one with gender X" in str(caught[0].message)
    assert all(r.met for r in place(G, 2, together=[{0, 1, 2}], tolerance=1, seed=0).report.rules)


def test_a_conflict_names_a_few_rules():
    G = with_groups(nx.empty_graph(40))
    ring = [{i, (i + 1) % 5} for i in range(5)]
    before = snapshot(G)
    with pytest.raises(InfeasibleError) as caught:
        place(
            G, 2, apart=[*ring, *({i, i + 10} for i in range(10, 20))], together=[{30, 31}], seed=0
        )
    assert sorted(str(caught.value).split("\n  ")[1:]) == sorted(
        f"{min(p)} and {max(p)} apart" for p in ring
    )
    assert snapshot(G) == before


def test_the_integer_programs_answer_keeps_the_constraints():
    constraints = [
        HardConstraint("together", (0, 1, 2)),
        HardConstraint("apart", (2, 3, 9)),
        HardConstraint("within", (3,), frozenset({2})),
    ]
    labels, _ = conflict.solve(cohort.Classes.even(10, 3), constraints)
    assert sorted(np.bincount(labels)) == [3, 3, 4] and labels[3] == 2
    assert len(set(labels[:3])) == 1 and len(set(labels[[2, 3, 9]])) == 3


def test_a_start_changes_as_little_as_it_can():
    G = synthetic(80)
    first = place(G, ["Oak", "Ash", "Elm"], **RULES)
    assert place(G, start=first, max_moves=0, **RULES) == first
    leaver = min(first[0])
    G.add_node("new", **G.nodes[leaver])
    G.remove_node(leaver)
    second = place(G, start=first, **RULES)
    assert not second.moved and "new" in second[0] and second.names == first.names
    crowded = second.labels | dict.fromkeys(sorted(second[1])[:4], 0)
    with pytest.raises(InfeasibleError, match="26 or 27 people in each class: off by"):
        place(G, 3, start=crowded, max_moves=0, **RULES)
    dealt = place(nx.create_empty_copy(G), 3, **RULES)
    better = place(G, start=dealt, max_moves=6, **RULES)
    assert 0 < len(better.moved) <= 6 and len(better.friendless) < len(
        place(G, start=dealt, **RULES).friendless
    )


@pytest.mark.parametrize(
    "options, message",
    [
        ({}, "Give k"),
        ({"k": 41}, "between 1 and 40"),
        ({"k": 2, "size": 10}, "of 20 or more"),
        ({"k": ["A", "a"]}, "name of its own"),
        ({"k": 2, "group_attr": "score"}, "`scores`"),
        ({"k": 2, "scores": "gender"}, "must be a number"),
        ({"k": 2, "apart": [1, 2]}, "list of sets"),
        ({"k": 2, "together": [{1, 99}]}, "names 99"),
        ({"k": 2, "pinned": {1: 2}}, "indices 0 to 1"),
        ({"k": 2, "none_or_two": [("gender", "W")]}, "its values are 'F', 'M'"),
        ({"k": 2, "max_moves": 1}, "needs `start`"),
        ({"k": 2, "community_attr": "gender"}, "would overwrite"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(nfc.FairClusterError, match=message):
        place(synthetic(40), **options)


@pytest.mark.parametrize("k, friendless, kept", [(5, 0, 585), (33, 2, 240)])
def test_the_school_survey(k, friendless, kept, real_data):
    result = place(survey(), k, seed=0)
    assert (
        result.choices == 668
        and len(result.friendless) <= friendless
        and result.choices_kept >= kept
    )
