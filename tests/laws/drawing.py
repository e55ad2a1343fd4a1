"""Graphs and arguments for the laws, drawn from a seed.

Each table below has a function for every argument that it draws. `test_every_argument_is_drawn`
fails when a public function gains an argument that is neither drawn nor exempt by name.
"""

import warnings
from contextlib import contextmanager

import igraph
import networkx as nx

import nx_fair_cluster as nfc
from nx_fair_cluster._network.adapter import adapt


def pick(rng, *values):
    return values[rng.integers(len(values))]


def amounts(rng):
    """A node's people, of whom some are young; a weight in fractions; and an age."""
    heads = pick(rng, 0, 1, 1, 2, 2, 3)
    young, part = int(rng.binomial(heads, 0.5)), pick(rng, 0.5, 1, 1.25)
    return {"heads": heads, "young": young, "part": part, "age": int(rng.integers(20, 60))}


def people(rng, n=None):
    """A synthetic graph whose nodes are 0..n-1 in a shuffled order, with a rare group and gaps."""
    n = n or int(rng.integers(14, 30))
    ties = nx.connected_watts_strogatz_graph(n - 2, 4, 0.3, seed=int(rng.integers(10**6)))
    G = nx.empty_graph(rng.permutation(n).tolist())
    G.add_weighted_edges_from((u, v, int(rng.integers(1, 4))) for u, v in ties.edges)
    G.add_edge(n - 2, n - 1)  # a second component
    for node, rank in zip(G, rng.permutation(n).tolist(), strict=True):
        G.nodes[node].update(gender="FM"[rank % 2], team="aaabbc"[rank // 2 % 6], truth=node // 8)
        G.nodes[node].update(amounts(rng))
    del G.nodes[int(rng.integers(n))]["gender"]
    return G


def as_network(G):
    return nfc.Network(adapt(G).columns())


def forms_of(G, rng):
    """The same people, in another order, in every kind of graph. Each comes with its ids."""
    other = nx.empty_graph([list(G)[place] for place in rng.permutation(len(G))])
    other.update(G)
    as_text = nx.relabel_nodes(other, str)
    graphs = [other, as_text, as_network(other), igraph.Graph.from_networkx(other)]
    return [(own, list(other)) for own in [*graphs, as_network(as_text).to_igraph()]]


def by_id(parts, graph, ids):
    """A result's labels, keyed by the ids that `forms_of` gave with its graph."""
    names = dict(zip(adapt(graph).nodes, ids, strict=True))
    return {names[node]: label for label, part in enumerate(parts) for node in part}


DERIVED = (nfc.Counts("young", total="heads"), nfc.Bands("age", [40]))
QUOTAS = {"a": (0.25, 0.75), "c": (0, 1)}, {"a": (0.55, 0.9)}  # the second excludes a's share
SCOPE = {
    "group_attr": lambda rng: pick(rng, "gender", "team", ["gender", "team"], pick(rng, *DERIVED)),
    "weight": lambda rng: pick(rng, "weight", None),
    "components": lambda rng: pick(rng, "largest", "all"),
    "missing": lambda rng: pick(rng, "drop", "keep"),
    "seed": lambda rng: int(rng.integers(100)),
}
SPECTRAL = SCOPE | {
    "k": lambda rng: int(rng.integers(2, 5)),
    "normalized": lambda rng: pick(rng, True, True, False),
    "regularization": lambda rng: pick(rng, 0.0, 0.0, "auto"),
    "community_attr": lambda rng: pick(rng, "community", "cohort", None),
}
MEASURED = SCOPE | {"node_weight": lambda rng: pick(rng, None, None, None, "heads", "part")}
SHARES = {
    "min_ratio": lambda rng: pick(rng, 0, 0.5, 0.8, 1, 2 / 3, {"team": 0.3}),
    "shares": lambda rng: pick(rng, None, None, {"team": pick(rng, *QUOTAS)}),
    "slack": lambda rng: pick(rng, 0, 0, 1, 1, 2, 0.5),
    "effort": lambda rng: 0.03,
}
BOUNDS = (
    MEASURED
    | SHARES
    | {
        "equal_sizes": lambda rng: pick(rng, False, False, True),
        "objective": lambda rng: pick(rng, "modularity", "modularity", "ncut", "ratio_cut", "cpm"),
        "resolution": lambda rng: pick(rng, 1.0, 1.5, 0.2),
        "min_size": lambda rng: pick(rng, 1, 1, 3),
        "max_size": lambda rng: pick(rng, None, None, 12),
        "allow_alone": lambda rng: pick(rng, False, True),
    }
)
ABOUT_NODES = {
    "community_attr": SPECTRAL["community_attr"],
    "start": lambda rng: pick(rng, None, None, "truth"),
    "max_moves": lambda rng: pick(rng, None, 3, 10),
    "pinned": lambda rng: pick(rng, None, None, {3: 0, 5: {0, 1}}),
    "connected": lambda rng: pick(rng, False, False, False, True),
    "scores": lambda rng: pick(rng, (), (), (), (), "age", {"age": 0.4}),
    "apart": lambda rng: pick(rng, (), (), (), [{0, 1}, {1, 2}]),
    "together": lambda rng: pick(rng, (), (), (), [{0, 6}, {4, 5}]),
}
PROPORTIONAL = BOUNDS | ABOUT_NODES | {"k": lambda rng: pick(rng, None, 2, 3, 4)}
PARTITION = (
    {n: MEASURED[n] for n in ("weight", "seed", "node_weight")}
    | SHARES
    | ABOUT_NODES
    | {
        "group_attr": lambda rng: pick(rng, None, *[SCOPE["group_attr"](rng)] * 3),
        "parts": lambda rng: pick(rng, 2, 3, [2, 1], [2, 1, 1]),
        "imbalance": lambda rng: pick(rng, 0, 0.03, 0.2),
    }
)
COMPARED = BOUNDS | {
    "ks": SPECTRAL["k"],
    "normalized": SPECTRAL["normalized"],
    "regularization": SPECTRAL["regularization"],
    "repeats": lambda rng: pick(rng, 1, 2),
    "truth": lambda rng: pick(rng, None, "truth"),
}


def drawn(table, rng):
    """A value for every argument in a table, mended where two cannot go together."""
    own = {name: draw(rng) for name, draw in table.items()}
    if "team" not in str(own["group_attr"]) and "shares" in own:
        own["shares"] = None
        own["min_ratio"] = 0.7 if isinstance(own["min_ratio"], dict) else own["min_ratio"]
    if "start" in own:
        own |= {"k": None} if own["start"] and "k" in own else {}
        own |= {"parts": pick(rng, 4, [2, 2, 1, 1])} if own["start"] and "parts" in own else {}
        own |= {} if own["start"] else {"max_moves": None}
    if own.get("k", 1) is None and not own["start"]:
        own |= {"objective": "modularity", "equal_sizes": False}
    if own.get("objective") in ("ncut", "ratio_cut"):
        own["resolution"] = 1.0
    if "components" in own and (own.get("pinned") or own.get("together")):
        own |= {"components": "all", "missing": "keep"}
    if own.get("normalized") is False:
        own["regularization"] = 0.0
    return own


@contextmanager
def messages():
    """Collects the warnings that are given, and then any error of the package."""
    said = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield said
        except nfc.FairClusterError as error:
            said.append(error)
    said[:0] = [own.message for own in caught if isinstance(own.message, nfc.FairClusterWarning)]
