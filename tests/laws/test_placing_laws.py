"""The laws that hold for place under every mix of its rules."""

import inspect
import itertools
import statistics

import networkx as nx
import numpy as np
import pytest
from drawing import messages, pick
from helpers import exhaustive

import nx_fair_cluster as nfc
from nx_fair_cluster._placing import search as placing

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
CLASSES = "wxyz"


def some_people(rng, n):
    return set(rng.choice(n, 2, replace=False).tolist())


RULES = {
    "k": lambda rng, n, k: list(CLASSES[:k]),
    "size": lambda rng, n, k: pick(rng, None, None, -(-n // k) + int(rng.integers(2))),
    "capacity": lambda rng, n, k: pick(
        rng, None, dict(zip(CLASSES, [*rng.integers(1, 11, k - 1).tolist(), n], strict=False))
    ),
    "group_attr": lambda rng, n, k: pick(rng, None, ["gender"], ["gender", "flag"]),
    "scores": lambda rng, n, k: pick(rng, (), (), ["score"]),
    "apart": lambda rng, n, k: [some_people(rng, n) for _ in range(pick(rng, 0, 0, 1, 3))],
    "together": lambda rng, n, k: [some_people(rng, n) for _ in range(pick(rng, 0, 0, 1, 2))],
    "pinned": lambda rng, n, k: pick(rng, None, None, {0: "w"}, {1: ["w", "x"], 2: "x"}),
    "not_in": lambda rng, n, k: pick(rng, None, None, {2: "w"}, {0: "x", 3: "x"}),
    "separate": lambda rng, n, k: pick(rng, None, None, "house"),
    "none_or_two": lambda rng, n, k: pick(rng, (), (), [("flag", "yes")], [("gender", "F")]),
    "tolerance": lambda rng, n, k: pick(rng, 0, 0, 1),
    "weight": lambda rng, n, k: pick(rng, "weight", None),
    "seed": lambda rng, n, k: int(rng.integers(100)),
}


def test_every_argument_is_drawn():
    # Starts and moves are in the laws of communities and of workbooks.
    exempt = {"G", "start", "resume", "max_moves", "effort", "community_attr", "progress"}
    assert set(inspect.signature(nfc.place).parameters) - exempt == set(RULES)


def drawn_case(rng):
    n, k = pick(rng, (6, 2), (7, 3), (8, 3), (9, 3), (7, 4), (8, 4))
    G = nx.empty_graph(n, nx.DiGraph)
    for person in G:
        G.nodes[person].update(
            gender=pick(rng, "F", "M") if person > 1 else "FM"[person],
            flag="yes" if person in (1, 4) or rng.random() < 0.2 else None,
            house="ab"[person % pick(rng, 2, 3) == 0] if person > 1 else "ab"[person],
            score=int(rng.integers(5)),
        )
        for other in rng.choice(n, rng.integers(3)).tolist():
            G.add_weighted_edges_from([(person, other, pick(rng, 1, 3))] * (other != person))
    rules = {name: draw(rng, n, k) for name, draw in RULES.items()}
    return G, rules | ({"k": None, "size": None} if rules["capacity"] else {})


class Oracle:
    """Every placement, and which of them keep the rules. It shares no code with the package."""

    def __init__(self, G, rules):
        self.G, self.rules, self.names = G, rules, list(rules["capacity"] or rules["k"])
        self.every = np.array(list(itertools.product(range(len(self.names)), repeat=len(G))))
        self.inside = self.every[:, :, None] == np.arange(len(self.names))
        self.sizes = self.inside.sum(axis=1)
        self.hard, self.soft = np.zeros((2, len(self.every)), dtype=bool)
        houses = self.values(rules["separate"])
        blocks = [houses == house for house in set(houses)]
        for owners in itertools.product(range(len(blocks)), repeat=len(self.names)):
            if len(set(owners)) == len(blocks):
                own = [self.of_block(b, np.equal(owners, i)) for i, b in enumerate(blocks)]
                hard, soft = np.all(own, axis=0)
                self.hard |= hard
                self.soft |= hard & soft
        self.hard &= self.about_people()
        self.soft &= self.hard

    def values(self, name):
        return np.array([value for _, value in self.G.nodes(data=name or "none")])

    def of_block(self, people, classes):
        rules = self.rules
        places = np.array(list((rules["capacity"] or dict.fromkeys(self.names, 1)).values()))
        share = places * classes / (places * classes).sum()

        def limits(who):
            exact = np.round(who.sum() * share, 9)
            return self.inside[:, who].sum(axis=1), np.floor(exact), np.ceil(exact)

        counts, low, high = limits(people)
        most = places if rules["capacity"] else rules["size"] or len(people)
        hard = ((low <= counts) & (counts <= high) & (counts <= most)).all(axis=1)
        hard &= classes.sum() <= people.sum()
        soft = np.ones(len(hard), dtype=bool)
        for name, value in rules["none_or_two"]:
            soft &= (limits(people & (self.values(name) == value))[0] != 1).all(axis=1)
        for name in rules["group_attr"] or ():
            for value in set(self.values(name)[people]) - {None}:
                who = people & (self.values(name) == value)
                counts, low, high = limits(who)
                if (name, value) in rules["none_or_two"]:
                    low, high = low * (low > 1), np.where(low < 2, 2 + who.sum() % 2, high)
                slack = rules["tolerance"]
                soft &= ((low - slack <= counts) & (counts <= high + slack)).all(axis=1)
        for name in rules["scores"]:
            scores = self.values(name)[people]
            sums = ((scores - scores.mean())[:, None] * self.inside[:, people]).sum(axis=1)
            band = statistics.pstdev(scores.tolist()) / 2 * np.sqrt(self.sizes)
            soft &= (np.abs(sums) <= band + 1e-9).all(axis=1)
        return hard, soft

    def about_people(self):
        every, kept = self.every, np.ones(len(self.every), dtype=bool)
        for kind in ("apart", "together"):
            for a, b in self.rules[kind]:
                kept &= (every[:, a] == every[:, b]) == (kind == "together")
        for kind in ("pinned", "not_in"):
            for person, names in (self.rules[kind] or {}).items():
                there = np.isin(every[:, person], [self.names.index(name) for name in names])
                kept &= there == (kind == "pinned")
        return kept

    def fewest_friendless(self, kept):
        G, every = self.G, self.every[kept]
        alone = [(every[:, list(G[u])] != every[:, [u]]).all(axis=1) for u in G if G[u]]
        return np.sum(alone, axis=0).min() if alone else 0

    def row_of(self, result):
        return np.ravel_multi_index(
            list(map(result.labels.get, self.G)), self.inside.shape[2:] * len(self.G)
        )


def check_proofs(G, rules):
    oracle = Oracle(G, rules)
    with pytest.MonkeyPatch.context() as patch, messages() as said:
        # From poor classes, so that the number found does not cap the bound.
        patch.setattr(placing.search, "most_friends", lambda cohort, limits, k, known, *_: known)
        result = nfc.place(G, effort=0.02, **rules)
    if errors := [own for own in said if not isinstance(own, Warning)]:
        assert isinstance(errors[0], nfc.InfeasibleError) and not oracle.hard.any(), rules
        return 0
    assert oracle.hard[oracle.row_of(result)], rules
    assert oracle.soft[oracle.row_of(result)] == result.report.bounds_met, rules
    assert result.friendless_bound <= len(result.friendless), rules
    if oracle.soft.any():
        assert result.friendless_bound <= oracle.fewest_friendless(oracle.soft), rules
    return result.friendless_bound


@pytest.mark.parametrize("seed", [0, 1, *exhaustive(*range(2, 24))])
def test_a_proof_is_a_proof(seed):
    rng = np.random.default_rng(seed)
    assert any([check_proofs(*drawn_case(rng)) for _ in range(25)])  # noqa: C419


def test_a_class_that_may_stay_empty_proves_nothing():
    G = nx.empty_graph(10, nx.DiGraph)
    G.add_edges_from(
        zip([0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 8, 9, 9], map(int, "839041709016017"), strict=True)
    )
    result = nfc.place(G, None, None, capacity={"w": 2, "x": 10, "y": 10, "z": 10}, seed=0)
    assert result.friendless_bound <= len(result.friendless) == 2


@pytest.mark.parametrize("seed", range(15))
def test_names_do_not_matter(seed):
    G, rules = drawn_case(np.random.default_rng(seed))
    names = {"w": "Zebra", "x": "10", "y": "a", "z": "2", "F": "z", "M": "a", "a": "q", "b": "c"}

    def renamed(value):
        if isinstance(value, dict):
            return {renamed(key): renamed(own) for key, own in value.items()}
        if isinstance(value, list | tuple):
            return type(value)(map(renamed, value))
        return names.get(value, value) if isinstance(value, str) else value

    H = G.copy()
    nx.set_node_attributes(H, {node: renamed(data) for node, data in G.nodes.items()})
    verdicts, oracle = [], Oracle(G, rules)
    for graph, own in ((G, rules), (H, renamed(rules))):
        verdicts.append([])
        with messages() as said:
            result = nfc.place(graph, effort=0.05, **own)
            row = oracle.row_of(result)  # under the first names, as the classes keep their order
            assert oracle.hard[row] and oracle.soft[row] == result.report.bounds_met
            # With separate, either value may get the extra class, and one may suit better.
            if not rules["separate"]:
                verdicts[-1].append((result.report.bounds_met, result.friendless_bound))
        verdicts[-1] += [type(error) for error in said if not isinstance(error, Warning)]
    assert verdicts[0] == verdicts[1]
