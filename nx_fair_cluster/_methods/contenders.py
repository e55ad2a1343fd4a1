"""The methods that `compare` runs, behind one interface, and the record of one run."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean
from typing import Any, TypeAlias

import numpy as np

from .._core.spectral.constraints import fairness_rows
from .._core.spectral.spectrum import Spectrum
from .._core.types import IntArray, silent
from .._errors import FairClusterError, InfeasibleError, UndecidedError
from .._network.adapter import Graph, adapt
from .._network.membership import membership
from .._network.selection import Selection
from .._results.report import FIGURES, build_report
from .._text import counted, printable
from .pipeline import Found
from .proportional_search import ProportionalMethod
from .spectral import SpectralRules

Clusterer: TypeAlias = Callable[[Any, Any, int], Any]
_MEASURES = (*FIGURES, "cramers_v", "bounds_met")
_EMPTY = dict.fromkeys([*_MEASURES, "alone_by_group", "largest_share", "nodes", "seconds"])


class _Failed(Exception):
    """A caller's method raised an error, or returned no communities."""


@dataclass(frozen=True)
class Embedded:
    """A spectral method at one k. Its seeds share an embedding, whose time counts for each."""

    rules: SpectralRules
    spectrum: Spectrum | None
    seconds: float

    def __call__(self, network: Selection, k: Any, seed: int) -> tuple[Found, float]:
        if self.spectrum is None:
            raise InfeasibleError("k is more than n - h + 1, for n nodes in h groups.")
        began = time.perf_counter()
        return Found(self.spectrum.labels(k, seed)), self.seconds + time.perf_counter() - began


def embed(network: Selection, rules: SpectralRules, ks: list[int]) -> dict[int, Embedded]:
    """An embedding for each k that has one. Where it can, that of the largest k serves all."""

    def timed(k: int) -> Embedded:
        began = time.perf_counter()
        return Embedded(rules, replace(rules, k=k).embed(network), time.perf_counter() - began)

    n = len(network.nodes)
    most = n - len(fairness_rows(network.codes, n)) if rules.fair else n
    possible, found = [k for k in ks if k <= most], dict.fromkeys(ks, Embedded(rules, None, 0))
    if not possible or (rules.fair and rules.regularization):
        return found | {k: timed(k) for k in possible}
    return found | dict.fromkeys(possible, timed(max(possible)))


@dataclass(frozen=True)
class Bounded:
    """The proportional method."""

    rules: ProportionalMethod

    def __call__(self, network: Selection, k: Any, seed: int) -> tuple[Found, float]:
        began = time.perf_counter()
        found = replace(self.rules, k=k, seed=seed).search(network, silent)
        return found, time.perf_counter() - began


@dataclass(frozen=True)
class Foreign:
    """A caller's method. Each run gets its own copy of the graph, which it may change."""

    rules: Clusterer
    graph: Graph

    def __call__(self, network: Selection, k: Any, seed: int) -> tuple[Found, float]:
        own = adapt(self.graph)
        copy, began = own.subgraph(np.arange(len(own.nodes))), time.perf_counter()
        try:
            communities = self.rules(copy, k, seed)
            seconds = time.perf_counter() - began
            found = membership(adapt(copy) if isinstance(communities, str) else own, communities)
            return Found(found.coded(own.nodes)[1]), seconds
        except (InfeasibleError, UndecidedError):
            raise
        except FairClusterError as error:
            raise _Failed(str(error)) from error
        except Exception as error:  # somebody else's code can raise anything
            raise _Failed(printable(f"{type(error).__name__}: {error}", 300)) from error


Contender: TypeAlias = Embedded | Bounded | Foreign
_STATUS = {InfeasibleError: "infeasible", UndecidedError: "undecided", _Failed: "failed"}


def _agreement(measure: str, first: IntArray, second: IntArray) -> float | None:
    """One of scikit-learn's scores, on the nodes that have a label in both."""
    from sklearn import metrics

    if not (both := (first >= 0) & (second >= 0)).any():
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that many labels may be a regression's
        return float(getattr(metrics, measure)(first[both], second[both]))


def _measured(network: Selection, found: Found, k: int | None) -> dict[str, Any]:
    """The figures of one run, with a reason where they are not about what was asked for."""
    placed, count = found.labels >= 0, int(found.labels.max()) + 1
    part = network.keeping(placed, "in no community")
    report = build_report(part, found.labels[placed], range(count), found.asked)
    reasons = [f"It chose its own k, and not the {k} that it was given."] * (k not in (None, count))
    if lacking := int((~placed).sum()):
        reasons.append(f"It left out {counted(lacking, 'node')}, so its figures cover fewer.")
    return {
        "k": count,
        "reason": " ".join(reasons) or None,
        **{name: getattr(report, name) for name in _MEASURES},
        "alone_by_group": dict(report.alone_by_group or {}),
        "largest_share": max(report.sizes) / sum(report.sizes),
        "nodes": sum(report.sizes),
    }


def run_case(
    network: Selection,
    label: Hashable,
    contender: Contender,
    k: int | None,
    seeds: range,
    truth: IntArray | None,
) -> list[dict[str, Any]]:
    """The records of one method at one k."""
    scores = {"ari": "adjusted_rand_score", "nmi": "normalized_mutual_info_score"}
    rules = None if isinstance(contender, Foreign) else contender.rules
    records: list[dict[str, Any]] = []
    partitions = []
    for seed in seeds:
        record = {
            "k": k,
            "asked_k": k,
            "free_k": k is None,
            "method": label,
            "normalized": getattr(rules, "normalized", None),
            "bound": getattr(rules, "min_ratio", None),
            "seed": seed,
            "status": "ok",
            "reason": None,
            **_EMPTY,
            **dict.fromkeys(scores if truth is not None else ()),
        }
        if rules and records and records[-1]["status"] == "infeasible":  # so it is for every seed
            records.append(records[-1] | {"seed": seed})
            continue
        try:
            found, seconds = contender(network, k, seed)
        except (InfeasibleError, UndecidedError, _Failed) as error:
            records.append(record | {"status": _STATUS[type(error)], "reason": str(error)})
            continue
        partitions.append(found.labels)
        if truth is not None:
            record |= {name: _agreement(own, truth, found.labels) for name, own in scores.items()}
        records.append(record | _measured(network, found, k) | {"seconds": seconds})
    pairs = [_agreement(scores["ari"], *pair) or 0.0 for pair in combinations(partitions, 2)]
    stability = fmean(pairs) if pairs else None
    return [r | {"stability": stability if r["status"] == "ok" else None} for r in records]
