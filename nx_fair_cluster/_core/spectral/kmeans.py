"""k-means with greedy k-means++ seeding and ten restarts, as the paper's last step.

It takes the place of scikit-learn's KMeans, which would be the largest cost of a call. The restarts
run side by side in single precision unless the clusters are too tight for it, no cluster is ever
left empty, and the result does not depend on the number of threads.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import chain

import numpy as np
from scipy import sparse

from ..threads import single_blas_thread, thread_map
from ..types import Array, Progress, silent

RESTARTS = 10
ROUGH_RESTARTS = 4  # for a partition that a search will improve
_MOST_ITERATIONS = 300
_SETTLED = 1e-4  # the centres' squared movement, over the mean variance of a coordinate
_MANY_POINTS = 20_000  # from here on, a point is drawn in two stages
_THREADED = 250_000  # coordinates; with fewer, threads mostly wait for the GIL
_FEW_CELLS = 2**14  # up to here a dense matrix of who is where is quicker than a sparse one
_SINGLE_FROM = 2000  # points
# Of the points' squared lengths: a smaller inertia is near the rounding of single precision.
_RESOLVED = 1e-4
_RUN = 128  # points that are added up together when one is drawn
_CHUNK = 2**17  # distances held at once, so that they stay in the CPU's cache


class _Points:
    """Points stored so that one matrix product gives their squared distances to centres."""

    def __init__(self, vectors: Array, precision: type) -> None:
        self.n, self.dimension = vectors.shape
        # A few rows can be far larger than the rest. Centring on the median, not the mean,
        # keeps the differences among the rest within single precision.
        centred = np.subtract(vectors, np.median(vectors[:: 1 + self.n // 500], axis=0), order="C")
        centred /= max(centred.max(), -centred.min()) or 1.0
        self.exact = centred
        self.squares = np.einsum("ij,ij->i", self.exact, self.exact)
        mean = np.ones(self.n) @ centred / self.n
        self.variance = float(self.squares.mean() - mean @ mean) / self.dimension
        self.lifted = np.ones((self.dimension + 2, self.n), precision)
        self.lifted[:-2] = self.exact.T
        self.lifted[-1] = self.squares

    def _lift(self, centres: Array) -> Array:
        lifted = np.ones((len(centres), self.dimension + 2), self.lifted.dtype)
        lifted[:, :-2] = -2 * centres
        lifted[:, -2] = np.einsum("ij,ij->i", centres, centres)
        return lifted

    def distances_to(self, points: Array, out: Array | None = None) -> Array:
        """Squared distances from some of the points (rows) to all of them (columns)."""
        return np.matmul(self._lift(self.exact[points]), self.lifted, out=out)

    def nearest(self, centres: Array) -> Array:
        """Each point's nearest centre."""
        lifted = self._lift(centres)
        numbers = np.arange(len(centres), dtype=np.min_scalar_type(len(centres)))[:, None]
        labels = np.empty(self.n, numbers.dtype)
        width = max(256, _CHUNK // len(centres))
        for start in range(0, self.n, width):
            distances = lifted @ self.lifted[:, start : start + width]
            # Several times faster than argmin over a short axis.
            is_least = (distances == distances.min(axis=0)).view(np.uint8)
            (is_least * numbers).max(axis=0, out=labels[start : start + width])
        return labels

    def sums(self, labels: Array, k: int, points: Array | slice) -> Array:
        """The coordinates of `points`, added up by their labels."""
        count = len(labels)
        if k * count < _FEW_CELLS:
            members = np.zeros((k, count))
            members[labels, np.arange(count)] = 1
        else:
            members = sparse.csc_array((np.ones(count), labels, np.arange(count + 1)), (k, count))
        return members @ self.exact[points]


def _drawn(weights: Array, shares: Array) -> Array:
    """The points at these shares of the running total. For many it is found run by run."""
    if len(weights) < _MANY_POINTS:
        running = np.cumsum(weights, dtype=float)
        return np.searchsorted(running, shares * running[-1])
    starts = np.arange(0, len(weights), _RUN)
    totals = np.append(0, np.cumsum(np.add.reduceat(weights, starts), dtype=float))
    wanted = shares * totals[-1]
    runs = np.searchsorted(totals[1:], wanted)
    places = np.minimum(starts[runs, None] + np.arange(_RUN), len(weights) - 1)
    before = np.cumsum(weights[places], axis=1) < (wanted - totals[runs])[:, None]
    return places[np.arange(len(runs)), before[:, :-1].sum(axis=1)]


def _seed_centres(points: _Points, k: int, rng: np.random.Generator) -> Array:
    chosen = [int(rng.integers(points.n))]
    closest = np.abs(points.distances_to(np.array(chosen))[0])
    distances = np.empty((2 + int(math.log(k)), points.n), closest.dtype)
    for _ in range(k - 1):
        candidates = _drawn(closest, rng.random(len(distances)))
        np.minimum(points.distances_to(candidates, distances), closest, out=distances)
        best = int(distances.sum(axis=1).argmin())
        chosen.append(int(candidates[best]))
        np.maximum(distances[best], 0, out=closest)
    return points.exact[chosen]


def _fill_empty(points: _Points, labels: Array, centres: Array) -> None:
    """Give each empty cluster the point furthest from its centre that another can spare."""
    sizes = np.bincount(labels, minlength=len(centres))
    misfit = ((points.exact - centres[labels]) ** 2).sum(axis=1)
    for empty in np.flatnonzero(sizes == 0):
        point = np.where(sizes[labels] > 1, misfit, -1).argmax()
        sizes[labels[point]] -= 1
        labels[point] = empty
        sizes[empty] = 1


def _lloyd(points: _Points, centres: Array) -> tuple[float, Array]:
    """The inertia and labels at which Lloyd's iteration settles."""
    k = len(centres)
    labels = points.nearest(centres)
    sums = points.sums(labels, k, slice(None))
    sizes = np.bincount(labels, minlength=k)
    settled = False
    for remaining in reversed(range(_MOST_ITERATIONS)):
        if not sizes.all():
            _fill_empty(points, labels, centres)
            sums = points.sums(labels, k, slice(None))
            sizes = np.bincount(labels, minlength=k)
        if settled or not remaining:
            break
        previous, centres = centres, sums / sizes[:, None]
        updated = points.nearest(centres)
        moved = np.flatnonzero(updated != labels)
        sums += points.sums(updated[moved], k, moved) - points.sums(labels[moved], k, moved)
        sizes += np.bincount(updated[moved], minlength=k) - np.bincount(labels[moved], minlength=k)
        labels = updated
        settled = not len(moved) or ((centres - previous) ** 2).sum() <= _SETTLED * points.variance
    return float(points.squares.sum() - (sums**2 / sizes[:, None]).sum()), labels


@single_blas_thread()
def kmeans(
    vectors: Array,
    k: int,
    rng: np.random.Generator,
    progress: Progress = silent,
    restarts: int = RESTARTS,
    *,
    start: Array | None = None,
    violation: Callable[[Array], float] = lambda labels: 0.0,
) -> Array:
    """Labels 0..k-1 for the rows of `vectors`, every label used.

    One more run begins at the labels in `start`. The run with the least `violation` wins, and
    among those the one with the least inertia.
    """
    if k in (1, len(vectors)):
        return np.arange(len(vectors)) % k
    for precision in (np.float32, np.float64)[len(vectors) <= _SINGLE_FROM :]:
        points = _Points(vectors, precision)
        inertia, labels = _best_run(points, k, rng.spawn(restarts), progress, start, violation)
        if inertia >= _RESOLVED * points.squares.sum():
            break
    return labels.astype(np.intp)


def _best_run(
    points: _Points,
    k: int,
    streams: list[np.random.Generator],
    progress: Progress,
    start: Array | None,
    violation: Callable[[Array], float],
) -> tuple[float, Array]:
    def restart(stream: np.random.Generator) -> tuple[float, Array]:
        return _lloyd(points, _seed_centres(points, k, stream))

    runs = thread_map(restart, streams, parallel=points.exact.size > _THREADED)
    if start is not None:
        centres = points.sums(start, k, slice(None)) / np.bincount(start)[:, None]
        runs = chain(runs, [_lloyd(points, centres)])
    least, best = (math.inf, math.inf), np.zeros(0)
    for done, (inertia, labels) in enumerate(runs, 1):
        progress("k-means", min(done / len(streams), 1))
        excess = violation(labels)
        if (excess, inertia + 1e-12 * points.variance * points.n) < least:
            least, best = (excess, inertia), labels
    return least[1], best
