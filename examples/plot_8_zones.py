"""
Zones on a map
==============

A planner divides a synthetic town into four connected school zones with about the same number of
people. Poorer households live mostly in two districts, so the most compact zones are very unequal.
"""

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

town = nfc.datasets.load_town_like()
poorer = nfc.Counts("low_income", total="population")

compact = nfc.proportional_partition(town, 4, poorer, min_ratio=0, connected=True, seed=0)
print(compact.report)
nfc.plot.network(town, compact)
plt.show()

# %%
# Under the four-fifths rule, every zone takes a part of those districts. The borders grow longer.

mixed = nfc.proportional_partition(town, 4, poorer, connected=True, seed=0)
print(mixed.report)
nfc.plot.network(town, mixed)
plt.show()
