"""What commit 3b36793 stored (format version 1) still opens, whole."""

import json
import pickle
from pathlib import Path

import pytest

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore")  # scikit-learn warns of its own version

V1 = Path(__file__).parent / "stored" / "v1"
READINGS = json.loads((V1 / "readings.json").read_text())
HALVES = [set(range(6)), set(range(6, 12))]


def stored(name):
    return pickle.loads((V1 / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", [*READINGS, "graph.graphml.gz"])
def test_graph_files_read_as_they_did(name):
    G = nfc.read_graph(V1 / name)
    found = [type(G).__name__, list(G.nodes(data=True)), list(G.edges(data=True))]
    assert json.loads(json.dumps(found)) == READINGS[name.removesuffix(".gz")]


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_node_tables(ending):
    Path("edges.csv").write_text("source,target\n0,1\n")
    G = nfc.read_graph("edges.csv", V1 / f"graph.{ending}")
    assert len(G) == 13 and G.nodes["12"] == {"community": -1}
    assert G.nodes["7"] == {"gender": "M", "score": 1.75, "note": 'Zoë & "7"', "community": 1}


def test_pickles():
    parts = stored("partition")
    assert type(parts) is nfc.Partition and parts == HALVES and list(parts.excluded) == [12]
    assert parts.report == stored("report") and parts.labels[7] == 1
    assert parts.report.group_counts[0] == {"F": 3, "M": 3}
    assert "gender=F" in repr(parts.report) and "gender=F" in parts.report._repr_html_()
    assert parts.report.to_dict()["min_ratio"] == 1
    assert "infeasible" in repr(stored("comparison"))
    assert stored("comparison").to_records()[0]["average_balance"] == 1
    assert stored("embedding").vectors.shape == (12, 2)
    assert stored("estimator").labels_.tolist() == [0] * 6 + [1] * 6


@pytest.mark.parametrize("name", ["partition", "report", "comparison", "embedding", "estimator"])
def test_new_pickles_hold_public_names_only(name):
    content = pickle.dumps(stored(name))
    assert b"nx_fair_cluster._" not in content and type(pickle.loads(content)) is type(stored(name))


def test_json_keeps_its_keys(capsys):
    assert main(["cluster", str(V1 / "graph.graphml"), "-k", "2", "--json"]) == 0
    old, new = json.loads((V1 / "cluster.json").read_text()), json.loads(capsys.readouterr().out)
    assert old.keys() <= new.keys() and old["report"].keys() <= new["report"].keys()
    assert old["labels"] == new["labels"] and old["excluded"] == new["excluded"]
