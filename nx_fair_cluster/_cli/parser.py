"""The command's arguments. An option that is not given is not passed on."""

from __future__ import annotations

import argparse

from .. import __version__
from .._method_names import METHODS
from . import method_flags
from .flags import (
    Either,
    Parser,
    Relations,
    capacities_list,
    correction_value,
    delimiter_value,
    ks_list,
    names_list,
    pair_value,
    parts_value,
)

DATASETS = (
    *("facebook-like", "friendship-like", "drugnet-like", "town-like", "roster-like"),
    *("facebook", "friendship", "drugnet", "lastfm", "deezer"),
)
SHAPES = ("edges", "pairs", "matrix", "roster", "neighbours")
_NEEDED = {"audit": "", "partition": " --parts K"}
_EXAMPLES = """examples:
  nx-fair-cluster cluster --dataset facebook-like -k 4
  nx-fair-cluster cluster edges.csv --nodes people.csv -k 4 --group gender -o out.gexf
  nx-fair-cluster cluster school.graphml -k 4 --group gender --method proportional -o classes.csv
  nx-fair-cluster partition edges.csv --nodes people.csv --parts 70,15,15 --group gender
  nx-fair-cluster place roster.csv -k 4 --score reading --apart "not with" -o classes.csv
  nx-fair-cluster app
  nx-fair-cluster audit out.gexf --group gender --communities community
  nx-fair-cluster compare --dataset facebook-like -k 2-8 --plot tradeoff.png"""


