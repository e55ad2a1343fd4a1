"""The public function that sweeps over methods and k."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from joblib import Parallel, delayed

from .. import _options
from .._core.communities.objectives import OBJECTIVES, Objective
from .._core.types import IntArray
from .._errors import InputError, InputTypeError
from .._method_names import METHODS
from .._network.adapter import Adapter, Graph, adapt, unknown_attribute, values_of
from .._network.groups import codes_of, distinct_values
from .._network.identity import Identity
from .._network.selection import Scope, Selection, select
from .._options import Components, GroupAttr, Missing, Regularization, Seed
from .._progress import progress_bar
from .._results.comparison import Comparison, Results
from .._text import printable, show
from .contenders import KEYS, Bounded, Clusterer, Contender, Foreign, Run, embed, run_case
from .proportional_bounds import MinRatio, Shares
from .proportional_rules import ProportionalRules
from .spectral import SpectralRules

Metric: TypeAlias = Callable[[Any, Any], Any]


def _several(name: str, value: Any) -> list[Any]:
    is_one = not isinstance(value, Iterable) or isinstance(value, str | Mapping)
    values = [value] if is_one else list(value)
    if not values:
        raise InputError(f"{name} must not be empty.")
    return [value for place, value in enumerate(values) if value not in values[:place]]


def _labelled(methods: Any) -> dict[str, Any]:
    """Each method under the label that its rows will have."""
    if isinstance(methods, Mapping):
        pairs = [(str(label), method) for label, method in methods.items()]
    else:
        pairs = [(getattr(own, "__name__", str(own)), own) for own in _several("methods", methods)]
    for label, method in pairs:
        if not (callable(method) or isinstance(method, str)):
            raise InputTypeError(
                f"methods has {show(method)} for {show(label)}, but a method is one of our names "
                "or a function of (graph, k, seed)."
            )
        if not callable(method):
            _options.choice("each of methods", method, METHODS)
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError("methods must hold at least one method, each under a label of its own.")
    return dict(pairs)


def _checked_metrics(metrics: Any) -> dict[str, Metric]:
    if metrics is not None and not (
        isinstance(metrics, Mapping) and all(map(callable, metrics.values()))
    ):
        raise InputTypeError(
            f"metrics must map labels to functions of (graph, communities), not {show(metrics)}."
        )
    for label in KEYS.intersection(map(str, metrics or ())):
        raise InputError(f"metrics has the label {show(label)}, which every record has already.")
    return {str(label): metric for label, metric in (metrics or {}).items()}


def _truth(graph: Adapter, network: Selection, name: Hashable | None) -> IntArray | None:
    """Each clustered node's known community, or -1."""
    if _options.attribute_name("truth", name) is None:
        return None
    values = values_of(graph, name)
    distinct = [v for v in distinct_values(name, values, graph.nodes) if v not in (-1, "-1")]
    if not distinct:
        raise unknown_attribute(graph, "truth", name)
    return codes_of(values, distinct)[network.positions]


