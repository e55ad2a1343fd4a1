"""The one record of rules behind `proportional_communities` and `proportional_partition`."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from .. import _options
from .._core.types import IntArray, Progress, silent
from .._errors import InputTypeError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter, Graph, adapt
from .._network.identity import Identity
from .._network.membership import places_of
from .._network.selection import Scope, Selection
from .._public import public
from .._results.explanation import Explanation
from .._results.partition import Partition
from .._text import show_some
from .certainty import Reruns, certainty
from .explaining import explained
from .node_rules import NodeRules, checked_pins, checked_scores, checked_sets
from .pipeline import Found, cluster
from .problem import Problem, ProportionalMethod
from .proportional_bounds import HIGHEST, Shares, min_ratios, without_leavers
from .proportional_search import searched
from .remarks import remarks
from .revisit import revisited
from .sizes import checked_parts
from .warm_start import WarmStart, checked_max_moves

# The arguments that only one of the two functions has.
_OF_PARTS = ("parts", "imbalance")
_OF_COMMUNITIES = (
    *("k", "equal_sizes", "objective", "resolution", "min_size", "max_size", "allow_alone"),
    *("components", "missing"),
)
# Between a start's rules and a call's: these only say how one run goes, or are compared apart.
_NOT_COMPARED = (
    "k",
    "effort",
    "seed",
    "max_moves",
    "community_attr",
    "scope",
    "pinned",
    "apart",
    "together",
)


def _rerun(method: ProportionalMethod, rules: NodeRules, network: Selection, seed: int) -> IntArray:
    return searched(replace(method, seed=seed), network, rules, None, silent).labels


@public
@dataclass(frozen=True, kw_only=True)
class ProportionalRules(ProportionalMethod):
    """All the rules of one call. The fields are a pickle's format: only add to them."""

    scope: Scope
    community_attr: Hashable | None
    max_moves: int | None
    pinned: dict[Any, frozenset[int]]
    scores: tuple[tuple[Hashable, float], ...] = ()
    apart: tuple[tuple[Any, ...], ...] = ()
    together: tuple[tuple[Any, ...], ...] = ()

    @classmethod
    def of(cls, start: Any, **given: Any) -> ProportionalRules:
        """The record for the arguments of either function, checked."""
        has_parts = "parts" in given
        scope = Scope(
            group_attr=_options.group_names(given.pop("group_attr"), required=not has_parts),
            weight=given.pop("weight"),
            components=given.pop("components", "all"),
            missing=given.pop("missing", "keep"),
            node_weight=given.pop("node_weight"),
        )
        given |= {
            "parts": checked_parts(given["parts"]) if has_parts else None,
            "max_moves": checked_max_moves(given["max_moves"], start),
            "pinned": checked_pins(given["pinned"]),
            "scores": tuple(checked_scores(given["scores"]).items()),
            "apart": checked_sets("apart", given["apart"]),
            "together": checked_sets("together", given["together"]),
        }
        return cls(scope=scope, **given).checked(has_start=start is not None)

    def _fields(self) -> dict[str, Any]:
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        return own | {"scores": dict(self.scores)}

    def arguments(self) -> dict[str, Any]:
        """The reverse of `of`."""
        unused = ("scope", *(_OF_PARTS if self.parts is None else _OF_COMMUNITIES))
        own = self.scope.arguments() | self._fields()
        return {name: value for name, value in own.items() if name not in unused}

    def attributes(self) -> list[Hashable]:
        return [*self.scope.attributes(), *dict(self.scores)]

    def within(self, scope: Scope) -> ProportionalRules:
        return replace(self, scope=scope)

    def on(self, graph: Adapter, made: Identity | None = None) -> ProportionalRules:
        """The same rules, with the nodes as a graph calls them.

        If the rules `made` a result, those of its nodes that have left are dropped.
        """
        named = [*self.pinned, *(node for own in (*self.apart, *self.together) for node in own)]
        if not (nodes := dict.fromkeys(named)):
            return self
        places = places_of(graph, nodes, "start" if made else "pinned, apart or together", made)
        now = {
            node: graph.nodes[place] if place >= 0 else node
            for node, place in zip(nodes, places.tolist(), strict=True)
            if place >= 0 or not made
        }
        apart, together = (
            tuple(tuple(now[node] for node in own if node in now) for own in sets)
            for sets in (self.apart, self.together)
        )
        pinned = {now[node]: numbers for node, numbers in self.pinned.items() if node in now}
        return replace(self, pinned=pinned, apart=apart, together=together)

    def for_nodes(self, graph: Adapter, network: Selection) -> NodeRules:
        scores = dict(self.scores)
        return NodeRules.of(graph, network, self.pinned, self.apart, self.together, scores)

    def _find(
        self, graph: Adapter, start: Any, earlier: Shares, network: Selection, progress: Progress
    ) -> Found:
        warm = None if start is None else WarmStart.of(graph, start, self.max_moves)
        method = replace(self, shares=without_leavers(network, self.shares, earlier))
        found = searched(method, network, self.for_nodes(graph, network), warm, progress)
        structure = found.problem.structure
        asked = found.problem.asked(*remarks(found, warm))
        return Found(found.labels, asked, structure.home if warm and structure else None)

    def run(self, graph: Adapter, start: Any, progress: bool) -> Partition:
        rules, made = self.on(graph), getattr(start, "_rules", None)
        method = partial(rules._find, graph, start, getattr(made, "shares", {}))
        options = {"community_attr": self.community_attr, "by_modes": self.by_modes}
        result = cluster(graph, rules, method, progress=progress, **options)  # type: ignore[arg-type]
        if isinstance(start, Partition) and len(start) <= len(result):
            result._numbering = start._origin()
        return result

    def call(self, G: Graph, start: Any, progress: bool) -> Partition:
        """As a public function runs, whose caller may have forgotten the rules of `start`."""
        graph = adapt(G)
        if isinstance(start, Partition):
            self._warn_if_unlike(start, graph)
        return self.run(graph, start, progress)

    def run_from(self, start: Partition, G: Graph, changes: dict[str, Any]) -> Partition:
        graph = adapt(G)
        arguments = self.on(graph, start._identity).arguments()
        progress = changes.pop("progress", False)
        if unknown := changes.keys() - arguments.keys():
            function = (
                "proportional_communities" if self.parts is None else "proportional_partition"
            )
            raise InputTypeError(
                f"updated cannot change {show_some(sorted(unknown))}. It takes the arguments of "
                f"{function}, except for start: {', '.join(arguments)}."
            )
        arguments |= {"k": None} if self.parts is None else {}
        return ProportionalRules.of(start, **arguments | changes).run(graph, start, progress)

    def _afresh(self, result: Partition, network: Selection) -> ProportionalMethod:
        """The search that would make a result like this from nothing, at the ratio that it has."""
        own = {field.name: getattr(self, field.name) for field in fields(ProportionalMethod)}
        own["shares"] = without_leavers(network, self.shares, self.shares)
        if self.parts is None and (result._home is not None or self.pinned):
            own["k"] = len(result)
        if self.min_ratio == HIGHEST:
            asked = (a._asked for a in result._first_report()._attributes)
            own["min_ratio"] = next((shares.min_ratio for shares in asked if shares), 0)
        return ProportionalMethod(**own)

    def explain(self, result: Partition, graph: Adapter, node: Any) -> Explanation:
        seen = revisited(graph, result, self.scope, self.by_modes)

        def problem() -> Problem:
            method = replace(self._afresh(result, seen.network), k=seen.k)
            rules = self.on(graph, result._identity).for_nodes(graph, seen.network)
            return Problem.of(method, seen.network, rules)

        return explained(graph, result, node, seen, problem)

    def certainty(self, result: Partition, graph: Adapter, *arguments: Any) -> dict[Any, float]:
        seen = revisited(graph, result, self.scope, self.by_modes)
        rules = self.on(graph, result._identity).for_nodes(graph, seen.network)
        rerun = partial(_rerun, self._afresh(result, seen.network), rules)
        return certainty(seen, rerun, Reruns(*arguments))

    def _meanings(self) -> dict[str, Any]:
        """The bounds and the objective, in a form that is equal wherever they mean the same."""
        own = {name: value for name, value in self._fields().items() if name not in _NOT_COMPARED}
        if isinstance(self.min_ratio, str):
            return own
        ratios = dict(
            zip(self.scope.names, min_ratios(self.scope.names, self.min_ratio), strict=True)
        )
        one_for_all = set(ratios.values())
        return own | {"min_ratio": one_for_all if len(one_for_all) == 1 else ratios}

    def _forgotten(self, made: ProportionalRules) -> dict[str, Any]:
        """The rules about nodes that an earlier call had, and that this one lacks."""
        found: dict[str, Any] = {}
        if made.pinned.keys() - self.pinned.keys():
            found["pinned"] = {node: set(numbers) for node, numbers in made.pinned.items()}
        for name in ("apart", "together"):
            then, now = ({frozenset(own) for own in getattr(r, name)} for r in (made, self))
            if any(len(own) > 1 for own in then - now):
                found[name] = [list(own) for own in getattr(made, name) if len(own) > 1]
        return found

    def _warn_if_unlike(self, start: Partition, graph: Adapter) -> None:
        if (made := start._rules) is None:
            return
        differing = made.scope.unlike(self.scope)
        remedy = "To keep them, pass them again; the result can then be updated under its rules."
        if isinstance(made, ProportionalRules):
            now, then = self._meanings(), made.arguments()
            differing |= {
                n: then[n] for n, v in made._meanings().items() if n in then and v != now[n]
            }
            differing |= self.on(graph)._forgotten(made.on(graph, start._identity))
            remedy = "To keep its rules, call start.updated(G), with any that are to change."
        if differing:
            were = ", ".join(arg(name, value) for name, value in differing.items())
            warn(
                f"{arg('start')} was made with {were}, but this call has other rules. {remedy}",
                ResultWarning,
            )
