"""
Guaranteed shares
=================

On a synthetic school network the paper's method leaves the shares uneven. A quota of 40 to 50%
girls is met in every community.
"""

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

G = nfc.datasets.load_facebook_like()
fair = nfc.fair_spectral_communities(G, 4, missing="drop", seed=0)
quota = nfc.proportional_communities(
    G, 4, shares={"gender": {"F": (0.4, 0.5)}}, min_size=20, missing="drop", seed=0
)

_, axes = plt.subplots(1, 2, figsize=(11, 3.5), layout="constrained")
for ax, parts, title in zip(axes, (fair, quota), ("fair spectral", "with a quota"), strict=True):
    nfc.plot.composition(parts, ax=ax)
    ax.set_title(f"{title}: modularity {parts.report.modularity:.2f}")
plt.show()
