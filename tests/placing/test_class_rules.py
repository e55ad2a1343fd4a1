"""Capacities, classes that do not mix, and the classes that a person may be in."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest
from helpers import drawn
from hypothesis import strategies as st
from placing.sheets import saved, with_column

from nx_fair_cluster import InfeasibleError, place
from nx_fair_cluster._cli.main import main


def in_proportion(every, people, weights):
    """The labellings in which each class has its part of some people, rounded either way."""
    counts = (every[:, people, None] == np.arange(len(weights))).sum(axis=1)
    return (np.abs(counts - people.sum() * weights / weights.sum()) < 1 - 1e-9).all(axis=1)


def outcome(G, labels):
    kept = [u for u, v in G.edges if labels[u] == labels[v]]
    return len({u for u, _ in G.edges} - set(kept)), -len(kept)


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.ResultWarning")
@drawn(
    15,
    150,
    seed=st.integers(0, 10**6),
    n=st.integers(5, 8),
    rules=st.integers(0, 4),
    separate=st.booleans(),
)
def test_against_brute_force(seed, n, rules, separate):
    rng, G = np.random.default_rng(seed), nx.gnp_random_graph(n, 0.3, seed, directed=True)
    sex, places = rng.permutation(np.arange(n) < rng.integers(2, n - 1)), rng.integers(3, 6, 3)
    nx.set_node_attributes(G, dict(enumerate(np.where(sex, "F", "M").tolist())), "gender")
    every = np.array(list(itertools.product(range(3), repeat=n)))
    every = every[((every[:, :, None] == np.arange(3)).sum(axis=1) <= places).all(axis=1)]
    options = {"pinned": {}, "not_in": {}, "apart": []}
    for kind in rng.choice(list(options), rules):
        u, v = rng.choice(n, 2, replace=False).tolist()
        if kind == "apart":
            options[kind].append({u, v})
            every = every[every[:, u] != every[:, v]]
        else:
            classes = options[kind].setdefault(u, set(rng.choice(3, 2).tolist()))
            every = every[np.isin(every[:, u], list(classes)) == (kind == "pinned")]

    def with_sizes(for_girls):
        if not separate:
            return every[in_proportion(every, np.ones(n, bool), places)]
        return every[
            in_proportion(every, sex, places * for_girls)
            & in_proportion(every, ~sex, places * ~for_girls)
        ]

    ways = [np.array(way) for way in itertools.product([True, False], repeat=3) if 0 < sum(way) < 3]
    options |= {
        "capacity": dict(zip("XYZ", places.tolist(), strict=True)),
        "separate": "gender" if separate else None,
    }
    if not any(len(with_sizes(way)) for way in ways):
        with pytest.raises(InfeasibleError):
            place(G, seed=0, **options)
        return
    result = place(G, seed=0, **options)
    labels = np.array(list(result.labels.values()))
    allowed = max(map(with_sizes, ways), key=lambda found: (found == labels).all(axis=1).any())
    assert (allowed == labels).all(axis=1).any()
    even = (
        allowed
        if separate
        else allowed[in_proportion(allowed, sex, places) & in_proportion(allowed, ~sex, places)]
    )
    assert all(rule.met for rule in result.report.rules) == bool(len(even))
    if len(even):
        assert outcome(G, labels) == min(outcome(G, row) for row in even)
        assert result.friendless_bound <= len(result.friendless)


def test_rooms_from_a_sheet(capsys):
    rows = with_column("Not in", ["", "Heron"], with_column("Must", ["Otter or Heron"]))
    line = (
        f"place {saved(rows)} --capacity Otter=2,Heron=2,Wren=5 --separate gender --pin must --json"
    )
    assert main([*line.split(), "--not-in", "not in"]) == 0
    result = json.loads(capsys.readouterr().out)
    rooms = [own["class"] for own in map(result["people"].get, result["labels"])]
    assert set(rooms[1::2]) == {"Wren"} and sorted(rooms[::2]) == ["Heron"] * 2 + ["Otter"] * 2


def test_too_few_places():
    with pytest.raises(InfeasibleError, match="Add 1"):
        place(nx.path_graph(5), group_attr=None, capacity={"A": 2, "B": 2})
