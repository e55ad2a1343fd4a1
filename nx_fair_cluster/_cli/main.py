"""The entry point: runs a command, and turns errors and warnings into short messages."""

from __future__ import annotations

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from .._errors import FairClusterError, FairClusterWarning
from .._text import printable
from .parser import build_parser

# The library's messages name its arguments; here they have to name the flags.
_FLAGS = (
    (r"`(\w+)` as true(.*) or (as )?false", r"--\1\2 or --no-\1"),
    (r"as None to ignore|weight=None to ignore", "--no-weight to ignore"),
    (r"`weight` as (\d)", r"--weight \1"),
    (r"`shape` as (\w+) or as (\w+)", r"--shape \1 or --shape \2"),
    (r"`shape` as", "--shape"),
    (r"`header` as false", "--no-header"),
    (r"`(\w+)`", lambda match: "--" + match[1].replace("_", "-")),
    (r" with normalized=True", " without --unnormalized"),
    (r"needs normalized=True", "does not go with --unnormalized"),
    (r"normalized=False", "--unnormalized"),
    (r"(use )?proportional_communities", r"\1--method proportional"),
    (r"datasets\.load_(\w+)_like\(\)", r"--dataset \1-like"),
    (r"datasets\.fair_sbm\(\)", "--dataset facebook-like"),
    (r"data_home or ", ""),
    (r"\bgroup_attr=", "--group "),
    (r"\bcommunities=", "--communities "),
    (r"\bcommunity_attr=", "--community-attr "),
    (
        r"(?<!')\b(missing|components|regularization|min_ratio|m.._size)="
        r"(?:'([\w-]*)')?",
        lambda match: f"--{match[1].replace('_', '-')} {match[2] or ''}",
    ),
)


def _say(kind: str, message: object) -> None:
    text = str(message)
    for pattern, flag in _FLAGS:
        text = re.sub(pattern, flag, text)
    print(f"{kind}: " + "\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 0, or 2 for a mistake, or 130 after Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = vars(build_parser().parse_args(arguments))
    try:
        command = import_module(f".{options['command']}", __package__)
        with warnings.catch_warnings():
            warnings.simplefilter("always", FairClusterWarning)
            warnings.showwarning = lambda message, *_, **__: _say("note", message)
            print(command.run(options), flush=True)
    except FairClusterError as error:
        _say("error", error)
        return 2
    except MemoryError:
        _say("error", "there is not enough memory for this graph.")
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would fail too
        return 141
    return 0
