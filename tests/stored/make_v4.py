"""Makes the files in v4/ from synthetic data. Run it with version 0.4.0 on the path."""

import os
import pickle
from pathlib import Path

from make_v1 import synthetic
from make_v2 import SHEET

import nx_fair_cluster as nfc

if __name__ == "__main__":
    (folder := Path(__file__).with_name("v4")).mkdir()
    os.chdir(folder)
    parts = nfc.proportional_communities(synthetic(), 3, min_ratio=1, slack=1, seed=0)
    Path("year.csv").write_text(SHEET, "utf-8")
    with open("year.csv", "rb") as file:
        roster = nfc.read_roster(file, apart="not with")
    placement = nfc.place(roster, capacity={"Oak": 20, "Ash": 12}, scores="score", seed=0)
    placement.write("classes.xlsx")
    with open("classes.xlsx", "rb") as file:
        results = {"partition": parts, "placement": placement, "roster": nfc.read_roster(file)}
    for name, result in results.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(result))
    Path("year.csv").unlink()
