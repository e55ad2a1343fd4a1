"""Makes v5/, with version 0.5 on the path. The samples are never remade."""

import json
import os
import pickle
from pathlib import Path

from make_v1 import synthetic
from make_v2 import SHEET

import nx_fair_cluster as nfc

if __name__ == "__main__":
    (folder := Path(__file__).with_name("v5")).mkdir()
    os.chdir(folder)
    town, G = nfc.datasets.load_town_like(), synthetic()
    groups = [nfc.Counts("low_income", total="population"), nfc.Bands("seniors", 2)]
    rules = {"min_ratio": 0.5, "imbalance": 0.1, "scores": {"y": 0.9}, "apart": [{0, 317}]}
    zones = nfc.proportional_partition(town, [2, 1], groups, connected=True, seed=0, **rules)
    results = {
        "zones": zones,
        "explanation": zones.explain(town, 100),
        "comparison": nfc.compare(G, [2], metrics={"parts": lambda _, c: len(c)}, seed=0),
    }
    for name, result in results.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(result))
    lines = (f"{line},{f'P{n}' if n else 'Pupil ID'}" for n, line in enumerate(SHEET.splitlines()))
    Path("year.csv").write_text("\n".join(lines))
    placement = nfc.place(nfc.read_roster("year.csv"), 2, apart=[{"Cy Cole", "Gus Glen"}], seed=0)
    placement.write("classes.xlsx")
    Path("year.csv").unlink()
    readings = {
        "report": zones.report.to_dict(),
        "explanation": str(results["explanation"]),
        "records": results["comparison"].to_records(),
        "labels": placement.labels,
    }
    Path("readings.json").write_text(json.dumps(readings))
