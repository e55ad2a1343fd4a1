"""The flags of the methods that cluster, which several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from .._core.communities.objectives import OF_COMMUNITIES
from .flags import (
    bands_value,
    names_list,
    ratio_value,
    ratios_list,
    regularization_value,
    shares_value,
)

_Add = Callable[..., Any]


def add_people(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "nodes that stand for many people, and measurements"
    ).add_argument
    add("--node-weight", metavar="NAME", help="the attribute with each node's number of people")
    add(
        "--counts",
        type=names_list,
        action="append",
        metavar="A,B",
        help="groups, as attributes that each hold a node's number of people of one of them",
    )
    add("--total", metavar="NAME", help="all of a node's people; the rest are then one more group")
    add(
        "--bands",
        type=bands_value,
        action="append",
        metavar="NAME=CUTS",
        help="groups, as ranges of a measurement: age=4 for quartiles, age=30,50 to cut at those "
        "values, or age=30.0 to cut at one",
    )


def add_results(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        default=None,
        metavar="FILE",
        help="write the labelled graph (.graphml, .gexf, .gml, .net, .json, .cyjs, .xgmml), "
        "a node table (.csv, .tsv, .xlsx) or a partition (.clu)",
    )
    add(
        "--community-attr",
        default="community",
        metavar="NAME",
        help="the attribute for the labels (default: community)",
    )
    add("--explain", action="append", metavar="NODE", help="say why this node is in its community")
    add(
        "--certainty",
        action="store_true",
        help="rerun 20 times with a tenth of the edges removed, and write in the attribute "
        "certainty how often each node keeps its community",
    )


def _add_shares(add: _Add, several: bool) -> None:
    add(
        "--min-ratio",
        metavar="R",
        help="from 0 to 1, exactly proportional (default: 0.8); or highest; or one for each "
        "attribute, as gender=0.9,age=0.5"
        + ("; or several to compare, as 0,0.8" if several else ""),
        **({"type": ratios_list, "action": "extend"} if several else {"type": ratio_value}),
    )
    add(
        "--slack",
        type=float,
        metavar="N",
        help="a count may miss its bounds by less than N people; 1 rounds them to whole people",
    )
    add(
        "--shares",
        type=shares_value,
        action="append",
        metavar="NAME=VALUE:LOW-HIGH",
        help="a group's share of every community, in place of what --min-ratio gives it",
    )
    add("--effort", type=float, help="how long to search (default: 1)")


def _add_node_rules(add: _Add) -> None:
    add("--connected", action="store_true", help="every community is in one piece")
    add(
        "--score",
        action="append",
        metavar="NAME",
        help="a measurement whose mean is to be within 0.1 standard deviations of the overall one "
        "in every community; or within as many as in age=0.05",
    )
    for flag, meaning in (("apart", "in different communities"), ("together", "in one community")):
        add(
            f"--{flag}",
            action="append",
            metavar="A,B",
            help=f"nodes to keep {meaning}; or the attribute in which a node names such others",
        )
    add(
        "--pin",
        action="append",
        metavar="NAME",
        help="the attribute with the communities that a node must be in",
    )
    add(
        "--start",
        metavar="NAME",
        help="the attribute with earlier communities; as few nodes as possible move",
    )
    add("--max-moves", type=int, metavar="N", help="let up to N move for a better result")


def add_partitioning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules").add_argument
    add(
        "--imbalance",
        type=float,
        metavar="SHARE",
        help="how far a size may be from its target, either way (default: 0.03)",
    )
    _add_shares(add, several=False)
    _add_node_rules(add)
    add("--seed", type=int, default=0, help="default: 0")


def add_methods(parser: argparse.ArgumentParser, several: bool) -> None:
    add = parser.add_argument_group("all methods").add_argument
    add(
        "--components",
        choices=("largest", "all"),
        help="which components to cluster (default: largest)",
    )
    add(
        "--missing",
        choices=("warn", "drop", "keep", "raise"),
        help="nodes with no group: leave out (drop, the default, or warn), cluster, or refuse",
    )
    add("--seed", type=int, default=0, help="default: 0")
    add = parser.add_argument_group("the fair and standard methods").add_argument
    add(
        "--unnormalized",
        dest="normalized",
        action="store_false",
        help="minimize RatioCut, not NCut",
    )
    add(
        "--regularization",
        type=regularization_value,
        metavar="TAU",
        help="a number or auto; makes one very large community less likely",
    )
    add = parser.add_argument_group("the proportional method").add_argument
    _add_shares(add, several)
    add("--equal-sizes", action="store_true", help="sizes differ by at most one; it needs -k")
    add(
        "--objective",
        choices=OF_COMMUNITIES,
        metavar="NAME",
        help=f"{', '.join(OF_COMMUNITIES)} (default: modularity)",
    )
    add("--resolution", type=float, help="a value above 1 gives smaller communities (default: 1)")
    add("--allow-alone", action="store_true", help="let a node have no neighbour in its community")
    add("--min-size", type=int, metavar="N", help="the fewest people in a community")
    add("--max-size", type=int, metavar="N", help="the most")
    if not several:
        _add_node_rules(add)
