"""Networks to try the methods on.

`fetch_*` downloads a real network, `load_*_like` gives a bundled synthetic one, and `fair_sbm`
draws from the paper's block model. Each returns a networkx graph, or an igraph one with
``as_igraph=True``.
"""

from ._bundled import load_drugnet_like, load_facebook_like, load_friendship_like, roster_like_path
from ._real import fetch_deezer, fetch_drugnet, fetch_facebook, fetch_friendship, fetch_lastfm
from ._sbm import fair_sbm
from ._town import load_town_like

__all__ = [
    "fair_sbm",
    "fetch_deezer",
    "fetch_drugnet",
    "fetch_facebook",
    "fetch_friendship",
    "fetch_lastfm",
    "load_drugnet_like",
    "load_facebook_like",
    "load_friendship_like",
    "load_town_like",
    "roster_like_path",
]
