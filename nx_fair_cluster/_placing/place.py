"""The public function that places people in classes or teams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .. import _options
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._methods.pipeline import warn_if_view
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
from .placement import Placement
from .roster.links import skipped_doubt
from .roster.roster import Roster, register_of
from .roster.use import RosterInUse
from .rules import BY_KIND, RULES
from .rules.balance import EvenScores
from .rules.classes import Separate
from .setting import Setting


class _Default(str):
    """The default of `group_attr`, which a roster may lack."""


_GENDER = _Default("gender")


def _earlier(graph: Adapter, start: Any) -> list[Any]:
    """Each person's class in `start`, or None. Those who have left are dropped."""
    if start is None:
        return [None] * len(graph.nodes)
    found = membership(graph, start, "start").labels
    return [None if is_missing(v) or v in (-1, "-1") else v for v in map(whole, found)]


def _setting(graph: Adapter, given: Arguments, sheet: RosterInUse | None) -> Setting:
    n, start, k, size = len(graph.nodes), given["start"], given["k"], given["size"]
    places = None if given["capacity"] is None else capacities(given["capacity"], k, size, n)
    k = k if places is None else list(places)
    from_column = sheet is not None and isinstance(start, str)
    earlier = (
        sheet.earlier_classes(start, k, size) if sheet and from_column else _earlier(graph, start)
    )
    names, count = (
        (list(start.names), len(start)) if isinstance(start, Placement) else earlier_names(earlier)
    )
    blocks = [list(Counter(rule.values).values()) for rule in Separate.of(given)] or [[n]]
    given.classes = class_names(k, size, blocks[0], names, count)
    if sheet:
        given.from_sheet = sheet.rules(given.classes)
        earlier = sheet.classes_in(start, given.classes) if from_column else earlier
        sheet.raise_faults()
    for name in given.names("group_attr"):
        given.groups(name)
    rules = [rule for kind in RULES for rule in kind.of(given)]
    arcs = graph.arcs(_options.attribute_name("weight", given["weight"]))
    identity, arcs = Identity.of(graph, arcs, list(given.groupings.values())), arcs.tocoo()
    return Setting(
        nodes=list(graph.nodes),
        names=given.people,
        classes=given.classes,
        home=homes(earlier, given.classes).tolist(),
        choices=list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True)),
        rules=rules,
        groups={name: given.groups(name) for name in given.groupings},
        scores={rule.attribute: rule.scores for rule in rules if isinstance(rule, EvenScores)},
        capacity=None if places is None else list(places.values()),
        seed=int(given["seed"]) if isinstance(given["seed"], Integral) else None,
        identity=identity,
    )


def place(
    G: Graph | Roster,
    k: int | Sequence[str] | None = None,
    group_attr: GroupAttr | None = _GENDER,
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
    asked = dict(locals())
    asked["none_or_two"] = value_pairs(none_or_two)
    sheet = RosterInUse(register_of(G)) if isinstance(G, Roster) else None
    graph = sheet.graph_for(asked, group_attr is _GENDER) if sheet else adapt(G)
    if asked["group_attr"] is _GENDER:
        asked["group_attr"] = "gender"
    if not graph.nodes:
        raise InputError("G is an empty graph: it has nobody to place.")
    given = Arguments(graph, sheet.names if sheet else shown_names(graph), asked)
    used = (*given.names("group_attr"), *given.names("scores"), *given.names("separate"))
    if (
        _options.attribute_name("community_attr", community_attr)
        in (*used, *dict(asked["none_or_two"]))
        and not sheet
    ):
        raise InputError(
            f"{arg('community_attr', community_attr)} is also an attribute in the rules, and the "
            "labels would overwrite it."
        )
    max_moves, effort = checked_max_moves(max_moves, start), _options.effort(effort)
    rng, setting = np.random.default_rng(_options.entropy(seed)), _setting(graph, given, sheet)
    if sheet:
        setting = sheet.described(setting, start)
    elif isinstance(G, Network) and (skipped := graph.columns().skipped):
        setting.skipped, setting.doubts = [(*name,) for name in skipped], [skipped_doubt(skipped)]

    from .search import find_classes

    with progress_bar(progress) as update:
        found = find_classes(
            setting, size=size, max_moves=max_moves, effort=effort, rng=rng, progress=update
        )
    result = Placement(found.setting, found.labels.tolist(), found.friendless_bound)
    missed = [finding for finding in result.report.rules if not finding.met]
    for finding in missed:
        if found.exact or BY_KIND[finding.kind].hard:
            raise RuntimeError(f"The search broke a rule, which is a bug in it. {finding}")
    if missed:
        warn("\n".join(result.report.verdict()), ResultWarning)
    if community_attr is not None and not sheet:
        warn_if_view(graph, community_attr)
        graph.write(community_attr, found.labels.tolist())
    return result
