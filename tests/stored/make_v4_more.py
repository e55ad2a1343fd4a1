"""Adds to v4/ what make_v4.py leaves out. Run it with commit e63e337 on the path."""

import json
import os
import pickle
import time
from pathlib import Path

import igraph
from make_v1 import synthetic
from make_v2 import SHEET

import nx_fair_cluster as nfc
from nx_fair_cluster._app import steps
from nx_fair_cluster._app.settings import Upload
from nx_fair_cluster._app.work import Work

RULES = {
    "min_ratio": {"gender": 0.5},
    "shares": {"gender": {"F": (0.25, 0.75)}},
    "equal_sizes": True,
    "objective": "ncut",
    "weight": None,
    "pinned": {0: 1, 7: {0, 1}},
}


def from_the_page():
    """A workbook with a correction and a lock."""
    work = Work()
    work.open_people(Upload("year.csv", SHEET.encode()))
    state = steps.role(steps.role(work.state, "Score", "score"), "Not with", "apart")
    state = steps.correct(state, None, "Nobody Known", "Gus Glen")
    work.record("settings", steps.classes(state, "classes", "Oak, Ash", False))
    work.place()
    while work.search:
        time.sleep(0.1)
    work.record("lock", steps.lock(work.state, ["Cy Cole"], True))
    return work.sheet_file(False).read(), work.state.board.placement


if __name__ == "__main__":
    os.chdir(Path(__file__).with_name("v4"))
    G = synthetic()
    g = igraph.Graph.from_networkx(G)
    pinned = nfc.proportional_communities(G, 2, seed=0, **RULES)
    spectral = nfc.fair_spectral_communities(G, 2, seed=0)
    content, board = from_the_page()
    Path("year classes.xlsx").write_bytes(content)
    results = {
        "pinned_partition": pinned,
        "updated_partition": pinned.updated(G, max_moves=2),
        "igraph_partition": nfc.proportional_communities(g, 2, seed=0, **RULES),
        "spectral_partition": spectral,
        "changes": nfc.proportional_communities(G, 3, seed=0).changes_from(spectral),
        "comparison": nfc.compare(G, [2, None], min_ratio=[0, 0.8], repeats=2, seed=0),
        "segregation": nfc.segregation(G, spectral, permutations=99, seed=0),
        "graph_placement": nfc.place(g, 2, seed=0),
    }
    for name, result in results.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(result))
    readings = {
        "page": board.to_dict(),
        "report": pinned.report.to_dict(),
        "changes": repr(results["changes"]),
        "records": results["comparison"].to_records(),
        "segregation": results["segregation"].to_dict(),
    }
    Path("readings.json").write_text(json.dumps(readings))
