"""How often each node keeps its community when some edges are removed and the method is rerun."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .. import _options
from .._core import matrices
from .._core.types import BoolArray, IntArray
from .._errors import FairClusterError, InputError, ResultWarning, collected_warnings, warn
from .._messages import arg
from .._network.selection import Selection
from .._progress import progress_bar
from .._results.changes import partners
from .revisit import Revisited

# Labels for a thinned network and a seed, with -1 for a node that the method leaves out.
Rerun = Callable[[Selection, int], IntArray]


class Reruns(NamedTuple):
    """The arguments of `Partition.certainty`."""

    repeats: int
    drop: float
    seed: Any
    n_jobs: int | None
    progress: bool


def _thinned(network: Selection, drop: float, rng: np.random.Generator) -> Selection:
    """Without that share of the ties. A pair loses both of its arcs or neither."""
    upper = sparse.triu(network.adjacency, format="csr")
    upper.data = (rng.permutation(upper.nnz) >= round(drop * upper.nnz)).astype(float)
    kept, arcs = sparse.csr_array(upper + upper.T), network.arcs
    return replace(
        network,
        adjacency=matrices.without_diagonal(sparse.csr_array(network.adjacency * kept)),
        all_arcs=None if arcs is None else matrices.without_diagonal(sparse.csr_array(arcs * kept)),
        positions=np.arange(len(network.nodes)),
        connected=False,
    )


def _kept(
    rerun: Rerun, network: Selection, labels: IntArray, drop: float, rng: np.random.Generator
) -> BoolArray | str:
    """Whether each node keeps its community in one rerun, or why there was no result."""
    try:
        with collected_warnings():
            again = rerun(_thinned(network, drop, rng), int(rng.integers(2**63)))
    except FairClusterError as error:
        return error.message.marked
    placed = again >= 0
    return (
        partners(labels[placed], again[placed], max(labels.max(), again.max()) + 1)[labels] == again
    )


def certainty(seen: Revisited, rerun: Rerun, asked: Reruns) -> dict[Any, float]:
    from joblib import Parallel, delayed

    repeats, drop = (
        _options.integer("repeats", asked.repeats),
        _options.number("drop", asked.drop, 1),
    )
    if drop == 1:
        raise InputError("drop is the share of the edges to remove, so it must be below 1.")
    streams = np.random.default_rng(_options.entropy(asked.seed)).spawn(repeats)
    network, runs = seen.network.anonymous(), []
    with progress_bar(asked.progress) as update:
        update("rerunning", 0.0)
        jobs = (delayed(_kept)(rerun, network, seen.labels, drop, rng) for rng in streams)
        for run in Parallel(_options.jobs(asked.n_jobs), return_as="generator")(jobs):
            runs.append(run)
            update("rerunning", len(runs) / repeats)
    done = [run for run in runs if not isinstance(run, str)]
    if failures := [run for run in runs if isinstance(run, str)]:
        text = (
            f"{len(failures)} of the {repeats} reruns gave no result. The first said: {failures[0]}"
        )
        if not done:
            raise InputError(f"{text} A lower {arg('drop')} may help.")
        warn(f"{text} The certainty counts only the others.", ResultWarning)
    return dict(zip(seen.network.nodes, np.mean(done, axis=0).tolist(), strict=True))
