"""Who may use the page's server, and what it says."""

import ast
import http.client
import json
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from serving import finished, started

from nx_fair_cluster._app import server
from nx_fair_cluster._cli import app
from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

CASES = Path(__file__).parents[1] / "cases" / "rosters"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))


@pytest.fixture
def ask():
    return started()


def upload(ask, slot, name):
    state = ask(f"upload/{slot}?name={name}", data=(CASES / name).read_bytes()).json
    assert not state["question"]
    return state


@pytest.mark.parametrize(
    "wrong",
    [
        {"token": ""},
        {"token": "secre/"},
        {"token": "sécret/"},
        {"base_url": "http://other.test:8123", "origin": "http://other.test:8123"},
        {"origin": "http://127.0.0.1:8124"},
        {"origin": "null"},
    ],
)
def test_others_are_refused(ask, wrong):
    for path in ("", "state", "static/main.js", "sheet", "report"):
        assert ask(path, "GET", **wrong).status_code == 403
    assert ask("do/sample", json={}, **wrong).status_code == 403
    assert ask("do/sample", json={}, origin=None).status_code == 403
    assert ask("state", "GET").json["sheet"] is None


def test_the_real_server_needs_its_token_and_limits_uploads(address):
    def answer(method, path, **headers):
        connection = http.client.HTTPConnection(own.netloc)
        connection.request(method, path, headers={"Origin": f"http://{own.netloc}", **headers})
        return connection.getresponse()

    own = urlsplit(address)
    assert own.hostname == "127.0.0.1" and len(own.path) > 30
    assert answer("GET", "/").status == answer("GET", "/state").status == 403
    headers = answer("GET", own.path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert headers["Cache-Control"] == "no-store"
    too_long = {"Content-Length": str(server.MOST_BYTES + 1)}
    assert answer("POST", f"{own.path}upload/people?name=a.csv", **too_long).status == 413
    assert main(["app", "--port", str(own.port), "--no-browser"]) == 2


@pytest.mark.parametrize("name", EXPECTED)
def test_every_sheet_is_shown_and_no_message_has_a_flag(ask, name):
    flags = EXPECTED[name]["flags"]
    if "--nodes" in flags:
        upload(ask, "people", flags[1])
    sheet = upload(ask, "answers" if "--nodes" in flags else "people", name)["sheet"]
    assert len(sheet["people"]) == 24 and bool(sheet["fault"]) == (name == "nobody_matches.csv")
    said = " ".join([sheet["fault"]["text"] if sheet["fault"] else "", *sheet["to_check"]])
    assert not re.search(r"--\w|`|\w=|\bpass\b|\b(node|edge|graph)s?\b", said)


def test_roles_that_fail_can_be_put_right(ask):
    sheet = upload(ask, "people", "nobody_matches.csv")["sheet"]
    assert (
        "“Go on without friends”" in sheet["fault"]["text"] and sheet["fault"]["may_skip_friends"]
    )
    ask("do/classes", json={"by": "k", "text": "2", "uneven": False})
    assert ask("do/make", json={}).status_code == 422
    ask("do/no-friends", json={})
    ask("do/make", json={})
    board = finished(ask)["board"]
    assert board["choices"] == 0 and '--choices ""' in board["command"]


def test_locks_that_break_a_rule_are_named_and_the_board_stays(ask):
    upload(ask, "people", "second_not_with.csv")
    ask("do/role", json={"heading": "Not with 1", "role": "apart"})
    ask("do/classes", json={"by": "size", "text": "12", "uneven": False})
    ask("do/make", json={})
    ask("do/move", json={"person": "Ivo Birch", "to": finished(ask)["board"]["labels"]["Abe Ulex"]})
    before = ask("do/lock", json={"people": ["Ivo Birch", "Abe Ulex"], "locked": True}).json
    ask("do/place-rest", json={})
    after = finished(ask)
    assert (
        "Ivo Birch and Abe Ulex apart" in after["search_error"]
        and after["board"] == before["board"]
    )


def test_without_the_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr(app, "find_spec", lambda name: None)
    assert main(["app"]) == 2 and "nx_fair_cluster[app]" in capsys.readouterr().err


def test_the_page_holds_no_rule_of_its_own():
    trees = [ast.parse(p.read_text("utf-8")) for p in Path(server.__file__).parent.glob("*.py")]
    modules = {n.module or "" for t in trees for n in ast.walk(t) if isinstance(n, ast.ImportFrom)}
    assert "_placing.board" in modules
    assert not [name for name in modules if name.startswith(("_core", "_placing.rules"))]


@pytest.mark.exhaustive
def test_ctrl_c_while_teams_are_solved_ends_the_page_cleanly(address):
    """The fixture sends the Ctrl-C, and checks how the server ends."""

    def answer(method, path, body=None):
        connection = http.client.HTTPConnection(own.netloc)
        headers = {"Origin": f"http://{own.netloc}", "Content-Type": "application/json"}
        connection.request(method, own.path + path, body, headers)
        return json.load(connection.getresponse())

    own = urlsplit(address)
    rows = (f"P{i}x,{'FM'[i % 2]},P{i * i % 211}x,P{i * 7 % 211}x" for i in range(211))
    answer("POST", "upload/people?name=a.csv", "\n".join(["Name,Gender,Friend 1,Friend 2", *rows]))
    answer("POST", "do/classes", json.dumps({"by": "size", "text": "4", "uneven": False}))
    answer("POST", "do/make", "{}")
    while not re.search("circles|bound|teams", answer("GET", "progress")["stage"]):
        time.sleep(0.01)


SLOW_TO_STOP = """
import time
from nx_fair_cluster._app.work import Work

def job(search):
    while not search.cancelled:
        time.sleep(0.01)
    time.sleep(0.5)
    print("stopped", flush=True)
    raise RuntimeError("cannot schedule new futures after interpreter shutdown")

work = Work()
work._begin("placing the pupils", job)
work.end()
"""


def test_the_program_waits_for_its_search_before_it_exits():
    done = subprocess.run(
        [sys.executable, "-c", SLOW_TO_STOP], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "stopped\n", "")
