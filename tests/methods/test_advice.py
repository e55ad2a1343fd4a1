"""A useless result is named as such, and following the advice works."""

import ast
import re
import shlex
import warnings
from contextlib import contextmanager
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import two_cliques, with_groups

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("error", nfc.FairClusterWarning)
        yield


def complaint(call, *arguments, **options):
    """The error that a call raises, or its first warning."""
    with quietly(), pytest.raises((nfc.FairClusterError, nfc.FairClusterWarning)) as caught:
        call(*arguments, **options)
    return caught.value


def advice(message, *names):
    return {
        a.name: ast.literal_eval(a.value) for a in message.arguments if a.value and a.name in names
    }


def with_whiskers():
    G = nx.gnm_random_graph(300, 1500, seed=0)
    for root in range(3):
        nx.add_path(G, [root, *range(300 + 6 * root, 306 + 6 * root)])
    return with_groups(G)


def karate(rare=1):
    G = with_groups(nx.karate_club_graph())
    nx.set_node_attributes(G, dict.fromkeys(range(rare), "X"), "gender")
    return G


def with_islands(isolated=0):
    G = nx.disjoint_union_all([two_cliques(), two_cliques(), nx.empty_graph(isolated)])
    return with_groups(G)


def two_mode():
    G = nx.davis_southern_women_graph()
    nx.set_node_attributes(G, {w: "AB"[i % 2] for i, w in enumerate(G.graph["top"])}, "gender")
    return G


def half_known():
    G = nx.complete_graph(12)
    nx.set_node_attributes(G, dict(enumerate("FMFMFM")), "gender")
    return G


def test_very_uneven_sizes():
    G = with_whiskers()
    text = str(complaint(nfc.fair_spectral_communities, G, 4, seed=0))
    call = re.search(r"very uneven.*use (proportional_communities\(.*\))\.", text)[1]
    assert call == "proportional_communities(G, 4)"
    with quietly():
        assert nfc.proportional_communities(G, 4, seed=0).report.sizes[-1] > 30


SPECTRAL, BOUNDED = nfc.fair_spectral_communities, nfc.proportional_communities


@pytest.mark.parametrize(
    "call, make, options, said, names",
    [
        (BOUNDED, karate, {}, "holds k down to 1", ["shares"]),
        (BOUNDED, lambda: karate(2), {"k": 4, "min_ratio": 0.01}, "has 2 members", ["shares"]),
        (
            BOUNDED,
            with_whiskers,
            {"k": 4, "objective": "ratio_cut", "min_ratio": 0},
            "lopsided",
            ["min_size"],
        ),
        (BOUNDED, two_cliques, {"k": 2, "max_size": 5}, "do not fit", ["max_size"]),
        (BOUNDED, two_cliques, {"k": 2, "min_size": 7}, "cannot fill", ["min_size"]),
        (
            BOUNDED,
            lambda: with_groups(nx.complete_graph(11)),
            {"k": 2, "min_ratio": 1},
            "no numbers of whole people meet",
            ["min_ratio"],
        ),
        (BOUNDED, two_cliques, {"objective": "ncut"}, "needs k", ["objective"]),
        (
            BOUNDED,
            two_cliques,
            {"start": "gender", "max_moves": 1, "allow_alone": True},
            "fewest found",
            ["max_moves"],
        ),
        (SPECTRAL, two_mode, {"k": 2}, "leaves no edges", ["missing"]),
        (SPECTRAL, half_known, {"k": 1, "missing": "drop"}, "half of the nodes", ["missing"]),
        (SPECTRAL, half_known, {"k": 1, "missing": "raise"}, "No value", ["missing"]),
        (SPECTRAL, with_islands, {"k": 2}, "component of 12", ["components"]),
        (
            SPECTRAL,
            lambda: with_islands(1),
            {"k": 2},
            "component of 12",
            ["components", "regularization"],
        ),
        (
            SPECTRAL,
            lambda: with_islands(1),
            {"k": 2, "components": "all"},
            "isolated",
            ["regularization"],
        ),
        (
            SPECTRAL,
            two_cliques,
            {"k": 2, "normalized": False, "regularization": 1},
            "needs",
            ["normalized"],
        ),
    ],
)
def test_following_the_advice_works(call, make, options, said, names):
    G, options = make(), options | {"seed": 0}
    if options.get("start"):
        options["start"] = {node: node % 2 for node in G}
    message = complaint(call, G, **options)
    assert said in str(message) and advice(message, *names).keys() == set(names)
    with quietly():
        assert len(call(G, **options | advice(message, *names))) >= options.get("k", 2)


def test_the_commands_advice_can_be_pasted(capsys):
    nfc.write_graph(karate(2), "k.graphml")
    line = ["cluster", "k.graphml", "-k", "4", "--method", "proportional", "--min-ratio", "0.5"]
    assert main(line) == 2
    flag = re.search(r"or (--shares \S+)", capsys.readouterr().err)[1]
    assert main(line + shlex.split(flag)) == 0


@pytest.mark.parametrize(
    "values, said, mended",
    [
        (["F"] * 60, "one value", lambda node, value: "FM"[node % 2]),
        (list(range(20, 40)) * 3, "ages", lambda node, value: value < 30),
        ([0, 0, *[1, 2] * 29], "rare code 0", lambda node, value: value or None),
    ],
)
def test_doubtful_groups(values, said, mended):
    G = nx.ring_of_cliques(2, 30)
    nx.set_node_attributes(G, dict(enumerate(values)), "x")
    assert said in str(complaint(SPECTRAL, G, 2, "x"))
    nx.set_node_attributes(G, {node: mended(node, v) for node, v in enumerate(values)}, "x")
    with quietly():
        SPECTRAL(G, 2, "x", missing="keep")


def test_a_code_for_unknown_is_mended_when_reading():
    Path("n.csv").write_text(
        "id,gender\n" + "".join(f"{n},{(n > 0) * (1 + n % 2)}\n" for n in range(34))
    )
    nx.write_edgelist(nx.karate_club_graph(), "e.txt", data=False)
    options = advice(complaint(SPECTRAL, nfc.read_graph("e.txt", "n.csv"), 2), "missing_values")
    with pytest.warns(nfc.FairClusterWarning, match="missing on 1 node"):
        G = nfc.read_graph("e.txt", "n.csv", **options)
    with quietly():
        assert len(SPECTRAL(G, 2, missing="keep").report.group_counts[0]) == 2


def test_the_estimator_says_that_y_is_not_the_groups():
    X, y = np.repeat([[0.0], [1.5]], 6, axis=0), np.arange(12) % 2
    assert "no fairness" in str(complaint(nfc.FairSpectralClustering(2).fit, X, y))
    with quietly():
        nfc.FairSpectralClustering(2).fit(X, sensitive_features=y)


def test_a_report_says_whom_it_does_not_cover():
    G = two_cliques()
    assert "do not cover" not in repr(SPECTRAL(G, 2).report)
    G.add_node("alone", gender="F")
    assert "do not cover 1 of the 13 nodes" in repr(SPECTRAL(G, 2).report)
