import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import snapshot, two_cliques, with_groups
from matplotlib import pyplot
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.text import Text

import nx_fair_cluster as nfc
from nx_fair_cluster import plot


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def drawn_text(ax):
    ax.figure.canvas.draw()
    return {text.get_text() for text in ax.figure.findobj(Text)}


def test_colour_is_community_and_marker_is_group(library):
    G = two_cliques()
    G.add_node(12, gender="M")
    G = library(G)
    parts = nfc.fair_spectral_communities(G, 2, seed=0)
    before = snapshot(G)
    ax = pyplot.subplots()[1]
    assert plot.network(G, parts, ax=ax) is ax and snapshot(G) == before
    women, men = (c for c in ax.collections if isinstance(c, PathCollection))
    assert len(women.get_paths()[0]) != len(men.get_paths()[0])
    colours = [to_hex(colour) for colour in men.get_facecolors()]
    assert colours == ["#0072b2"] * 3 + ["#e69f00"] * 3 + ["#bbbbbb"]
    assert {"F", "M", "0", "1", "left out"} <= drawn_text(ax)


@pytest.mark.parametrize("k, size, h", [(15, 24, 2), (15, 30, 6), (40, 30, 18)])
def test_labels_do_not_overlap(k, size, h):
    G = with_groups(nx.connected_caveman_graph(k, size), h)
    communities = {node: node // size for node in G}
    network = plot.network(G, communities)
    bars = plot.composition(nfc.fairness_report(G, communities))
    for ax, labels in ((network, network.texts), (bars, bars.get_yticklabels())):
        ax.figure.canvas.draw()
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) >= k and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_bars_are_the_shares():
    G = nx.path_graph(6)
    nx.set_node_attributes(G, dict(enumerate("FFFMFM")), "gender")
    ax = plot.composition(nfc.fairness_report(G, [{0, 1, 2, 3}, {4, 5}]))
    assert [bar.get_width() for bar in ax.containers[0]] == pytest.approx([4 / 6, 3 / 4, 1 / 2])
    assert ax.lines[0].get_xdata()[0] == pytest.approx(4 / 6)


def test_the_band_is_where_both_groups_are_within_the_ratio():
    G = nx.path_graph(20)
    nx.set_node_attributes(G, dict(enumerate("FM" * 10)), "gender")
    odd, even = list(range(1, 20, 2)), list(range(0, 20, 2))
    parts = [odd[:2] + even[:3], odd[2:5] + even[3:4], odd[5:] + even[4:]]
    ax = plot.composition(nfc.fairness_report(G, parts))
    band = ax.patches[-1]
    assert (band.get_x(), band.get_width()) == pytest.approx((0.4, 0.2))
    assert ax.collections[0].get_offsets()[:, 1].tolist() == [2]  # two in five is just allowed


def test_the_heat_map_is_share_over_overall_share_with_breaches_marked():
    G = nx.path_graph(12)
    nx.set_node_attributes(G, dict(enumerate("aaabbc" + "abbccc")), "gender")
    report = nfc.fairness_report(G, [range(6), range(6, 12)])
    ax = plot.composition(report)
    image = ax.images[0]
    assert image.get_array().tolist() == [[1.5, 1, 0.5], [0.5, 1, 1.5]]
    assert image.norm(1) == pytest.approx(0.5)
    marks = ax.collections[0].get_offsets().round().tolist()
    assert sorted(marks) == [[0, 0], [0, 1], [2, 0], [2, 1]]
    assert not len(plot.composition(report, min_ratio=0.5).collections[0].get_offsets())


def three_blocks():
    """Paths of 400, 100 and 100 nodes, with 1 tie from the first to the second and 3 onward."""
    G = nx.path_graph(600)
    G.add_edges_from([(450, 550), (460, 560)])
    for node, data in G.nodes(data=True):
        data.update(gender="FMMM"[node % 4], community=(node >= 400) + (node >= 500))
    return G


def test_a_large_graph_is_pies_of_its_groups_joined_by_its_ties(library):
    ax = plot.network(library(three_blocks()))
    assert [wedge.r for wedge in ax.patches] == [1, 1, 0.5, 0.5, 0.5, 0.5]
    assert [wedge.theta2 - wedge.theta1 for wedge in ax.patches] == [90, 270] * 3
    (lines,) = (c for c in ax.collections if isinstance(c, LineCollection))
    assert lines.get_linewidths() == pytest.approx([3, 9])
    assert {"0 (n=400)", "2 (n=100)", "F", "M"} <= drawn_text(ax)


