"""Communities as even as whole people allow, and the report that says so."""

import dataclasses
import json

import networkx as nx
import numpy as np
import pytest
from helpers import exhaustive, two_cliques, with_groups
from hypothesis import given
from hypothesis import strategies as st
from test_advice import advice, complaint

import nx_fair_cluster as nfc
from nx_fair_cluster import proportional_communities
from nx_fair_cluster._cli.main import main
from nx_fair_cluster._core.communities import feasibility
from nx_fair_cluster._core.communities.bounds import Bounds, as_written
from nx_fair_cluster._core.communities.census import Census

TIGHTEST = {"min_ratio": 1, "slack": 1, "equal_sizes": True, "allow_alone": True, "seed": 0}


def workplace():
    """Synthetic: 217 people in twelve departments, one of which has two members."""
    sizes = [2, 4, 5, 7, 9, 13, 14, 18, 23, 32, 33, 57]
    G = nx.random_partition_graph(sizes, 0.4, 0.03, seed=0)
    nx.set_node_attributes(G, {n: f"d{G.nodes[n]['block']}" for n in G}, "department")
    return G


@given(st.lists(st.integers(1, 60), min_size=2, max_size=14), st.integers(0, 9), st.integers(1, 40))
def test_one_attribute_can_always_be_as_even_as_whole_people_allow(sizes, unknown, k):
    codes = np.repeat(np.arange(-1, len(sizes)), [unknown, *sizes])
    n, k = len(codes), min(k, len(codes))
    bounds = Bounds(Census.of([codes], n), k, (1.0,), n // k, -(-n // k), slack=as_written(1))
    table = feasibility._rounded(bounds)
    counts = table[:, bool(unknown) :]
    exact = np.outer(counts.sum(axis=1), sizes)
    assert bounds.allow(table) and (abs(counts * sum(sizes) - exact) < sum(sizes)).all()


def test_a_rare_group_is_advised_slack_first_and_the_report_explains_its_ratio():
    G = workplace()
    message = complaint(proportional_communities, G, 6, "department")
    assert next(a for a in message.arguments if a.value).text == "slack=1"
    report = proportional_communities(G, 6, "department", effort=0.2, **TIGHTEST).report
    assert max(counts["d1"] for counts in report.group_counts) == 1 and report.min_ratio == 0
    first, *lines = repr(report).splitlines()
    assert first.startswith("The bounds hold. The count nearest to its limit is ")
    assert any("rounded outward to whole people" in line for line in lines)
    broken = dataclasses.replace(report, _sizes=(37, 37))
    assert broken.bounds_met is False and repr(broken).startswith("The bounds do not hold.")


def test_the_report_shows_the_ties_inside_and_the_largest_groups():
    report = nfc.fairness_report(two_cliques(), [range(6), range(6, 12)])
    assert report.bounds_met is None and f"{30 / 31:.1%} of the ties" in repr(report)
    G = nx.empty_graph(200)
    nx.set_node_attributes(G, {n: f"g{n // 5}" if n < 100 else "large" for n in G}, "gender")
    assert "gender=large" in repr(nfc.fairness_report(G, {n: n % 2 for n in G}))


@pytest.mark.parametrize(
    "options, said",
    [
        ({"slack": -1}, "slack must be"),
        ({"slack": "1"}, "slack must be a number"),
        ({"slack": 0.001}, "two decimals"),
        ({"equal_sizes": "yes"}, "equal_sizes must be"),
        ({"equal_sizes": True, "k": None}, "needs k"),
        ({"equal_sizes": True, "max_size": 5}, "max_size=5"),
        ({"min_ratio": {"gender": 2}}, "min_ratio for 'gender'"),
        ({"min_ratio": {"age": 0.5}}, "names 'age'"),
    ],
)
def test_bad_values(options, said):
    with pytest.raises(nfc.FairClusterError, match=said):
        proportional_communities(two_cliques(), **{"k": 2} | options)


def test_the_advice_for_one_of_two_ratios_works():
    G = with_groups(with_groups(nx.complete_graph(11)), 3, name="team")
    call = {"k": 2, "group_attr": ["gender", "team"], "min_ratio": {"gender": 1, "team": 0.3}}
    lower = advice(complaint(proportional_communities, G, **call), "min_ratio")
    assert lower["min_ratio"]["team"] == 0.3
    assert proportional_communities(G, **call | lower).report.bounds_met


# What a plain annealer over swaps reached, as benchmarks/proportional.py lists it.
@pytest.mark.parametrize(
    "name, attribute, k, annealed",
    [
        ("friendship", "gender", 5, 0.655),
        ("facebook", "gender", 5, 0.449),
        ("drugnet", "ethnicity", 6, 0.621),
        *exhaustive(("lastfm", "country", 20, 0.464)),
    ],
)
def test_quality_under_the_tightest_rules(real_data, name, attribute, k, annealed):
    G = getattr(nfc.datasets, f"fetch_{name}")()
    report = proportional_communities(G, k, attribute, missing="drop", **TIGHTEST).report
    assert report.bounds_met and report.modularity >= 0.99 * annealed


def test_swaps_keep_the_bounds_and_leave_nobody_alone():
    g = nfc.datasets.fair_sbm(1200, 4, 2, 0.06, 0.01, 0.04, 0.004, seed=0, as_igraph=True)
    g.vs["many"] = np.random.default_rng(0).integers(40, size=1200).tolist()
    report = proportional_communities(g, 4, "many", min_ratio=0.9, slack=1, seed=0).report
    planted = nfc.fairness_report(g, "cluster", "many")
    assert report.bounds_met and not report.alone and report.modularity > 0.7 * planted.modularity


def test_the_picture_draws_the_bounds_that_were_asked_for():
    G = with_groups(nx.ring_of_cliques(3, 7))
    ax = nfc.plot.composition(proportional_communities(G, 3, **TIGHTEST))
    assert "min_ratio ≥ 1, slack 1" in [text.get_text() for text in ax.get_legend().get_texts()]
    assert not len(ax.collections[0].get_offsets())


def test_the_flags(capsys):
    nfc.write_graph(workplace(), "w.graphml")
    rules = "w.graphml --group department -k 6 --min-ratio Department=1 --slack 1 --equal-sizes"
    line = [*rules.split(), "--effort", "0.05", "--json"]
    assert main(["cluster", *line, "--method", "proportional"]) == 0
    report = json.loads(capsys.readouterr().out)["report"]
    assert report["bounds_met"] and set(report["sizes"]) == {36, 37}
    assert main(["compare", *line, "--methods", "proportional", "--truth", "block"]) == 0
    record = json.loads(capsys.readouterr().out)["records"][0]
    assert record["bounds_met"] and abs(record["ari"]) < 0.05
