"""The steps that every clustering function shares: graph in, labels out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from .. import _options
from .._core.types import Array, Progress
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter, attribute_named
from .._network.groups import folded
from .._network.selection import Selection, select
from .._progress import progress_bar
from .._results.asked import Asked
from .._results.partition import Partition, Rules, build_partition
from .._text import counted


class Found(NamedTuple):
    """What a method gives: labels, and the bounds that it promises, if any."""

    labels: Array
    asked: Asked | None = None
    home: Array | None = None  # each node's earlier community, or -1


def is_among(graph: Adapter, attribute: Hashable, names: Iterable[Hashable]) -> bool:
    """Whether one of some names reads this attribute, if only in another case."""
    alike = (name for name in names if folded(str(name)) == folded(str(attribute)))
    return any(attribute in (name, attribute_named(graph, name)) for name in alike)


def warn_if_view(graph: Adapter, community_attr: Hashable) -> None:
    """A view shares its nodes' attributes with the graph that it shows."""
    if others := graph.others_with(community_attr):
        warn(
            f"G is a view of a larger graph, so its labels go into that graph, where "
            f"{counted(others, 'other node')} keep labels with the same numbers. To keep the two "
            f"apart, pass {arg('community_attr', f'sub{community_attr}')}.",
            ResultWarning,
        )


def cluster(
    graph: Adapter,
    rules: Rules,
    method: Callable[[Selection, Progress], Found],
    *,
    community_attr: Hashable | None,
    progress: bool,
    refuses_isolated: bool = False,
    by_modes: bool = False,
) -> Partition:
    """Run `method` on the chosen nodes. Writing the labels is the last thing that happens."""
    if is_among(
        graph, _options.attribute_name("community_attr", community_attr), rules.attributes()
    ):
        raise InputError(
            f"{arg('community_attr', community_attr)} is an attribute that the rules read, and the "
            "labels would overwrite the groups, weights or scores in it. Choose another name, "
            "or None."
        )
    with progress_bar(progress) as update:
        network = select(graph, rules.scope, refuses_isolated, by_modes)
        labels, asked, home = method(network, update)
        update("report", 0.0)
        partition = build_partition(network, labels, rules.within(network.scope), asked)
        partition._home = home
    if community_attr is not None:
        warn_if_view(graph, community_attr)
        everyone = np.full(len(graph.nodes), -1)
        everyone[network.positions] = labels
        graph.write(community_attr, everyone.tolist())
    return partition
