"""Chebyshev polynomials in a problem's matrix, applied to blocks of vectors."""

from __future__ import annotations

import numpy as np

from ..threads import thread_map
from ..types import Array
from .eigenproblem import Eigenproblem
from .panels import PANEL, zero_panel


class ChebyshevFilter:
    """Applies polynomials that stay within [-1, 1] from `cut` to `upper` and grow below `cut`."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._problem, self._products = problem, problem.products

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
        # Rows of a whole cache line are the most economical, if two threads still get a panel.
        width = PANEL * (2 if len(active) > 2 * PANEL else 1)
        panels = np.split(active, range(len(active) % width or width, len(active), width))
        factor, centre = -4 / (upper - cut), (upper + cut) / 2
        products, n = self._products, self._problem.n
        step = products.stepper(factor, centre, len(panels) == 1)

        def filter_panel(rows: Array) -> None:
            previous = zero_panel(n, len(rows))
            gain, previous_gain, doubled = np.zeros((3, previous.shape[1]))
            if known is None:
                residuals, current = previous[:0], products.panel(block, rows)
            else:
                residuals, current = products.panel(known[1], rows), zero_panel(n, len(rows))
                doubled[: len(rows)] = factor * (known[0][rows] - centre)
                gain, previous_gain = gain + 1, doubled / 2
            for number in range(degrees[rows].max()):
                step(current, previous, residuals, (factor * gain).astype(np.float32))
                gain, previous_gain = doubled * gain - previous_gain, gain
                if not number:
                    previous /= 2
                previous, current = current, previous
            products.collect(current, gain, block, rows)

        list(thread_map(filter_panel, panels[::-1], parallel=self._problem.threaded))
        return block
