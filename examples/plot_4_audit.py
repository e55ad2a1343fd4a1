"""
More segregated than chance?
============================

An audit of networkx's Louvain communities, on a synthetic network.
"""

import matplotlib.pyplot as plt
import networkx as nx

import nx_fair_cluster as nfc

G = nfc.datasets.load_drugnet_like()
G = G.subgraph(max(nx.connected_components(G), key=len))
communities = nx.community.louvain_communities(G, resolution=0.4, seed=0)
print(nfc.segregation(G, communities, "ethnicity", seed=0))
nfc.plot.composition(nfc.fairness_report(G, communities, "ethnicity"))
plt.show()
