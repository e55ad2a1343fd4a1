"""The products of a large matrix, in compiled code.

Each node adds up its neighbours' rows of a panel. Those rows lie anywhere in memory, so they are
asked for well before they are needed. Work is cut into fixed runs of nodes, so that sums come out
the same for any number of threads.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import matrices
from ..compiled import helper, kernel
from ..threads import cores, shared_out
from ..types import Array, Sparse
from .lanes import as_rows, load, plus, prefetch, store, times
from .laplacian import Laplacian
from .panels import PANEL, Step, zero_panel

_AHEAD = 48  # entries; about as many as are added while one row comes from memory
_RUN = 2048  # nodes. Within a run they go by degree, so that the end of a loop can be predicted
_SHARED_WORK = 500_000  # entries of the matrix or a panel; fewer do not repay waking a thread


class _Layout(NamedTuple):
    """A matrix with its nodes renumbered, as panels have them."""

    order: Array  # the node at each place
    bounds: Array  # of each place's entries
    neighbours: Array  # their places, with room at the end to look ahead


@kernel
def _copy_rows(indptr: Array, entries: Array, order: Array, table: Any, result: Array) -> None:
    place = 0
    for node in order:
        for entry in range(indptr[node], indptr[node + 1]):
            result[place] = entries[entry] if table is None else table[entries[entry]]
            place += 1


def _arranged(indptr: Array, entries: Array, order: Array, table: Array | None = None) -> Array:
    """A matrix's entries with its rows in some order, each looked up in `table` if there is one."""
    result = np.zeros(len(entries) + _AHEAD, entries.dtype)
    cut = len(order) // 2 // _RUN * _RUN  # nodes are reordered only within runs
    halves = [(order[:cut], result), (order[cut:], result[indptr[cut] :])]
    shared_out(
        lambda half: _copy_rows(indptr, entries, half[0], table, half[1]),
        halves,
        parallel=len(entries) > _SHARED_WORK,
    )
    return result


