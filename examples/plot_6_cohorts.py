"""
From a graph to cohorts, and on to Gephi
========================================

A researcher splits a synthetic school network into six cohorts of one size that mix its classes.
One class has only two pupils, so ``slack=1`` rounds the bounds to whole people. Later, a newcomer
joins.
"""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

G = nfc.datasets.load_facebook_like()
first, second, third = list(G)[:3]
G.add_nodes_from(["Kim", "Lee"], school_class="guests")
G.add_edges_from([("Kim", "Lee"), ("Kim", first), ("Lee", second)])

cohorts = nfc.proportional_communities(
    G, 6, "school_class", min_ratio=1, slack=1, equal_sizes=True, allow_alone=True, seed=0
)
print(cohorts.report)

# %%
# Each cell compares a class's share of a cohort with its share of the school. Four cohorts have no
# guest, but no cell has a cross, because every count is within the bounds that were asked for.

nfc.plot.composition(cohorts)
plt.show()

# %%
# The result remembers its rules, so ``updated`` needs only the changed graph.

G.add_node("Max", school_class="guests")
G.add_edges_from([("Max", "Kim"), ("Max", third)])
later = cohorts.updated(G)
print(later.changes_from(cohorts))

nfc.plot.network(G, later)
plt.show()

# %%
# Every node now has a ``community``. Open the file in Gephi, and colour the nodes by it. GEXF
# has no place for attributes of the whole graph, so a warning names the one that is left out.

with tempfile.TemporaryDirectory() as folder:
    nfc.write_graph(G, Path(folder, "synthetic_cohorts.gexf"))
