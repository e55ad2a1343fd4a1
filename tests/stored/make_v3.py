"""Makes the files in v3/ from synthetic data. Run it with commit 7464260 on the path."""

import json
import os
import pickle
import sys
import time
from pathlib import Path

import igraph
from make_v1 import synthetic
from make_v2 import SHEET

import nx_fair_cluster as nfc
from nx_fair_cluster._app.settings import Upload
from nx_fair_cluster._app.work import Work


def from_the_page():
    """The workbook that the page gives for download."""
    work = Work()
    work.open_people(Upload("year.csv", SHEET.encode()), "")
    work.set_role("Score", "score")
    work.set_role("Not with", "apart")
    work.set_classes("classes", "Oak, Ash", False)
    work.make()
    while work.progress():
        time.sleep(0.1)
    return work.sheet_file(False).read(), work.board.placement


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    Path("roster.csv").write_text(SHEET, "utf-8")
    content, board = from_the_page()
    Path("year classes.xlsx").write_bytes(content)
    roster = nfc.read_roster("roster.csv", apart="Not with")
    placement = nfc.place(roster, ["Oak", "Ash"], scores="Score", seed=0)
    placement.write("placed.xlsx")
    from_workbook = nfc.read_roster("placed.xlsx", apart="Not with")
    G = synthetic()
    parts = nfc.proportional_communities(G, 2, missing="keep", seed=0)
    results = {
        "roster": roster,
        "workbook_roster": from_workbook,
        "placement": placement,
        "workbook_placement": nfc.place(from_workbook, start="class", seed=0),
        "partition": parts,
        "igraph_partition": nfc.proportional_communities(igraph.Graph.from_networkx(G), 2, seed=0),
        "segregation": nfc.segregation(G, parts, permutations=99, seed=0),
        "comparison": nfc.compare(G, [2, None], min_ratio=[0, 0.8], repeats=2, seed=0),
    }
    for name, result in results.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(result))
    readings = {
        "page": board.to_dict(),
        "placement": placement.to_dict(),
        "records": roster.to_records(),
        "columns": roster.columns,
        "to_check": roster.to_check,
        "segregation": results["segregation"].to_dict(),
    }
    Path("readings.json").write_text(json.dumps(readings))
