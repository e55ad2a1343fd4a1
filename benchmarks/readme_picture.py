"""Draws the README's picture: python -m benchmarks.readme_picture"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

import nx_fair_cluster as nfc

METHODS: dict[str, Callable[..., nfc.Partition]] = {
    "standard": nfc.spectral_communities,
    "fair": nfc.fair_spectral_communities,
    "proportional": nfc.proportional_communities,
}


def main() -> None:
    graph = nfc.datasets.load_facebook_like()
    figure = Figure(figsize=(13, 5.8), layout="constrained")
    axes = figure.subplots(2, 3, height_ratios=(5, 2))
    for (name, function), (above, below) in zip(METHODS.items(), axes.T, strict=True):
        parts = function(graph, 4, "gender", missing="drop", seed=0)
        figures = (
            f"min_ratio {parts.report.min_ratio:.2f}, modularity {parts.report.modularity:.2f}"
        )
        nfc.plot.network(graph, parts, ax=above).set_title(f"{name}\n{figures}")
        nfc.plot.composition(parts, ax=below)
    for ax in axes[:, :-1].flat:
        ax.get_legend().remove()
    figure.suptitle("A synthetic school network, k = 4")
    figure.savefig(Path(__file__).parents[1] / "docs" / "img" / "methods.png", dpi=100)


if __name__ == "__main__":
    main()
