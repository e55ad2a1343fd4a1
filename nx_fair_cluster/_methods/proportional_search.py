"""From the options of proportional communities to the core's search, and back to labels."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from .. import _options
from .._core import matrices, measures
from .._core.communities import feasibility
from .._core.communities.bounds import Bounds, Census, as_written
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
from .lopsided import tiny_size, uneven_sizes
from .pipeline import Found
from .proportional_bounds import (
    MinRatio,
    Shares,
    asked_of,
    check_counts,
    checked_min_ratio,
    checked_shares,
    min_ratios,
    out_of_reach,
    quotas_of,
    rare_groups,
    warn_of_unusable_shares,
)
from .warm_start import WarmStart

if TYPE_CHECKING:
    from .._core.communities.task import Task

OBJECTIVES = ("modularity", "ncut", "ratio_cut")
_MOST_COMMUNITIES = 10_000
_MOST_RESOLUTION = 1e9
_MOST_SLACK, _FINEST_SLACK = 1e6, 100  # these keep the bounds' products within 64 bits
_TOKEN = 0.25  # of the mean size: a smaller new community is there only to make up k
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
    """The search and its bounds. `checked` gives the fields their plain types."""

    k: int | None
    min_ratio: MinRatio
    shares: Shares
    slack: float
    equal_sizes: bool
    objective: str
    resolution: float
    min_size: int
    max_size: int | None
    allow_alone: bool
    effort: float
    seed: int

    def checked(self, has_start: bool = False) -> Self:
        objective, has_k = self.objective, self.k is not None or has_start
        if _options.choice("objective", objective, OBJECTIVES) != "modularity":
            if not has_k:
                raise InputError(
                    f"{arg('objective', objective)} needs k, as one community always has the "
                    f"least cut. Give k, or use {arg('objective', 'modularity')} to have it "
                    "chosen."
                )
            if self.resolution != 1:
                raise InputError(
                    f"resolution is for modularity, not for {arg('objective', objective)}."
                )
        if _options.flag("equal_sizes", self.equal_sizes) and not has_k:
            raise InputError(
                f"{arg('equal_sizes', True)} needs {arg('k', text='k')}, the number of communities."
            )
        slack = _options.number("slack", self.slack, _MOST_SLACK)
        if as_written(slack).denominator > _FINEST_SLACK:
            raise InputError(f"slack counts people, so give it two decimals at most, not {slack}.")
        return replace(
            self,
            k=None if self.k is None else _options.integer("k", self.k),
            min_ratio=checked_min_ratio(self.min_ratio),
            shares=checked_shares(self.shares),
            slack=_options.as_typed(slack),
            equal_sizes=bool(self.equal_sizes),
            resolution=_options.number("resolution", self.resolution, _MOST_RESOLUTION),
            min_size=_options.integer("min_size", self.min_size),
            max_size=None if self.max_size is None else _options.integer("max_size", self.max_size),
            allow_alone=_options.flag("allow_alone", self.allow_alone),
            effort=_options.effort(self.effort),
            seed=_options.entropy(self.seed),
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
                entropy=self.seed,
                connected=network.connected,
                rough=True,
            )
            return found.labels(k, self.seed)
        return None

    def _bounds(self, network: Selection) -> Bounds:
        """With a free k, those for the fewest communities that can hold everybody."""
        n = len(network.nodes)
        largest = min(self.max_size or n, n)
        k = self.k or math.ceil(n / largest)
        network.check_limits(k, _MOST_COMMUNITIES, per_community=False)
        bounds = Bounds(
            census=Census.of(network.codes, n),
            k=k,
            min_ratios=min_ratios([own.name for own in network.groupings], self.min_ratio),
            min_size=self.min_size,
            max_size=largest,
            quotas=quotas_of(network, self.shares),
            slack=as_written(self.slack),
        )
        check_counts(network, bounds)
        if self.equal_sizes:
            return replace(bounds, min_size=n // k, max_size=math.ceil(n / k))
        return bounds

    def _problem(self, network: Selection, progress: Progress) -> _Problem:
        bounds = self._bounds(network)
        n, k = len(network.nodes), bounds.k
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
        rng = np.random.default_rng([self.seed, 2])
        labels = search(task, problem.table, starts, self.effort, rng, progress)
        if not task.allows(labels):
            raise out_of_reach(network, problem.bounds, False)
        return matrices.largest_first(labels)

    def _anchored(
        self, network: Selection, warm: WarmStart, progress: Progress
    ) -> tuple[IntArray, _Problem]:
        from .._core.communities import anchored
        from .._core.communities.moves import Anchors

        home, k = warm.homes(network, self.k)
        if k is None:
            free = self.search(network, progress).labels
            k = max(int(free.max()) + 1, warm.least_k)
        anchors = Anchors(home, *warm.pins(network, k), max_moves=0)
        problem = replace(self, k=k)._problem(network, progress)
        task, rng = self._task(network, problem), np.random.default_rng([self.seed, 3])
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
                f"To meet the bounds, the fewest found was {counted(needed, 'move')}, but "
                f"{arg('max_moves')} is {warm.max_moves}. Use {arg('max_moves', needed)} or more."
            )
        anchors = anchors._replace(max_moves=min(max(needed, warm.max_moves or 0), len(home)))
        return anchored.improve(task, anchors, starts, self.effort, rng, progress), problem

    def _warn_if_capped(self, network: Selection, problem: _Problem, k: int) -> None:
        """Warn if a free k came out low only because every community needs a rare group."""
        if not rare_groups(network, problem.bounds, _NEAR_THE_CAP * k + 1):
            return
        from .._core.communities.leiden import leiden_start

        rng = np.random.default_rng([self.seed, 4])
        sizes = np.bincount(leiden_start(self._task(network, problem), 1, 2, rng))
        unbounded = np.count_nonzero(sizes >= max(self.min_size, _SLIGHT * sizes[0], 2))
        if rare := rare_groups(network, problem.bounds, int(unbounded)):
            warn(
                f"{rare[0]}, and every community needs one, which holds k down to {k}. Without "
                f"bounds the network has about {unbounded} communities. {rare[1]}.",
                ResultWarning,
            )

    def _solve(
        self, network: Selection, warm: WarmStart | None, progress: Progress
    ) -> tuple[IntArray, _Problem]:
        if warm:
            return self._anchored(network, warm, progress)
        problem = self._problem(network, progress)
        return self._afresh(network, problem, progress), problem

    def search(self, network: Selection, progress: Progress) -> Found:
        """The labels, with no warning about them."""
        labels, problem = self._solve(network, None, progress)
        return Found(labels, asked_of(network, problem.bounds))

    def find(self, warm: WarmStart | None, network: Selection, progress: Progress) -> Found:
        """The labels, with a warning wherever they are not what they seem."""
        labels, problem = self._solve(network, warm, progress)
        warn_of_unusable_shares(network, problem.bounds)
        if problem.max_k is not None:
            self._warn_if_capped(network, problem, int(labels.max()) + 1)
        if not self.allow_alone:
            _warn_if_alone(network, labels, bool(warm and warm.earlier))
        if warm and warm.earlier and problem.bounds.min_size == 1:
            _warn_of_token_communities(labels, warm.occupied(network))
        elif not warm and self.k and problem.bounds.min_size < tiny_size(labels):
            _warn_if_lopsided(labels)
        return Found(labels, asked_of(network, problem.bounds))


def _half_the_mean_size(labels: IntArray) -> str:
    return arg("min_size", len(labels) // (2 * int(labels.max() + 1)))


def _warn_if_lopsided(labels: IntArray) -> None:
    if len(labels) >= _LOPSIDED_FROM and (fault := uneven_sizes(labels)):
        warn(
            f"The result is lopsided: {fault}. Pass {_half_the_mean_size(labels)} for communities "
            "of useful sizes.",
            ResultWarning,
        )


def _warn_of_token_communities(labels: IntArray, occupied: int) -> None:
    """Moving as few as possible leaves a community that the start lacked as small as it may be."""
    sizes = np.bincount(labels)
    new = np.sort(sizes)[: len(sizes) - occupied]
    if len(new) and new[0] < _TOKEN * sizes.mean():
        warn(
            f"{arg('start')} has fewer than k={len(sizes)} communities. As few nodes as possible "
            f"move, so the new ones have only {show_some(new.tolist())} nodes. Pass "
            f"{_half_the_mean_size(labels)} for communities of useful sizes.",
            ResultWarning,
        )


def _warn_if_alone(network: Selection, labels: IntArray, started: bool) -> None:
    if not len(alone := np.flatnonzero(measures.Split.of(network.adjacency, labels).alone())):
        return
    cause, remedy = "The bounds leave", "A smaller k, a lower min_ratio or wider sizes"
    if started:
        cause, remedy = f"The bounds and {arg('start')} leave", f"A higher {arg('max_moves')}"
    warn(
        f"{cause} {counted(len(alone), 'node')} alone, with no neighbour in their own "
        f"community ({show_some(network.named(alone))}). {remedy} may avoid that.",
        ResultWarning,
    )
