"""From the options of proportional communities to the core's search, and back to labels."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _options
from .._core import matrices, measures
from .._core.communities import feasibility
from .._core.communities.bounds import Bounds, Census
from .._core.spectral.spectrum import spectrum
from .._core.types import IntArray, Progress
from .._errors import (
    ConvergenceError,
    InfeasibleError,
    InputError,
    ResultWarning,
    UndecidedError,
    warn,
)
from .._messages import arg
from .._network.selection import Selection
from .._text import counted, show_some
from .lopsided import giants_and_scraps, scrap_size
from .proportional_bounds import (
    Shares,
    check_counts,
    checked_shares,
    out_of_reach,
    quotas_of,
    rare_groups,
)
from .warm_start import WarmStart

if TYPE_CHECKING:
    from .._core.communities.task import Task

OBJECTIVES = ("modularity", "ncut", "ratio_cut")
_MOST_COMMUNITIES = 10_000
_MOST_RESOLUTION = 1e9
_TRIED_KS = 20  # for a first partition within the bounds, if k is free
_MOST_SPECTRAL_K = 32  # beyond this, an embedding costs more than it adds
_NEAR_THE_CAP = 3  # times the k found: a group of more members than that did not hold k down
_SLIGHT = 0.1  # of the largest community without bounds: a smaller one does not count as lost
_LOPSIDED_FROM = 100  # nodes; with fewer, a community of one or two is plain to see


class _Problem(NamedTuple):
    bounds: Bounds
    table: IntArray | None  # within the bounds, if one is known
    max_k: int | None  # if k is free


@dataclass(frozen=True)
class ProportionalMethod:
    """The search, with checked options."""

    k: int | None
    min_ratio: float
    objective: str
    min_size: int
    max_size: int | None
    effort: float
    entropy: int
    resolution: float
    allow_alone: bool
    shares: Shares = field(hash=False)
    warm_start: WarmStart | None = field(hash=False)

    @classmethod
    def checked(
        cls,
        k: Any,
        *,
        min_ratio: Any,
        objective: Any,
        min_size: Any,
        max_size: Any,
        effort: Any,
        seed: Any,
        resolution: Any,
        allow_alone: Any,
        shares: Any,
        warm_start: WarmStart | None = None,
    ) -> ProportionalMethod:
        if _options.choice("objective", objective, OBJECTIVES) != "modularity":
            if k is None and not (warm_start and warm_start.earlier):
                raise InputError(
                    f"{arg('objective', objective)} needs k, as one community always has the "
                    f"least cut. Give k, or use {arg('objective', 'modularity')} to have it "
                    "chosen."
                )
            if resolution != 1:
                raise InputError(
                    f"resolution is for modularity, not for {arg('objective', objective)}."
                )
        return cls(
            k=None if k is None else _options.integer("k", k),
            min_ratio=_options.number("min_ratio", min_ratio, 1),
            objective=objective,
            min_size=_options.integer("min_size", min_size),
            max_size=None if max_size is None else _options.integer("max_size", max_size),
            effort=_options.effort(effort),
            entropy=_options.entropy(seed),
            resolution=_options.number("resolution", resolution, _MOST_RESOLUTION),
            allow_alone=_options.flag("allow_alone", allow_alone),
            shares=checked_shares(shares),
            warm_start=warm_start,
        )

    def _spectral_start(
        self, network: Selection, k: int, regularization: _options.Regularization
    ) -> IntArray | None:
        """A fair spectral partition. The search can do without."""
        with suppress(InputError, ConvergenceError):
            found = spectrum(
                network.adjacency,
                network.codes,
                k,
                normalized=True,
                regularization=regularization,
                entropy=self.entropy,
                connected=network.connected,
                rough=True,
            )
            return found.labels(k, self.entropy)
        return None

    def _problem(self, network: Selection, progress: Progress) -> _Problem:
        n = len(network.nodes)
        largest = min(self.max_size or n, n)
        k = self.k or math.ceil(n / largest)
        network.check_limits(k, _MOST_COMMUNITIES, per_community=False)
        bounds = Bounds(
            census=Census.of(network.codes, n),
            k=k,
            min_ratio=self.min_ratio,
            min_size=self.min_size,
            max_size=largest,
            quotas=quotas_of(network, self.shares),
        )
        check_counts(network, bounds)
        progress("checking the bounds", 0.0)
        caps = (n // self.min_size, _MOST_COMMUNITIES, *bounds.needed_everywhere().values())
        most = k if self.k else min(caps)
        max_k = None if self.k else most
        tried = range(k, max(k, min(most, k + _TRIED_KS)) + 1)
        proved = tried[-1] >= most
        for k in tried:
            verdict = feasibility.decide(replace(bounds, k=k), feasibility.SECONDS / len(tried))
            if verdict.table is not None:
                return _Problem(replace(bounds, k=k), verdict.table, max_k)
            proved &= verdict.impossible
        if proved:
            raise out_of_reach(network, bounds, True)
        return _Problem(bounds, None, max_k)

    def _task(self, network: Selection, problem: _Problem) -> Task:
        from .._core.communities.task import Task

        return Task.of(
            network.adjacency,
            problem.bounds,
            objective=self.objective,
            resolution=self.resolution,
            require_neighbour=not self.allow_alone,
            max_k=problem.max_k,
        )

    def _afresh(self, network: Selection, problem: _Problem, progress: Progress) -> IntArray:
        n, k = len(network.nodes), problem.bounds.k
        if k == n or max(k, problem.max_k or 0) == 1:
            return np.arange(n) % k

        from .._core.communities.search import search

        task, starts = self._task(network, problem), []
        if not problem.max_k and k <= _MOST_SPECTRAL_K:
            starts.append(partial(self._spectral_start, network, k, "auto"))
            if self.objective != "modularity":  # this finds the small pieces that cuts like
                starts.append(partial(self._spectral_start, network, k, 0.0))
        progress("searching", 0.0)
        rng = np.random.default_rng([self.entropy, 2])
        labels = search(task, problem.table, starts, self.effort, rng, progress)
        if not task.allows(labels):
            raise out_of_reach(network, problem.bounds, False)
        return matrices.largest_first(labels)

    def _anchored(self, network: Selection, warm: WarmStart, progress: Progress) -> IntArray:
        from .._core.communities import anchored
        from .._core.communities.moves import Anchors

        home, k = warm.homes(network, self.k)
        if k is None:
            free = replace(self, warm_start=None).search(network, progress)
            k = max(int(free.max()) + 1, warm.least_k)
        anchors = Anchors(home, *warm.pins(network, k), max_moves=0)
        problem = replace(self, k=k)._problem(network, progress)
        task, rng = self._task(network, problem), np.random.default_rng([self.entropy, 3])
        choices = anchors.allowed[anchors.pin].sum(axis=1) if warm.pinned else np.full(len(home), k)
        only = np.where(choices == 1, anchors.allowed.argmax(axis=1)[anchors.pin], -1)
        guesses = [anchored.spread(task, np.where(home >= 0, home, only))]
        if warm.earlier is None:
            guesses.append(anchored.renumbered(self._afresh(network, problem, progress), anchors))
        found = [anchored.nearest_feasible(task, anchors, g, problem.table, rng) for g in guesses]
        starts = [start.labels for start in found if start.labels is not None]
        if not starts and not warm.pinned:
            raise out_of_reach(network, problem.bounds, found[0].impossible)
        if not starts:
            remedy = (
                f"Drop some of {arg('pinned')}, or use a lower {arg('min_ratio')} or wider sizes."
            )
            if found[0].impossible:
                raise InfeasibleError(f"No partition within the bounds keeps every pin. {remedy}")
            raise UndecidedError(
                f"No partition that keeps every pin was found or ruled out. {remedy}"
            )
        needed = anchors.moves(starts[0])
        if warm.max_moves is not None and needed > warm.max_moves:
            raise InfeasibleError(
                f"The fewest found that meets the bounds is {counted(needed, 'move')}, but "
                f"{arg('max_moves')} is {warm.max_moves}. Use {arg('max_moves', needed)} or more."
            )
        anchors = anchors._replace(max_moves=min(max(needed, warm.max_moves or 0), len(home)))
        return anchored.improve(task, anchors, starts, self.effort, rng, progress)

    def _warn_if_capped(self, network: Selection, problem: _Problem, k: int) -> None:
        """Warn if a free k came out low only because every community needs a rare group."""
        if not rare_groups(network, problem.bounds, _NEAR_THE_CAP * k + 1):
            return
        from .._core.communities.leiden import leiden_start

        rng = np.random.default_rng([self.entropy, 4])
        sizes = np.bincount(leiden_start(self._task(network, problem), 1, 2, rng))
        unbounded = np.count_nonzero(sizes >= max(self.min_size, _SLIGHT * sizes[0], 2))
        if rare := rare_groups(network, problem.bounds, int(unbounded)):
            warn(
                f"{rare[0]}, and every community needs one, which holds k down to {k}. Without "
                f"bounds the network has about {unbounded} communities. Pass {rare[1]} to set no "
                "bound for so small a group.",
                ResultWarning,
            )

    def search(self, network: Selection, progress: Progress) -> IntArray:
        """The labels, with no warning about them."""
        if self.warm_start:
            return self._anchored(network, self.warm_start, progress)
        return self._afresh(network, self._problem(network, progress), progress)

    def __call__(self, network: Selection, progress: Progress) -> IntArray:
        if self.k is None and not self.warm_start:
            problem = self._problem(network, progress)
            labels = self._afresh(network, problem, progress)
            self._warn_if_capped(network, problem, int(labels.max()) + 1)
            self._warn_if_alone(network, labels)
            return labels
        labels = self.search(network, progress)
        self._warn_if_alone(network, labels)
        sized = self.min_size >= scrap_size(labels) or self.warm_start
        if not sized and len(labels) >= _LOPSIDED_FROM and (fault := giants_and_scraps(labels)):
            half_of_the_mean = len(labels) // (2 * int(labels.max() + 1))
            warn(
                f"The result is lopsided: {fault}. Pass {arg('min_size', half_of_the_mean)} for "
                "communities of useful sizes.",
                ResultWarning,
            )
        return labels

    def _warn_if_alone(self, network: Selection, labels: IntArray) -> None:
        if self.allow_alone:
            return
        if len(alone := np.flatnonzero(measures.Split.of(network.adjacency, labels).alone())):
            cause, remedy = "The bounds leave", "A smaller k, a lower min_ratio or wider sizes"
            if self.warm_start and self.warm_start.earlier:
                cause = f"The bounds and {arg('start')} leave"
                remedy = f"A higher {arg('max_moves')}"
            warn(
                f"{cause} {counted(len(alone), 'node')} alone, with no neighbour in their own "
                f"community ({show_some(network.named(alone))}). {remedy} may avoid that.",
                ResultWarning,
            )
