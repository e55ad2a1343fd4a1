import json
import pickle
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import nx_fair_cluster as nfc
from nx_fair_cluster._cli import outcome
from nx_fair_cluster._cli.main import main


@pytest.fixture
def run(capsys):
    """Runs a command beside edges.csv and people.csv; gives its status, output and messages."""
    G = nx.relabel_nodes(nfc.datasets.load_friendship_like(), {0: "\x1b[2Jx"})
    G.nodes["\x1b[2Jx"]["gender"] = "?"
    Path("edges.csv").write_text("Source,Target\n" + "".join(f"{u},{v}\n" for u, v in G.edges))
    rows = (f"{node},{d.get('gender', '')},{d['school_class']}\n" for node, d in G.nodes.items())
    Path("people.csv").write_text("Id,Gender,Class\n" + "".join(rows))

    def call(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        assert "\x1b" not in out + err
        return status, out, err

    return call


FILES = "edges.csv --nodes people.csv"


def test_cluster_then_audit(run):
    status, out, err = run(f"cluster {FILES} -k 4 --group gender -o out.gexf --plot out.png")
    assert status == 0 and (out + err).count("--missing keep") == 1 and "--components all" in out
    for part in (
        "average_balance",
        "2 with no value for 'gender'",
        "outside the largest",
        "Standard spectral",
    ):
        assert part in out
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    clustered = json.loads(run(f"cluster {FILES} -k 4 --json")[1])
    audited = json.loads(run("audit out.gexf --group gender --communities community --json")[1])
    assert audited["report"]["attributes"] == clustered["report"]["attributes"]
    assert len(audited["excluded"]) == len(clustered["excluded"]) > 2
    assert dict(nx.read_gexf("out.gexf").nodes(data="community"))["5"] == clustered["labels"]["5"]


def test_the_command_gives_the_librarys_result(run):
    line = "cluster --dataset facebook-like -k 3 --method proportional --min-ratio 0.9 --json"
    result = json.loads(run(f"{line} --max-size 55 --missing keep -o classes.csv")[1])
    G = nfc.datasets.load_facebook_like()
    parts = nfc.proportional_communities(G, 3, min_ratio=0.9, max_size=55, missing="keep", seed=0)
    assert result["report"] == parts.report.to_dict() and "synthetic" in result["graph"]
    assert len(Path("classes.csv").read_text().splitlines()) == 157


def test_audit_of_a_column(run):
    status, out, _ = run(f"audit {FILES} --group Gender --communities Class --plot audit.svg")
    assert status == 0 and "2BIO1" in out and "<svg" in Path("audit.svg").read_text()


def test_compare(run):
    status, out, _ = run(f"compare {FILES} -k 2-3,70 --repeats 1 --effort 0.1 --plot k.pdf")
    assert status == 0 and "infeasible" in out and Path("k.pdf").read_bytes().startswith(b"%PDF")
    records = json.loads(run(f"compare {FILES} -k 2,4 --methods fair --json")[1])["records"]
    assert [record["k"] for record in records] == [2, 2, 2, 4, 4, 4]


@pytest.mark.parametrize(
    "line, message",
    [
        ("", "required: COMMAND"),
        ("cluster -k 2", "either a file or --dataset"),
        ("cluster absent.csv -k 2", "Cannot read absent.csv"),
        ("cluster edges.csv -k 2", "--nodes"),
        ("cluster people.csv -k 2", "looks like a node table"),
        (f"cluster {FILES} -k two", "invalid int"),
        (f"cluster {FILES} -k 999", "k must be between"),
        (f"cluster {FILES} -k 2 --group sex", "--group sex is not a node attribute"),
        (f"cluster {FILES} -k 2 --weight tie", "--weight is 'tie'"),
        (f"cluster {FILES} -k 2 --encoding latin99", "--encoding is"),
        (f"cluster {FILES} -k 2 --min-ratio 0.9", "--min-ratio is not an option of --method fair"),
        (f"cluster {FILES} -k 2 --method proportional --max-size 9", "Use --max-size 63 or more"),
        (f"cluster {FILES} -k 2 -o people.csv", "would overwrite the input"),
        (f"cluster {FILES} -k 2 -o out.docx", "the ending must be"),
        (f"cluster {FILES} -k 2 -o no/out.csv", "folder does not exist"),
        (f"cluster {FILES} -k 2 --plot out.bmp", "the ending must be"),
        ("cluster --dataset drugnet-like -k 2 --components all", "--regularization auto"),
        ("cluster --dataset drugnet-like -k 2 --nodes people.csv", "for files only"),
        (f"audit {FILES}", "--communities community is not a node attribute"),
        (f"compare {FILES} -k 5-2", "as 2-8"),
    ],
)
def test_a_mistake_gives_a_short_message(run, line, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(line)
    error = err[err.index("error:") :]
    assert status == 2 and not out and message in error and len(error) < 400
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_ambiguity_names_the_flags(run):
    Path("pairs.txt").write_text("ann bob\ncy di\n")
    assert "Pass --header or --no-header." in run("cluster pairs.txt -k 2")[2]
    Path("pairs.txt").write_text("1 2 3\n2 3 1\n")
    assert "--weight 3 to use it, or --no-weight" in run("cluster pairs.txt -k 2")[2]


def test_progress_goes_to_a_terminal_only(run, monkeypatch):
    assert "%|" not in run(f"cluster {FILES} -k 2")[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in run(f"cluster {FILES} -k 2")[2]


def test_ctrl_c(run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(outcome, "load", interrupt)
    assert run(f"cluster {FILES} -k 2") == (130, "", "interrupted\n")


def test_help_version_and_module(run):
    assert all(word in run("cluster --help")[1] for word in ("--min-ratio", "examples:"))
    output = subprocess.check_output([sys.executable, "-m", "nx_fair_cluster", "--version"])
    assert output.decode().split() == ["nx-fair-cluster", nfc.__version__]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "redirection, status", [("2>&-", 0), ("2>/dev/full", 0), (">/dev/full", 1), (">&-", 0)]
)
def test_a_closed_or_full_stream_gives_no_traceback(redirection, status):
    line = (
        f"'{sys.executable}' -m nx_fair_cluster cluster --dataset drugnet-like -k 2 {redirection}"
    )
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr + done.stdout
    assert "note:" not in done.stdout and ("No space left" in done.stderr) == bool(status)


def test_the_proportional_method_can_choose_k(run):
    assert "needs -k" in run(f"cluster {FILES}")[2]
    result = json.loads(run(f"cluster {FILES} --method proportional --effort 0.1 --json")[1])
    assert result["k"] == len(result["standard"]["sizes"]) > 2 and result["report"]["alone"] == 0


@pytest.mark.parametrize("text", ["`Bob`", "missing='keep'", "scores=1", "\x02k\x1f\x1fk\x03"])
def test_users_text_is_never_taken_for_an_argument(run, text):
    Path("w.csv").write_text(f"source,target,weight\na,b,{text}\n")
    error = run("cluster w.csv -k 2")[2]
    assert repr(text) in error and "--weight" in error


def test_an_error_carries_the_arguments_that_it_mentions():
    with pytest.raises(nfc.FairClusterError, match="missing='drop' or missing='keep'") as caught:
        nfc.fair_spectral_communities(nfc.datasets.load_facebook_like(), 2, missing="raise")
    error = pickle.loads(pickle.dumps(caught.value))
    assert [a[:2] for a in error.arguments] == [("missing", "'drop'"), ("missing", "'keep'")]
    assert error.worded(lambda a: a.name.upper()).endswith("pass MISSING or MISSING.")
