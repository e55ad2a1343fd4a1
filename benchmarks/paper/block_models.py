"""Figures 2 to 4: the error of each algorithm on the paper's synthetic block model."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from scipy import optimize, sparse

from nx_fair_cluster import FairClusterWarning, FairSpectralClustering
from nx_fair_cluster.datasets._sbm import draw_sbm
from nx_fair_cluster.plot._style import MARKERS, colours

from ..timing import header, row

FIRST, SECOND = (0.4, 0.3, 0.2, 0.1), (0.2, 0.15, 0.1, 0.05)
ALGORITHMS = {  # fair, normalized
    "standard unnormalized": (False, False),
    "standard normalized": (False, True),
    "fair unnormalized": (True, False),
    "fair normalized": (True, True),
}


class Trial(NamedTuple):
    """One point of a curve."""

    algorithm: str
    n: int
    clusters: Sequence[float]
    groups: Sequence[float]
    probabilities: Sequence[float]
    perturbation: float = 0.0


class Panel(NamedTuple):
    """One plot: for each curve, a trial at each x."""

    title: str
    x_name: str
    xs: Sequence[float]
    curves: dict[str, list[Trial]]


def misclassified(truth: Any, labels: Any) -> float:
    """The share of nodes in the wrong cluster, under the best matching of labels."""
    table = sparse.coo_array((np.ones(len(truth)), (truth, labels))).toarray()
    return float(1 - table[optimize.linear_sum_assignment(-table)].sum() / len(truth))


def error(trial: Trial, seed: int) -> float:
    """The error on one graph."""
    rng = np.random.default_rng(seed)
    cluster, group, edges = draw_sbm(
        trial.n, trial.clusters, trial.groups, trial.probabilities, rng
    )
    group[(group == 0) & (rng.random(trial.n) < trial.perturbation)] = 1
    matrix = sparse.csr_array((np.ones(len(edges)), edges.T.astype(np.int32)), shape=(trial.n,) * 2)
    fair, normalized = ALGORITHMS[trial.algorithm]
    model = FairSpectralClustering(
        len(trial.clusters), affinity="precomputed", normalized=normalized, random_state=seed
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FairClusterWarning)
        model.fit(matrix, sensitive_features=group if fair else None)
    return misclassified(cluster, model.labels_)


def _third(n: int) -> list[float]:
    return [weight * (math.log(n) / n) ** (2 / 3) for weight in (10, 7, 4, 1)]


def figure_2(quick: bool) -> list[Panel]:
    """Error against n, with equal blocks (a to c) and unequal ones (d to g)."""
    ns = [500, 1000] if quick else [500, 1000, 2000, 4000, 6000]
    five, uneven = [1.0] * 5, [0.5, 0.3, 0.2]
    settings = [
        ("a: k=h=5, first set", five, five, FIRST),
        ("b: k=h=5, second set", five, five, SECOND),
        ("c: k=h=5, third set", five, five, None),
        ("d: clusters .7/.15/.15, h=5", [0.7, 0.15, 0.15], five, FIRST),
        ("e: both .6/.4, third set", [0.6, 0.4], [0.6, 0.4], None),
        ("f: clusters .3/.3/.2/.1/.1", [0.3, 0.3, 0.2, 0.1, 0.1], uneven, FIRST),
        ("g: clusters .6/.1/.1/.1/.1", [0.6, 0.1, 0.1, 0.1, 0.1], uneven, FIRST),
    ]
    return [
        Panel(
            title, "n", ns, {a: [Trial(a, n, k, h, p or _third(n)) for n in ns] for a in ALGORITHMS}
        )
        for title, k, h, p in settings
    ]


def figure_3(quick: bool) -> list[Panel]:
    """Error against k, as the edges get denser by a factor F."""
    ks = [2, 8] if quick else list(range(2, 9))
    panels = []
    for algorithm, size in (("fair unnormalized", 5000), ("fair normalized", 2000)):
        size //= 10 if quick else 1
        curves = {}
        for factor in (1, 1.5, 2, 2.5, 3):
            rates = [factor * rate for rate in (0.25, 0.2, 0.15, 0.1)]
            sizes = [4 * k * math.ceil(size / (4 * k)) for k in ks]
            curves[f"F={factor}"] = [
                Trial(algorithm, n, [1] * k, [1] * 4, rates) for k, n in zip(ks, sizes, strict=True)
            ]
        panels.append(Panel(f"{algorithm}, n≈{size}", "k", ks, curves))
    return panels


def figure_4(quick: bool) -> list[Panel]:
    """Error as a share p of the first group is relabelled as the second."""
    ps = [0, 1] if quick else [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1]
    panels = []
    for kind, n, rates in (
        ("unnormalized", 4000, FIRST),
        ("normalized", 2000, (0.5, 0.4, 0.3, 0.1)),
    ):
        n //= 10 if quick else 1
        names = (f"standard {kind}", f"fair {kind}")
        curves = {a: [Trial(a, n, [1] * 4, [1] * 2, rates, p) for p in ps] for a in names}
        panels.append(Panel(f"{kind}, n={n}", "p", ps, curves))
    return panels


def run(panels: list[Panel], repeats: int, jobs: int) -> Figure:
    """Print and draw each curve's mean error."""
    columns = min(4, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.4 * columns + 1.8, 2.9 * rows), layout="constrained")
    for number, panel in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        header(panel.title, *(f"{panel.x_name}={x}" for x in panel.xs))
        styles = zip(colours(len(panel.curves)), MARKERS, strict=False)
        for (name, trials), (colour, marker) in zip(panel.curves.items(), styles, strict=True):
            runs = (delayed(error)(trial, seed) for trial in trials for seed in range(repeats))
            errors = np.reshape(Parallel(jobs)(runs), (-1, repeats)).mean(axis=1)
            row(name, *(f"{mean:.2f}" for mean in errors))
            label = name.split()[0] if panel.x_name == "p" else name
            ax.plot(panel.xs, errors, color=colour, marker=marker, markersize=4, label=label)
        ax.set(title=panel.title, xlabel=panel.x_name, ylabel="error", ylim=(-0.03, 0.9))
    figure.legend(*ax.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.suptitle("Synthetic block models")
    return figure
