"""The command's arguments. An option that is not given is not passed on."""

from __future__ import annotations

import argparse
import re
from typing import Any, NoReturn

from .. import __version__
from .._text import printable

METHODS = ("standard", "fair", "proportional")
DATASETS = (
    *("facebook-like", "friendship-like", "drugnet-like"),
    *("facebook", "friendship", "drugnet", "lastfm", "deezer"),
)
SHAPES = ("edges", "pairs", "matrix", "roster", "neighbours")
_MOST_KS = 1000
_EXAMPLES = """examples:
  nx-fair-cluster cluster --dataset facebook-like -k 4
  nx-fair-cluster cluster edges.csv --nodes people.csv -k 4 --group gender -o out.gexf
  nx-fair-cluster cluster school.graphml -k 4 --group gender --method proportional -o classes.csv
  nx-fair-cluster audit out.gexf --group gender --communities community
  nx-fair-cluster compare --dataset facebook-like -k 2-8 --plot tradeoff.png"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            epilog=_EXAMPLES,
            **options,
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}\nSee {self.prog} --help.\n")


def _ks(text: str) -> list[int]:
    ks: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"(\d{1,9})(?:(?:-|\.\.)(\d{1,9}))?", part.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_KS:
            raise argparse.ArgumentTypeError(f"write up to {_MOST_KS:,} values as 2-8 or 2,4,6")
        ks += span
    return ks


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _regularization(text: str) -> float | str:
    try:
        return text if text == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give a number or auto") from None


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
        help="the node attribute with the groups (default: gender); repeat it for several",
    )
    add(
        "--weight",
        metavar="COLUMN",
        help="the edge attribute or column with the weights (default: weight)",
    )
    add("--no-weight", dest="weight", action="store_const", const=None, help="ignore weights")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "for files that are ambiguous (a COLUMN is a name, or a number from 1)"
    ).add_argument
    either = argparse.BooleanOptionalAction
    add("--shape", choices=SHAPES, help="what the table's rows are, where that is unclear")
    add("--choices", action="append", metavar="A,B", help="a roster's columns of chosen friends")
    add("--relation", action="append", metavar="NAME", help="which of several relations to read")
    add("--directed", action=either, help="whether an edge goes one way")
    add("--missing-values", type=_names, metavar="A,B", help="the group values that mean unknown")
    add("--format", metavar="ENDING", help="such as csv, where the file's name does not tell")
    add("--encoding", help="the code page of text that is not Unicode, such as cp1252")
    add("--delimiter", type=_delimiter, help="a character, tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the weights' decimal mark")
    add("--comments", action=either, help="whether lines that start with #, %% or // are comments")
    add("--header", action=either, help="whether the edge list has a header")
    add("--source", metavar="COLUMN", help="one end of the edges")
    add("--target", metavar="COLUMN", help="the other end")
    add("--node-id", metavar="COLUMN", help="the node table's ids")
    add(
        "--node-columns", type=_names, metavar="A,B", help="names for a node table without a header"
    )
    add("--sheet", help="the workbook's sheet or archive's file with the edges")
    add("--node-sheet", metavar="SHEET", help="the one with the nodes")


def _add_methods(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("all methods").add_argument
    add("--components", choices=("largest", "all"), help="which to cluster (default: largest)")
    add(
        "--missing",
        choices=("warn", "drop", "keep", "raise"),
        help="nodes with no group: leave out (warn, the default, or drop), cluster, or refuse",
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
        type=_regularization,
        metavar="TAU",
        help="a number or auto; prevents one giant community",
    )
    add = parser.add_argument_group("the proportional method").add_argument
    add(
        "--min-ratio",
        type=float,
        metavar="R",
        help="from 0 to 1, exactly proportional (default: 0.8)",
    )
    add("--objective", choices=("modularity", "ncut", "ratio_cut"), help="default: modularity")
    add("--resolution", type=float, help="above 1 for smaller communities (default: 1)")
    add("--allow-alone", action="store_true", help="let a node have no neighbour in its community")
    add("--min-size", type=int, metavar="N", help="the fewest nodes in a community")
    add("--max-size", type=int, metavar="N", help="the most")
    add("--effort", type=float, help="scales the search (default: 1)")


def build_parser() -> argparse.ArgumentParser:
    """The parser for all three commands."""
    parser = _Parser(prog="nx-fair-cluster", description="Communities that represent every group.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        child = commands.add_parser(
            name,
            help=summary,
            description=summary.capitalize() + ".",
            usage=f"%(prog)s (FILE | --dataset NAME){' -k K' * (name != 'audit')} [options]",
            prog=f"{parser.prog} {name}",
        )
        child.add_argument(
            "--json", action="store_true", default=False, help="print the result as JSON"
        )
        child.add_argument(
            "--plot", default=None, metavar="FILE", help="draw it, as .png, .svg or .pdf"
        )
        _add_input(child)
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
        help="gets the labels (default: community)",
    )
    add(
        "--no-baseline",
        dest="baseline",
        action="store_false",
        default=True,
        help="skip standard spectral clustering",
    )
    _add_methods(cluster)

    audit = command("audit", "report how fair some existing communities are")
    audit.add_argument(
        "--communities",
        default="community",
        metavar="NAME",
        help="the node attribute with the labels (default: community)",
    )

    compare = command("compare", "tabulate fairness and quality for several k and methods")
    add = compare.add_argument
    add("-k", type=_ks, required=True, help="the numbers of communities, as 2-8 or 2,4,6")
    add(
        "--methods", type=_names, metavar="A,B", help=f"some of {', '.join(METHODS)} (default: all)"
    )
    add("--repeats", type=int, metavar="N", help="seeds for each case (default: 3)")
    add("--n-jobs", type=int, metavar="N", help="processes; -1 for one on each core")
    _add_methods(compare)

    for child in (cluster, audit, compare):
        _add_reading(child)
    return parser
