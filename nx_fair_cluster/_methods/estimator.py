"""The scikit-learn estimator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import kneighbors_graph
from sklearn.utils.validation import validate_data

from .. import _options
from .._core import matrices
from .._core.types import Sparse
from .._errors import InputError, InputTypeError, ResultWarning, warn
from .._messages import arg
from .._network.adapter import is_instance
from .._network.groups import Grouping, encode_groups, warn_of_doubtful_groups
from .._network.selection import Scope, Selection
from .._public import public
from .._text import counted, show, show_some
from .affinities import warn_if_distances, warn_if_kernel_isolates, warn_if_nearly_diagonal
from .spectral import SpectralRules


def _groupings(features: Any, n: int) -> tuple[Grouping, ...]:
    if features is None:
        return ()
    if isinstance(features, Mapping):
        features = np.array(list(map(list, features.values())), dtype=object).T
    table = np.asarray(features, dtype=object)
    if table.ndim not in (1, 2) or len(table) != n:
        raise InputError(
            f"sensitive_features must have one value or one row for each of the {n:,} samples, "
            f"but its shape is {table.shape}."
        )
    groupings = []
    for column in table.reshape(n, -1).T:
        groupings.append(encode_groups("sensitive_features", column.tolist(), range(n)))
        if not groupings[-1].groups:
            raise InputError("sensitive_features has a column in which every value is missing.")
        warn_of_doubtful_groups(groupings[-1])
        if len(lacking := np.flatnonzero(groupings[-1].codes < 0)):
            warn(
                f"No value in sensitive_features for {len(lacking):,} of the {n:,} samples (rows "
                f"{show_some(lacking.tolist())}). They are clustered, but count in no share."
            )
    return tuple(groupings)


def _warn_of_order(X: Any, features: Any) -> None:
    """scikit-learn goes by position, where pandas would go by the index."""
    columns = features.values() if isinstance(features, Mapping) else [features]
    framed = [
        own
        for own in (X, *columns)
        if is_instance(own, "pandas", "Series") or is_instance(own, "pandas", "DataFrame")
    ]
    if not framed or framed[0] is not X:
        return
    for own in framed[1:]:
        same_rows = len(own) == len(X) and own.index.isin(X.index).all()
        if same_rows and not own.index.equals(X.index):
            warn(
                "sensitive_features has the index of X in another order. It is taken by position, "
                "as everywhere in scikit-learn, so the samples get each other's groups. Pass "
                "sensitive_features.loc[X.index].",
                ResultWarning,
            )
            return


@public
class FairSpectralClustering(ClusterMixin, BaseEstimator):
    """Fair spectral clustering of the rows of a matrix. Every sample gets a label.

    Parameters
    ----------
    n_clusters : int
    affinity : "rbf", "nearest_neighbors" or "precomputed"
        How the graph is made, as in scikit-learn's SpectralClustering. A precomputed matrix may be
        dense or sparse; its diagonal is ignored, and a pair takes the larger of its two entries.
    gamma : float
        The rbf kernel is ``exp(-gamma * distance**2)``.
    n_neighbors : int
        For "nearest_neighbors", counting the sample itself.
    normalized, regularization
        As for `fair_spectral_communities`.
    random_state : int, RandomState, Generator or None

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        From 0, the largest cluster first.
    embedding_ : ndarray of shape (n_samples, n_clusters)
        The rows that k-means clustered.

    Examples
    --------
    The groups lie further apart than the columns do, but only the columns are fair clusters:

    >>> X = [[0, 0], [0, 0.1], [1, 0], [1, 0.1], [0, 1.5], [0, 1.6], [1, 1.5], [1, 1.6]]
    >>> model = FairSpectralClustering(2, random_state=0)
    >>> model.fit_predict(X, sensitive_features=list("FFFFMMMM")).tolist()
    [0, 0, 1, 1, 0, 0, 1, 1]
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        affinity: str = "rbf",
        gamma: float = 1.0,
        n_neighbors: int = 10,
        normalized: bool = True,
        regularization: _options.Regularization = 0.0,
        random_state: _options.Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.affinity = affinity
        self.gamma = gamma
        self.n_neighbors = n_neighbors
        self.normalized = normalized
        self.regularization = regularization
        self.random_state = random_state

    def _adjacency(self, X: Any) -> Sparse:
        if self.affinity == "rbf":
            X = rbf_kernel(X, gamma=_options.number("gamma", self.gamma))
        elif self.affinity == "nearest_neighbors":
            count = min(_options.integer("n_neighbors", self.n_neighbors, 2), X.shape[0])
            X = kneighbors_graph(X, count, include_self=True)
            X = (X + X.T) / 2
        elif X.shape[0] != X.shape[1]:
            raise InputError(f"With affinity='precomputed', X must be square, not {X.shape}.")
        matrix = matrices.without_diagonal(sparse.csr_array(X, copy=True))
        if matrix.data.min(initial=0) < 0:
            row, column = np.unravel_index(matrix.argmin(), matrix.shape)
            raise InputError(
                f"Negative values in data: X[{row}, {column}] is {show(float(matrix.min()))}, "
                "and an affinity must not be negative."
            )
        return matrix.maximum(matrix.T)

    def _warn_of_affinity(self, X: Any, adjacency: Sparse) -> bool:
        """Warn, before any long work, of a graph that cannot give useful clusters."""
        if self.affinity == "rbf":
            return warn_if_nearly_diagonal(X, adjacency, self.gamma)
        return self.affinity == "precomputed" and warn_if_distances(X, adjacency)

    def fit(self, X: Any, y: Any = None, sensitive_features: Any = None) -> FairSpectralClustering:
        """Cluster X so that the clusters tend to hold the groups in proportion.

        `sensitive_features` has each sample's group, or a column for each of several attributes.
        A sample with a missing group is clustered but counts in no share. Without it, this is
        standard spectral clustering. `y` is ignored, with a warning if it comes alone.
        """
        _options.choice("affinity", self.affinity, ("rbf", "nearest_neighbors", "precomputed"))
        k = _options.integer("n_clusters", self.n_clusters)
        entropy = _options.entropy(self.random_state, "random_state")
        method = SpectralRules.checked(
            k, True, self.normalized, self.regularization, entropy, Scope()
        )
        _warn_of_order(X, sensitive_features)
        try:
            X = validate_data(self, X, accept_sparse="csr", dtype=np.float64, ensure_min_samples=2)
        except (TypeError, ValueError) as error:
            raise (InputTypeError if isinstance(error, TypeError) else InputError)(error) from None
        n = X.shape[0]
        groupings = _groupings(sensitive_features, n)
        if y is not None and sensitive_features is None:
            warn(
                "y is ignored, and there are no sensitive_features, so this is standard spectral "
                "clustering with no fairness. Pass the groups as fit(X, sensitive_features=y).",
                ResultWarning,
            )
        network = Selection(range(n), np.arange(n), self._adjacency(X), groupings, {})
        explained = self._warn_of_affinity(X, network.adjacency)
        isolated = int((np.diff(network.adjacency.indptr) == 0).sum())
        if isolated and not explained:
            warn(
                f"There is no affinity to any other for {counted(isolated, 'sample')}, which then "
                f"tend to form clusters of their own. Try {arg('regularization', 'auto')} or a "
                "lower gamma."
            )
        spectrum = method.embed(network, allow_isolated=True)
        self.embedding_ = np.ascontiguousarray(spectrum.points(k))
        self.labels_ = spectrum.labels(k, entropy)
        if not explained and self.affinity == "rbf":
            warn_if_kernel_isolates(X, self.labels_, self.gamma)
        elif not explained:
            method.warn_if_degenerate(self.labels_)
        return self

    def fit_predict(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        """`fit`, and then `labels_`. Pass the groups as `sensitive_features`."""
        return self.fit(X, y, **fit_params).labels_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.affinity == "precomputed"
        return tags
