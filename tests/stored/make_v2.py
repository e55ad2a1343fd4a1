"""Makes the files in v2/ from synthetic data. Run it with commit 1808923 on the path."""

import contextlib
import io
import json
import os
import pickle
import sys
from pathlib import Path

from make_v1 import synthetic

import nx_fair_cluster as nfc
from nx_fair_cluster._cli.main import main

SHEET = """Name,Gender,Score,Friend 1,Friend 2,Not with
Ana Ash,F,90,Ben Bay,Cy Cole,
Ben Bay,M,110,Ana Ash,,
Cy Cole,M,95,Dee Dell,Ana Ash,
Dee Dell,F,105,Cy Cole,,Eli Elm
Eli Elm,M,100,Fay Fir,Nobody Known,
Fay Fir,F,98,Eli Elm,Gus Glen,
Gus Glen,M,102,Zoë Yew,,
Zoë Yew,F,100,Gus Glen,Fay Fir,
"""
RULES = ["--classes", "Oak,Ash", "--score", "score", "--apart", "not with"]

if __name__ == "__main__":
    os.chdir(sys.argv[1])
    Path("roster.csv").write_text(SHEET, "utf-8")
    for ending in ("csv", "tsv", "xlsx"):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main(["place", "roster.csv", *RULES, "-o", f"placed.{ending}", "--json"])
    Path("place.json").write_text(printed.getvalue())
    network = nfc.read_network("roster.csv", directed=True)
    start = dict.fromkeys(["Ana Ash", "Ben Bay", "Cy Cole", "Dee Dell", "Eli Elm"], "Oak")
    rules = {"scores": "score", "apart": [{"Dee Dell", "Eli Elm"}], "start": start}
    placement = nfc.place(network, ["Oak", "Ash"], seed=0, **rules)
    G = synthetic()
    results = {
        "network": network,
        "placement": placement,
        "partition": nfc.proportional_communities(G, 2, seed=0),
        "comparison": nfc.compare(G, [2, 7], repeats=2, seed=0),
    }
    for name, result in results.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(result))
    G.nodes[3].update(note="C:\\new\\table", serial=4_000_000_001)
    nfc.write_graph(G, "graph.xgmml")
    nfc.write_graph(G, "graph.paj")
    readings = {}
    for name in ("graph.xgmml", "graph.paj"):
        back = nfc.read_graph(name)
        nodes, edges = list(back.nodes(data=True)), list(back.edges(data=True))
        readings[name] = [type(back).__name__, nodes, edges]
    Path("readings.json").write_text(json.dumps(readings))
