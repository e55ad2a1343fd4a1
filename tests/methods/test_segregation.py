"""Segregation indices, and the test against chance."""

import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from helpers import two_cliques
from scipy import stats

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main


def with_table(table):
    """A graph whose communities (rows) have these counts of groups."""
    cells = [cell for cell in np.ndindex(np.shape(table)) for _ in range(np.array(table)[cell])]
    G = nx.Graph()
    G.add_nodes_from((n, {"community": c, "gender": "FMXY"[s]}) for n, (c, s) in enumerate(cells))
    return G


def test_values_worked_by_hand():
    result = nfc.segregation(with_table([[30, 10], [10, 30]]), "community", seed=0)
    entropy = -(0.75 * math.log2(0.75) + 0.25 * math.log2(0.25))
    assert (result.cramers_v, result.dissimilarity, result.theil_h) == pytest.approx(
        (0.5, 0.5, 1 - entropy)
    )
    assert len(result.outliers) == 4 and result.chance["cramers_v"][1] < 0.3
    assert pickle.loads(pickle.dumps(result)) == result and json.dumps(result.to_dict())
    apart = nfc.segregation(with_table(np.diag([5, 9, 20])), "community", seed=0)
    assert (apart.cramers_v, apart.dissimilarity, apart.theil_h) == pytest.approx((1, 1, 1))


def test_against_scipy():
    table = np.random.default_rng(0).integers(1, 30, (5, 3))
    G = with_table(table)
    expected = stats.contingency.association(table)
    assert nfc.segregation(G, "community").cramers_v == pytest.approx(expected)
    assert nfc.fairness_report(G, "community").cramers_v == pytest.approx(expected)
    table = [[12, 8], [7, 13]]
    found = nfc.segregation(with_table(table), "community", seed=0).p_value
    assert found == pytest.approx(stats.fisher_exact(table).pvalue, abs=0.015)


def test_without_segregation_p_values_are_uniform():
    tables = stats.random_table([40, 60, 70, 90], [100, 90, 70], seed=0).rvs(200)
    found = [
        nfc.segregation(with_table(t), "community", permutations=199, seed=s)
        for s, t in enumerate(tables)
    ]
    assert stats.kstest([result.p_value for result in found], "uniform").pvalue > 0.05
    assert np.mean([bool(result.outliers) for result in found]) <= 0.05


def test_the_reports_new_members():
    report = nfc.fairness_report(two_cliques(), [range(6), range(6, 12)])
    assert report.kept_by_group == pytest.approx({"F": 30 / 31, "M": 30 / 31})
    assert [record["size"] for record in report.to_records()] == [6, 6]


def test_audit_prints_it(capsys):
    nfc.write_graph(with_table([[30, 10], [10, 30]]), "g.graphml")
    assert main(["audit", "g.graphml"]) == 0 and "chance" in capsys.readouterr().out
    assert main(["audit", "g.graphml", "--json", "--permutations", "99"]) == 0
    assert json.loads(capsys.readouterr().out)["segregation"][0]["p_value"] == 0.01
