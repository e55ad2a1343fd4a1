"""Fetching, against a loopback server that holds a made-up network."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from nx_fair_cluster import FairClusterError, datasets
from nx_fair_cluster.datasets import _download, _real
from nx_fair_cluster.datasets._download import Remote

CONTENT = {"deezer": b"a,b\n0,1\n1,2\n", "deezer_target": b"id,target\n0,1\n1,0\n2,1\n"}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        _, behaviour, name = self.path.split("/")
        self.server.requests.append(behaviour)
        if behaviour == "flaky":
            behaviour = "good" if len(self.server.requests) % 3 == 0 else "silent"
        if behaviour == "gone":
            return self.send_error(404)
        if behaviour == "silent":
            return None
        body = CONTENT[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"good": body, "cut": body[:5], "corrupt": body[::-1]}[behaviour])

    def log_message(self, *_):
        pass


@pytest.fixture
def publish(monkeypatch):
    """Lists the files under addresses that behave as named, and returns the requests' log."""
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.requests = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(_download, "_PAUSES", (0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def under(*behaviours):
        addresses = tuple(f"http://127.0.0.1:{server.server_port}/{b}/" for b in behaviours)
        files = {n: Remote(n, hashlib.sha256(c).hexdigest(), addresses) for n, c in CONTENT.items()}
        monkeypatch.setattr(_real, "FILES", files)
        return server.requests

    yield under
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("first", ["good", "gone", "cut", "corrupt", "silent"])
def test_downloads_once_and_tries_the_mirror(publish, first, tmp_path):
    requests = publish(first, "good")
    for _ in range(2):
        G = datasets.fetch_deezer(data_home=tmp_path / "new")
        assert list(G.edges) == [(0, 1), (1, 2)] and G.nodes[0] == {"gender": 1}
    assert requests.count("good") == 2


@pytest.mark.parametrize("behaviour", ["gone", "cut", "corrupt", "silent"])
def test_a_failure_says_what_to_do_and_leaves_nothing(publish, behaviour, tmp_path):
    publish(behaviour)
    with pytest.raises(FairClusterError) as caught:
        datasets.fetch_deezer(data_home=tmp_path)
    for part in (f"/{behaviour}/deezer", str(tmp_path), "datasets.fair_sbm()"):
        assert part in str(caught.value)
    assert not list(tmp_path.iterdir())


def test_files_in_place_are_only_read(publish, tmp_path, monkeypatch):
    requests = publish("good")
    for name, content in CONTENT.items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.setenv("NX_FAIR_CLUSTER_DATA", str(tmp_path))
    changed = tmp_path.stat().st_mtime_ns
    assert len(datasets.fetch_deezer()) == 3
    (tmp_path / "deezer").write_bytes(b"mine")
    with pytest.raises(FairClusterError, match="checksum differs"):
        datasets.fetch_deezer()
    assert (tmp_path / "deezer").read_bytes() == b"mine"
    assert not requests and tmp_path.stat().st_mtime_ns == changed


def test_a_download_is_retried_and_saved_like_any_new_file(publish, tmp_path):
    publish("flaky")
    assert len(datasets.fetch_deezer(data_home=tmp_path)) == 3
    (tmp_path / "plain").touch()
    assert (tmp_path / "deezer").stat().st_mode == (tmp_path / "plain").stat().st_mode