def _add_input(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add(
        "file",
        nargs="?",
        default=None,
        help="a graph file, or a table: edges, a matrix or a roster",
    )
    add("--nodes", metavar="FILE", help="a table with a row for each node")
    add(
        "--dataset",
        choices=DATASETS,
        metavar="NAME",
        help=f"in place of a file: {', '.join(DATASETS)}. The -like ones are synthetic and offline",
    )
    add(
        "--group",
        action="append",
        metavar="NAME",
        help="the node attribute with the groups (default: gender, but none for partition); "
        "repeat it for several",
    )
    add(
        "--weight",
        metavar="COLUMN",
        help="the edge attribute or column with the weights (default: weight)",
    )
    add("--no-weight", dest="weight", nargs=0, const=None, help="ignore weights")


def _add_reading(parser: argparse.ArgumentParser, of_people: bool) -> None:
    add = parser.add_argument_group(
        "for files that are ambiguous (a COLUMN is a name, or a number from 1)"
    ).add_argument
    add("--shape", choices=SHAPES, help="what the table's rows are, where that is unclear")
    add("--choices", action="append", metavar="A,B", help="a roster's columns of chosen friends")
    add(
        "--relation",
        action=Relations,
        metavar="NAME",
        help="which of several relations or waves to read, perhaps with a weight, as advice=2",
    )
    if not of_people:
        add(
            "--reciprocal",
            choices=("max", "sum"),
            help="the weight of a pair that is listed both ways: the larger (default), or the sum",
        )
    add("--directed", action=Either, help="whether an edge goes one way")
    add(
        "--missing-values",
        type=names_list,
        action="extend",
        metavar="A,B",
        help="the group values that mean unknown",
    )
    add("--format", metavar="ENDING", help="such as csv, where the file's name does not tell")
    add("--encoding", help="the code page of text that is not Unicode, such as cp1252")
    add("--delimiter", type=delimiter_value, help="a character, tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the weights' decimal mark")
    add("--comments", action=Either, help="whether lines that start with #, %% or // are comments")
    add("--header", action=Either, help="whether the edge list has a header")
    add("--source", metavar="COLUMN", help="one end of the edges")
    add("--target", metavar="COLUMN", help="the other end")
    add("--node-id", metavar="COLUMN", help="the node table's ids")
    add(
        "--node-columns",
        type=names_list,
        metavar="A,B",
        help="names for a node table without a header",
    )
    add("--sheet", help="the workbook's sheet or archive's file with the edges")
    add("--node-sheet", metavar="SHEET", help="the one with the nodes")


def _add_placing(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("classes and files").add_argument
    add("-k", type=int, help="the number of classes")
    add(
        "--classes",
        type=names_list,
        action="extend",
        metavar="A,B",
        help="or the names of the classes",
    )
    add("--size", type=int, metavar="N", help="or the largest class wanted")
    add(
        "--capacity",
        type=capacities_list,
        action="extend",
        metavar="A=8,B=6",
        help="or their names and places",
    )
    add(
        "--name",
        action="append",
        metavar="COLUMN",
        help="the people's names; twice for a first name and a surname",
    )
    add(
        "--correct",
        type=correction_value,
        action="append",
        metavar="TYPED=MEANT",
        help="whom a misspelt name stands for; begin with 'row 7:' or 'by NAME:' for one row only",
    )
    add(
        "--column",
        metavar="NAME",
        help="the heading of the column of classes, or an empty column to fill (default: class)",
    )
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the sheet with a column of classes (.csv, .tsv, .xlsx), or a graph file",
    )
    add("--report", metavar="FILE", help="write a report to read and print (.html)")
    add = parser.add_argument_group(
        "rules, besides --group (all but the last two can be repeated)"
    ).add_argument
    for flag, meaning in (
        ("score", "numbers whose mean is to be alike in every class"),
        ("apart", "names of those to keep out of this person's class"),
        ("together", "names of those who must be in it"),
        ("pin", "the class that this person must be in, or several to pick from"),
        ("not-in", "the classes that this person must not be in"),
    ):
        add(f"--{flag}", action="append", metavar="COLUMN", help=meaning)
    add(
        "--none-or-two",
        type=pair_value,
        action="append",
        metavar="COLUMN=VALUE",
        help="no class has exactly one such person",
    )
    add("--separate", metavar="COLUMN", help="no class mixes its values")
    add(
        "--tolerance",
        type=int,
        metavar="N",
        help="by how many people a group may be uneven (default: 0)",
    )
    add = parser.add_argument_group("the search").add_argument
    add(
        "--resume",
        action="store_true",
        help="go on from the classes and settings in a workbook that this command wrote; other "
        "flags override them",
    )
    add("--start", metavar="COLUMN", help="earlier classes, from which as few as possible move")
    add(
        "--max-moves",
        type=int,
        metavar="N",
        help="let up to N move for a better result; 0 only checks",
    )
    add("--effort", type=float, help="how long to search (default: 1)")
    add("--seed", type=int, default=0, help="another seed gives other classes (default: 0)")


def build_parser() -> argparse.ArgumentParser:
    """The parser for all commands."""
    parser = Parser(
        prog="nx-fair-cluster",
        description="Communities that represent every group.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        child = commands.add_parser(
            name,
            help=summary,
            epilog=_EXAMPLES,
            description=summary.capitalize() + ".",
            usage=f"%(prog)s (FILE | --dataset NAME){_NEEDED.get(name, ' -k K')} [options]",
            prog=f"{parser.prog} {name}",
        )
        child.add_argument(
            "--json", action="store_true", default=False, help="print the result as JSON"
        )
        if name != "place":
            child.add_argument(
                "--plot", default=None, metavar="FILE", help="draw it, as .png, .svg or .pdf"
            )
        _add_input(child)
        if name != "place":
            method_flags.add_people(child)
        return child

    cluster = command("cluster", "find k communities and report how fair they are")
    add = cluster.add_argument
    add(
        "-k",
        type=int,
        default=None,
        help="the number of communities; the proportional method can choose it",
    )
    add(
        "--method",
        choices=METHODS,
        default="fair",
        help="fair (the default) encourages proportion, and proportional guarantees it",
    )
    add(
        "--no-baseline",
        dest="baseline",
        action="store_false",
        default=True,
        help="skip standard spectral clustering",
    )
    method_flags.add_results(cluster)
    method_flags.add_methods(cluster, several=False)

    partition = command(
        "partition", "cut a graph into parts of given sizes, with few ties between them"
    )
    partition.add_argument(
        "--parts",
        "-k",
        type=parts_value,
        required=True,
        metavar="K",
        help="the number of equal parts, or their relative sizes, as 70,15,15",
    )
    method_flags.add_results(partition)
    method_flags.add_partitioning(partition)

    place = command(
        "place", "split everybody into even classes or teams, each person with a friend"
    )
    _add_placing(place)

    audit = command("audit", "report how fair some existing communities are")
    audit.add_argument(
        "--communities",
        default="community",
        metavar="NAME",
        help="the node attribute with the labels (default: community)",
    )

    audit.add_argument(
        "--permutations",
        type=int,
        metavar="N",
        help="shuffles for the test against chance (default: 9999, fewer for a very large table)",
    )
    audit.add_argument("--seed", type=int, default=0, help="of the shuffles (default: 0)")

    compare = command("compare", "tabulate fairness and quality for several k and methods")
    add = compare.add_argument
    add(
        "-k",
        dest="ks",
        metavar="K",
        type=ks_list,
        action="extend",
        help="the numbers of communities, as 2-8 or 2,4,6; or free (the default) to have it chosen",
    )
    add(
        "--methods",
        type=names_list,
        action="extend",
        metavar="A,B",
        help=f"some of {', '.join(METHODS)} (default: all)",
    )
    add("--truth", metavar="NAME", help="the attribute with known communities, for ARI and NMI")
    add("--repeats", type=int, metavar="N", help="the number of seeds for each case (default: 3)")
    add("--n-jobs", type=int, metavar="N", help="the number of processes; -1 is one for each core")
    method_flags.add_methods(compare, several=True)

    for child in (cluster, partition, place, audit, compare):
        _add_reading(child, of_people=child is place)

    app = commands.add_parser(
        "app",
        help="make classes on a page in your browser",
        prog=f"{parser.prog} app",
        description="Make classes on a page in your browser. Nothing leaves this computer.",
    )
    app.add_argument("--port", type=int, metavar="N", help="default: any free one")
    app.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the address"
    )
    return parser
