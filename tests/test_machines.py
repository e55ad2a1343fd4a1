"""Forked workers, limits on memory, Ctrl-C, and libraries that cannot run."""

import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import networkx as nx
import polars as pl
import pytest

import nx_fair_cluster as nfc
from nx_fair_cluster._core import threads
from nx_fair_cluster._io import files

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and Linux's limits")


def python(program):
    Path("program.py").write_text(textwrap.dedent(program))
    return subprocess.run(
        [sys.executable, "program.py"], capture_output=True, text=True, timeout=120
    )


@on_linux
def test_reading_in_a_forked_worker():
    Path("e.csv").write_text("from,to,weight\n" + "".join(f"{n},{n + 1},2\n" for n in range(3000)))
    Path("n.csv").write_text("id,gender\n" + "".join(f"{n},{'FM'[n % 2]}\n" for n in range(3001)))
    done = python("""
        import multiprocessing, nx_fair_cluster as nfc
        inherited = nfc.read_network("e.csv", "n.csv")
        def work(_):
            try:
                nfc.read_graph("absent.csv")
            except FileNotFoundError:
                report = nfc.fairness_report(inherited, "gender")
                people = nfc.read_roster("n.csv")
                return len(nfc.read_graph("e.csv", "n.csv")), len(people), len(report.sizes)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(set(pool.map_async(work, range(4)).get(90)))
    """)
    assert done.stdout.strip() == "{(3001, 3001, 2)}", done.stderr


@on_linux
def test_reading_in_a_worker_of_a_fork_server_whose_main_script_used_polars():
    Path("e.csv").write_text("from,to\n" + "".join(f"{n},{n + 1}\n" for n in range(3000)))
    Path("first.py").write_text('import polars; polars.read_csv("e.csv").group_by("from").len()')
    done = python("""
        import multiprocessing
        def work(_):
            import nx_fair_cluster as nfc
            return len(nfc.read_graph("e.csv"))
        if __name__ == "__main__":
            context = multiprocessing.get_context("forkserver")
            context.set_forkserver_preload(["first"])  # as Python 3.14 does with __main__
            with context.Pool(1) as pool:
                print(pool.map_async(work, [0]).get(60))
    """)
    assert done.stdout.strip() == "[3001]", done.stderr


@pytest.mark.parametrize("ending", ["parquet", "arrow"])
def test_a_small_file_that_unpacks_to_too_much(ending, monkeypatch):
    frame = pl.DataFrame({name: pl.repeat(1, 10**6, eager=True) for name in ("from", "to")})
    (frame.write_parquet if ending == "parquet" else frame.write_ipc)(
        f"e.{ending}", compression="zstd"
    )
    monkeypatch.setattr(files, "MOST_BYTES", 10**6)
    assert Path(f"e.{ending}").stat().st_size < 10**5
    with pytest.raises(nfc.FairClusterError, match="past the limit"):
        nfc.read_graph(f"e.{ending}")


def test_an_ods_sheet_of_repeated_cells():
    cell = '<t:table-cell t:number-columns-repeated="100" o:value-type="float" o:value="1"/>'
    rows = f'<t:table><t:table-row t:number-rows-repeated="900000">{cell}</t:table-row></t:table>'
    with zipfile.ZipFile("e.ods", "w") as book:
        book.writestr("content.xml", f'<o:document xmlns:o="o" xmlns:t="t">{rows}</o:document>')
    with pytest.raises(nfc.FairClusterError, match="50,000,000 cells"):
        nfc.read_graph("e.ods")


def test_people_times_values_are_limited(monkeypatch):
    monkeypatch.setattr("nx_fair_cluster._placing.search.MOST_ENTRIES", 100)
    G = nx.path_graph(40)
    nx.set_node_attributes(G, {node: "ABCD"[node % 4] for node in G}, "gender")
    with pytest.raises(nfc.FairClusterError, match="People times values"):
        nfc.place(G, 2)


@on_linux
def test_limits_on_memory_count(monkeypatch):
    Path("limit").write_text("123456789\n")
    monkeypatch.setattr(threads, "_CGROUP_LIMITS", ("absent", "limit"))
    assert files.memory() == 123456789
    done = python("""
        import resource
        from nx_fair_cluster._io.files import memory
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        print(memory())
    """)
    assert int(done.stdout) == 2**30


@pytest.mark.parametrize(
    "library, failure, said",
    [
        ("numba", "raise OSError('Could not load libllvmlite.so')", "llvmlite, cannot be loaded"),
        (
            "polars",
            "import warnings; warnings.warn('Missing required CPU features.', RuntimeWarning)",
            "polars[rtcompat]",
        ),
    ],
)
def test_a_library_that_cannot_run_is_named(library, failure, said):
    Path(f"{library}.py").write_text(failure)
    done = python("""
        from nx_fair_cluster._cli.main import main
        raise SystemExit(main("place --dataset roster-like -k 4".split()))
    """)
    assert done.returncode == 2 and said in done.stderr and "Traceback" not in done.stderr


@on_linux
def test_ctrl_c_just_before_an_integer_programs_time_limit():
    done = python("""
        import os, signal, threading, highspy, numpy as np
        from scipy import sparse
        from nx_fair_cluster._core import programs
        hard = np.random.default_rng(0).integers(100, size=(6, 50))
        half = hard.sum(axis=1) // 2
        parts = [([sparse.csr_array(hard)], half, half), ([sparse.eye_array(50)], 0, 1)]
        rows = programs.stacked(parts)
        threading.Timer(0.95, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            programs.solve(rows, 1.0)
            signal.pause()
        except KeyboardInterrupt:
            raise SystemExit(130)
    """)
    assert (done.returncode, done.stderr) == (130, "")
