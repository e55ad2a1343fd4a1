"""Which rule some labels break, in a sentence with its numbers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._core import measures
from .._core.types import IntArray
from .._messages import arg
from .._results.measuring import build_report
from .._results.report import Report
from .._text import amount, listed, printable, show, show_some
from .problem import Problem


class Obstacle(NamedTuple):
    rule: str
    text: str  # completes "The move is forbidden, as ..."


def _of_nodes(problem: Problem, labels: IntArray, moved: IntArray) -> Iterator[Obstacle]:
    network, rules = problem.network, problem.rules
    for v in moved.tolist():
        node = show(network.nodes[v])
        if v in rules.pinned and labels[v] not in rules.pinned[v]:
            allowed = listed(sorted(rules.pinned[v]), last="or")
            yield Obstacle("pinned", f"{arg('pinned')} holds {node} in community {allowed}")
        for own in (own for own in rules.apart if v in own):
            if len(met := own[(labels[own] == labels[v]) & (own != v)]):
                text = f"{arg('apart')} keeps {node} from {show_some(network.named(met))}"
                yield Obstacle("apart", text)
        for own in (own for own in rules.together if v in own):
            if len(left := own[labels[own] != labels[v]]):
                text = f"{arg('together')} keeps {node} with {show_some(network.named(left))}"
                yield Obstacle("together", text)


def _of_totals(report: Report) -> Iterator[Obstacle]:
    assert report._sizes is not None
    sizes, limits = (
        np.array(report.sizes),
        [np.broadcast_to(s, len(report.sizes)) for s in report._sizes],
    )
    for c in np.flatnonzero((sizes * (1 + 1e-12) < limits[0]) | (sizes * (1 - 1e-12) > limits[1])):
        yield Obstacle(
            "sizes",
            f"community {c} would have {amount(sizes[c])} {report._unit}, where the sizes allow "
            f"{amount(limits[0][c])} to {amount(limits[1][c])}",
        )
    for attribute in report._attributes:
        assert attribute._asked is not None
        table, asked = attribute._asked.recount(np.array(attribute.counts)), attribute._asked
        for c, s in zip(*np.nonzero(table.breached), strict=True):
            rule = arg("shares") if asked.quotas[s] else arg("min_ratio", asked.min_ratio)
            least, most = table.least[c, s], table.most[c, s]
            limit = (
                f"needs at least {amount(least)}"
                if table.counts[c, s] < least
                else f"allows at most {amount(most)}"
            )
            yield Obstacle(
                "shares" if asked.quotas[s] else "min_ratio",
                f"community {c} would have {amount(table.counts[c, s])} with "
                f"{printable(f'{attribute.name}={attribute.groups[s]}', 60)} among "
                f"{amount(table.counts[c].sum())}, where {rule} {limit}",
            )
    for score in (score for score in report._scores if not score.is_met):
        c = np.argmax(score.differences)
        yield Obstacle(
            "scores",
            f"the mean of {printable(score.name, 60)} in community {c} would be "
            f"{score.differences[c]:.3f} standard deviations from the overall one, where "
            f"{arg('scores')} allows {score.tolerance:g}",
        )


def obstacles(problem: Problem, before: IntArray, labels: IntArray) -> Iterator[Obstacle]:
    """The rules that `labels` break, where those `before` keep them all."""
    network, k = problem.network, problem.bounds.k
    yield from _of_nodes(problem, labels, np.flatnonzero(labels != before))
    if not (counts := np.bincount(labels, minlength=k)).all():
        yield Obstacle("sizes", f"community {counts.argmin()} would be empty")
        return
    report = build_report(network, labels, range(k), problem.asked())
    yield from _of_totals(report)
    if report._connected is False:
        was = np.array(build_report(network, before, range(k)).pieces)
        c = int(np.argmax(np.array(report.pieces) - was))
        text = f"community {c} would be in pieces, which {arg('connected', True)} rules out"
        yield Obstacle("connected", text)
    if problem.method.allow_alone:
        return
    now, was = (measures.Split.of(network.adjacency, own).alone() for own in (labels, before))
    if now.sum() > was.sum():
        lone = show_some(network.named(np.flatnonzero(now & ~was)))
        yield Obstacle("allow_alone", f"{lone} would have no neighbour in their own community")
