"""The products of a large matrix, in compiled code.

Each node adds up its neighbours' rows of a panel. Those rows lie anywhere in memory, so they are
asked for well before they are needed. Work is cut into fixed runs of nodes, so that sums come out
the same for any number of threads.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiled import helper, kernel
from ..threads import cores, shared_out
from ..types import Array
from .lanes import as_rows, load, plus, prefetch, store, times
from .laplacian import Laplacian
from .panels import PANEL, Step, zero_panel

_AHEAD = 48  # entries; about as many as are added while one row comes from memory
_RUN = 2048  # nodes. Within a run they go by degree, so that the end of a loop can be predicted
_SHARED_WORK = 500_000  # entries of the matrix or a panel; fewer do not repay waking a thread


@kernel
def _copy_rows(indptr: Array, entries: Array, order: Array, result: Array) -> None:
    place = 0
    for node in order:
        for entry in range(indptr[node], indptr[node + 1]):
            result[place] = entries[entry]
            place += 1


def _arranged(indptr: Array, entries: Array, order: Array) -> Array:
    """A matrix's entries with its rows in some order, and room at the end to look ahead."""
    result = np.zeros(len(entries) + _AHEAD, entries.dtype)
    _copy_rows(indptr, entries, order, result)
    return result


@helper
def _gathered(panel: Array, neighbours: Array, weights: Any, start: int, stop: int) -> Any:
    total = load(panel, len(panel) - 1)  # the spare row of zeros
    for entry in range(np.uintp(start), np.uintp(stop)):
        prefetch(panel, neighbours[entry + np.uintp(_AHEAD)])
        row = load(panel, neighbours[entry])
        total = plus(total, row if weights is None else times(row, weights[entry]))
    return total


@kernel
def _multiply(
    rows: tuple[Array, Array, Array],
    weights: Any,
    factors: tuple[Array, Array],
    current: Array,
    previous: Array,
    first: int,
    last: int,
) -> None:
    """previous = others * (adjacency current) + own * current - previous, for some runs."""
    (order, bounds, neighbours), (others, own) = rows, factors
    for place in range(first * _RUN, min(last * _RUN, len(order))):
        node = order[place]
        total = _gathered(current, neighbours, weights, bounds[place], bounds[place + 1])
        image = plus(times(total, others[place]), times(load(current, node), own[place]))
        store(previous, node, plus(image, times(load(previous, node), -1.0)))


@kernel
def _advance(
    rows: tuple[Array, Array, Array],
    weights: Any,
    factors: tuple[Array, Array],
    current: Array,
    previous: Array,
    extra: tuple[Array, Array, Array, Array],
    first: int,
    last: int,
) -> None:
    """Multiply, add `push` times `gains`, and sum each run's products with the rows of `measure`.

    That is done run by run, while the run is in the cache.
    """
    push, gains, measure, sums = extra
    for run in range(first, last):
        _multiply(rows, weights, factors, current, previous, run, run + 1)
        start, stop = run * _RUN, min((run + 1) * _RUN, len(previous) - 1)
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
    block: Array, rows: Array, scaling: Array, panel: Array, first: int, last: int
) -> None:
    for node in range(first * _RUN, min(last * _RUN, len(scaling))):
        inverse = 1 / scaling[node]
        for lane in range(len(rows)):
            panel[node, lane] = block[rows[lane], node] * inverse


@kernel
def _from_panel(
    panel: Array, scaling: Array, gains: Array, block: Array, rows: Array, first: int, last: int
) -> None:
    for node in range(first * _RUN, min(last * _RUN, len(scaling))):
        for lane in range(len(rows)):
            old = gains[lane] * block[rows[lane], node] if gains[lane] else 0.0
            block[rows[lane], node] = old + scaling[node] * panel[node, lane]


class CompiledProducts:
    """If all weights are 1, a panel holds vectors over their scaling, and no weight is read."""

    def __init__(self, problem: Laplacian) -> None:
        self._problem, matrix, n = problem, problem.adjacency, problem.n
        lengths = np.diff(matrix.indptr)
        keys = np.zeros(-(-n // _RUN) * _RUN, dtype=np.uint16) - np.uint16(1)
        keys[:n] = np.minimum(lengths, 2**16 - 2)
        within = np.argsort(keys.reshape(-1, _RUN), kind="stable")
        order = (within + np.arange(0, n, _RUN)[:, None]).ravel()[:n].astype(np.int32)
        bounds = np.append(0, np.cumsum(lengths[order], dtype=np.int64))
        self._rows = (order, bounds, _arranged(matrix.indptr, matrix.indices, order))
        self._runs, self._scaling = len(within), problem.scaling
        self._exact = self._single = None
        if matrix.data.min() < matrix.data.max() or matrix.data[0] != 1:
            self._exact = _arranged(matrix.indptr, matrix.data, order)
            self._exact /= problem.scaling.take(self._rows[2])
            self._exact[:-_AHEAD] /= np.repeat(problem.scaling[order], lengths[order])
            self._single, self._scaling = self._exact.astype(np.float32), np.ones(n)
        self._others, self._own = -(self._scaling[order] ** -2.0), problem.diagonal[order]
        self._measure = (problem.forbidden * self._scaling).astype(np.float32)
        self._remove = (problem.forbidden / -self._scaling).T.astype(np.float32, order="C")

    def _over_runs(self, work: Callable[..., None], alone: bool, *arguments: Any) -> None:
        """Call a kernel on all runs: on several threads, if no other panel is keeping them busy."""
        size = self._problem.entries if work in (_multiply, _advance) else PANEL * self._problem.n
        shares = cores() if alone and size > _SHARED_WORK else 1
        cuts = [self._runs * share // shares for share in range(shares + 1)]
        shared_out(lambda s: work(*arguments, cuts[s], cuts[s + 1]), range(shares), parallel=True)

    def panel(self, block: Array, rows: Array, dtype: type = np.float32) -> Array:
        panel = zero_panel(self._problem.n, len(rows), dtype)
        self._over_runs(_to_panel, True, np.ascontiguousarray(block), rows, self._scaling, panel)
        return panel

    def collect(self, panel: Array, gains: Array, block: Array, rows: Array) -> None:
        self._over_runs(_from_panel, True, panel, self._scaling, gains, block, rows)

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

    def times(self, block: Array, rows: Array, result: Array, alone: bool) -> None:
        current, image = (
            self.panel(block, rows, np.float64),
            zero_panel(self._problem.n, len(rows), np.float64),
        )
        self._over_runs(
            _multiply,
            alone,
            self._rows,
            self._exact,
            (self._others, self._own),
            as_rows(current),
            as_rows(image),
        )
        self.collect(image, np.zeros(len(rows)), result, rows)

    def times_one(self, vector: Array) -> Array:
        current, image = np.zeros((2, len(vector) + 1, 1))
        np.divide(vector, self._scaling, out=current[:-1, 0])
        factors, panels = (self._others, self._own), map(as_rows, (current, image))
        self._over_runs(_multiply, True, self._rows, self._exact, factors, *panels)
        return image[:-1, 0] * self._scaling
