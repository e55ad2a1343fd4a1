"""place against CP-SAT under the same rules: python -m benchmarks.place

Needs the extra nx_fair_cluster[benchmark].
"""

from __future__ import annotations

import argparse
import math
import os
import runpy
import statistics
import time
import warnings
from pathlib import Path
from typing import Any

import networkx as nx

import nx_fair_cluster as nfc
from nx_fair_cluster.datasets import _download, _real

from .timing import header, machine, row

ROOT = Path(__file__).parents[1]
_SCALE = 1000  # CP-SAT takes whole numbers, so scores are rounded to this many parts


def survey() -> nx.DiGraph:
    """The school friendship survey, with an arc for each report."""
    known = nfc.datasets.fetch_friendship()
    path = _download.data_folder(None) / _real.FILES["friendship"].name
    G = nx.relabel_nodes(nfc.read_graph(path, directed=True), int)
    nx.set_node_attributes(G, dict(known.nodes(data="gender")), "gender")
    return G


def synthetic(n: int) -> nx.DiGraph:
    """A synthetic cohort with `gender`, `support` and `score`."""
    pupils = runpy.run_path(str(ROOT / "datasets" / "make_roster.py"))["cohort"](n, 0)
    G = nx.DiGraph()
    for person, (gender, support, score, _) in enumerate(pupils):
        G.add_node(person, gender=gender, support="yes" if support else None, score=score)
    G.add_edges_from(
        (person, other) for person, pupil in enumerate(pupils) for other in pupil.choices
    )
    return G


def cp_sat(
    G: nx.DiGraph, k: int, seconds: float, group_attr: list[str], scores: Any = (), apart: Any = ()
) -> tuple[int, int] | None:
    """The friendless and the choices kept in CP-SAT's best answer, if it finds one."""
    from ortools.sat.python import cp_model

    model, n = cp_model.CpModel(), len(G)
    inside = {person: [model.new_bool_var("") for _ in range(k)] for person in G}
    sizes = [n // k + (c < n % k) for c in range(k)]  # which also breaks some symmetry
    for own in inside.values():
        model.add_exactly_one(own)
    for c, size in enumerate(sizes):
        model.add(sum(own[c] for own in inside.values()) == size)
        for name in group_attr:
            for value in {value for _, value in G.nodes(data=name)} - {None}:
                members = [inside[p][c] for p, own in G.nodes(data=name) if own == value]
                model.add_linear_constraint(sum(members), len(members) // k, -(-len(members) // k))
        for name in scores:
            known = {p: score for p, score in G.nodes(data=name) if score is not None}
            mean, band = (
                statistics.fmean(known.values()),
                statistics.pstdev(known.values()) / 2 / math.sqrt(size),
            )
            for sign in (1, -1):
                model.add(
                    sum(
                        round(_SCALE * (sign * (s - mean) - band)) * inside[p][c]
                        for p, s in known.items()
                    )
                    <= 0
                )
        for people in apart:
            model.add_at_most_one(inside[p][c] for p in people)
    joined = {frozenset(pair): model.new_bool_var("") for pair in G.to_undirected().edges}
    for (u, v), both in joined.items():
        for first, second in zip(inside[u], inside[v], strict=True):
            model.add_bool_or([~both, ~first, second])
            model.add_bool_or([~both, first, ~second])
    lonely = {person: model.new_bool_var("") for person in G if G.out_degree(person)}
    for person, flag in lonely.items():
        model.add_bool_or([flag, *(joined[frozenset((person, other))] for other in G[person])])
    model.maximize(
        sum(joined[frozenset(arc)] for arc in G.edges) - (G.size() + 1) * sum(lonely.values())
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = max(
        8, os.cpu_count() or 1
    )  # with fewer it drops its local searches
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    label = {p: [solver.value(flag) for flag in own].index(1) for p, own in inside.items()}
    kept = [u for u, v in G.edges if label[u] == label[v]]
    return len(lonely.keys() - set(kept)), len(kept)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="for CP-SAT; 0 leaves it out")
    seconds = parser.parse_args().seconds
    warnings.simplefilter("ignore", nfc.FairClusterWarning)
    print(machine())
    roster = nfc.read_graph(ROOT / "tests" / "cases" / "roster.csv", directed=True)
    pairs = [{person, other} for person, other in roster.nodes(data="not with") if other]
    by_gender: dict[str, Any] = {"group_attr": ["gender"]}
    rules: dict[str, Any] = {"group_attr": ["gender", "support"], "scores": ["score"]}
    cases = [
        ("friendship survey", survey(), 5, by_gender),
        ("friendship survey", survey(), 33, by_gender),
        (
            "synthetic roster",
            roster,
            4,
            {"group_attr": ["gender", "support plan"], "scores": ["reading score"], "apart": pairs},
        ),
        ("synthetic cohort", synthetic(200), 50, rules),
        ("synthetic cohort", synthetic(650), 22, rules),
        ("synthetic cohort", synthetic(650), 130, rules),
        ("synthetic cohort, no score", synthetic(650), 130, {"group_attr": rules["group_attr"]}),
        ("synthetic cohort", synthetic(5000), 1000, rules),
    ]
    nfc.place(roster, 4, effort=0.01)  # compiles
    header(
        "people",
        "k",
        "choices",
        "friendless",
        "bound",
        "kept",
        "rules widened",
        "time",
        "CP-SAT: friendless",
        "kept",
        "time",
        "ratio",
    )
    for name, G, k, options in cases:
        start = time.perf_counter()
        ours = nfc.place(G, k, seed=0, **options)
        own = time.perf_counter() - start
        peer: list[Any] = ["not run", "-", "-", "-"]
        if seconds and k * G.size() < 10**6:  # beyond that its model alone takes gigabytes
            found = cp_sat(G, k, seconds, **options)
            theirs = time.perf_counter() - start - own
            peer = [*(found or ("no answer", "-")), f"{theirs:.0f} s", f"{theirs / own:.0f}x"]
        widened = sum(not rule.met for rule in ours.report.rules)
        row(
            f"{name}, {len(G):,}",
            k,
            f"{ours.choices:,}",
            len(ours.friendless),
            ours.friendless_bound,
            f"{ours.choices_kept:,}",
            widened,
            f"{own:.1f} s",
            *peer,
        )


if __name__ == "__main__":
    main()
