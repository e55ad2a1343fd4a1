"""The steps that every clustering function shares: graph in, labels out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from .. import _options
from .._core.types import Array, Progress
from .._errors import InputError
from .._messages import arg
from .._network.adapter import Graph, adapt
from .._network.selection import Selection, select
from .._progress import progress_bar
from .._results.partition import Partition, build_partition


def cluster(
    G: Graph,
    names: Sequence[Hashable],
    method: Callable[[Selection, Progress], Array],
    *,
    weight: Hashable | None,
    community_attr: Hashable | None,
    components: str,
    missing: str,
    progress: bool,
    refuses_isolated: bool = False,
) -> Partition:
    """Run `method` on the chosen nodes. Writing the labels is the last thing that happens."""
    graph = adapt(G)
    if _options.attribute_name("community_attr", community_attr) in names:
        raise InputError(
            f"{arg('community_attr', community_attr)} is also a group attribute, and the labels "
            "would overwrite the groups. Choose another name, or None."
        )
    with progress_bar(progress) as update:
        network = select(
            graph,
            names,
            weight=weight,
            components=components,
            missing=missing,
            refuses_isolated=refuses_isolated,
        )
        labels = method(network, update)
        update("report", 0.0)
        partition = build_partition(network, labels, int(labels.max()) + 1)
    if community_attr is not None:
        everyone = np.full(len(graph.nodes), -1)
        everyone[network.positions] = labels
        graph.write(community_attr, everyone.tolist())
    return partition
