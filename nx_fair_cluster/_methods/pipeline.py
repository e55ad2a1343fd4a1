"""The steps that every clustering function shares: graph in, labels out."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from .. import _options
from .._core.types import Array, Progress
from .._errors import InputError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import Adapter
from .._network.selection import Selection, select
from .._progress import progress_bar
from .._results.asked import Asked
from .._results.partition import Partition, Rules, build_partition
from .._text import counted


class Found(NamedTuple):
    """What a method gives: labels, and the bounds that it promises, if any."""

    labels: Array
    asked: Asked | None = None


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
) -> Partition:
    """Run `method` on the chosen nodes. Writing the labels is the last thing that happens."""
    if _options.attribute_name("community_attr", community_attr) in rules.scope.group_attr:
        raise InputError(
            f"{arg('community_attr', community_attr)} is also a group attribute, and the labels "
            "would overwrite the groups. Choose another name, or None."
        )
    with progress_bar(progress) as update:
        network = select(graph, rules.scope, refuses_isolated)
        labels, asked = method(network, update)
        update("report", 0.0)
        partition = build_partition(network, labels, rules, asked)
    if community_attr is not None:
        warn_if_view(graph, community_attr)
        everyone = np.full(len(graph.nodes), -1)
        everyone[network.positions] = labels
        graph.write(community_attr, everyone.tolist())
    return partition
