"""Compiled code: its cache, its threads, and the wait for the integer program."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest
from helpers import exhaustive, with_groups, with_weights

import nx_fair_cluster as nfc
from nx_fair_cluster._core import compiled_graphs, kernel_cache, matrices
from nx_fair_cluster._core.spectral import compiled_products, kmeans, products

KERNEL = "from nx_fair_cluster._core.compiled import kernel\nprint(kernel(lambda x: x + 1)(41))"


@pytest.mark.parametrize("damage", ["flipped code", *exhaustive("cut index", "cut code", "folder")])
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


@pytest.mark.parametrize("edges", [0, 150, 200, 400, 900])
@pytest.mark.parametrize("seed", range(5))
def test_union_find_agrees_with_scipy(seed, edges):
    G = nx.gnm_random_graph(300, edges, seed)
    G.add_edges_from([*nx.complete_graph(range(300, 305)).edges, (304, 299)])  # by a last neighbour
    matrix = nx.to_scipy_sparse_array(G)
    ours = compiled_graphs.components(matrix.indptr, matrix.indices)
    assert (
        matrices.largest_first(ours) == matrices.largest_first(matrices.components(matrix))
    ).all()


INTERRUPTED = """
import signal, threading, time, _thread
import numpy as np
from scipy import sparse
from nx_fair_cluster._core import programs

signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
rows = np.random.default_rng(0).integers(100, size=(6, 50))  # a market split, which takes hours
halves = rows.sum(axis=1) // 2
matrix = sparse.vstack([sparse.csr_array(rows), sparse.eye_array(50)])
hard = programs.Constraints(matrix, np.r_[halves, np.zeros(50)], np.r_[halves, np.ones(50)])
programs.solve(hard, 0.01)
threading.Timer(0.4, _thread.interrupt_main).start()
try:
    programs.solve(hard, {})
    time.sleep(5)
except KeyboardInterrupt:
    raise SystemExit(130)
"""


@pytest.mark.parametrize("limit", [0.42, 0.5, 3600])
def test_ctrl_c_stops_the_integer_program_even_just_before_its_limit(limit):
    script = INTERRUPTED.format(limit)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize(
    "change",
    [
        "del caching.IndexDataCacheFile",
        "del caching.IndexDataCacheFile._load_data",
        "del caching.Cache._load_overload",
    ],
)
def test_without_numbas_private_classes_there_is_no_cache(change):
    Path("own.py").write_text(f"from numba.core import caching\n{change}\n{KERNEL}")
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
    assert subprocess.check_output([sys.executable, "own.py"], env=environment).strip() == b"42"
    assert not list(Path("cache").rglob("*.nbc"))


def test_the_installed_numba_takes_the_fast_path():
    cache = compiled_graphs._link._cache
    assert type(cache) is kernel_cache._ForgivingCache
    assert type(cache._cache_file) is kernel_cache._CheckedFile


def test_without_the_compiler_everything_runs_as_python():
    script = """
import nx_fair_cluster as nfc
from nx_fair_cluster._core.spectral import products
products._COMPILED_ENTRIES = 0
G = nfc.datasets.fair_sbm(16, 2, 2, 1, 0.2, 0.8, 0, seed=0)
assert nfc.proportional_communities(G, 2, "group", seed=0, effort=0.002).report.bounds_met
G = nfc.datasets.fair_sbm(400, 2, 2, 0.2, 0.02, 0.1, 0.01, seed=0)
assert nfc.fair_spectral_communities(G, 2, "group", seed=0).report.modularity > 0.3
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    assert not subprocess.call(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
@pytest.mark.parametrize("shared_one", [0, 10**9])
def test_a_network_that_keeps_its_matrix_gives_what_a_graph_gives(shared_one, monkeypatch):
    """Whatever was asked of it before, and also where its weights of 1 take no memory."""
    monkeypatch.setattr(matrices, "_SHARED_ONE", shared_one)
    monkeypatch.setattr(products, "_COMPILED_ENTRIES", 0)
    G = with_weights(with_groups(nx.gnm_random_graph(500, 900, seed=0)), 1)
    nx.set_node_attributes(G, {node: node % 3 for node in G if node % 7}, "third")
    nfc.write_graph(G, "g.graphml")
    network = nfc.read_network("g.graphml")
    G = network.to_networkx()
    for function, options in 2 * [
        (nfc.fair_spectral_communities, {"weight": None}),
        (nfc.fair_spectral_communities, {"weight": None, "group_attr": "third"}),
        (nfc.proportional_communities, {"weight": None, "components": "all", "effort": 0.05}),
        (nfc.spectral_communities, {}),
    ]:
        assert function(network, 3, seed=0, **options) == function(G, 3, seed=0, **options)


def test_kmeans_on_many_points_is_as_good_as_scikit_learns():
    from sklearn.cluster import KMeans

    rng = np.random.default_rng(0)
    points = 2.5 * rng.standard_normal((12, 12))[rng.integers(12, size=25_000)]
    points += rng.standard_normal(points.shape)
    labels = kmeans.kmeans(points, 12, rng)
    inertia = sum(points[labels == c].var(axis=0).sum() * (labels == c).sum() for c in range(12))
    assert inertia <= 1.001 * KMeans(12, n_init=5, random_state=0).fit(points).inertia_
    weights, shares = rng.random(25_000).astype(np.float32), rng.random(200)
    running = np.cumsum(weights, dtype=float)
    exact = np.searchsorted(running, shares * running[-1])
    assert np.abs(kmeans._drawn(weights, shares) - exact).max() <= 1


def test_the_compiled_measures_are_numpys(monkeypatch):
    G = with_groups(nx.gnm_random_graph(400, 900, seed=0))
    labels = {node: node % 7 for node in G}
    expected = nfc.fairness_report(G, labels)
    monkeypatch.setattr(matrices, "_BLOCK_ENTRIES", 100)
    monkeypatch.setattr(matrices, "repays_compiling", lambda matrix: True)
    assert nfc.fairness_report(G, labels) == expected


def test_a_large_matrixs_own_weights_give_what_a_scaled_copy_gives(monkeypatch):
    G = with_weights(
        with_groups(nx.connected_watts_strogatz_graph(3000, 6, 0.3, seed=0)), 2, scale=7
    )
    monkeypatch.setattr(products, "_COMPILED_ENTRIES", 0)
    labels = {node: node // 1000 for node in G}
    expected, report = eigenvalues(G), nfc.fairness_report(G, labels)
    monkeypatch.setattr(matrices, "_LARGE_ENTRIES", 0)
    np.testing.assert_allclose(eigenvalues(G), expected, atol=1e-7)
    assert nfc.fairness_report(G, labels).cut == pytest.approx(report.cut)
