"""The public function that sweeps over methods and k."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from joblib import Parallel, delayed

from .. import _options
from .._core.types import IntArray
from .._errors import InputError, InputTypeError
from .._network.adapter import Adapter, Graph, adapt
from .._network.groups import codes_of, distinct_values
from .._network.selection import Scope, Selection, select, unknown_attribute
from .._options import Components, GroupAttr, Missing, Objective, Regularization, Seed
from .._progress import progress_bar
from .._results.comparison import Comparison
from .._text import show
from .contenders import Bounded, Clusterer, Contender, Foreign, embed, run_case
from .proportional_bounds import MinRatio, Shares
from .proportional_search import ProportionalMethod
from .spectral import SpectralRules

METHODS = ("standard", "fair", "proportional")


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


def _truth(graph: Adapter, network: Selection, name: Hashable | None) -> IntArray | None:
    """Each clustered node's known community, or -1."""
    if _options.attribute_name("truth", name) is None:
        return None
    values = graph.values(name)
    distinct = [v for v in distinct_values(name, values, graph.nodes) if v not in (-1, "-1")]
    if not distinct:
        raise unknown_attribute(graph, "truth", name)
    return codes_of(values, distinct)[network.positions]


def compare(
    G: Graph,
    ks: int | Iterable[int | None] | None = None,
    group_attr: GroupAttr = "gender",
    *,
    methods: str | Iterable[str | Clusterer] | Mapping[str, str | Clusterer] = METHODS,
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
    truth : attribute name, optional
        Known communities. Each record then has `ari` and `nmi`, its agreement with them.
    normalized : bool, or (True, False) for both
        Which Laplacians the spectral methods use.
    repeats, seed
        Each case runs with `repeats` seeds, counting up from `seed`. With two or more, its
        `stability` is the mean adjusted Rand index between them: 1 if the seed changes nothing.
    min_ratio : float, mapping, or a list of them
        The proportional method runs once for each, which shows what each step of fairness costs.
    shares, slack, equal_sizes, objective, resolution, min_size, max_size, allow_alone, effort
        As for `proportional_communities`.
    n_jobs : int, optional
        As in joblib, whose current backend runs the cases. Only the seconds depend on it.

    Returns
    -------
    Comparison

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
    if n_jobs is not None and not _options.integer("n_jobs", n_jobs, -1000):
        raise InputError("n_jobs must not be 0; use 1, more, or -1 for every core.")
    scope = Scope(_options.group_names(group_attr), weight, components, missing)
    search = ProportionalMethod(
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
    )
    searches = [replace(search, min_ratio=r).checked() for r in _several("min_ratio", min_ratio)]
    chosen: list[tuple[str, Any]] = []
    for label, method in _labelled(methods).items():
        if callable(method):
            chosen.append((label, method))
        elif method == "proportional":
            chosen += [(label, own) for own in searches]
        else:
            chosen += [
                (
                    label,
                    SpectralRules.checked(1, method == "fair", own, regularization, first, scope),
                )
                for own in _several("normalized", normalized)
            ]
    if None in ks and all(isinstance(method, SpectralRules) for _, method in chosen):
        raise InputError("Only the proportional method can choose k. Give ks, or add that method.")
    if ks == [None]:
        chosen = [pair for pair in chosen if not isinstance(pair[1], SpectralRules)]
    return _run(adapt(G), scope, chosen, ks, seeds, truth, n_jobs, progress)


def _run(
    graph: Adapter,
    scope: Scope,
    chosen: list[tuple[str, Any]],
    ks: list[int | None],
    seeds: range,
    truth: Hashable | None,
    n_jobs: int | None,
    progress: bool,
) -> Comparison:
    spectral = {method for _, method in chosen if isinstance(method, SpectralRules)}
    records: list[dict[str, Any]] = []
    with progress_bar(progress) as update:
        network = select(graph, scope, any(method.refuses_isolated for method in spectral))
        for method in spectral:
            method.check_isolated(network)
        known = _truth(graph, network, truth)
        part = graph.subgraph(network.positions) if any(callable(m) for _, m in chosen) else None
        # The workers of our own methods get arrays alone, so the nodes need not be picklable.
        network = replace(network, nodes=range(len(network.nodes)), excluded={}, identity=None)
        parallel = Parallel(n_jobs, return_as="generator")
        update("embedding", 0.0)
        jobs = (delayed(embed)(network, method, list(filter(None, ks))) for method in spectral)
        embedded = dict(zip(spectral, list(parallel(jobs)), strict=True))

        def contender(method: Any, k: int | None) -> Contender | None:
            if isinstance(method, SpectralRules):
                return embedded[method].get(k)
            return Foreign(method, part) if callable(method) else Bounded(method)

        cases = [
            delayed(run_case)(network, label, own, k, seeds, known)
            for k in ks
            for label, method in chosen
            if (own := contender(method, k))
        ]
        for done, runs in enumerate(parallel(cases), 1):
            records += runs
            update("clustering", done / len(cases))
    return Comparison(records, (len(network.nodes), len(graph.nodes)))
