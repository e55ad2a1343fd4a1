"""Makes the files in v1/ from a synthetic graph. Run it with commit 3b36793 on the path."""

import json
import pickle
import sys
from pathlib import Path

import networkx as nx

import nx_fair_cluster as nfc

ENDINGS = [
    "graphml",
    "gexf",
    "gml",
    "net",
    "json",
    "cyjs",
    "csv",
    "tsv",
    "xlsx",
    "clu",
    "graphml.gz",
]


def synthetic():
    G = nx.barbell_graph(6, 0)
    for node, data in G.nodes.items():
        data.update(gender="FM"[node % 2], score=node / 4, note=f'Zoë & "{node}"')
    G.edges[5, 6].update(weight=0.5, kind="bridge")
    G.add_node(12)
    return G


if __name__ == "__main__":
    folder, G = Path(sys.argv[1]), synthetic()
    parts = nfc.fair_spectral_communities(G, 2, seed=0)
    matrix = nx.to_numpy_array(G, range(12))
    results = {
        "partition": parts,
        "report": parts.report,
        "comparison": nfc.compare(G, [2, 7], repeats=1, seed=0),
        "embedding": nfc.fair_spectral_embedding(G, 2, seed=0),
        "estimator": nfc.FairSpectralClustering(2, affinity="precomputed", random_state=0).fit(
            matrix, sensitive_features=list("FM" * 6)
        ),
    }
    for name, result in results.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
    multi = nx.MultiDiGraph(nx.relabel_nodes(G, "n{}".format))
    multi.add_edge("n0", "n1", weight=2)
    readings = {}
    for ending in ENDINGS:
        nfc.write_graph(G, folder / f"graph.{ending}")
    for ending in ENDINGS[:6]:
        nfc.write_graph(multi, folder / f"multi.{ending}")
        for name in (f"graph.{ending}", f"multi.{ending}"):
            back = nfc.read_graph(folder / name)
            nodes, edges = list(back.nodes(data=True)), list(back.edges(data=True))
            readings[name] = [type(back).__name__, nodes, edges]
    (folder / "readings.json").write_text(json.dumps(readings))
