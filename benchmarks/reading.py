"""The command on synthetic CSV files, against its peers: python -m benchmarks.reading"""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

from nx_fair_cluster.datasets._sbm import draw_sbm

from .networks import sparse_rates
from .timing import header, machine, row

COMMAND = "-m nx_fair_cluster cluster edges.csv --nodes nodes.csv -k 5 --no-baseline -o out.csv"
NETWORKX = "import networkx as nx; nx.read_edgelist('edges.csv', delimiter=',', data=False)"


def planted(n: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A planted graph's edges in random order, and its nodes with their clusters."""
    cluster, group, edges = draw_sbm(n, 5, 2, sparse_rates(n), 0)
    rng = np.random.default_rng(0)
    ids, edges = rng.permutation(n), edges[rng.permutation(len(edges))]
    nodes = {"id": ids, "gender": pl.Series(["F", "M"])[group], "cluster": cluster}
    return pl.DataFrame({"source": ids[edges[:, 0]], "target": ids[edges[:, 1]]}), pl.DataFrame(
        nodes
    )


def write_tables(folder: Path, n: int) -> int:
    """A planted graph with text ids. Returns the number of edges."""
    edges, nodes = planted(n)
    as_text = pl.selectors.integer().cast(pl.String).str.replace("^", "user")
    edges.with_columns(as_text).write_csv(folder / "edges.csv")
    nodes.drop("cluster").with_columns(as_text).write_csv(folder / "nodes.csv")
    return len(edges)


def measured(arguments: list[str], folder: Path) -> tuple[float, float]:
    """A new Python process's seconds, and its peak memory in GB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-W", "ignore", *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.wait()
    if status:
        raise SystemExit(f"{arguments} failed.")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--edges", type=int, nargs="+", default=[2_000, 3_000_000, 10_000_000, 100_000_000]
    )
    parser.add_argument("--peers-up-to", type=int, default=10_000_000, help="edges")
    options = parser.parse_args()
    print(machine())
    header(
        "edges",
        "the command",
        "memory",
        "nx.read_edgelist alone",
        "ratio",
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size in options.edges:
            with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's
                count = pool.submit(write_tables, folder, size // 10).result()
            rounds = 9 if size < 100_000 else 1
            compared = size <= options.peers_up_to
            contestants = [COMMAND.split(), *([["-c", NETWORKX]] if compared else [])]
            if compared:
                measured(COMMAND.split(), folder)  # compiles, the first time
            runs = [[measured(a, folder) for a in contestants] for _ in range(rounds)]
            ours, *theirs = (
                statistics.median(s for s, _ in own) for own in zip(*runs, strict=True)
            )
            peers = [cell for s in theirs for cell in (f"{s:.2f} s", f"{s / ours:.1f}x")] or [
                "-"
            ] * 2
            row(f"{count:,}", f"{ours:.2f} s", f"{runs[0][0][1]:.2f} GB", *peers)


if __name__ == "__main__":
    main()
