"""
What fairness costs
===================

Tighter shares cost modularity on this synthetic network. Stability says how much of each result
is the same under another seed.
"""

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

G = nfc.datasets.load_drugnet_like()
ratios = [0, 0.3, 0.5, 0.7, 0.9]
result = nfc.compare(
    G, 4, "ethnicity", methods="proportional", min_ratio=ratios, missing="drop", seed=0
)
print(result)
nfc.plot.tradeoff(result)
plt.show()
