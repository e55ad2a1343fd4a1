"""What is to be said of the search's labels, wherever they are not what they seem."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._core import measures
from .._core.communities.costs import Costs
from .._core.types import Array, IntArray
from .._errors import ResultWarning, warn
from .._messages import arg
from .._text import amount, counted, figure, show_some
from .lopsided import tiny_size, uneven_sizes
from .problem import Problem
from .proportional_bounds import HIGHEST, rare_groups, warn_of_unusable_shares
from .proportional_search import Searched
from .warm_start import WarmStart

_TOKEN = 0.25  # of the mean size: a smaller new community is there only to make up k
_NEAR_THE_CAP = 3  # times the k found: a group of more members than that did not hold k down
_SLIGHT = 0.1  # of the largest community without bounds: a smaller one does not count as lost
_LOPSIDED_FROM = 100  # nodes; with fewer, a community of one or two is plain to see
_FAR_ABOVE = (2, 10)  # times the lower bound on the moves, and so many more
_FEW_MOVES = 0.1  # of the nodes
_MUCH_MODULARITY = 0.02  # of the total weight, for the objectives that have a null model
_MUCH_CUT = 0.1  # of the objective's value, for the others
_PROBE_EFFORT = 1e-9  # which makes one round


def _warn_if_capped(problem: Problem, k: int) -> None:
    """Warn if a free k came out low only because every community needs a rare group."""
    network, method = problem.network, problem.method
    if not rare_groups(network, problem.bounds, _NEAR_THE_CAP * k + 1):
        return
    from .._core.communities.leiden import leiden_start

    rng = np.random.default_rng([method.seed, 4])
    labels = leiden_start(problem.task(), 1, 2, rng)
    sizes = network.sizes(labels)
    counts = (sizes >= max(problem.bounds.min_size, _SLIGHT * sizes[0])) & (np.bincount(labels) > 1)
    if rare := rare_groups(network, problem.bounds, unbounded := int(counts.sum())):
        warn(
            f"{rare[0]}, and every community needs one, which holds k down to {k}. Without "
            f"bounds the network has about {unbounded} communities. {rare[1]}.",
            ResultWarning,
        )


def _for_useful_sizes(sizes: Array) -> str:
    return f"Pass {arg('min_size', max(int(sizes.mean() / 2), 2))} for communities of useful sizes."


def _warn_of_token_communities(sizes: Array, home: IntArray) -> None:
    """Moving as few as possible leaves a community that the start lacked as small as it may be."""
    new = np.sort(sizes)[: len(sizes) - len(np.unique(home[home >= 0]))]
    if len(new) and new[0] < _TOKEN * sizes.mean():
        warn(
            f"{arg('start')} has fewer than k={len(sizes)} communities. As few nodes as possible "
            f"move, so the new ones have only {show_some(new.tolist())} members. "
            + _for_useful_sizes(sizes),
            ResultWarning,
        )


def _warn_of_sizes(problem: Problem, labels: IntArray, home: IntArray | None) -> None:
    network, least = problem.network, problem.bounds.min_size
    sizes = network.sizes(labels)
    if home is not None and least <= 1:
        _warn_of_token_communities(sizes, home)
    if home is not None or problem.rules.pinned or problem.max_k or len(labels) < _LOPSIDED_FROM:
        return
    members = "nodes" if network.people is None else "people"
    if least < tiny_size(sizes) and (fault := uneven_sizes(sizes, members)):
        warn(f"The result is lopsided: {fault}. {_for_useful_sizes(sizes)}", ResultWarning)


def _warn_if_alone(problem: Problem, labels: IntArray, started: bool) -> None:
    network = problem.network
    alone = measures.Split.of(network.adjacency, labels).alone()
    if not len(
        alone := np.flatnonzero(alone if network.people is None else alone * network.people)
    ):
        return
    cause, remedy = "The bounds leave", "A smaller k, a lower min_ratio or wider sizes"
    if started:
        cause, remedy = f"The bounds and {arg('start')} leave", f"A higher {arg('max_moves')}"
    warn(
        f"{cause} {counted(len(alone), 'node')} alone, with no neighbour in their own "
        f"community ({show_some(network.named(alone))}). {remedy} may avoid that.",
        ResultWarning,
    )


def _warn_of_events(problem: Problem) -> None:
    remedy = f"Pass {arg('objective', 'bipartite_modularity')} to count only the people."
    if problem.method.parts:
        remedy = (
            f"To count only the people, give them a {arg('node_weight')} of 1 and the others 0."
        )
    warn(
        "G is a two-mode graph with groups on one side, but the nodes of the other side, such as "
        f"events, count in the sizes too. {remedy}",
        ResultWarning,
    )


def _many_moves(found: Searched) -> str:
    needed, least = found.needed_moves, found.least_moves
    if needed <= _FAR_ABOVE[0] * least + _FAR_ABOVE[1]:
        return ""
    text = (
        f"To meet the rules, {needed:,} nodes had to move. That is the fewest that the search "
        f"found, but it is only proved that at least {least:,} must, so far fewer may do. Wider "
        "bounds would need fewer."
    )
    warn(text, ResultWarning)
    return text


def _highest(found: Searched, started: bool) -> str:
    if found.problem.method.min_ratio != HIGHEST or not found.problem.bounds.min_ratios:
        return ""
    first = f"A min_ratio of {max(found.problem.bounds.min_ratios):g} is the highest"
    if found.is_highest or max(found.problem.bounds.min_ratios) == 1:
        return f"{first} that these rules allow, which is proved to three decimals."
    if started:
        return (
            f"{first} that the search found within its moves. A higher {arg('max_moves')} "
            "may raise it."
        )
    return f"{first} at which the search found a partition. A higher one is not ruled out."


def _is_as_before(problem: Problem, labels: IntArray, warm: WarmStart) -> bool:
    """Whether the start was a result of these figures, which had not drifted."""
    network, before = problem.network, warm.report
    if before is None or any("drifted" in note for note in before._notes):
        return False
    now = measures.Split.of(network.adjacency, labels).quality(problem.bounds.k, network.people)
    same_sizes = tuple(network.sizes(labels).tolist()) == before.sizes
    return same_sizes and bool(np.isclose(now.modularity, before.modularity, rtol=1e-12, atol=0))


def _is_much(costs: Costs, now: float, better: float) -> bool:
    if not costs.row.null_model:
        return now - better >= _MUCH_CUT * now > 0
    return (better - now) / -costs.per_cost >= _MUCH_MODULARITY * costs.adjacency.sum() > 0


def _drift(problem: Problem, labels: IntArray, warm: WarmStart) -> str:
    """Try a few more moves than were made, and say so if they gain much."""
    from .._core.communities.solve import Solver

    if _is_as_before(problem, labels, warm) or (structure := problem.structure) is None:
        return ""
    method, few = problem.method, max(2, int(_FEW_MOVES * len(labels)))
    probe = structure._replace(home=labels.astype(np.int64), max_moves=few)
    task = replace(problem, structure=probe).task()
    improved = Solver(_PROBE_EFFORT, method.seed).improved(task, labels)
    costs = problem.network.costs(method.objective, method.resolution)
    now, better = costs.value(labels), costs.value(improved)
    if not _is_much(costs, now, better):
        return ""
    moves = arg("max_moves", structure.moves(labels) + probe.moves(improved))
    shown = amount if method.parts else figure
    return (
        f"The communities have drifted from the ties: moving {probe.moves(improved):,} more nodes "
        f"would take the {method.objective} from {shown(now)} to about {shown(better)}. To allow "
        f"that, pass {moves}."
    )


def remarks(found: Searched, warm: WarmStart | None) -> list[str]:
    """Gives the warnings, and returns the notes for the report."""
    problem, labels = found.problem, found.labels
    method, home = problem.method, problem.structure.home if warm and problem.structure else None
    warn_of_unusable_shares(problem.network, problem.bounds)
    if problem.network.has_events:
        _warn_of_events(problem)
    if problem.max_k is not None:
        _warn_if_capped(problem, int(labels.max()) + 1)
    notes = [_many_moves(found), _highest(found, bool(warm))]
    if not method.allow_alone:
        _warn_if_alone(problem, labels, bool(warm))
    if not method.parts:
        _warn_of_sizes(problem, labels, home)
    return [*notes, _drift(problem, labels, warm) if warm else ""]
