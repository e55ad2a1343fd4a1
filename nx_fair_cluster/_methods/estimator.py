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
from .._network.groups import Grouping, encode_groups, warn_of_doubtful_groups
from .._network.selection import Selection
from .._public import public
from .._text import counted, show
from .spectral import SpectralMethod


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
    return tuple(groupings)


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

    def fit(self, X: Any, y: Any = None, sensitive_features: Any = None) -> FairSpectralClustering:
        """Cluster X so that the clusters tend to hold the groups in proportion.

        `sensitive_features` has each sample's group, or a column for each of several attributes.
        A sample with a missing group is clustered but counts in no share. Without it, this is
        standard spectral clustering. `y` is ignored, with a warning if it comes alone.
        """
        _options.choice("affinity", self.affinity, ("rbf", "nearest_neighbors", "precomputed"))
        k = _options.integer("n_clusters", self.n_clusters)
        entropy = _options.entropy(self.random_state, "random_state")
        method = SpectralMethod.checked(k, True, self.normalized, self.regularization, entropy)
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
        if isolated := int((np.diff(network.adjacency.indptr) == 0).sum()):
            warn(
                f"There is no affinity to any other for {counted(isolated, 'sample')}, which then "
                f"tend to form clusters of their own. Try {arg('regularization', 'auto')} or a "
                "lower gamma."
            )
        spectrum = method.embed(network, allow_isolated=True)
        self.embedding_ = np.ascontiguousarray(spectrum.points(k))
        self.labels_ = spectrum.labels(k, entropy)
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
