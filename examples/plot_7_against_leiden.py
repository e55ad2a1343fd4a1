"""
A comparison with Leiden
========================

The synthetic block model plants five fair clusters, but ties within a group are more likely than
ties within a cluster. A method that only follows the ties therefore finds the groups instead.
"""

import random

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc


def leiden(graph, k, seed):
    random.seed(seed)  # igraph draws from Python's generator
    return graph.community_leiden("modularity", n_iterations=-1)


g = nfc.datasets.fair_sbm(1000, 5, 2, 0.4, 0.2, 0.15, 0.02, seed=0, as_igraph=True)
methods = {"standard": "standard", "fair": "fair", "proportional": "proportional", "Leiden": leiden}
result = nfc.compare(g, 5, "group", methods=methods, truth="cluster", repeats=2, seed=0)
print(result)

_, axes = plt.subplots(1, 2, figsize=(9, 3), sharey=True, layout="constrained")
titles = {"ari": "agreement with the planted clusters (ARI)", "min_ratio": "fairness (min_ratio)"}
for ax, (figure, title) in zip(axes, titles.items(), strict=True):
    runs = {
        label: [r[figure] for r in result.to_records() if r["method"] == label] for label in methods
    }
    bars = ax.barh(list(runs), [sum(own) / len(own) for own in runs.values()])
    ax.bar_label(bars, fmt="{:z.2f}", padding=3)
    ax.set(title=title, xlim=(-0.15, 1.15))
plt.show()
