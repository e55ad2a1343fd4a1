import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import hypothesis
import pytest
from helpers import to_igraph

from nx_fair_cluster.datasets._real import FILES

os.environ.setdefault("MPLBACKEND", "Agg")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the programs that tests start and interrupt.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def _absent(reason):
    (pytest.fail if os.environ.get("NX_FAIR_CLUSTER_REQUIRE_DATA") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def real_data():
    """The folder with the real networks. Tests never download them."""
    folder = os.environ.get("NX_FAIR_CLUSTER_DATA")
    if not folder or not all(Path(folder, remote.name).exists() for remote in FILES.values()):
        _absent("set NX_FAIR_CLUSTER_DATA to a folder that holds the real networks")
    return Path(folder)


@pytest.fixture(scope="session")
def reference_file(real_data):
    path = real_data.parent / "reference.json"
    if not path.exists():
        _absent("reference.json is not beside the folder with the real networks")
    return path


@pytest.fixture(params=["networkx", "igraph"])
def library(request):
    """Turns a networkx graph into one of the library under test."""
    return to_igraph if request.param == "igraph" else lambda G: G


@pytest.fixture
def address(tmp_path):
    """That of the page's server. Afterwards it must end cleanly, and have left no file."""
    (folder := tmp_path / "server").mkdir()
    command = [sys.executable, "-m", "nx_fair_cluster", "app", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | {"TMPDIR": str(folder)}, **pipes
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            said, errors = server.communicate(timeout=60)
        finally:
            server.kill()
    assert (server.returncode, errors) == (0, "") and "has ended" in said
    assert not list(folder.iterdir())
