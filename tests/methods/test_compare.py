import json

import joblib
import networkx as nx
import pandas as pd
import pytest
from dask.distributed import Client
from helpers import node_values, snapshot, with_groups

import nx_fair_cluster as nfc
from nx_fair_cluster._methods import spectral as _spectral


def club():
    return with_groups(nx.karate_club_graph())


def test_records_are_the_functions_own_results(library):
    G = library(club())
    before = snapshot(G)
    records = nfc.compare(G, [2, 4], normalized=(True, False), repeats=2, seed=5).to_records()
    assert snapshot(G) == before and json.loads(json.dumps(records)) == records
    assert len(pd.DataFrame(records).drop_duplicates(["k", "method", "normalized", "seed"])) == 20
    for record in records:
        function = {
            "standard": nfc.spectral_communities,
            "fair": nfc.fair_spectral_communities,
            "proportional": nfc.proportional_communities,
        }[record["method"]]
        options = {} if record["normalized"] is None else {"normalized": record["normalized"]}
        report = function(G, record["k"], "gender", seed=record["seed"], **options).report
        assert (record["ncut"], record["min_ratio"]) == (report.ncut, report.min_ratio)


def test_each_method_embeds_once(monkeypatch):
    calls, spectrum = [], _spectral.spectrum
    monkeypatch.setattr(
        _spectral, "spectrum", lambda *a, **o: calls.append(a[2]) or spectrum(*a, **o)
    )
    nfc.compare(club(), range(2, 7), methods=["standard", "fair"])
    assert calls == [6, 6]


def test_infeasible_cases_are_listed():
    G = club()
    nx.set_node_attributes(G, {0: "<b>", 1: "<b>"}, "gender")
    result = nfc.compare(G, [3, 34], repeats=1)
    statuses = [record["status"] for record in result.to_records()]
    assert statuses == ["ok", "ok", "infeasible", "ok", "infeasible", "infeasible"]
    assert "'<b>' has 2 members" in str(result) and "<b>" not in result._repr_html_()


@pytest.mark.exhaustive
def test_processes_and_dask_give_the_same_records():
    def sweep(n_jobs):
        records = nfc.compare(club(), [2, 3], repeats=2, seed=0, n_jobs=n_jobs).to_records()
        return [record | {"seconds": record["seconds"] > 0} for record in records]

    expected = sweep(1)
    assert sweep(2) == expected
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with Client(**cluster, dashboard_address=None) as client, joblib.parallel_config("dask"):
        assert sweep(-1) == expected
        assert client.run(lambda dask_worker: dask_worker.state.executed_count).popitem()[1] > 0


@pytest.mark.parametrize(
    "options", [{"ks": []}, {"ks": [2.5]}, {"methods": ["fiar"]}, {"repeats": 0}, {"n_jobs": 0}]
)
def test_bad_options(options):
    with pytest.raises(nfc.FairClusterError, match=next(iter(options))):
        nfc.compare(club(), **{"ks": [2], **options})


def test_anybodys_method(library):
    G = club()
    G.add_node(34, gender="g0", club="Officer")
    G, seen = library(G), []

    def halves(graph, k, seed):
        seen.append((type(graph), node_values(graph, "club"), k, seed))
        return "club"

    def fails(graph, k, seed):
        raise KeyError("no such <luck>")

    methods = {
        "club": halves,
        "broken": fails,
        "few": lambda *_: [[0, 1], [2], [3]],
        "ours": "fair",
    }
    before = snapshot(G)
    result = nfc.compare(G, 3, methods=methods, truth="club", repeats=1, seed=7)
    own_k, broken, few, ours = result.to_records()
    assert seen == [(type(G), node_values(G, "club")[:34], 3, 7)] and snapshot(G) == before
    assert (own_k["k"], own_k["asked_k"], own_k["ari"], own_k["nmi"]) == (2, 3, 1, 1)
    assert (broken["status"], broken["reason"]) == ("failed", "KeyError: 'no such <luck>'")
    assert (few["nodes"], ours["nodes"], ours["method"]) == (4, 34, "ours") and ours["seconds"] > 0
    for said in ("34 of the 35 nodes", "3, chose: 2", "failed", "left out 30 nodes"):
        assert said in repr(result)
    legend = nfc.plot.tradeoff(result, quality="ari").axes[1].get_legend()
    assert "club, own k" in [text.get_text() for text in legend.get_texts()]
