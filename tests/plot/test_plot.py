import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import snapshot, two_cliques, with_groups
from matplotlib import pyplot
from matplotlib.collections import PathCollection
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


def test_labels_do_not_overlap_with_15_communities_and_6_groups():
    G = with_groups(nx.caveman_graph(15, 30), 6)
    communities = {node: node // 30 for node in G}
    network = plot.network(G, communities)
    bars = plot.composition(nfc.fairness_report(G, communities))
    for ax, labels in ((network, network.texts), (bars, bars.get_yticklabels())):
        ax.figure.canvas.draw()
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) >= 15 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_bars_are_the_shares():
    G = nx.path_graph(6)
    nx.set_node_attributes(G, dict(enumerate("FFFMFM")), "gender")
    ax = plot.composition(nfc.fairness_report(G, [{0, 1, 2, 3}, {4, 5}]))
    assert [bar.get_width() for bar in ax.containers[0]] == pytest.approx([4 / 6, 3 / 4, 1 / 2])
    assert ax.lines[0].get_xdata()[0] == pytest.approx(4 / 6)


def test_users_text_stays_text():
    G = two_cliques()
    names = [r"$\broken$ 5", "_hidden"]
    nx.set_node_attributes(G, {node: names[node % 2] for node in G}, r"$\x$")
    communities = {node: rf"$\y{node // 6}$" for node in G}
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
