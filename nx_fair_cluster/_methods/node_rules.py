"""The arguments that are about particular nodes: `pinned`, `apart`, `together` and `scores`."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import _options
from .._core import matrices
from .._core.types import BoolArray, IntArray
from .._errors import InfeasibleError, InputError, InputTypeError
from .._messages import arg
from .._network.adapter import Adapter
from .._network.groups import whole
from .._network.membership import is_collection
from .._network.numbers import measurements
from .._network.selection import Selection
from .._results.scores import Score
from .._text import amount, show, show_some

if TYPE_CHECKING:
    from .._core.communities.structure import Structure

Scores: TypeAlias = Hashable | Iterable[Hashable] | Mapping[Any, float]
Sets: TypeAlias = Iterable[Collection[Any]]

_TOLERANCE = 0.1  # standard deviations; the usual limit for a negligible standardized difference


def checked_pins(pinned: Any) -> dict[Any, frozenset[int]]:
    """Each pinned node's allowed communities."""
    if not isinstance(pinned, Mapping | None):
        raise InputTypeError(f"pinned must map nodes to community numbers, not {show(pinned)}.")
    pins = {}
    for node, given in (pinned or {}).items():
        numbers = [whole(number) for number in (given if is_collection(given) else [given])]
        if not numbers or not all(isinstance(n, Integral) and int(n) >= 0 for n in numbers):
            raise InputError(
                f"{arg('pinned')} has {show(given)} for {show(node)}, but communities are "
                "numbered from 0."
            )
        pins[node] = frozenset(numbers)
    return pins


def checked_sets(argument: str, given: Any) -> tuple[tuple[Any, ...], ...]:
    """`apart` or `together` as tuples of nodes."""
    sets = list(given) if is_collection(given) else [] if given is None else [given]
    sets = [list(own) if is_collection(own) else [[]] for own in sets]
    if isinstance(given, Mapping) or not all(isinstance(n, Hashable) for own in sets for n in own):
        raise InputTypeError(
            f"{argument} must be a list of sets of people, such as [{{'Ana', 'Ben'}}], not "
            f"{show(given)}."
        )
    return tuple(tuple(dict.fromkeys(own)) for own in sets)


def checked_scores(scores: Any) -> dict[Hashable, float]:
    """Each score's attribute, with how far a community's mean may be from the overall one."""
    if not isinstance(scores, Mapping):
        names = scores if is_collection(scores) else [scores] * (scores is not None)
        return {_options.attribute_name("scores", name): _TOLERANCE for name in names}
    return {name: _options.number(f"scores for {show(name)}", own) for name, own in scores.items()}


def _score(graph: Adapter, network: Selection, name: Hashable, tolerance: float) -> Score:
    values = measurements(graph, "scores", name)[network.positions]
    if np.isnan(values[slice(None) if network.people is None else network.people > 0]).all():
        raise InputError(
            f"None of the people in the communities has a value for {arg('scores', name)}."
        )
    return Score(name, values, tolerance)


