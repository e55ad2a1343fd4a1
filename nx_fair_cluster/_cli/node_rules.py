"""The flags that name node attributes or nodes, as the library's arguments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from .._errors import InputError
from .._io.tables.cells import cell_text
from .._messages import arg
from .._network.adapter import Adapter, attribute_named, unknown_attribute
from .._network.identity import find_ids
from .._text import comma_list, show, show_some
from .options import Options


def _pins(graph: Adapter, columns: Sequence[str]) -> dict[Any, list[Any]]:
    pins = {}
    for column in columns:
        if (name := attribute_named(graph, column)) not in graph.attribute_names():
            raise unknown_attribute(graph, "pin", column)
        for node, cell in zip(graph.nodes, map(cell_text, graph.values(name)), strict=True):
            if numbers := re.findall(r"[^\s,;]+", cell):
                pins[node] = [int(number) if number.isdecimal() else number for number in numbers]
    return pins


def _sets(graph: Adapter, flag: str, given: Sequence[str]) -> list[list[Any]]:
    """Each value is a list of nodes, or an attribute in which a node names others, as in place."""
    ids, sets = {cell_text(node): node for node in graph.nodes}, []

    def nodes(text: str, where: str) -> list[Any]:
        names = [text] if text in ids else list(filter(None, comma_list(text, ",;")))
        if unknown := [name for name in names if name not in ids]:
            raise InputError(
                f"{arg(flag)} takes the ids of nodes, or an attribute that holds some, but {where} "
                f"{show_some(unknown)}, and there is no such node."
            )
        return [ids[name] for name in names]

    for text in given:
        if (name := attribute_named(graph, text)) not in graph.attribute_names():
            if len(comma_list(text, ",;")) < 2 or text in ids:
                raise unknown_attribute(graph, flag, text)
            sets.append(nodes(text, "it was given"))
            continue
        for node, cell in zip(graph.nodes, map(cell_text, graph.values(name)), strict=True):
            sets += [[node, other] for other in nodes(cell, f"in {show(name)}, {show(node)} has")]
    return sets


def _scores(graph: Adapter, given: Sequence[str]) -> dict[Any, float]:
    from .._methods.node_rules import checked_scores

    scores: dict[Any, float] = {}
    for text in given:
        found = re.fullmatch(r"(.+)=\s*(\d*\.?\d+)", text)
        name = attribute_named(graph, found[1].strip() if found else text)
        scores |= checked_scores({name: float(found[2])} if found else name)
    return scores


def node_rules(graph: Adapter, options: Options) -> dict[str, Any]:
    """Those of `start`, `pinned`, `apart`, `together` and `scores` that were given."""
    found = {
        "start": options.start and attribute_named(graph, options.start),
        "pinned": _pins(graph, options.pin),
        "apart": options.apart and _sets(graph, "apart", options.apart),
        "together": options.together and _sets(graph, "together", options.together),
        "scores": _scores(graph, options.score),
    }
    return {name: value for name, value in found.items() if value}


def explained_nodes(graph: Adapter, options: Options) -> list[Any]:
    places = find_ids(options.explain, graph.nodes).tolist() if options.explain else []
    for text in (text for text, place in zip(options.explain, places, strict=True) if place < 0):
        raise InputError(
            f"{arg('explain', text)} names no node. The nodes are {show_some(graph.nodes, 3)}."
        )
    return [graph.nodes[place] for place in places]
