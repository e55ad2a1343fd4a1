"""The first call of a process, with an empty cache and a warm one: python -m benchmarks.first_call

The baseline is version 0.4, which it takes from the git history.
"""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from . import networks
from .timing import checkout_of, header, machine, row

_SCRIPT = """
import pickle, sys, time, warnings, networkx as nx
warnings.simplefilter("ignore")
G = pickle.load(open(sys.argv[1], "rb"))
start = time.perf_counter()
import nx_fair_cluster as nfc
labels = nfc.{}.labels
print(time.perf_counter() - start, hash(tuple(labels.values())))
"""
_CALLS = (
    "fair_spectral_communities(G, 5, seed=0)",
    "proportional_communities(G, 5, seed=0)",
    "proportional_partition(G, 8, seed=0)",
    "place(nx.karate_club_graph(), 3, 'club', effort=0.01, seed=0)",
)
_ROUNDS = 5


def _run(call: str, code: Path, folder: Path, cold: bool) -> tuple[float, str]:
    """The seconds from the import to the result, and a hash of the labels."""
    cache = folder / f"cache-{code.name}"
    if cold:
        shutil.rmtree(cache, ignore_errors=True)
    command = [sys.executable, "-c", _SCRIPT.format(call), str(folder / "deezer.pickle")]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    seconds, labels = subprocess.check_output(command, cwd=code, env=environment, text=True).split()
    return float(seconds), labels


def main() -> None:
    print(machine())
    header("call", "cache", "time", "baseline", "its time", "ratio", "same labels")
    here = Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as name, checkout_of("e63e337") as earlier:
        folder = Path(name)
        (folder / "deezer.pickle").write_bytes(pickle.dumps(networks.real("deezer/gender")[0]))
        for call in _CALLS:
            # Version 0.4 had one search, so that is the baseline of both.
            sides = ((call, here), (call.replace("_partition", "_communities"), earlier))
            labels = set()
            for cache in ("empty", "warm"):
                runs = [
                    [_run(own, code, folder, cache == "empty") for own, code in sides]
                    for _ in range(_ROUNDS)
                ]
                own, theirs = (median(pair[side][0] for pair in runs) for side in (0, 1))
                labels |= {pair[0][1] for pair in runs}
                times = (f"{own:.2f} s", "0.4", f"{theirs:.2f} s", f"{own / theirs:.2f}")
                row(call.split("(")[0], cache, *times, "yes" if len(labels) == 1 else "no")


if __name__ == "__main__":
    main()
