"""
The paper's method beside standard clustering
=============================================

In this synthetic block model, ties follow the groups more than the clusters. Standard spectral
clustering finds the groups, and the fair method finds the clusters.
"""

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

G = nfc.datasets.fair_sbm(120, k=2, h=2, a=0.5, b=0.25, c=0.15, d=0.01, seed=0)
_, axes = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
for ax, method in zip(axes, (nfc.spectral_communities, nfc.fair_spectral_communities), strict=True):
    parts = method(G, 2, "group", seed=0)
    nfc.plot.network(G, parts, "group", ax=ax)
    ax.set_title(f"{method.__name__}: min_ratio {parts.report.min_ratio:.2f}")
plt.show()
