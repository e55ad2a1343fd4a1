"""Chebyshev polynomials in a problem's matrix, applied to blocks of vectors."""

from __future__ import annotations

import numpy as np

from ..threads import thread_map
from ..types import Array
from .eigenproblem import PANEL, Eigenproblem
from .products import GatherProducts, SparseProducts

_SPLIT_ENTRIES = 5_000_000  # from here on, one panel's product is shared among threads
_RUN = 8192  # rows that are worked on at once, so that they stay in the CPU's cache


def _zero_panel(n: int) -> Array:
    """A panel that starts at a cache line, so that no row lies across two."""
    spare = np.zeros((n + 3) * PANEL, dtype=np.float32)
    start = -spare.ctypes.data % 64 // spare.itemsize
    return spare[start : start + (n + 1) * PANEL].reshape(-1, PANEL)


class ChebyshevFilter:
    """Applies polynomials that stay within [-1, 1] from `cut` to `upper` and grow below `cut`."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._problem = problem
        self._products: SparseProducts | GatherProducts
        if problem.adjacency.data.min(initial=1) == problem.adjacency.data.max(initial=0):
            self._products = GatherProducts(problem)
        else:
            self._products = SparseProducts(problem)
        order, scaling = self._products.order, self._products.scaling
        self._place = np.empty_like(order)
        self._place[order] = np.arange(problem.n)
        forbidden = problem.forbidden.take(order, axis=1)
        self._measure = (forbidden * scaling).astype(np.float32)
        self._remove = (forbidden / scaling).T.astype(np.float32, order="C")
        self._runs = [slice(i, min(i + _RUN, problem.n)) for i in range(0, problem.n, _RUN)]

    def _panel(self, block: Array, rows: Array) -> Array:
        panel = _zero_panel(self._problem.n)
        order, scaling = self._products.order, self._products.scaling
        for run in self._runs:
            for column, row in enumerate(rows):
                panel[run, column] = block[row].take(order[run]) / scaling[run]
        return panel

    def _project(self, panel: Array) -> None:
        if len(self._measure):
            amounts = self._measure @ panel[:-1]
            for run in self._runs:
                panel[run] -= np.dot(self._remove[run], amounts)

    def apply(
        self,
        block: Array,
        degrees: Array,
        cut: float,
        upper: float,
        known: tuple[Array, Array] | None = None,
    ) -> Array:
        """Filter each row of `block` to at least its degree, in place.

        Given the rows' Ritz values and residual vectors as `known`, the recurrence runs on the
        corrections p(A)x - p(value)x alone. Rounding then shrinks with the residual, so that
        single precision leads to a double-precision answer.
        """
        active = np.flatnonzero(degrees)
        panels = np.split(active, range(len(active) % PANEL or PANEL, len(active), PANEL))
        split = len(panels) == 1 and self._problem.entries > _SPLIT_ENTRIES
        factor, centre = -4 / (upper - cut), (upper + cut) / 2
        step = self._products.step(factor, centre, split)

        def filter_panel(rows: Array) -> None:
            previous = _zero_panel(self._problem.n)
            gain = np.zeros(PANEL)
            if known is None:
                current = self._panel(block, rows)
            else:
                residuals, current = self._panel(known[1], rows), _zero_panel(self._problem.n)
                doubled = np.zeros(PANEL)
                doubled[: len(rows)] = factor * (known[0][rows] - centre)
                gain, previous_gain = np.ones(PANEL), doubled / 2
            for number in range(degrees[rows].max()):
                step(current, previous)
                if known is not None:
                    gains = np.diag((factor * gain).astype(np.float32))
                    for run in self._runs:
                        previous[run] += np.dot(residuals[run], gains)
                    gain, previous_gain = doubled * gain - previous_gain, gain
                self._project(previous)
                if not number:
                    previous /= 2
                previous, current = current, previous
            for run in self._runs:
                result = current.take(self._place[run], 0)
                scaling = self._products.scaling.take(self._place[run])
                for column, row in enumerate(rows):
                    block[row, run] = gain[column] * block[row, run] + scaling * result[:, column]

        list(thread_map(filter_panel, panels[::-1], parallel=self._problem.threaded))
        return block
