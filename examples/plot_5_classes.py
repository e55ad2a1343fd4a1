"""
Classes from a sheet
====================

A synthetic year group goes into four even classes, with a friend for everybody who chose one.
"""

from collections import Counter

import matplotlib.pyplot as plt

import nx_fair_cluster as nfc

roster = nfc.read_roster(
    nfc.datasets.roster_like_path(), apart="Not with", corrections={"Hugo Marh": "Hugo Marsh"}
)
classes = nfc.place(
    roster, ["Oak", "Ash", "Elm", "Yew"], ["Gender", "Support plan"], scores="Reading score", seed=0
)
print(classes.report, *classes.to_check, sep="\n")

choosers = [person for person in classes.to_dict()["people"].values() if person["choices"]]
counts = Counter(len(person["friends"]) for person in choosers)
_, ax = plt.subplots(figsize=(6, 3.5), layout="constrained")
ax.bar_label(ax.bar(range(5), [counts[number] for number in range(5)]))
ax.margins(y=0.1)
ax.set(xlabel="chosen friends in the same class", ylabel="pupils who chose somebody")
plt.show()
