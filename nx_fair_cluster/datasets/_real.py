"""The real networks, read from their publishers' files. Their cards are in datasets/."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .._core.types import Array
from ._build import build_graph
from ._download import Remote, data_folder, locate

DataHome: TypeAlias = str | os.PathLike[str] | None

_GITHUB = "https://raw.githubusercontent.com/"
_SCHOOL = (
    "https://sociopatterns.org/assets/data/",
    f"{_GITHUB}SocioPatterns/sociopatterns.github.io/"
    "2056f9797d6f48b74c8c57d2738f5712125c135a/assets/data/",
)
_DRUGNET = (
    f"{_GITHUB}NPSCORELAB/COREnets/d9afbce75a5ca038e8509fe934df2cebba726e35/inst/datasets/drugnet/",
)
_FEATHER = (
    f"{_GITHUB}benedekrozemberczki/FEATHER/"
    "045db7963fb367eb9aed6439ceea96320e8ac7cc/new_node_level_dataset/"
)
_EDGES, _TARGET = (f"{_FEATHER}edges/",), (f"{_FEATHER}target/",)
FILES = {
    "school": Remote(
        "HighSchool2013_metadata.txt",
        "b960986186214d2dede8496a6d5c270805d150b88a0b76419815f1b5ccca4dd8",
        _SCHOOL,
    ),
    "friendship": Remote(
        "HighSchool2013_friendship_network.csv.gz",
        "22b2c9d09bfca93a18962698918ad58dce683952dc4fce4c69a9fc03d3c11713",
        _SCHOOL,
    ),
    "facebook": Remote(
        "HighSchool2013_facebook_known_pairs.csv.gz",
        "9365d8d3d744d304454ea5e6740c3f6b9625a04a75ce10c31ba83b796611cd9d",
        _SCHOOL,
    ),
    "drugnet": Remote(
        "DRUGNET.csv", "8a5fbbc0916fd61d60c85a15c4abdd327fe8d296ac5f764f3a37647691083030", _DRUGNET
    ),
    "drugnet_attr": Remote(
        "DRUGATTR.csv", "8e9e5d6309abdd1291dcd891859c645f4c1c93d180e00b110a54fcd82379d52b", _DRUGNET
    ),
    "lastfm": Remote(
        "lastfm_asia_edges.csv",
        "548eacff61bff564ab5007831fa4a7a30e1a3956075ffd24e43310ed33555842",
        _EDGES,
    ),
    "lastfm_target": Remote(
        "lastfm_asia_target.csv",
        "91f19215f6eca8321feec038bd32900cf13fd4f7e041a9976cf202807c72ac16",
        _TARGET,
    ),
    "deezer": Remote(
        "deezer_gendered_edges.csv",
        "a4aabf57e3eb20d40d5df7c7d15142b20656d9ca8f77a083106c1ee81226e530",
        _EDGES,
    ),
    "deezer_target": Remote(
        "deezer_gendered_target.csv",
        "9d5c5736e1d55361e9caa5ae4f96ea5f40c3a70a8cfaad332defac9d84c6b2c6",
        _TARGET,
    ),
}


def _paths(data_home: DataHome, alternative: str, *keys: str) -> list[Path]:
    folder = data_folder(data_home)
    return [locate(FILES[key], folder, alternative) for key in keys]


def _graph(
    name: str,
    ids: Sequence[int],
    pairs: Array,
    attributes: Mapping[str, Sequence[Any]],
    as_igraph: bool,
) -> Any:
    """The graph with one edge for each pair of `ids` (ascending) that is tied either way."""
    edges = np.unique(np.sort(np.searchsorted(ids, pairs), axis=1), axis=0)
    return build_graph(
        ids, edges[edges[:, 0] != edges[:, 1]], attributes, {"name": name}, as_igraph
    )


def _school(name: str, data_home: DataHome, as_igraph: bool) -> Any:
    ties, metadata = _paths(data_home, f"load_{name}_like", name, "school")
    rows = np.loadtxt(ties, dtype=int)
    ids = np.unique(rows[:, :2]).tolist()
    pupils = {int(row[0]): row for row in np.loadtxt(metadata, dtype=str).tolist()}
    attributes = {
        "gender": [{"F": "F", "M": "M"}.get(pupils[pupil][2]) for pupil in ids],
        "school_class": [pupils[pupil][1] for pupil in ids],
    }
    pairs = rows[rows[:, 2] == 1, :2] if rows.shape[1] == 3 else rows
    return _graph(name, ids, pairs, attributes, as_igraph)


def _integers(path: Path) -> Array:
    return np.loadtxt(path, dtype=int, delimiter=",", skiprows=1, encoding="utf-8-sig")


def _music(name: str, attribute: str, data_home: DataHome, as_igraph: bool) -> Any:
    edges, targets = map(_integers, _paths(data_home, "fair_sbm", name, f"{name}_target"))
    values = targets[np.argsort(targets[:, 0]), 1].tolist()
    return _graph(name, range(len(values)), edges, {attribute: values}, as_igraph)


def fetch_friendship(*, data_home: DataHome = None, as_igraph: bool = False) -> Any:
    """Reported friendships in a Marseille high school, 2013, with `gender` and `school_class`.

    One pupil's report makes an edge. From Mastrandrea, Fournet and Barrat, PLoS ONE 10(9), 2015,
    and the SocioPatterns collaboration, under CC BY-NC-SA 3.0 (non-commercial).

    Parameters
    ----------
    data_home : path, optional
        The folder that holds the files, or gets them. By default $NX_FAIR_CLUSTER_DATA, or else
        the user's cache. Downloads are checked against their checksums. The addresses come from
        the publishers' repositories and have not been tried live; if one fails, the error says
        which file to put where.
    as_igraph : bool
        Return an igraph graph, with the published ids in `name` and "" for an unknown value.
    """
    return _school("friendship", data_home, as_igraph)


def fetch_facebook(*, data_home: DataHome = None, as_igraph: bool = False) -> Any:
    """Facebook friendships in a Marseille high school, 2013, with `gender` and `school_class`.

    The source, terms and parameters are those of `fetch_friendship`.
    """
    return _school("facebook", data_home, as_igraph)


def fetch_drugnet(*, data_home: DataHome = None, as_igraph: bool = False) -> Any:
    """Acquaintance among drug users in Hartford, with `gender` and `ethnicity`.

    A tie either way makes an edge. From Weeks, Clair, Borgatti, Radda and Schensul, AIDS and
    Behavior 6(2), 2002; no terms were found. The parameters are those of `fetch_friendship`.
    """
    ties, people = map(_integers, _paths(data_home, "load_drugnet_like", "drugnet", "drugnet_attr"))
    ids = np.sort(ties[:, 0]).tolist()
    codes = {row[0]: row for row in people.tolist()}
    ethnicities = {2: "African American", 3: "Latino"}
    attributes: dict[str, list[Any]] = {
        "gender": [{1: "M", 2: "F"}.get(codes[person][2]) for person in ids],
        "ethnicity": [ethnicities.get(codes[person][1], "other") for person in ids],
    }
    return _graph("drugnet", ids, ties[:, 0][np.argwhere(ties[:, 1:])], attributes, as_igraph)


def fetch_lastfm(*, data_home: DataHome = None, as_igraph: bool = False) -> Any:
    """Mutual followers on LastFM in Asia, with `country` as one of the publishers' 18 codes.

    The literature's LastFMNet is the largest component among countries 17, 10, 0, 6, 14 and 3.
    From Rozemberczki and Sarkar, CIKM 2020. The parameters are those of `fetch_friendship`.
    """
    return _music("lastfm", "country", data_home, as_igraph)


def fetch_deezer(*, data_home: DataHome = None, as_igraph: bool = False) -> Any:
    """Mutual followers on Deezer in Europe, with `gender` as the publishers' code 0 or 1.

    The publishers inferred gender from user names. From Rozemberczki and Sarkar, CIKM 2020.
    The parameters are those of `fetch_friendship`.
    """
    return _music("deezer", "gender", data_home, as_igraph)
