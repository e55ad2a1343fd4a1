"""The public function that sweeps over methods and k."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import combinations
from statistics import fmean
from typing import Any, cast

from joblib import Parallel, delayed

from .. import _options
from .._core.spectral.constraints import fairness_rows
from .._core.spectral.spectrum import Spectrum
from .._core.types import IntArray, silent
from .._errors import InfeasibleError, InputError, UndecidedError
from .._network.adapter import Graph, adapt
from .._network.selection import Selection, select
from .._options import Components, GroupAttr, Missing, Objective, Regularization, Seed
from .._progress import progress_bar
from .._results.comparison import Comparison
from .._results.report import FIGURES, build_report
from .proportional_bounds import Shares
from .proportional_search import ProportionalMethod
from .spectral import SpectralMethod

METHODS = ("standard", "fair", "proportional")
_Method = SpectralMethod | ProportionalMethod


def _several(name: str, value: Any) -> list[Any]:
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not values:
        raise InputError(f"{name} must not be empty.")
    return values


def _stability(partitions: list[IntArray]) -> float | None:
    """The mean adjusted Rand index between two runs."""
    if len(partitions) < 2:
        return None
    from sklearn.metrics import adjusted_rand_score

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that many labels may be a regression's
        return fmean(adjusted_rand_score(*pair) for pair in combinations(partitions, 2))


def _runs(
    network: Selection, name: str, method: _Method, spectrum: Spectrum | None, seeds: range
) -> list[dict[str, Any]]:
    """The records of one method at one k."""
    k, records, partitions = method.k or 0, [], []
    failure: Exception | None = None
    if isinstance(method, SpectralMethod) and spectrum is None:
        failure = InfeasibleError("k is more than n - h + 1, for n nodes in h groups.")
    for seed in seeds:
        figures = dict.fromkeys([*FIGURES, "cramers_v", "largest_share", "alone_by_group"])
        if not isinstance(failure, InfeasibleError):  # that holds for every seed
            try:
                if isinstance(method, ProportionalMethod):
                    labels = replace(method, entropy=seed).search(network, silent)
                elif spectrum is not None:
                    labels = spectrum.labels(k, seed)
                k = int(labels.max()) + 1
                report, failure = build_report(network, labels, range(k)), None
                partitions.append(labels)
                figures = {name: getattr(report, name) for name in (*FIGURES, "cramers_v")}
                figures["alone_by_group"] = dict(report.alone_by_group or {})
                figures["largest_share"] = report.sizes[0] / len(labels)
            except (InfeasibleError, UndecidedError) as error:
                failure = error
        status = "infeasible" if isinstance(failure, InfeasibleError) else "undecided"
        records.append(
            {
                "k": method.k if failure else k,
                "free_k": method.k is None,
                "method": name,
                "normalized": getattr(method, "normalized", None),
                "bound": getattr(method, "min_ratio", None),
                "seed": seed,
                "status": status if failure else "ok",
                "reason": str(failure) if failure else None,
                **figures,
            }
        )
    stability = _stability(partitions)
    return [record | {"stability": None if record["reason"] else stability} for record in records]


def _embed(network: Selection, method: _Method, ks: list[int | None]) -> dict[int | None, Spectrum]:
    """An embedding for each k that has one. Where it can, that of the largest k serves all."""
    if not isinstance(method, SpectralMethod):
        return {}
    n = len(network.nodes)
    most = n - len(fairness_rows(network.codes, n)) if method.fair else n
    possible = [k for k in ks if k is not None and k <= most]
    if not possible or (method.fair and method.regularization):
        return {k: replace(method, k=k).embed(network) for k in possible}
    return dict.fromkeys(possible, replace(method, k=max(possible)).embed(network))


def compare(
    G: Graph,
    ks: int | Iterable[int | None] | None = None,
    group_attr: GroupAttr = "gender",
    *,
    methods: str | Iterable[str] = METHODS,
    normalized: bool | Iterable[bool] = True,
    repeats: int = 3,
    regularization: Regularization = 0.0,
    min_ratio: float | Iterable[float] = 0.8,
    shares: Shares | None = None,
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

    G is read once and not changed, and all seeds share an embedding. A case whose bounds
    cannot be met is listed as such, not raised.

    Parameters
    ----------
    G, group_attr, regularization, weight, components, missing, progress
        As for `fair_spectral_communities`.
    ks : int, None, or iterable of them
        The numbers of communities. None lets the proportional method choose, and runs no other.
    methods : some of "standard", "fair" and "proportional"
    normalized : bool, or (True, False) for both
        Which Laplacians the spectral methods use.
    repeats, seed
        Each case runs with `repeats` seeds, counting up from `seed`. With two or more, its
        `stability` is the mean adjusted Rand index between them: 1 if the seed changes nothing.
    min_ratio : float or list of floats
        The proportional method runs once for each, which shows what each step of fairness costs.
    shares, objective, resolution, min_size, max_size, allow_alone, effort
        As for `proportional_communities`.
    n_jobs : int, optional
        As in joblib, whose current backend runs the cases. The result does not depend on it.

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
    chosen: dict[tuple[str, _Method], None] = {}
    searches = [
        ProportionalMethod.checked(
            None if None in ks else 1,
            min_ratio=ratio,
            objective=objective,
            min_size=min_size,
            max_size=max_size,
            effort=effort,
            seed=first,
            resolution=resolution,
            allow_alone=allow_alone,
            shares=shares,
        )
        for ratio in _several("min_ratio", min_ratio)
    ]
    for name in _several("methods", methods):
        if _options.choice("each of methods", name, METHODS) == "proportional":
            chosen |= dict.fromkeys((name, search) for search in searches)
            continue
        for flag in _several("normalized", normalized):
            spectral = SpectralMethod.checked(1, name == "fair", flag, regularization, first)
            if ks != [None]:
                chosen[name, spectral] = None
    if None in ks and not any(name == "proportional" for name, _ in chosen):
        raise InputError("Only the proportional method can choose k. Give ks, or add that method.")

    names = _options.group_names(group_attr)
    records: list[dict[str, Any]] = []
    with progress_bar(progress) as update:
        refuses = any(isinstance(m, SpectralMethod) and m.refuses_isolated for _, m in chosen)
        network = select(
            adapt(G),
            names,
            weight=weight,
            components=components,
            missing=missing,
            refuses_isolated=refuses,
        )
        for _, method in chosen:
            if isinstance(method, SpectralMethod):
                method.check_isolated(network)
        # Workers get arrays alone, so the nodes need not be picklable.
        network = replace(network, nodes=range(len(network.nodes)), excluded={})
        parallel = Parallel(n_jobs, return_as="generator")
        update("embedding", 0.0)
        spectra = list(parallel(delayed(_embed)(network, method, ks) for _, method in chosen))
        cases = [
            delayed(_runs)(network, name, replace(method, k=cast(Any, k)), spectrum.get(k), seeds)
            for k in ks
            for (name, method), spectrum in zip(chosen, spectra, strict=True)
            if k is not None or name == "proportional"
        ]
        for done, runs in enumerate(parallel(cases), 1):
            records += runs
            update("clustering", done / len(cases))
    return Comparison(records)
