"""Interleaved timing, memory sampling and Markdown tables."""

from __future__ import annotations

import gc
import os
import platform
import statistics
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any


def race(contestants: Sequence[Callable[[], Any]], rounds: int) -> list[float]:
    """Each contestant's median time in seconds. They take turns, so noise hits all alike."""
    times: list[list[float]] = [[] for _ in contestants]
    for _ in range(rounds):
        for contestant, own in zip(contestants, times, strict=True):
            gc.collect()
            start = time.perf_counter()
            contestant()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def peak_gigabytes(work: Callable[[], Any]) -> float:
    """The most that Python and NumPy held at once during `work`, beyond what they held before."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e9
    finally:
        tracemalloc.stop()


def row(*cells: object) -> None:
    """Print one line of a table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    """Start a table."""
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def machine() -> str:
    """The hardware and the versions that matter."""
    libraries = ("numpy", "scipy", "scikit-learn", "networkx", "igraph", "numba", "polars")
    versions = ", ".join(f"{name} {version(name)}" for name in libraries)
    cores = f"{os.cpu_count()} {platform.machine()} cores"
    return f"{cores}, Python {platform.python_version()}, {versions}"


@contextmanager
def checkout_of(commit: str) -> Iterator[Path]:
    """A folder that holds the package as it was at a commit."""
    here = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "archive", commit, "nx_fair_cluster"], cwd=here)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        yield Path(folder)
