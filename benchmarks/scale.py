"""The command on a very large synthetic Parquet file: python -m benchmarks.scale

At the default size it takes about half an hour, and 16 GB of memory.
"""

from __future__ import annotations

import argparse
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from sklearn.metrics import adjusted_rand_score

from .reading import measured, planted
from .timing import header, machine, row

_REPEATED = 200  # rows that the file has twice
_GAP = 1000  # in the node table with gaps, one node in so many has no group and is left out
_WARMING_NODES = 100_000  # for a first run, which compiles
_CASES = (
    ("plain", "nodes", "fair"),
    ("repeated", "nodes", "fair"),
    ("weighted", "nodes", "fair"),
    ("weighted", "gaps", "fair"),
    ("repeated", "nodes", "proportional"),
)


def _write_tables(folder: Path, n: int) -> int:
    """A planted graph with integer ids, in several files. Returns the number of edges."""
    edges, nodes = planted(n)
    edges.write_parquet(folder / "plain.parquet")
    repeated = pl.concat([edges, edges.head(_REPEATED)])
    repeated.write_parquet(folder / "repeated.parquet")
    weights = np.random.default_rng(0).lognormal(0, 0.5, len(repeated))
    repeated.with_columns(weight=weights).write_parquet(folder / "weighted.parquet")
    nodes.drop("cluster").write_parquet(folder / "nodes.parquet")
    known = pl.when(pl.col("id") % _GAP > 0).then("gender")
    nodes.drop("cluster").with_columns(gender=known).write_parquet(folder / "gaps.parquet")
    np.save(folder / "planted.npy", nodes.sort("id")["cluster"].to_numpy())
    return len(edges)


def _recovered(folder: Path) -> float:
    found = pl.read_csv(folder / "out.csv").sort("id")["community"].fill_null(-1).to_numpy()
    return adjusted_rand_score(np.load(folder / "planted.npy"), found)


def _apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """In another process, as a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def _command(folder: Path, rows: str, nodes: str, method: str) -> tuple[float, float]:
    files = [
        folder / f"{rows}.parquet",
        "--nodes",
        folder / f"{nodes}.parquet",
        "-o",
        folder / "out.csv",
    ]
    flags = ["-k", "5", "--no-baseline", "--method", method]
    return measured(
        ["-m", "nx_fair_cluster", "cluster", *map(str, files), *flags], Path(__file__).parents[1]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=100_000_000)
    options = parser.parse_args()
    print(machine())
    header(
        "edges",
        "rows",
        "nodes",
        "method",
        "time",
        "over the first",
        "peak memory",
        "adjusted Rand index",
    )
    with tempfile.TemporaryDirectory() as name:
        folder, first = Path(name), None
        _apart(_write_tables, folder, _WARMING_NODES)
        for case in _CASES:
            _command(folder, *case)
        count = _apart(_write_tables, folder, options.edges // 10)
        for case in _CASES:
            seconds, memory = _command(folder, *case)
            first, recovered = first or seconds, _apart(_recovered, folder)
            times = (f"{seconds:.0f} s", f"{seconds / first:.1f}x")
            row(f"{count:,}", *case, *times, f"{memory:.1f} GB", f"{recovered:.3f}")


if __name__ == "__main__":
    main()
