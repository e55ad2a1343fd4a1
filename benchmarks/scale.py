"""The command on a very large synthetic Parquet file: python -m benchmarks.scale

It needs the git history for its baseline, which takes 11 GB of memory at the default size.
"""

from __future__ import annotations

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
from sklearn.metrics import adjusted_rand_score

from .reading import measured, planted
from .timing import checkout_of, header, machine, row

_BASELINE = "7464260"


def _write_tables(folder: Path, n: int) -> int:
    """A planted graph with integer ids. Returns the number of edges."""
    edges, nodes = planted(n)
    edges.write_parquet(folder / "edges.parquet")
    nodes.drop("cluster").write_parquet(folder / "nodes.parquet")
    np.save(folder / "planted.npy", nodes.sort("id")["cluster"].to_numpy())
    return len(edges)


def _recovered(folder: Path) -> float:
    found = pl.read_csv(folder / "out.csv").sort("id")["community"].to_numpy()
    return adjusted_rand_score(np.load(folder / "planted.npy"), found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=100_000_000)
    options = parser.parse_args()
    print(machine())
    header("edges", "release", "time", "peak memory", "adjusted Rand index")
    with tempfile.TemporaryDirectory() as name, checkout_of(_BASELINE) as earlier:
        folder, releases = Path(name), {"this one": Path(__file__).parents[1], _BASELINE: earlier}
        files = [
            folder / "edges.parquet",
            "--nodes",
            folder / "nodes.parquet",
            "-o",
            folder / "out.csv",
        ]
        command = ["-m", "nx_fair_cluster", "cluster", *map(str, files), "-k", "5", "--no-baseline"]
        with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's
            pool.submit(_write_tables, folder, 200_000).result()
        for package in releases.values():
            measured(command, package)  # compiles
        with ProcessPoolExecutor(1) as pool:
            count = pool.submit(_write_tables, folder, options.edges // 10).result()
        for release, package in releases.items():
            seconds, memory = measured(command, package)
            with ProcessPoolExecutor(1) as pool:
                recovered = pool.submit(_recovered, folder).result()
            row(f"{count:,}", release, f"{seconds:.0f} s", f"{memory:.1f} GB", f"{recovered:.3f}")


if __name__ == "__main__":
    main()
