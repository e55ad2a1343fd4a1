"""A result, laid on a graph again so that questions can be asked about it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.types import IntArray
from .._errors import InputError, collected_warnings
from .._network.adapter import Adapter
from .._network.membership import membership
from .._network.selection import Scope, Selection, select_all
from .._results.partition import Partition


class Revisited(NamedTuple):
    network: Selection  # the nodes that are in a community
    labels: IntArray
    k: int


def revisited(graph: Adapter, result: Partition, scope: Scope, by_modes: bool = False) -> Revisited:
    found = membership(graph, result, "This result").labels
    labels = np.array([-1 if label is None else label for label in found], dtype=np.int64)
    with collected_warnings():  # they were given when the result was made
        network = select_all(graph, scope, by_modes).keeping(labels >= 0, "in no community")
    if not np.bincount(labels := labels[labels >= 0], minlength=len(result)).all():
        raise InputError("One of the communities has no member left in G. Update the result first.")
    return Revisited(replace(network, identity=None), labels, len(result))
