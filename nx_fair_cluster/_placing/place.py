"""The public function that places people in classes or teams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import wraps
from inspect import signature
from numbers import Integral
from typing import Any, ParamSpec

import numpy as np

from .. import _options
from .._core.types import Progress
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._methods.pipeline import is_among, warn_if_view
from .._methods.warm_start import checked_max_moves
from .._network.adapter import Adapter, Graph, adapt
from .._network.groups import is_missing, whole
from .._network.identity import Identity
from .._network.membership import membership
from .._network.network import Network
from .._options import GroupAttr, Seed
from .._progress import progress_bar
from .arguments import Arguments, shown_names, value_pairs
from .class_names import capacities, class_names, earlier_names, homes
from .place_rules import PlaceRules
from .placement import Placement
from .roster.resuming import AS_SAVED, resumed_rules
from .roster.roster import Roster
from .roster.use import RosterInUse
from .rules import BY_KIND, RULES, Rule
from .rules.balance import EvenScores
from .rules.classes import Separate
from .rules.people import Apart, NotIn, Pinned, Together
from .setting import Setting

P = ParamSpec("P")


def _earlier(graph: Adapter, start: Any) -> list[Any]:
    """Each person's class in `start`, or None. Those who have left are dropped."""
    if start is None:
        return [None] * len(graph.nodes)
    found = membership(graph, start, "start").labels
    return [None if is_missing(v) or v in (-1, "-1") else v for v in map(whole, found)]


def _classes(
    graph: Adapter, given: Arguments, sheet: RosterInUse | None
) -> tuple[list[Any], list[int] | None]:
    """Name the classes in `given`. Gives each person's earlier class, and any capacities."""
    n, rules, start = len(graph.nodes), given.rules, given.rules.start
    places = None if rules.capacity is None else capacities(rules.capacity, rules.k, rules.size, n)
    k = rules.k if places is None else list(places)
    column = sheet if isinstance(start, str) else None
    earlier = column.earlier_classes(start, k, rules.size) if column else _earlier(graph, start)
    names, count = earlier_names(earlier)
    if isinstance(start, Placement):
        names, count = list(start.names), len(start)
    blocks = [list(Counter(rule.values).values()) for rule in Separate.of(given)] or [[n]]
    given.classes = class_names(k, rules.size, blocks[0], names, count)
    earlier = column.classes_in(start, given.classes) if column else earlier
    return earlier, None if places is None else list(places.values())


def _setting(graph: Adapter, given: Arguments, sheet: RosterInUse | None, seed: Seed) -> Setting:
    earlier, capacity = _classes(graph, given, sheet)
    if sheet:
        given.from_sheet = sheet.rules(given.classes)
        sheet.raise_faults()
    for name in given.names("group_attr"):
        given.groups(name)
    rules = [rule for kind in RULES for rule in kind.of(given)]
    matrix = graph.arcs(_options.attribute_name("weight", given.rules.weight))
    arcs = matrix.tocoo()
    return Setting(
        nodes=list(graph.nodes),
        names=given.people,
        classes=given.classes,
        home=homes(earlier, given.classes).tolist(),
        choices=list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True)),
        rules=rules,
        groups={name: given.groups(name) for name in given.groupings},
        scores={rule.attribute: rule.scores for rule in rules if isinstance(rule, EvenScores)},
        capacity=capacity,
        seed=int(seed) if isinstance(seed, Integral) else None,
        identity=Identity.of(graph, matrix, list(given.groupings.values())),
    )


def _from_columns(given: Arguments) -> list[Rule]:
    """The rules about people that a roster's own columns make."""
    only = copy(given)
    only.rules = PlaceRules()
    return [rule for kind in (Apart, Together, Pinned, NotIn) for rule in kind.of(only)]


def setting_of(
    G: Graph | Roster, rules: PlaceRules, seed: Seed = None, as_saved: bool = False
) -> Setting:
    """The people, the classes and the rules, checked. There is no search."""
    rules = replace(rules, none_or_two=value_pairs(rules.none_or_two))
    sheet = RosterInUse(G, as_saved) if isinstance(G, Roster) else None
    graph, rules = sheet.graph_for(rules) if sheet else (adapt(G), rules)
    if not graph.nodes:
        raise InputError("G is an empty graph: it has nobody to place.")
    given = Arguments(graph, sheet.names if sheet else shown_names(graph), rules)
    setting = _setting(graph, given, sheet, seed)
    if sheet:
        return sheet.described(setting, rules, _from_columns(given))
    if isinstance(G, Network) and (skipped := graph.columns().skipped):
        from .._io.sheets.mentions import skipped_doubt

        setting.skipped, setting.doubts = [(*name,) for name in skipped], [skipped_doubt(skipped)]
    return setting


def searched(
    setting: Setting,
    size: int | None,
    max_moves: int | None,
    effort: float,
    seed: Seed,
    progress: Progress,
) -> Placement:
    """The classes for a setting, checked against every rule."""
    from .search import find_classes

    rng = np.random.default_rng(_options.entropy(seed))
    found = find_classes(
        setting, size=size, max_moves=max_moves, effort=effort, rng=rng, progress=progress
    )
    result = Placement(found.setting, found.labels.tolist(), found.friendless_bound)
    for finding in result.report.rules:
        if not finding.met and (found.exact or BY_KIND[finding.kind].hard):
            raise RuntimeError(f"The search broke a rule, which is a bug in it. {finding}")
    return result