def compare(
    G: Graph,
    ks: int | Iterable[int | None] | None = None,
    group_attr: GroupAttr = "gender",
    *,
    methods: str | Iterable[str | Clusterer] | Mapping[str, str | Clusterer] = tuple(METHODS),
    metrics: Mapping[str, Metric] | None = None,
    truth: Hashable | None = None,
    normalized: bool | Iterable[bool] = True,
    repeats: int = 3,
    regularization: Regularization = 0.0,
    min_ratio: MinRatio | Iterable[MinRatio] = 0.8,
    shares: Shares | None = None,
    slack: float = 0,
    equal_sizes: bool = False,
    objective: Objective = "modularity",
    resolution: float = 1.0,
    min_size: int = 1,
    max_size: int | None = None,
    allow_alone: bool = False,
    effort: float = 1.0,
    weight: Hashable | None = "weight",
    node_weight: Hashable | None = None,
    components: Components = "largest",
    missing: Missing = "warn",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Run several methods at several k, to see which k suits and what fairness costs.

    Every method gets the same nodes. G is not changed, and the seeds of a spectral method share an
    embedding. A method that fails, or whose bounds cannot be met, gives a row that says so.

    Parameters
    ----------
    G, group_attr, regularization, weight, components, missing, progress
        As for `fair_spectral_communities`.
    ks : int, None, or iterable of them
        The numbers of communities. None lets the proportional method and your own choose, and runs
        no spectral method.
    methods : list of methods, or mapping from label to method
        A method is "standard", "fair" or "proportional", or a function ``(graph, k, seed)`` that
        returns communities in any form that `fairness_report` takes. Its graph is a copy of the
        chosen nodes, of the same kind as G. It may ignore k.
    metrics : mapping from label to function, optional
        More columns. A function ``(graph, communities)`` returns a number. It gets a copy of the
        chosen nodes as above, and a Partition of those.
    truth : attribute name, optional
        Known communities. Each record then has `ari` and `nmi`, its agreement with them.
    normalized : bool, or (True, False) for both
        Which Laplacians the spectral methods use.
    repeats, seed
        Each case runs with `repeats` seeds, counting up from `seed`. With two or more, its
        `stability` is the mean adjusted Rand index between them: 1 if the seed changes nothing.
        That says nothing of how much the result depends on single ties: see `Partition.certainty`.
    min_ratio : float, mapping, or a list of them
        The proportional method runs once for each, which shows what each step of fairness costs.
        With 0 among them, the table also shows what each group loses against that.
    shares, slack, equal_sizes, objective, resolution, min_size, max_size, allow_alone, effort
        As for `proportional_communities`.
    node_weight : attribute name, optional
        Likewise. All figures then count people, and so does the fair method's constraint.
    n_jobs : int, optional
        As in joblib, whose current backend runs the cases. Only the seconds depend on it.

    Returns
    -------
    Comparison
        Its `partitions` are the results behind its records.

    Examples
    --------
    >>> from nx_fair_cluster.datasets import load_facebook_like
    >>> result = compare(load_facebook_like(), [4, 90], missing="drop", repeats=1, seed=0)
    >>> [(r["k"], r["method"]) for r in result.to_records() if r["status"] == "infeasible"]
    [(90, 'proportional')]
    """
    given = _several("ks", ks)
    ks = list(dict.fromkeys(k if k is None else _options.integer("each of ks", k) for k in given))
    first = _options.entropy(seed) % 2**32
    seeds = range(first, first + _options.integer("repeats", repeats))
    scope = Scope(_options.group_names(group_attr), weight, components, missing, node_weight)
    search = ProportionalRules(
        k=None if None in ks else 1,
        min_ratio=0,
        shares=shares or {},
        slack=slack,
        equal_sizes=equal_sizes,
        objective=objective,
        resolution=resolution,
        min_size=min_size,
        max_size=max_size,
        allow_alone=allow_alone,
        effort=effort,
        seed=first,
        scope=scope,
        community_attr=None,
        max_moves=None,
        pinned={},
    )
    searches = [replace(search, min_ratio=r).checked() for r in _several("min_ratio", min_ratio)]
    chosen: list[tuple[str, Any]] = []
    for label, method in _labelled(methods).items():
        if callable(method):
            chosen.append((label, method))
        elif not METHODS[method].is_spectral:
            chosen += [(label, own) for own in searches]
        else:
            chosen += [
                (
                    label,
                    SpectralRules.checked(
                        1, METHODS[method].is_fair, own, regularization, first, scope
                    ),
                )
                for own in _several("normalized", normalized)
            ]
    if None in ks and all(isinstance(method, SpectralRules) for _, method in chosen):
        raise InputError("Only the proportional method can choose k. Give ks, or add that method.")
    if ks == [None]:
        chosen = [pair for pair in chosen if not isinstance(pair[1], SpectralRules)]
    sweep = _Sweep(chosen, ks, seeds, truth, _checked_metrics(metrics), _options.jobs(n_jobs))
    return _run(adapt(G), scope, OBJECTIVES[objective].is_two_mode, sweep, progress)


class _Sweep(NamedTuple):
    chosen: list[tuple[str, Any]]  # each label, with its rules or its function
    ks: list[int | None]
    seeds: range
    truth: Hashable | None
    metrics: dict[str, Metric]
    n_jobs: int | None


def _rules_of(method: Any, record: dict[str, Any], scope: Scope) -> Any:
    """The rules under which a call would give this record's result."""
    if isinstance(method, SpectralRules):
        return replace(method, k=record["k"], entropy=record["seed"], scope=scope)
    if callable(method):
        return None
    return replace(method, k=record["asked_k"], seed=record["seed"], scope=scope)


def _add_metrics(
    metrics: dict[str, Metric], part: Graph, runs: list[Run], results: Results
) -> None:
    """A metric that fails leaves a gap, and says why."""
    graph = adapt(part)
    own = results._replace(
        nodes=graph.nodes, excluded={}, identity=Identity.of(graph, graph.arcs(None))
    )
    for number, (record, labels, _) in enumerate(runs):
        record.update(dict.fromkeys(metrics))
        for label, metric in metrics.items() if labels is not None else ():
            try:
                copy = graph.subgraph(np.arange(len(graph.nodes)))
                record[label] = float(metric(copy, own.partition(number)))
            except Exception as error:  # somebody else's code can raise anything
                reason = printable(f"{label} failed with {type(error).__name__}: {error}", 300)
                record["reason"] = " ".join(filter(None, [record["reason"], reason]))


def _run(graph: Adapter, scope: Scope, by_modes: bool, sweep: _Sweep, progress: bool) -> Comparison:
    chosen, ks, runs, made = sweep.chosen, sweep.ks, list[Run](), []
    spectral = {method for _, method in chosen if isinstance(method, SpectralRules)}
    with progress_bar(progress) as update:
        whole = select(graph, scope, any(method.refuses_isolated for method in spectral), by_modes)
        for method in spectral:
            method.check_isolated(whole)
        known, network = _truth(graph, whole, sweep.truth), whole.anonymous()
        needs_copy = sweep.metrics or any(callable(method) for _, method in chosen)
        part = graph.subgraph(network.positions) if needs_copy else None
        parallel = Parallel(sweep.n_jobs, return_as="generator")
        update("embedding", 0.0)
        jobs = (delayed(embed)(network, method, list(filter(None, ks))) for method in spectral)
        embedded = dict(zip(spectral, list(parallel(jobs)), strict=True))

        def contender(method: Any, k: int | None) -> Contender | None:
            if isinstance(method, SpectralRules):
                return embedded[method].get(k)
            return Foreign(method, part) if callable(method) else Bounded(method)

        cases = [
            (method, delayed(run_case)(network, label, own, k, sweep.seeds, known))
            for k in ks
            for label, method in chosen
            if (own := contender(method, k))
        ]
        for done, own_runs in enumerate(parallel(job for _, job in cases)):
            runs += own_runs
            made += [
                (*run[1:], _rules_of(cases[done][0], run.record, whole.scope)) for run in own_runs
            ]
            update("clustering", (done + 1) / len(cases))
    results = Results(whole.nodes, whole.excluded, whole.identity, made)
    if sweep.metrics:
        _add_metrics(sweep.metrics, part, runs, results)
    counts = (len(network.nodes), len(graph.nodes))
    return Comparison([run.record for run in runs], counts, tuple(sweep.metrics), tuple(results))
