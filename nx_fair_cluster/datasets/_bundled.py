"""The synthetic networks that ship with the package. datasets/make_synthetic.py makes them."""

from __future__ import annotations

import json
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from ._build import build_graph


def _load(name: str, as_igraph: bool) -> Any:
    stored = json.loads((resources.files(__package__) / f"{name}.json").read_text("utf-8"))
    attributes = stored["attributes"]
    about = {"name": f"{name} (synthetic)", "synthetic": True}
    nodes = range(len(attributes["gender"]))
    return build_graph(nodes, np.array(stored["edges"]), attributes, about, as_igraph)


def load_friendship_like(*, as_igraph: bool = False) -> Any:
    """A synthetic network with the summary figures of `fetch_friendship`. It works offline.

    Nodes have `gender` and `school_class`. No node stands for a real person.
    """
    return _load("friendship_like", as_igraph)


def load_facebook_like(*, as_igraph: bool = False) -> Any:
    """A synthetic network with the summary figures of `fetch_facebook`. It works offline.

    Nodes have `gender` and `school_class`. No node stands for a real person.

    Examples
    --------
    >>> G = load_facebook_like()
    >>> len(G), G.graph["synthetic"]
    (156, True)
    """
    return _load("facebook_like", as_igraph)


def load_drugnet_like(*, as_igraph: bool = False) -> Any:
    """A synthetic network with the summary figures of `fetch_drugnet`. It works offline.

    Nodes have `gender` and `ethnicity`. No node stands for a real person.
    """
    return _load("drugnet_like", as_igraph)


def roster_like_path() -> Path:
    """The sheet of a synthetic year group, as a school would keep it, for `read_roster`."""
    return Path(__file__).parent / "roster_like.csv"
