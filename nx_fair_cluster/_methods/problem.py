"""From the options of the two proportional functions to the one problem that the search takes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from .. import _options
from .._core.communities.bounds import Bounds, as_written
from .._core.communities.census import Census
from .._core.communities.objectives import CUT, OBJECTIVES, OF_COMMUNITIES
from .._core.types import IntArray
from .._errors import InputError
from .._messages import arg
from .._network.selection import Selection
from .._results.asked import Asked
from . import sizes
from .node_rules import NodeRules
from .proportional_bounds import (
    HIGHEST,
    MinRatio,
    Shares,
    asked_shares,
    check_quotas,
    check_rare_groups,
    checked_min_ratio,
    checked_shares,
    min_ratios,
    quotas_of,
)

if TYPE_CHECKING:
    from .._core.communities.structure import Structure
    from .._core.communities.task import Task

_MOST_COMMUNITIES = 10_000
_MOST_RESOLUTION = 1e9
_MOST_SLACK, _FINEST_SLACK = 1e6, 100  # these keep the bounds' products within 64 bits


@dataclass(frozen=True, kw_only=True)
class ProportionalMethod:
    """The search and its bounds. `checked` gives the fields their plain types."""

    k: int | None = None
    min_ratio: MinRatio
    shares: Shares
    slack: float
    equal_sizes: bool = False
    objective: str = CUT
    resolution: float = 1.0
    min_size: int = 1
    max_size: int | None = None
    allow_alone: bool = True
    effort: float
    seed: int
    connected: bool = False
    parts: int | tuple[float, ...] | None = None  # of given sizes, in place of k and the sizes
    imbalance: float = 0.0

    @property
    def by_modes(self) -> bool:
        """Whether only one side of a two-mode graph counts as people."""
        return OBJECTIVES[self.objective].is_two_mode

    @property
    def given_k(self) -> int | None:
        return len(self.parts) if isinstance(self.parts, tuple) else self.parts or self.k

    def _check_objective(self, has_k: bool) -> None:
        objective = _options.choice("objective", self.objective, OF_COMMUNITIES)
        if OBJECTIVES[objective].null_model:
            return
        if not has_k:
            raise InputError(
                f"{arg('objective', objective)} needs k, as one community always has the least "
                f"cut. Give k, or use {arg('objective', 'modularity')} to have it chosen."
            )
        if self.resolution != 1:
            raise InputError(
                f"resolution is for modularity, not for {arg('objective', objective)}."
            )

    def checked(self, has_start: bool = False) -> Self:
        has_k = self.k is not None or self.parts is not None or has_start
        if self.parts is None:
            self._check_objective(has_k)
        needs_k = f"needs {arg('k', text='k')}, the number of communities"
        if _options.flag("equal_sizes", self.equal_sizes) and not has_k:
            raise InputError(f"{arg('equal_sizes', True)} {needs_k}.")
        if (min_ratio := checked_min_ratio(self.min_ratio)) == HIGHEST and not has_k:
            raise InputError(f"{arg('min_ratio', HIGHEST)} {needs_k}: a single one always has 1.")
        slack = _options.number("slack", self.slack, _MOST_SLACK)
        if as_written(slack).denominator > _FINEST_SLACK:
            raise InputError(f"slack counts people, so give it two decimals at most, not {slack}.")
        return replace(
            self,
            k=None if self.k is None else _options.integer("k", self.k),
            min_ratio=min_ratio,
            shares=checked_shares(self.shares),
            slack=_options.as_typed(slack),
            equal_sizes=bool(self.equal_sizes),
            resolution=_options.number("resolution", self.resolution, _MOST_RESOLUTION),
            min_size=_options.integer("min_size", self.min_size),
            max_size=None if self.max_size is None else _options.integer("max_size", self.max_size),
            allow_alone=_options.flag("allow_alone", self.allow_alone),
            effort=_options.effort(self.effort),
            seed=_options.entropy(self.seed),
            connected=_options.flag("connected", self.connected),
            imbalance=_options.number("imbalance", self.imbalance, 1),
        )


@dataclass(frozen=True)
class Problem:
    """All that one call asks of some nodes."""

    method: ProportionalMethod
    network: Selection
    rules: NodeRules
    sizes: sizes.Sizes
    bounds: Bounds  # with a free k, those for the fewest communities that could do
    max_k: int | None  # if k is free
    structure: Structure | None

    @classmethod
    def of(
        cls,
        method: ProportionalMethod,
        network: Selection,
        rules: NodeRules,
        home: IntArray | None = None,
    ) -> Problem:
        """Raises the errors that have a plain reason."""
        n, total = len(network.nodes), network.total
        k = method.given_k or max(math.ceil(total / (method.max_size or total)), rules.least_k)
        network.check_limits(k, _MOST_COMMUNITIES, per_community=False)
        if method.parts is None:
            limits = (method.min_size, method.max_size, method.equal_sizes)
            asked = sizes.of_communities(network, k, *limits)
        else:
            asked = sizes.of_parts(network, method.parts, method.imbalance)
        scores = [score.standardized(network.people) for score in rules.scores]
        bounds = Bounds(
            census=Census.of(network.members, n, network.people, scores),
            k=k,
            min_ratios=min_ratios([own.name for own in network.groupings], method.min_ratio),
            min_size=asked.least,
            max_size=asked.most,
            quotas=quotas_of(network, method.shares),
            slack=as_written(method.slack),
            tolerances=tuple(score.tolerance for score in rules.scores),
        )
        max_k = None
        if not method.given_k:
            caps = (
                n,
                int(total / asked.least),
                _MOST_COMMUNITIES,
                *bounds.needed_everywhere().values(),
            )
            max_k = max(k, min(caps))
        check_quotas(network, bounds, max_k or k)
        check_rare_groups(network, bounds.capped(0) if method.min_ratio == HIGHEST else bounds)
        structure = rules.structure(network, max_k or k, np.max(asked.most), method.connected, home)
        return cls(method, network, rules, asked, bounds, max_k, structure)

    def at_ratio(self, ratio: float) -> Problem:
        return replace(self, bounds=self.bounds.capped(ratio))

    def task(self) -> Task:
        from .._core.communities.task import Task

        costs = self.network.costs(self.method.objective, self.method.resolution)
        return Task.of(costs, self.bounds, not self.method.allow_alone, self.max_k, self.structure)

    def asked(self, *notes: str) -> Asked:
        """The rules as a report recounts them."""
        least, most = (tuple(own.tolist()) if np.ndim(own) else own for own in self.sizes[:2])
        return Asked(
            shares=asked_shares(self.network, self.bounds),
            sizes=(least, most),
            targets=self.sizes.targets,
            scores=self.rules.scores,
            apart=self.rules.apart,
            together=self.rules.together,
            connected=self.method.connected,
            objective=(self.method.objective, self.method.resolution),
            notes=tuple(filter(None, notes)),
        )
