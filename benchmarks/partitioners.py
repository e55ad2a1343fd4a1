"""METIS and KaHIP, as baselines. They need Debian's package metis, and the benchmark extra."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from nx_fair_cluster._network.adapter import adapt

_STRONG_SOCIAL = 5  # KaHIP's number for that setting


class Run(NamedTuple):
    labels: list[int]
    seconds: float


def metis(graph: Any, k: int, attribute: str | None = None, seed: int = 0) -> Run:
    """gpmetis's best of ten tries at an imbalance of 3%, with its files' reading and writing.

    With groups it gets one more constraint for each, at 1.1.
    """
    view = adapt(graph)
    matrix, weights = view.arcs(None), np.ones((len(view.nodes), 0), int)
    header, options = f"{matrix.shape[0]} {matrix.nnz // 2}", ["-ufactor=30"]
    if attribute:
        codes = np.unique(view.values(attribute), return_inverse=True)[1]
        weights = np.column_stack([np.ones_like(codes), np.eye(codes.max() + 1, dtype=int)[codes]])
        header += f" 010 {weights.shape[1]}"
        options = ["-ubvec=" + " ".join(["1.03"] + ["1.1"] * (weights.shape[1] - 1))]
    neighbours = np.split(matrix.indices + 1, matrix.indptr[1:-1])
    rows = (" ".join(map(str, [*a, *b])) for a, b in zip(weights, neighbours, strict=True))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "graph")).write_text("\n".join([header, *rows, ""]))
        command = ["gpmetis", "-ncuts=10", f"-seed={seed}", *options, str(path), str(k)]
        began = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        return Run(list(map(int, Path(f"{path}.part.{k}").read_text().split())), seconds)


def kahip(graph: Any, k: int, seed: int = 0) -> Run:
    """KaFFPa's strong social setting at an imbalance of 3%."""
    import kahip

    matrix = adapt(graph).arcs(None)
    lists = (
        [1] * matrix.shape[0],
        matrix.indptr.tolist(),
        [1] * matrix.nnz,
        matrix.indices.tolist(),
    )
    began = time.perf_counter()
    _, labels = kahip.kaffpa(*lists, k, 0.03, True, seed, _STRONG_SOCIAL)
    return Run(list(labels), time.perf_counter() - began)
