"""What was stored in format version 1 (3b36793), 2 (1808923) or 3 (7464260) still opens."""

import json
import pickle
from pathlib import Path

import pytest

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore")  # scikit-learn warns of its own version

V1 = Path(__file__).parent / "stored" / "v1"
V2 = V1.with_name("v2")
READINGS = json.loads((V1 / "readings.json").read_text())
HALVES = [set(range(6)), set(range(6, 12))]


def stored(name, version=V1):
    return pickle.loads((version / f"{name}.pickle").read_bytes())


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


V2_RULES = ["--score", "score", "--apart", "not with"]


@pytest.mark.parametrize("name", ["graph.xgmml", "graph.paj"])
def test_version_2_graph_files_read_as_they_did(name):
    G = nfc.read_graph(V2 / name)
    found = [type(G).__name__, list(G.nodes(data=True)), list(G.edges(data=True))]
    assert json.loads(json.dumps(found)) == json.loads((V2 / "readings.json").read_text())[name]


def test_version_2_pickles():
    network = stored("network", V2)
    assert len(network) == 8 and network.edges.height == 12
    assert network.to_networkx().nodes["Dee Dell"]["not with"] == "Eli Elm"
    assert stored("partition", V2) == HALVES and stored("partition", V2).report.alone == 0
    assert "infeasible" in repr(stored("comparison", V2))
    old = stored("placement", V2)
    for placement in (old, pickle.loads(pickle.dumps(old))):
        assert placement.names == ["Oak", "Ash"] and placement.labels["Zoë Yew"] == 1
        assert placement.moved == {"Eli Elm"} and not placement.friendless
        assert (placement.choices, placement.choices_kept) == (12, 12)
        assert [rule.met for rule in placement.report.rules] == [True] * 5
        assert all(text in placement.to_html() for text in ("Nobody Known", "Zoë Yew", "Oak"))
        assert nfc.place(network, start=placement, max_moves=0) == placement


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_version_2_sheets_resume(ending, capsys):
    line = ["place", str(V2 / f"placed.{ending}"), "--start", "class", "--max-moves", "0"]
    assert main([*line, *V2_RULES, "-o", f"again.{ending}", "--json"]) == 0
    old, new = json.loads((V2 / "place.json").read_text()), json.loads(capsys.readouterr().out)
    assert old.keys() <= new.keys() and old["report"].keys() <= new["report"].keys()
    assert all(old[key] == new[key] for key in ("choices", "choices_kept", "skipped"))
    classes = [{p: r["names"][c] for p, c in r["labels"].items()} for r in (old, new)]
    assert classes[0] == classes[1]


V3 = V1.with_name("v3")


@pytest.mark.parametrize("version", [V1, V2, V3])
def test_old_partitions_go_back_in_but_hold_no_rules(version):
    parts, G = stored("partition", version), nfc.read_graph(V1 / "graph.graphml")
    assert nfc.fairness_report(G, parts).sizes == parts.report.sizes
    assert parts.report.bounds_met is None and "gender=F" in repr(parts.report)
    later = nfc.proportional_communities(G, start=parts, seed=0)
    assert not later.changes_from(parts).moved
    with pytest.raises(nfc.FairClusterError, match="holds no rules"):
        parts.updated(G)


def test_version_3_pickles():
    was = json.loads((V3 / "readings.json").read_text())
    assert stored("segregation", V3).to_dict() == was["segregation"]
    assert "free: 2" in repr(stored("comparison", V3))
    roster, placement = stored("roster", V3), stored("placement", V3)
    assert (roster.to_records(), roster.columns) == (was["records"], was["columns"])
    assert roster.to_check == was["to_check"]
    now = json.loads(json.dumps(placement.to_dict()))
    assert was["placement"].pop("report").items() <= now["report"].items()
    assert was["placement"].items() <= now.items()
    assert nfc.place(roster, start=placement, scores="Score", max_moves=0) == placement
    again = nfc.place(stored("workbook_roster", V3), start="class", max_moves=0)
    for result in (placement, stored("workbook_placement", V3), again):
        result.write("again.xlsx")
        back = nfc.place(nfc.read_roster("again.xlsx"), result.names, start="class", max_moves=0)
        assert back == result


