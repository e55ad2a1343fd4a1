"""What the user typed, once it is parsed. Nothing changes it afterwards."""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from .. import read_network
from .._errors import InputError
from .._messages import arg


def keywords(function: Callable[..., Any]) -> set[str]:
    parameters = inspect.signature(function).parameters.values()
    return {p.name for p in parameters if p.kind is p.KEYWORD_ONLY}


def refuse(names: Collection[str], reason: str) -> None:
    """Raise if there are any of these options, which would have no effect."""
    for name in sorted(names):
        raise InputError(f"{arg(name)} {reason}.")


@dataclass(frozen=True)
class Options:
    """The flags that a command looks at itself. The library gets the others under their names."""

    command: str
    file: str | None = None
    nodes: str | None = None
    dataset: str | None = None
    group: Sequence[str] | None = None
    k: int | None = None
    seed: int = 0
    json: bool = False
    output: str | None = None
    plot: str | None = None
    start: str | None = None
    pin: Sequence[str] = ()
    shares: Sequence[tuple[str, str, tuple[float, float]]] = ()
    score: Sequence[str] = ()
    apart: Sequence[str] = ()
    together: Sequence[str] = ()
    # cluster, partition, audit and compare
    counts: Sequence[Sequence[str]] = ()
    total: str | None = None
    bands: Sequence[tuple[str, Any]] = ()
    parts: int | Sequence[float] | None = None
    explain: Sequence[str] = ()
    certainty: bool = False
    method: str = "fair"
    community_attr: str = "community"
    baseline: bool = True
    communities: str = "community"
    permutations: int | None = None
    ks: Sequence[int | None] = (None,)
    # place
    report: str | None = None
    column: str = "class"
    resume: bool = False
    classes: Sequence[str] | None = None
    capacity: Sequence[tuple[str, int]] = ()
    name: Sequence[str] | None = None
    not_in: Sequence[str] = ()
    correct: Sequence[tuple[str | tuple[int, str], str | None]] = ()
    # app
    port: int = 0
    browser: bool = True

    reading: Mapping[str, Any] = field(default_factory=dict)  # arguments of read_network
    passed: Mapping[str, Any] = field(default_factory=dict)  # those of the command's function

    @classmethod
    def of(cls, parsed: argparse.Namespace) -> Options:
        given, names = dict(vars(parsed)), {own.name for own in fields(cls)}
        given.pop("given", None)
        readers = keywords(read_network)
        if given.get("dataset", "roster-like") != "roster-like":
            readers.remove("weight")  # a data set is not read, so the method picks its weights
        return cls(
            **{name: value for name, value in given.items() if name in names},
            reading={name: value for name, value in given.items() if name in readers},
            passed={name: value for name, value in given.items() if name not in names | readers},
        )

    def passed_to(self, function: Callable[..., Any]) -> dict[str, Any]:
        return {name: value for name, value in self.passed.items() if name in keywords(function)}
