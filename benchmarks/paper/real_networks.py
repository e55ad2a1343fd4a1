"""Figure 5: balance and cut against k on the real networks."""

from __future__ import annotations

from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

import nx_fair_cluster as nfc

from .. import networks
from ..timing import header, row

KS = range(2, 16)
PUBLISHED = {  # the paper's average gain in balance, in percent: unnormalized, normalized
    "friendship/gender": (10, 15),
    "facebook/gender": (34, 10),
    "drugnet/gender": (5, 18),
    "drugnet/ethnicity": (86, 167),
}


def _means(comparison: nfc.Comparison, method: str, name: str) -> np.ndarray:
    records = [record for record in comparison.to_records() if record["method"] == method]
    return np.array([fmean(r[name] for r in records if r["k"] == k) for k in KS])


def run(repeats: int, jobs: int) -> Figure:
    """Print the gains beside the paper's, and draw the curves."""
    figure = Figure(figsize=(17, 13), layout="constrained")
    panels = figure.subfigures(len(PUBLISHED), 2, squeeze=False)
    header(
        "network", "Laplacian", "gain in balance", "the paper's", "gain of the means", "rise in cut"
    )
    for pair, (case, published) in zip(panels, PUBLISHED.items(), strict=True):
        graph, attribute = networks.real(case)
        for normalized in (False, True):
            result = nfc.compare(
                graph,
                KS,
                attribute,
                methods=("standard", "fair"),
                normalized=normalized,
                repeats=repeats,
                missing="drop",
                seed=0,
                n_jobs=jobs,
            )
            kind, cut = ("normalized", "ncut") if normalized else ("unnormalized", "ratio_cut")
            standard, fair = (_means(result, m, "average_balance") for m in ("standard", "fair"))
            rise = _means(result, "fair", cut) / _means(result, "standard", cut)
            gains = (
                np.mean(fair / standard),
                1 + published[normalized] / 100,
                fair.sum() / standard.sum(),
            )
            row(case, kind, *(f"{ratio - 1:.0%}" for ratio in (*gains, rise.mean())))
            nfc.plot.tradeoff(result, fig=pair[int(normalized)]).suptitle(f"{case}, {kind}")
    return figure