def test_too_many_communities_and_groups_are_merged_or_counted():
    G = with_groups(nx.path_graph(2000), 50)
    communities = {node: node // 20 for node in range(1900)}
    assert {"36 more", "left out", "42 other groups"} <= drawn_text(plot.network(G, communities))
    title = plot.composition(nfc.fairness_report(G, communities)).get_title("left")
    assert "of 95 communities" in title and "of 50 groups" in title


def test_nodes_lie_at_their_stored_positions_and_the_others_below():
    G = two_cliques()
    stored = {node: (node, node**2) for node in range(11)}
    nx.set_node_attributes(G, stored, "pos")
    nfc.spectral_communities(G, 2, seed=0)
    ax = plot.network(G, group_attr=None)
    *placed, (_, y) = ax.collections[-1].get_offsets().tolist()
    assert list(map(tuple, placed)) == list(stored.values()) and y < 0
    assert {"community 0", "community 1"} <= drawn_text(ax)


@pytest.mark.parametrize("heights", [(0, 1, 2), (5, -7, 0), (0, 0, 0)])
def test_pies_keep_the_order_of_stored_positions_and_never_overlap(heights, monkeypatch):
    monkeypatch.setattr(plot._network, "_MOST_ON_A_MAP", 100)
    G = three_blocks()
    for node, data in G.nodes(data=True):
        data.update(x=node % 2, y=heights[data["community"]])
    pies = plot.network(G, group_attr=None).patches
    for (a, low), (b, high) in combinations(zip(pies, heights, strict=True), 2):
        assert np.hypot(*np.subtract(a.center, b.center)) > a.r + b.r
        assert (high - low) * (b.center[1] - a.center[1]) >= 0


@pytest.mark.parametrize("n, h", [(12, 2), (600, 3)])
def test_users_text_stays_text(n, h):
    G = nx.path_graph(n)
    names = [r"$\broken$ 5", "_hidden", "$$"][:h]
    nx.set_node_attributes(G, {node: names[node % h] for node in G}, r"$\x$")
    communities = {node: rf"$\y{2 * node // n}$" for node in G}
    report = nfc.fairness_report(G, communities, r"$\x$")
    for ax in (plot.network(G, communities, r"$\x$"), plot.composition(report)):
        assert {*names, r"$\x$"} <= drawn_text(ax)


def test_tradeoff_draws_the_means_and_leaves_gaps():
    result = nfc.compare(two_cliques(), [2, 7], methods=["fair", "proportional"], seed=0)
    balance, cut = plot.tradeoff(result).axes
    assert balance.lines[0].get_ydata()[0] == 1 and np.isnan(balance.lines[1].get_ydata()[1])
    assert cut.lines[0].get_ydata()[0] == pytest.approx(2 / 31) and "NCut" in cut.get_ylabel()


def test_without_matplotlib_the_error_names_the_extra():
    program = "import sys; sys.modules['matplotlib'] = None; import nx_fair_cluster.plot"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "MissingExtraError" in result.stderr and "[plot]" in result.stderr


def test_a_map_has_a_dot_for_each_area_by_its_people():
    G = nfc.datasets.load_town_like()
    zones = nfc.proportional_partition(
        G, 12, node_weight="population", connected=True, effort=0.02, seed=0
    )
    ax = plot.network(G, zones)
    dots, people = ax.collections[-1], np.sort([own for _, own in G.nodes(data="population")])[::-1]
    assert not ax.patches and len(dots.get_offsets()) == len(G) and "11" in drawn_text(ax)
    assert (dots.get_widths()[:200] / dots.get_widths()[0]) ** 2 == pytest.approx(
        people[:200] / people[0]
    )
    colour = dict(
        zip(map(tuple, dots.get_offsets()), map(tuple, dots.get_facecolor()), strict=True)
    )
    shown = {node: colour[data["x"], data["y"]] for node, data in G.nodes.items()}
    assert all((shown[u] == shown[v]) == (zones.labels[u] == zones.labels[v]) for u, v in G.edges)


def test_pies_show_counts_of_people():
    G = nx.path_graph(2)
    nx.set_node_attributes(G, {0: {"a": 30, "all": 40}, 1: {"a": 5, "all": 10}})
    wedges = plot.network(G, [{0}, {1}], nfc.Counts("a", total="all")).patches
    assert [(w.theta2 - w.theta1, w.r) for w in wedges] == [
        (270, 1),
        (90, 1),
        (180, 0.5),
        (180, 0.5),
    ]


def test_unsure_nodes_are_paler():
    G = two_cliques()
    nx.set_node_attributes(G, {0: 0.2, 1: 0.9, 2: 1}, "certainty")
    opacity = plot.network(G, [range(6), range(6, 12)], None).collections[-1].get_facecolor()[:, 3]
    assert opacity[0] < opacity[1] < opacity[2] == opacity[3] == 1


def test_any_two_columns_and_the_real_k_in_the_legend():
    methods = {"ours": "proportional", "$pairs$": lambda G, k, seed: {n: n // 2 for n in G}}
    metrics = {"first": lambda G, parts: len(parts[0])}
    result = nfc.compare(
        two_cliques(), 3, methods=methods, metrics=metrics, min_ratio=[0, 1], effort=0.05, seed=0
    )
    for options in ({}, {"x": "first", "y": "modularity"}):
        ax = plot.tradeoff(result, **options).axes[-1]
        assert {"$pairs$, k=6", "ours, k=3"} <= drawn_text(ax)
        assert len({line.get_color() for line in ax.lines}) == 2
    assert ax.lines[-1].get_xydata().tolist() == [
        [2, pytest.approx(result.to_records()[-1]["modularity"])]
    ]
    with pytest.raises(nfc.FairClusterError, match="no column with numbers"):
        plot.tradeoff(result, x="method", y="k")
