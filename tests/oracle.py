"""The paper's Algorithms 1 to 3, transcribed line by line with dense matrices."""

import numpy as np
from scipy import linalg


def constraint_matrix(attributes):
    """F: for all groups s but one, the column f_s - (|V_s| / n) 1. None counts in no share."""
    columns = []
    for values in attributes:
        known = np.array([value is not None for value in values])
        for group in sorted(set(values) - {None})[:-1]:
            members = np.array([value == group for value in values])
            columns.append(members - known * members.sum() / known.sum())
    return np.array(columns).T


def spectrum(W, attributes=(), normalized=True, tau=0.0, row_weights=1.0):
    """All eigenvalues, ascending, and the matching columns of H."""
    D = np.diag(W.sum(axis=1) + tau)
    L = D - W
    F = constraint_matrix(attributes)
    F = (F.T * row_weights).T if F.size else F
    Z = linalg.null_space(F.T) if F.size else np.eye(len(W))
    if not normalized:
        values, Y = linalg.eigh(Z.T @ L @ Z)
        return values, Z @ Y
    squares, rotation = linalg.eigh(Z.T @ D @ Z)
    Q_inverse = rotation / np.sqrt(squares) @ rotation.T
    values, X = linalg.eigh(Q_inverse @ Z.T @ L @ Z @ Q_inverse)
    return values, Z @ Q_inverse @ X


def regularized(W, attributes, k, tau):
    """The k eigenvalues and the points of the regularized fair method, as the docs state it."""
    lengths = np.linalg.norm(spectrum(W, tau=tau)[1][:, :k], axis=1)
    weights = 1 / np.where(lengths > 1e-12 * lengths.max(), lengths, np.inf)
    values, H = spectrum(W, attributes, tau=tau, row_weights=weights)
    rows = H[:, :k] / np.maximum(np.linalg.norm(H[:, :k], axis=1, keepdims=True), 1e-300)
    F = constraint_matrix(attributes)
    return values[:k], rows - F @ np.linalg.lstsq(F, rows)[0]
