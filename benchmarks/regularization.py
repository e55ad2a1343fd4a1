"""Fairness with regularization, against standard clustering: python -m benchmarks.regularization"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

import nx_fair_cluster as nfc

from . import networks
from .timing import header, row

CASES = [case for case in networks.REAL if case != "drugnet/gender"]


class Run(NamedTuple):
    case: str
    k: int
    fair: nfc.Report
    standard: nfc.Report


def runs() -> Iterator[Run]:
    for case in CASES:
        graph, attribute = networks.real(case)
        for k in (3, 5, 10):
            fair, standard = (
                method(graph, k, attribute, regularization="auto", missing="drop", seed=0).report
                for method in (nfc.fair_spectral_communities, nfc.spectral_communities)
            )
            yield Run(case, k, fair, standard)


def main() -> None:
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    header("graph", "k", "Cramér's V", "standard", "modularity", "standard")
    table = []
    for case, k, *reports in runs():
        table.append([getattr(r, name) for name in ("cramers_v", "modularity") for r in reports])
        row(case, k, *(f"{value:.3f}" for value in table[-1]))
    row("mean", "", *(f"{fmean(column):.3f}" for column in zip(*table, strict=True)))


if __name__ == "__main__":
    main()
