"""Compiled code: its cache, its threads, and the wait for the integer program."""

import _thread
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest
from helpers import with_groups, with_weights
from scipy import optimize, sparse

import nx_fair_cluster as nfc
from nx_fair_cluster._core import matrices, union_find
from nx_fair_cluster._core.search import program
from nx_fair_cluster._core.spectral import compiled_products, products

KERNEL = "from nx_fair_cluster._core.compiled import kernel\nprint(kernel(lambda x: x + 1)(41))"


@pytest.mark.parametrize("damage", ["cut index", "cut code", "flipped code", "folder"])
def test_a_damaged_cache_costs_a_compile(damage):
    Path("own.py").write_text(KERNEL)

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
        return subprocess.check_output([sys.executable, "own.py"], env=environment).strip()

    run()
    (path,) = Path("cache").rglob("*.nbi" if damage in ("cut index", "folder") else "*.nbc")
    content = path.read_bytes()
    if damage == "folder":  # it can be neither read nor written
        path.unlink()
        path.mkdir()
    else:
        flipped = content[:200] + bytes(400) + content[600:]
        path.write_bytes(content[:40] if damage.startswith("cut") else flipped)
    assert run() == b"42"


def test_a_changed_helper_in_another_file_is_compiled_anew():
    package = Path(nfc.__file__).parent
    core = shutil.copytree(package, package.name, ignore=shutil.ignore_patterns("__pycache__"))
    core = Path(core, "_core")
    part = "from .compiled import helper\n@helper\ndef part(x):\n    return x + {}\n"
    whole = "from .compiled import kernel\nfrom .part import part\nf = kernel(lambda x: part(x))"
    (core / "whole.py").write_text(whole)
    script = "from nx_fair_cluster._core.whole import f; print(f(1), len(f.stats.cache_hits))"
    for step, expected in ((1, b"2 0"), (1, b"2 1"), (20, b"21 0")):
        (core / "part.py").write_text(part.format(step))
        assert subprocess.check_output([sys.executable, "-c", script]).strip() == expected


def eigenvalues(G):
    return nfc.fair_spectral_embedding(G, 4, seed=0).eigenvalues


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("weighted", [False, True])
def test_products_are_the_same_on_any_threads_and_after_a_fork(weighted, monkeypatch):
    G = with_groups(nx.connected_watts_strogatz_graph(7000, 6, 0.3, seed=0))
    G = with_weights(G, 1) if weighted else G
    by_scipy = eigenvalues(G)
    monkeypatch.setattr(products, "_COMPILED_ENTRIES", 0)
    monkeypatch.setattr(compiled_products, "_SHARED_WORK", 0)
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(compiled_products, "cores", lambda cores=cores: cores)
        found.append(eigenvalues(G))
    found += joblib.Parallel(2, prefer="threads")([joblib.delayed(eigenvalues)(G)] * 2)
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(1) as pool:
            found.append(pool.apply_async(eigenvalues, [G]).get(120))
    assert all((values == found[0]).all() for values in found)
    np.testing.assert_allclose(found[0], by_scipy, atol=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_union_find_agrees_with_scipy(seed):
    matrix = nx.to_scipy_sparse_array(nx.gnm_random_graph(300, 200, seed))
    ours = union_find.components(matrix.indptr, matrix.indices)
    assert (
        matrices.largest_first(ours) == matrices.largest_first(matrices.components(matrix))
    ).all()


def test_ctrl_c_does_not_wait_for_the_integer_program(monkeypatch, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    released, finished = threading.Event(), threading.Event()

    def endless(*_, **__):
        time.sleep(0.05)
        _thread.interrupt_main()
        released.wait(30)
        finished.set()

    monkeypatch.setattr(optimize, "milp", endless)
    with pytest.raises(KeyboardInterrupt):
        program.solve((sparse.eye_array(1), 0, 1), 30)
    assert not finished.is_set()
    released.set()