@dataclass(frozen=True)
class NodeRules:
    """These rules for the nodes of one selection, by their indices."""

    pinned: dict[int, frozenset[int]] = field(default_factory=dict)
    apart: tuple[IntArray, ...] = ()
    together: tuple[IntArray, ...] = ()
    scores: tuple[Score, ...] = ()

    @classmethod
    def of(
        cls,
        graph: Adapter,
        network: Selection,
        pinned: Mapping[Any, frozenset[int]],
        apart: Sets,
        together: Sets,
        scores: Mapping[Hashable, float],
    ) -> NodeRules:
        """A node that is left out is apart from everybody, but can keep no other rule."""
        index = (
            dict(zip(network.nodes, range(len(network.nodes)), strict=True))
            if pinned or apart or together
            else {}
        )

        def place(argument: str, node: Any) -> int:
            if node in network.excluded:
                raise InputError(
                    f"{arg(argument)} names {show(node)}, which is left out "
                    f"({network.excluded[node]}). Pass {arg('components', 'all')} and "
                    f"{arg('missing', 'keep')} to cluster every node."
                )
            if node not in index:
                raise InputError(f"{arg(argument)} names {show(node)}, which is not a node of G.")
            return index[node]

        def sets(argument: str, given: Sets) -> tuple[IntArray, ...]:
            found = {tuple(sorted({place(argument, node) for node in own})) for own in given}
            return tuple(np.array(own) for own in sorted(found) if len(own) > 1)

        return cls(
            {place("pinned", node): numbers for node, numbers in pinned.items()},
            sets("apart", ([n for n in own if n not in network.excluded] for own in apart)),
            sets("together", together),
            tuple(_score(graph, network, *score) for score in scores.items()),
        )

    @property
    def least_k(self) -> int:
        """The fewest communities in which the pins and `apart` could hold."""
        pins = (max(numbers) + 1 for numbers in self.pinned.values())
        return max([1, *pins, *map(len, self.apart)])

    def _units(self, network: Selection, most: float) -> IntArray:
        """For each node, the number of the unit that `together` puts it in."""
        n = len(network.nodes)
        if not self.together:
            return np.arange(n)
        firsts = np.concatenate([np.full(len(own), own[0]) for own in self.together])
        links = sparse.csr_array(
            (np.ones(len(firsts)), (firsts, np.concatenate(self.together))), (n, n)
        )
        unit = csgraph.connected_components(links, directed=False)[1]
        if (sizes := network.sizes(unit)).max() > most * (1 + 1e-12):
            nodes = show_some(network.named(np.flatnonzero(unit == sizes.argmax())))
            raise InfeasibleError(
                f"{arg('together')} joins {nodes}, who are {amount(sizes.max())} in all, but no "
                f"community may have more than {amount(most)}. Drop some of those sets, or allow "
                "larger communities."
            )
        return unit

    def _pins(self, network: Selection, unit: IntArray, k: int) -> tuple[IntArray, BoolArray]:
        """For each node a row of the table of allowed communities, and that table."""
        if (last := max(map(max, self.pinned.values()))) >= k:
            raise InputError(
                f"{arg('pinned')} has the community {last}, but with k={k} they are numbered from "
                f"0 to {k - 1}."
            )
        everywhere, of_unit = frozenset(range(k)), dict[int, frozenset[int]]()
        for node, numbers in self.pinned.items():
            of_unit[unit[node]] = of_unit.get(unit[node], everywhere) & numbers
            if not of_unit[unit[node]]:
                nodes = network.named(np.array([v for v in self.pinned if unit[v] == unit[node]]))
                raise InfeasibleError(
                    f"{arg('together')} joins {show_some(nodes)}, but {arg('pinned')} has no "
                    "community for all of them. Drop one of those rules."
                )
        rows, pin = {everywhere: 0}, np.zeros(len(unit), dtype=np.int64)
        pin[list(of_unit)] = [rows.setdefault(numbers, len(rows)) for numbers in of_unit.values()]
        return pin[unit], np.array([np.isin(np.arange(k), list(numbers)) for numbers in rows])

    def _check_apart(self, network: Selection, unit: IntArray, k: int) -> None:
        for own in self.apart:
            nodes = f"{arg('apart')} parts {show_some(network.named(own))}"
            if len(own) > k:
                raise InfeasibleError(
                    f"{nodes}, which takes {len(own):,} communities, but there can be only {k:,}. "
                    "Use more communities, or a smaller set."
                )
            if len(set(unit[own].tolist())) < len(own):
                raise InfeasibleError(
                    f"{nodes}, but {arg('together')} joins two of them. Drop one of those rules."
                )
            choices = [self.pinned[node] for node in own if node in self.pinned]
            if len(frozenset().union(*choices)) < len(choices):
                raise InfeasibleError(
                    f"{nodes}, but {arg('pinned')} leaves them too few communities for that. Drop "
                    "one of those rules."
                )

    def structure(
        self, network: Selection, k: int, most: float, connected: bool, home: IntArray | None
    ) -> Structure | None:
        """These rules as the search takes them, for up to k communities of up to `most` people."""
        if not (self.pinned or self.apart or self.together or connected or home is not None):
            return None
        from .._core.communities.levels import Lists
        from .._core.communities.structure import Structure, islands, rings

        n, unit = len(network.nodes), self._units(network, most)
        found = Structure.free(n)._replace(mate=rings(unit))
        if self.pinned:
            pin, allowed = self._pins(network, unit, k)
            found = found._replace(pin=pin, allowed=allowed)
        if self.apart:
            self._check_apart(network, unit, k)
            pairs = np.unique(
                np.concatenate([np.add.outer(own * n, own).ravel() for own in self.apart])
            )
            found = found._replace(rivals=Lists.of(n, *np.divmod(pairs[pairs % (n + 1) > 0], n)))
        if connected:
            found = found._replace(island=islands(matrices.components(network.adjacency)))
        return found if home is None else found._replace(home=home)