@pytest.mark.parametrize("name, key", [("placed.xlsx", "placement"), ("year classes.xlsx", "page")])
def test_version_3_workbooks_resume(name, key, capsys):
    line = ["place", str(V3 / name), "--start", "class", "--max-moves", "0", "--json"]
    assert main([*line, *V2_RULES]) == 0
    old = json.loads((V3 / "readings.json").read_text())[key]
    new = json.loads(capsys.readouterr().out)
    classes = [{p: r["names"][c] for p, c in r["labels"].items()} for r in (old, new)]
    assert classes[0] == classes[1]


def test_new_results_pickle_under_public_names_only():
    G = nfc.read_graph(V1 / "graph.graphml")
    parts = nfc.proportional_communities(G, 2, slack=1, pinned={"0": 1}, seed=0)
    spectral, classes = nfc.fair_spectral_communities(G, 2), nfc.place(G, 2)
    for result in (parts, spectral, classes, parts.changes_from(spectral)):
        assert b"nx_fair_cluster._" not in pickle.dumps(result)


V4 = V1.with_name("v4")


def test_a_partition_of_version_4_holds_its_rules():
    parts, G = stored("partition", V4), nfc.read_graph(V1 / "graph.graphml")
    later = parts.updated(G)
    assert later.report.bounds_met and not later.changes_from(parts).moved
    assert later.report.min_ratio == parts.report.min_ratio


def test_a_workbook_of_version_4_holds_its_settings():
    was = stored("placement", V4)
    for roster in (nfc.read_roster(V4 / "classes.xlsx"), stored("roster", V4)):
        now = nfc.place(roster, **roster.saved, seed=0)
        assert roster.saved["capacity"] == {"Oak": 20, "Ash": 12}
        assert now.labels == was.labels
        assert str(now.report.rules).casefold() == str(was.report.rules).casefold()


@pytest.mark.parametrize("name", ["pinned", "updated", "igraph"])
def test_version_4_rules_are_whole(name):
    parts, G = stored(f"{name}_partition", V4), nfc.read_graph(V1 / "graph.graphml")
    later = parts.updated(G)
    assert later.report.bounds_met and later.labels["0"] == 1
    assert not later.changes_from(parts).moved and later.report.ncut == parts.report.ncut
    kept = later._rules.arguments()
    assert (kept["objective"], kept["weight"], kept["equal_sizes"]) == ("ncut", None, True)
    assert kept["shares"] == {"gender": {"F": (0.25, 0.75)}}
    assert kept["max_moves"] == (2 if name == "updated" else None)


def test_version_4_pickles():
    was, G = json.loads((V4 / "readings.json").read_text()), nfc.read_graph(V1 / "graph.graphml")
    report = stored("pinned_partition", V4).report
    assert was["report"].items() <= json.loads(json.dumps(report.to_dict())).items()
    assert repr(report).startswith("The bounds hold.")
    assert repr(stored("changes", V4)) == was["changes"]
    assert stored("segregation", V4).to_dict() == was["segregation"]
    records = json.loads(json.dumps(stored("comparison", V4).to_records()))
    assert all(old.items() <= new.items() for old, new in zip(was["records"], records, strict=True))
    assert "free: 2" in repr(stored("comparison", V4))
    for name in ("spectral_partition", "graph_placement"):
        parts = stored(name, V4)
        assert nfc.fairness_report(G, parts).sizes == tuple(map(len, parts))


def test_a_workbook_from_the_page_of_version_4_keeps_its_lock_and_correction():
    was = json.loads((V4 / "readings.json").read_text())["page"]
    roster = nfc.read_roster(V4 / "year classes.xlsx")
    now = nfc.place(roster, **roster.saved, seed=0).to_dict()
    assert (now["labels"], now["choices"]) == (was["labels"], was["choices"])
    assert list(roster.saved["pinned"]) == ["Cy Cole"]


V5 = V1.with_name("v5")


def test_version_5():
    readings, zones = json.loads((V5 / "readings.json").read_text()), stored("zones", V5)
    assert json.loads(json.dumps(zones.report.to_dict())).items() >= readings["report"].items()
    assert str(stored("explanation", V5)) == readings["explanation"]
    comparison = stored("comparison", V5)
    assert comparison.to_records() == readings["records"] and len(comparison.partitions[0]) == 2
    again = zones.updated(nfc.datasets.load_town_like())
    assert again == zones and again._rules == zones._rules and again._rules.connected
    resumed = nfc.place(roster := nfc.read_roster(V5 / "classes.xlsx"), resume=True)
    assert resumed.labels == readings["labels"]
    assert roster.saved["apart"] == [{"Cy Cole", "Gus Glen"}]
