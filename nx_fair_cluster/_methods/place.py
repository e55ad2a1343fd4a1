"""The public function that places people in classes or teams."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .. import _options
from .._core import matrices
from .._core.types import Array, Sparse
from .._errors import InputError, InputTypeError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter, Graph, adapt
from .._network.groups import Grouping
from .._network.network import Network
from .._network.selection import Selection
from .._options import GroupAttr, Seed
from .._progress import progress_bar
from .._results.placement import Placement, PlacementReport
from .._results.report import build_report
from .._results.rules import RELAXABLE, RuleReport, Rules
from .._text import show
from . import place_arguments as arguments


def _result(
    graph: Adapter,
    arcs: Sparse,
    rules: Rules,
    groupings: Sequence[Grouping],
    labels: Array,
    home: Array,
    findings: list[RuleReport],
) -> Placement:
    nodes, n, k = graph.nodes, len(labels), len(rules.classes)
    counted = tuple(grouping for grouping in groupings if grouping.groups)
    everybody = Selection(nodes, np.arange(n), arcs.maximum(arcs.T), counted, {})
    figures = build_report(everybody, labels, rules.classes)
    chooser = matrices.per_entry(arcs, np.arange(n))
    kept = labels[chooser] == labels[arcs.indices]

    def people(which: Array) -> set[Any]:
        return set(everybody.named(np.flatnonzero(which)))

    result = Placement(people(labels == c) for c in range(k))
    result.labels = dict(zip(nodes, labels.tolist(), strict=True))
    result.names = rules.classes
    result.report = PlacementReport(
        **{field.name: getattr(figures, field.name) for field in fields(figures)},
        rules=tuple(findings),
        means=tuple((name, tuple(rules.means(name, labels.tolist()))) for name in rules.scores),
    )
    result.friendless = people(
        (np.diff(arcs.indptr) > 0) & (np.bincount(chooser[kept], minlength=n) == 0)
    )
    result.choices, result.choices_kept = len(kept), int(kept.sum())
    result.moved = people((home >= 0) & (home != labels))
    result._shown = dict(zip(nodes, rules.people, strict=True))
    result._unchosen = people(np.bincount(arcs.indices, minlength=n) == 0)
    result._before = {
        node: int(c) for node, c in zip(nodes, home, strict=True) if node in result.moved
    }
    result._skipped = []
    return result


def place(
    G: Graph,
    k: int | Sequence[str] | None = None,
    group_attr: GroupAttr | None = "gender",
    *,
    size: int | None = None,
    scores: GroupAttr = (),
    apart: Iterable[Collection[Hashable]] = (),
    together: Iterable[Collection[Hashable]] = (),
    pinned: Mapping[Any, int | str] | None = None,
    none_or_two: Iterable[tuple[Hashable, Any]] = (),
    tolerance: int = 0,
    start: Placement | Mapping[Any, Any] | Sequence[Collection[Hashable]] | str | None = None,
    max_moves: int | None = None,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    seed: Seed = None,
    progress: bool = False,
) -> Placement:
    """Split everybody into classes of equal size that are even in groups and scores.

    An arc from u to v means that u chose v, and an undirected edge is a choice both ways. Within
    the rules, a heuristic search leaves the fewest people with none of their choices, and then
    keeps the most choices, by weight. Counts and score bands that cannot all be met are widened
    as little as needed, with a warning. The first call after installing compiles for some seconds.

    Parameters
    ----------
    G, weight, community_attr, seed, progress
        As for `fair_spectral_communities`.
    k, size : int or list of names, and int
        The classes, or the largest class wanted. With `start`, both may be left out.
    group_attr : attribute name, list of names or None
        Each value has in every class its total over k, rounded down or up. A person without a
        value is not counted, so a column of "yes" and blanks spreads the flagged.
    scores : attribute name or list of names
        Each class's mean lies within 0.5 sd / sqrt(class size) of the overall mean.
    apart, together : lists of sets of people
    pinned : mapping
        Person to class, by its name or by its index from 0.
    none_or_two : list of (attribute, value)
        No class has exactly one person with this value.
    tolerance : int
        How many people more or fewer than its even share a class may have of a value.
    start : Placement, mapping, list of sets, or attribute name
        An earlier placement. Newcomers are placed, and as few people move as the rules allow.
    max_moves : int, optional
        Up to this many may move from `start`, for a better result.
    effort : float
        Scales the length of the search.

    Returns
    -------
    Placement

    Raises
    ------
    InfeasibleError
        If `apart`, `together`, `pinned` and the sizes conflict: it names a few rules that do. Or
        if the rules need more than `max_moves`: it lists those that `start` breaks.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph([("Ana", "Ben"), ("Ben", "Cy"), ("Cy", "Dee"), ("Dee", "Cy")])
    >>> nx.set_node_attributes(G, {"Ana": "F", "Ben": "M", "Cy": "M", "Dee": "F"}, "gender")
    >>> classes = place(G, ["Oak", "Ash"], pinned={"Ana": "Oak"}, seed=0)
    >>> [sorted(people) for people in classes], classes.friendless
    ([['Ana', 'Ben'], ['Cy', 'Dee']], {'Ben'})
    """
    graph = adapt(G)
    if not graph.nodes:
        raise InputError("G is an empty graph: it has nobody to place.")
    index = {node: place for place, node in enumerate(graph.nodes)}
    spread, pairs = (
        _options.group_names(group_attr, required=False),
        arguments.value_pairs(none_or_two),
    )
    measured = _options.group_names(scores, required=False)
    if _options.attribute_name("community_attr", community_attr) in (
        *spread,
        *measured,
        *dict(pairs),
    ):
        raise InputError(
            f"{arg('community_attr', community_attr)} is also an attribute in the rules, and the "
            "labels would overwrite it."
        )
    if not isinstance(pinned, Mapping | None):
        raise InputTypeError(f"pinned must map people to classes, not {show(pinned)}.")
    if max_moves is not None and start is None:
        raise InputError(
            f"{arg('max_moves')} counts moves from an earlier placement, so it needs "
            f"{arg('start')}."
        )
    max_moves = None if max_moves is None else _options.integer("max_moves", max_moves, 0)
    effort, rng = _options.effort(effort), np.random.default_rng(_options.entropy(seed))

    people, earlier = arguments.shown_names(graph), arguments.earlier_classes(graph, start)
    names = arguments.class_names(k, size, len(people), start, earlier)
    groupings = {name: arguments.grouping(graph, name) for name in (*spread, *dict(pairs))}
    rules = Rules(
        people,
        names,
        {
            name: [(*g.groups, None)[code] for code in g.codes.tolist()]
            for name, g in groupings.items()
        },
        spread,
        min(_options.integer("tolerance", tolerance, 0), len(people)),
        [(name, arguments.group_named(groupings[name], value)) for name, value in pairs],
        {name: arguments.score_column(graph, name, people) for name in measured},
        arguments.people_sets("apart", apart, index),
        arguments.people_sets("together", together, index),
        {
            arguments.person_index("pinned", index, person): arguments.class_index(
                "pinned", names, label
            )
            for person, label in (pinned or {}).items()
        },
    )
    home = arguments.homes(earlier, names)
    arcs = graph.arcs(_options.attribute_name("weight", weight))

    from .place_search import find_classes

    with progress_bar(progress) as update:
        labels, exact = find_classes(
            arcs, rules, list(groupings.values()), home, max_moves, effort, rng, update
        )
    findings = rules.check(labels.tolist())
    for finding in findings:
        if not finding.met and (exact or finding.kind not in RELAXABLE):
            raise RuntimeError(f"The search broke a rule, which is a bug in it. {finding}")
    result = _result(graph, arcs, rules, list(groupings.values()), labels, home, findings)
    if isinstance(G, Network):
        result._skipped = [(*skipped,) for skipped in G._columns.skipped]
    if not all(finding.met for finding in findings):
        warn("\n".join(result.report.verdict()), ResultWarning)
    if community_attr is not None:
        graph.write(community_attr, labels.tolist())
    return result