def _resumable(function: Callable[P, Placement]) -> Callable[P, Placement]:
    """With resume=True, what the caller has not given is what the roster's workbook has saved."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> Placement:
        resume = keywords.get("resume", False)
        if (isinstance(resume, str) and resume == AS_SAVED) or not _options.flag("resume", resume):
            return function(*arguments, **keywords)
        given = dict(signature(function).bind(*arguments, **keywords).arguments)
        saved = given["G"].saved if isinstance(given["G"], Roster) else None
        return function(**resumed_rules(saved, given))  # type: ignore[call-arg]

    return call


@_resumable
def place(
    G: Graph | Roster,
    k: int | Sequence[str] | None = None,
    group_attr: GroupAttr | None = _options.GENDER,
    *,
    size: int | None = None,
    capacity: Mapping[str, int] | None = None,
    scores: GroupAttr = (),
    apart: Iterable[Collection[Hashable]] = (),
    together: Iterable[Collection[Hashable]] = (),
    pinned: Mapping[Any, int | str | Collection[int | str]] | None = None,
    not_in: Mapping[Any, int | str | Collection[int | str]] | None = None,
    separate: Hashable | None = None,
    none_or_two: Iterable[tuple[Hashable, Any]] = (),
    tolerance: int = 0,
    resume: bool = False,
    start: Placement | Mapping[Any, Any] | Sequence[Collection[Hashable]] | str | None = None,
    max_moves: int | None = None,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    community_attr: Hashable | None = "community",
    seed: Seed = None,
    progress: bool | Callable[[str, float], None] = False,
) -> Placement:
    """Split everybody into classes of given sizes that are even in groups and scores.

    An arc from u to v means that u chose v, and an undirected edge is a choice both ways. Within
    the rules, a heuristic search leaves the fewest people with none of their choices, and then
    keeps the most choices, by weight. Counts and score bands that cannot all be met are widened
    as little as needed, with a warning. The first call after installing compiles for some seconds.

    Parameters
    ----------
    G : Roster, networkx or igraph graph, or Network
        A roster's columns of rules apply besides any given here, and it is not changed.
    weight, community_attr, seed
        As for `fair_spectral_communities`.
    k, size : int or list of names, and int
        The classes, or the largest class wanted. With `start`, both may be left out.
    capacity : mapping
        In place of k: each class's name and places. None exceeds its capacity, they fill in
        proportion to it, and each takes its proportional part of every group.
    group_attr : attribute name, list of names or None
        Each value has in every class its total over k, rounded down or up. A person without a
        value is not counted, so a column of "yes" and blanks spreads the flagged.
    scores : attribute name or list of names
        Each class's mean lies within 0.5 sd / sqrt(class size) of the overall mean.
    apart, together : lists of sets of people
    pinned, not_in : mapping
        Person to a class or a set of classes, by name or by index from 0: to be in one of them, or
        in none.
    separate : attribute name
        No class mixes its values. Each value gets whole classes, and the other rules hold among
        those.
    none_or_two : list of (attribute, value)
        No class has exactly one person with this value.
    tolerance : int
        How many people more or fewer than its even share a class may have of a value.
    resume : bool
        For a roster from a workbook that `Placement.write` made: start from its classes, read its
        columns as they were read then, and apply its rules and locks. Arguments that you give
        replace the saved ones, except that `apart`, `together`, `pinned` and `not_in` add to them.
    start : Placement, mapping, list of sets, or attribute name
        An earlier placement. Newcomers are placed, and as few people move as the rules allow.
    max_moves : int, optional
        Up to this many may move from `start`, for a better result.
    effort : float
        Scales the length of the search.
    progress : bool or function
        Show a progress bar; or call this with a stage's name and the share of it that is done. An
        exception from the function ends the search.

    Returns
    -------
    Placement

    Raises
    ------
    InfeasibleError
        If the sizes and the rules about people conflict: it names a few rules that do. Or if the
        fewest moves found are more than `max_moves`: it lists the rules that `start` breaks.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph([("Ana", "Ben"), ("Ben", "Cy"), ("Cy", "Dee"), ("Dee", "Cy")])
    >>> nx.set_node_attributes(G, {"Ana": "F", "Ben": "M", "Cy": "M", "Dee": "F"}, "gender")
    >>> classes = place(G, ["Oak", "Ash"], pinned={"Ana": "Oak"}, seed=0)
    >>> [sorted(people) for people in classes], classes.friendless
    ([['Ana', 'Ben'], ['Cy', 'Dee']], {'Ben'})
    """
    rules = PlaceRules(
        k=k,
        size=size,
        capacity=capacity,
        group_attr=group_attr,
        scores=scores,
        apart=apart,
        together=together,
        pinned=pinned,
        not_in=not_in,
        separate=separate,
        none_or_two=none_or_two,
        tolerance=tolerance,
        start=start,
        weight=weight,
    )
    max_moves, effort = checked_max_moves(max_moves, start), _options.effort(effort)
    setting = setting_of(G, rules, seed, bool(resume))
    labelled = _options.attribute_name("community_attr", community_attr) is not None
    labelled = labelled and not isinstance(G, Roster)
    if labelled and is_among(adapt(G), community_attr, (*setting.groups, *setting.scores)):
        raise InputError(
            f"{arg('community_attr', community_attr)} is also an attribute in the rules, and the "
            "labels would overwrite it."
        )
    with progress_bar(progress) as update:
        result = searched(setting, size, max_moves, effort, seed, update)
    if not result.report.bounds_met:
        warn("\n".join(result.report.verdict()), ResultWarning)
    if labelled:
        warn_if_view(graph := adapt(G), community_attr)
        graph.write(community_attr, list(result.labels.values()))
    return result
