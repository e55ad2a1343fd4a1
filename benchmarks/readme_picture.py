"""Draws the README's picture: python -m benchmarks.readme_picture"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

import nx_fair_cluster as nfc

METHODS: dict[str, Callable[..., nfc.Partition]] = {
    "standard": nfc.spectral_communities,
    "fair": nfc.fair_spectral_communities,
    "proportional, min_size=20": partial(nfc.proportional_communities, min_size=20),
}


def main() -> None:
    graph = nfc.datasets.load_facebook_like()
    figure = Figure(figsize=(13, 6.2), layout="constrained")
    halves = figure.subfigures(2, 1, squeeze=False, height_ratios=(5, 2))
    rows = [half.subplots(1, 3) for half in halves.flat]
    for (name, function), above, below in zip(METHODS.items(), *rows, strict=True):
        parts = function(graph, 4, "gender", missing="drop", seed=0)
        figures = (
            f"min_ratio {parts.report.min_ratio:.2f}, modularity {parts.report.modularity:.2f}"
        )
        nfc.plot.network(graph, parts, ax=above).set(title=f"{name}\n{figures}", anchor="N")
        nfc.plot.composition(parts, ax=below)
    for ax in [*rows[0][:-1], *rows[1][:-1]]:
        ax.get_legend().remove()
    figure.suptitle("A synthetic school network, k = 4")
    figure.savefig(Path(__file__).parents[1] / "docs" / "img" / "methods.png", dpi=100)


if __name__ == "__main__":
    main()
