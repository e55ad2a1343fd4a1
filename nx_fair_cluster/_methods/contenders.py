"""The methods that `compare` runs, behind one interface, and the record of one run."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._core.spectral.constraints import fairness_rows
from .._core.spectral.spectrum import Spectrum
from .._core.types import IntArray, silent
from .._errors import FairClusterError, InfeasibleError, UndecidedError
from .._libraries import stopwatch
from .._network.adapter import Graph, adapt
from .._network.membership import membership
from .._network.selection import Selection
from .._results.measuring import build_report
from .._results.report import FIGURES, Report
from .._text import counted, printable
from .node_rules import NodeRules
from .pipeline import Found
from .proportional_rules import ProportionalRules
from .proportional_search import searched
from .spectral import SpectralRules

Clusterer: TypeAlias = Callable[[Any, Any, int], Any]
_MEASURES = (*FIGURES, "cut", "cramers_v", "bounds_met")
_BY_GROUP = ("alone_by_group", "modularity_by_group")
_EMPTY = dict.fromkeys([*_MEASURES, *_BY_GROUP, "largest_share", "nodes", "seconds"])
KEYS = frozenset(  # all that a record can have
    (*_EMPTY, "k", "asked_k", "free_k", "method", "label", "normalized", "bound", "seed")
    + ("status", "reason", "stability", "ari", "nmi", "loss_by_group")
)


class Run(NamedTuple):
    """A record, and if the run gave a result: its labels, with -1 for none, and its report."""

    record: dict[str, Any]
    labels: IntArray | None = None
    report: Report | None = None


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
        began = stopwatch()
        return Found(self.spectrum.labels(k, seed)), self.seconds + stopwatch() - began


def embed(network: Selection, rules: SpectralRules, ks: list[int]) -> dict[int, Embedded]:
    """An embedding for each k that has one. Where it can, that of the largest k serves all."""

    def timed(k: int) -> Embedded:
        began = stopwatch()
        return Embedded(rules, replace(rules, k=k).embed(network), stopwatch() - began)

    n = len(network.nodes)
    most = n - len(fairness_rows(network.members, n)) if rules.fair else n
    possible, found = [k for k in ks if k <= most], dict.fromkeys(ks, Embedded(rules, None, 0))
    if not possible or (rules.fair and rules.regularization):
        return found | {k: timed(k) for k in possible}
    return found | dict.fromkeys(possible, timed(max(possible)))


@dataclass(frozen=True)
class Bounded:
    """The proportional method."""

    rules: ProportionalRules

    def __call__(self, network: Selection, k: Any, seed: int) -> tuple[Found, float]:
        began = stopwatch()
        found = searched(replace(self.rules, k=k, seed=seed), network, NodeRules(), None, silent)
        return Found(found.labels, found.problem.asked()), stopwatch() - began


@dataclass(frozen=True)
class Foreign:
    """A caller's method. Each run gets its own copy of the graph, which it may change."""

    rules: Clusterer
    graph: Graph

    def __call__(self, network: Selection, k: Any, seed: int) -> tuple[Found, float]:
        own = adapt(self.graph)
        copy, began = own.subgraph(np.arange(len(own.nodes))), stopwatch()
        try:
            communities = self.rules(copy, k, seed)
            seconds = stopwatch() - began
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


def _measured(network: Selection, found: Found, k: int | None) -> tuple[dict[str, Any], Report]:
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
        **{name: dict(getattr(report, name)) for name in _BY_GROUP},
        "largest_share": max(report.sizes) / sum(report.sizes),
        "nodes": len(part.nodes),
    }, report


def run_case(
    network: Selection,
    label: Hashable,
    contender: Contender,
    k: int | None,
    seeds: range,
    truth: IntArray | None,
) -> list[Run]:
    """The runs of one method at one k."""
    scores = {"ari": "adjusted_rand_score", "nmi": "normalized_mutual_info_score"}
    rules = None if isinstance(contender, Foreign) else contender.rules
    runs: list[Run] = []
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
        if rules and runs and runs[-1].record["status"] == "infeasible":  # so it is for every seed
            runs.append(Run(runs[-1].record | {"seed": seed}))
            continue
        try:
            found, seconds = contender(network, k, seed)
        except (InfeasibleError, UndecidedError, _Failed) as error:
            runs.append(Run(record | {"status": _STATUS[type(error)], "reason": str(error)}))
            continue
        if truth is not None:
            record |= {name: _agreement(own, truth, found.labels) for name, own in scores.items()}
        figures, report = _measured(network, found, k)
        labels = found.labels.astype(np.min_scalar_type(-int(found.labels.max()) - 2))
        runs.append(Run(record | figures | {"seconds": seconds}, labels, report))
    partitions = [run.labels for run in runs if run.labels is not None]
    pairs = [_agreement(scores["ari"], *pair) or 0.0 for pair in combinations(partitions, 2)]
    for run in runs:
        run.record["stability"] = fmean(pairs) if pairs and run.report else None
    return runs
