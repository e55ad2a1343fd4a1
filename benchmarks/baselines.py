"""The peers that the library is timed against, each at its best settings."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, eigsh
from sklearn.cluster import KMeans
from threadpoolctl import ThreadpoolController

_POOLS = ThreadpoolController()


def arrays(graph: Any, attribute: str) -> tuple[Any, Any, Any]:
    """Node indices, adjacency matrix and F of the largest component of nodes with a group."""
    if isinstance(graph, nx.Graph):
        adjacency = nx.to_scipy_sparse_array(graph, dtype=float)
        values = [value for _, value in graph.nodes(data=attribute)]
    else:
        adjacency = sparse.csr_array(graph.get_adjacency_sparse(), dtype=float)
        values = graph.vs[attribute]
    nodes = np.flatnonzero([value is not None for value in values])
    if len(nodes) < len(values):
        adjacency = adjacency[nodes][:, nodes]
    count, component = csgraph.connected_components(adjacency, directed=False)
    if count > 1:
        largest = np.flatnonzero(component == np.bincount(component).argmax())
        nodes, adjacency = nodes[largest], adjacency[largest][:, largest]
    codes = np.unique([values[node] for node in nodes.tolist()], return_inverse=True)[1]
    members = np.eye(codes.max() + 1)[codes][:, :-1]
    return nodes, adjacency, members - members.mean(axis=0)


def s_fair_sc(
    prepared: tuple[Any, Any, Any], k: int, normalized: bool, threads: int
) -> tuple[Any, dict[int, int]]:
    """Eigenvalues and labels by s-FairSC (Wang, Lu, Davidson and Bai, AISTATS 2023).

    It starts from a graph's `arrays`.
    """
    with _POOLS.limit(limits=threads, user_api="blas"):
        nodes, adjacency, constraint = prepared
        degree = adjacency.sum(axis=1)
        scale = degree**-0.5 if normalized else np.ones(len(degree))
        scaling = sparse.diags_array(scale)
        laplacian = (scaling @ (sparse.diags_array(degree) - adjacency) @ scaling).tocsr()
        basis = np.linalg.qr(constraint * scale[:, None])[0]
        shift = 2.0 if normalized else 2 * degree.max()

        def multiply(vector: Any) -> Any:
            outside = basis.T @ vector
            image = laplacian @ (vector - basis.dot(outside))
            return image - basis.dot(basis.T @ image - shift * outside)

        operator = LinearOperator(laplacian.shape, multiply, dtype=float)
        start = np.random.default_rng(0).standard_normal(len(degree))
        values, vectors = eigsh(operator, k, which="SA", tol=1e-8, ncv=max(20, 4 * k), v0=start)
        labels = KMeans(k, n_init=10, random_state=0).fit_predict(vectors * scale[:, None])
        return values, dict(zip(nodes.tolist(), labels.tolist(), strict=True))


def in_single_precision(prepared: tuple[Any, Any, Any]) -> tuple[Any, Any, Any]:
    """A graph's `arrays` as `fast_s_fair_sc` wants them, with the narrowest indices."""
    nodes, adjacency, constraint = prepared
    parts = (
        adjacency.data.astype("f4"),
        adjacency.indices.astype("i4"),
        adjacency.indptr.astype("i4"),
    )
    return nodes, sparse.csr_array(parts, shape=adjacency.shape), constraint.astype("f4")


def fast_s_fair_sc(prepared: tuple[Any, Any, Any], k: int, threads: int) -> tuple[Any, Any]:
    """Our implementation of normalized s-FairSC on the library's own terms.

    It works in single precision to a residual of 4e-5, and deflates the trivial vector together
    with the constraint. Lanczos vectors are already projected, so each product projects only once.
    """
    with _POOLS.limit(limits=threads, user_api="blas"):
        _, adjacency, constraint = prepared
        root = np.sqrt(adjacency @ np.ones(adjacency.shape[0], dtype="f4"))
        scale = 1 / root
        data = (
            adjacency.data * np.repeat(scale, np.diff(adjacency.indptr)) * scale[adjacency.indices]
        )
        matrix = sparse.csr_array(
            (data, adjacency.indices, adjacency.indptr), shape=adjacency.shape
        )
        forbidden = np.column_stack([root, constraint * scale[:, None]])
        basis = np.ascontiguousarray(linalg.qr(forbidden, mode="economic")[0].T)

        def projected(vector: Any) -> Any:
            vector -= (basis @ vector) @ basis
            return vector

        operator = LinearOperator(matrix.shape, lambda x: projected(matrix @ x), dtype="f4")
        start = projected(np.random.default_rng(0).standard_normal(len(root), dtype="f4"))
        values, vectors = eigsh(operator, k - 1, which="LA", tol=4e-5, ncv=max(30, 3 * k), v0=start)
    labels = KMeans(k, n_init=10, random_state=0).fit_predict(vectors * scale[:, None])
    return np.append(0, 1 - values[::-1]), labels


def dense_algorithm_3(graph: Any, k: int, attribute: str, threads: int) -> tuple[Any, Any]:
    """Eigenvalues and labels by the paper's Algorithm 3, with its n x n matrices."""
    with _POOLS.limit(limits=threads, user_api="blas"):
        _, adjacency, constraint = arrays(graph, attribute)
        degree = adjacency.sum(axis=1)
        null = linalg.null_space(constraint.T)
        squares, rotation = linalg.eigh(null.T * degree @ null, driver="evd")
        back = null @ (rotation / np.sqrt(squares) @ rotation.T)
        laplacian = np.diag(degree) - adjacency.toarray()
        values, vectors = linalg.eigh(back.T @ laplacian @ back, subset_by_index=(0, k - 1))
        return values, KMeans(k, n_init=10, random_state=0).fit_predict(back @ vectors)