def _layout(matrix: Sparse) -> _Layout:
    n, lengths = matrix.shape[0], np.diff(matrix.indptr)
    keys = np.zeros(-(-n // _RUN) * _RUN, dtype=np.uint16) - np.uint16(1)
    keys[:n] = np.minimum(lengths, 2**16 - 2)
    within = np.argsort(keys.reshape(-1, _RUN), kind="stable")
    order = (within + np.arange(0, n, _RUN)[:, None]).ravel()[:n].astype(np.int32)
    places = np.empty(n, dtype=matrix.indices.dtype)
    places[order] = np.arange(n)
    bounds = np.append(0, np.cumsum(lengths[order], dtype=np.int64))
    return _Layout(order, bounds, _arranged(matrix.indptr, matrix.indices, order, places))


@helper
def _gathered(panel: Array, neighbours: Array, weights: Any, bounds: Array, place: int) -> Any:
    """`weights` is None, or the weights with the entry at which those of each place begin."""
    start, stop = bounds[place], bounds[place + 1]
    total = load(panel, len(panel) - 1)  # the spare row of zeros
    for entry in range(np.uintp(start), np.uintp(stop)):
        prefetch(panel, neighbours[entry + np.uintp(_AHEAD)])
        row = load(panel, neighbours[entry])
        if weights is not None:
            row = times(row, weights[0][np.uintp(weights[1][place]) + entry - np.uintp(start)])
        total = plus(total, row)
    return total


@helper
def _image(
    rows: tuple[Array, ...], weights: Any, factors: tuple[Array, Array], panel: Array, place: int
) -> Any:
    """One row of others * (adjacency panel) + own * panel."""
    (_, bounds, neighbours), (others, own) = rows, factors
    total = _gathered(panel, neighbours, weights, bounds, place)
    return plus(times(total, others[place]), times(load(panel, place), own[place]))


@kernel
def _multiply(
    rows: tuple[Array, ...],
    weights: Any,
    factors: tuple[Array, Array],
    panel: Array,
    target: tuple[Array, Array, Array],
    room: tuple[Array, Array],
    first: int,
    last: int,
) -> None:
    """Put a panel's image into some rows of a block. `room` is a row for each run, in two views."""
    order, (scaling, block, which) = rows[0], target
    for place in range(first * _RUN, min(last * _RUN, len(order))):
        store(room[0], first, _image(rows, weights, factors, panel, place))
        for lane in range(len(which)):
            block[which[lane], order[place]] = scaling[place] * room[1][first, lane]


@kernel
def _advance(
    rows: tuple[Array, ...],
    weights: Any,
    factors: tuple[Array, Array],
    current: Array,
    previous: Array,
    extra: tuple[Array, Array, Array, Array],
    first: int,
    last: int,
) -> None:
    """previous = the image of current - previous + push * gains.

    While a run is in the cache, its products with the rows of `measure` are summed too.
    """
    push, gains, measure, sums = extra
    for run in range(first, last):
        start, stop = run * _RUN, min((run + 1) * _RUN, len(previous) - 1)
        for place in range(start, stop):
            image = _image(rows, weights, factors, current, place)
            store(previous, place, plus(image, times(load(previous, place), -1.0)))
        for node in range(start, stop if len(push) else start):
            store(
                previous, node, plus(load(previous, node), times(load(push, node), load(gains, 0)))
            )
        for number in range(len(measure)):
            row = measure[number]
            even = odd = load(previous, len(previous) - 1)  # two sums do not wait for each other
            for node in range(np.uintp(start), np.uintp(stop)):
                even, odd = odd, plus(even, times(load(previous, node), row[node]))
            store(sums, run * len(measure) + number, plus(even, odd))


@kernel
def _add(panel: Array, columns: Array, amounts: Array, first: int, last: int) -> None:
    """panel += columns @ amounts, for some runs."""
    for node in range(np.uintp(first * _RUN), np.uintp(min(last * _RUN, len(columns)))):
        total = load(panel, node)
        for number in range(np.uintp(len(amounts))):
            total = plus(total, times(load(amounts, number), columns[node, number]))
        store(panel, node, total)


@kernel
def _to_panel(
    block: Array, rows: Array, order: Array, scaling: Array, panel: Array, first: int, last: int
) -> None:
    for place in range(first * _RUN, min(last * _RUN, len(scaling))):
        inverse, node = 1 / scaling[place], order[place]
        for lane in range(len(rows)):
            panel[place, lane] = block[rows[lane], node] * inverse


@kernel
def _from_panel(
    panel: Array,
    order: Array,
    target: tuple[Array, Array, Array],
    gains: Array,
    first: int,
    last: int,
) -> None:
    scaling, block, rows = target
    for place in range(first * _RUN, min(last * _RUN, len(scaling))):
        node = order[place]
        for lane in range(len(rows)):
            old = gains[lane] * block[rows[lane], node] if gains[lane] else 0.0
            block[rows[lane], node] = old + scaling[place] * panel[place, lane]


class CompiledProducts:
    """A panel holds vectors over their scaling, so the matrix's own weights serve, if it has any.

    Only weights that single precision could not bear are scaled, and those of a smaller matrix,
    which are read faster from a copy.
    """

    def __init__(self, problem: Laplacian) -> None:
        self._problem, matrix, n = problem, problem.adjacency, problem.n
        layout = matrices.remembered(matrix, "layout", lambda: _layout(matrix))
        self._rows, self._order, order = tuple(layout), layout.order, layout.order
        self._runs, self._scaling = -(-n // _RUN), problem.scaling[order]
        self._exact: tuple[Array, Array] | None = None
        self._single = self._exact
        if (is_weighted := not matrices.is_unweighted(matrix)) and matrices.is_large_and_tame(
            matrix
        ):
            self._exact = self._single = matrix.data, matrix.indptr[order].astype(np.int64)
        elif is_weighted:
            scaled = _arranged(matrix.indptr, matrix.data, order)
            scaled /= self._scaling.take(layout.neighbours)
            scaled[:-_AHEAD] /= np.repeat(self._scaling, np.diff(layout.bounds))
            self._exact, self._single = (
                (scaled, layout.bounds),
                (scaled.astype(np.float32), layout.bounds),
            )
            self._scaling = np.ones(n)
        self._others, self._own = -1 / np.square(self._scaling), problem.diagonal[order]
        forbidden = problem.forbidden.take(order, axis=1)
        self._measure = (forbidden * self._scaling).astype(np.float32)
        self._remove = (forbidden / -self._scaling).T.astype(np.float32, order="C")

    def _over_runs(self, work: Callable[..., None], alone: bool, *arguments: Any) -> None:
        """Call a kernel on all runs: on several threads, if no other panel is keeping them busy."""
        size = self._problem.entries if work in (_multiply, _advance) else PANEL * self._problem.n
        shares = cores() if alone and size > _SHARED_WORK else 1
        cuts = [self._runs * share // shares for share in range(shares + 1)]
        shared_out(lambda s: work(*arguments, cuts[s], cuts[s + 1]), range(shares), parallel=True)

    def _filled(self, panel: Array, block: Array, rows: Array) -> Array:
        source = (np.ascontiguousarray(block), rows, self._order, self._scaling)
        self._over_runs(_to_panel, True, *source, panel)
        return panel

    def panel(self, block: Array, rows: Array) -> Array:
        return self._filled(zero_panel(self._problem.n, len(rows)), block, rows)

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        self._over_runs(_from_panel, True, panel, self._order, (self._scaling, block, rows), gains)

    def stepper(self, factor: float, centre: float, alone: bool) -> Step:
        factors = tuple((factor * f).astype(np.float32) for f in (self._others, self._own - centre))
        count = len(self._measure)

        def step(current: Array, previous: Array, push: Array, gains: Array) -> None:
            result, width = as_rows(previous), previous.shape[1]
            sums = np.empty((self._runs * count, width), dtype=np.float32)
            extra = (as_rows(push), as_rows(gains[None]), self._measure, as_rows(sums))
            self._over_runs(
                _advance, alone, self._rows, self._single, factors, as_rows(current), result, extra
            )
            if count:
                amounts = sums.reshape(self._runs, count, width).sum(axis=0, dtype=float)
                self._over_runs(
                    _add, alone, result, self._remove, as_rows(amounts.astype(np.float32))
                )

        return step

    def _times(self, panel: Array, rows: Array, result: Array, alone: bool) -> None:
        matrix = (self._rows, self._exact, (self._others, self._own))
        room, target = np.zeros((self._runs, panel.shape[1])), (self._scaling, result, rows)
        self._over_runs(_multiply, alone, *matrix, as_rows(panel), target, (as_rows(room), room))

    def times(self, block: Array, rows: Array, result: Array, alone: bool) -> None:
        panel = zero_panel(self._problem.n, len(rows), np.float64)
        self._times(self._filled(panel, block, rows), rows, result, alone)

    def times_one(self, vector: Array) -> Array:
        first, image = np.arange(1), np.empty((1, len(vector)))
        panel = self._filled(np.zeros((len(vector) + 1, 1)), vector[None], first)
        self._times(panel, first, image, True)
        return image[0]
