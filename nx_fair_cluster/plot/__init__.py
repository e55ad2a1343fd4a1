"""Pictures of communities and of what fairness costs. They need the extra nx_fair_cluster[plot]."""

from importlib.util import find_spec as _find_spec

from .._errors import MissingExtraError as _MissingExtraError

if _find_spec("matplotlib") is None:
    raise _MissingExtraError(
        "Plots need matplotlib. Install it, or this package with its extra: nx_fair_cluster[plot]."
    )

from ._composition import composition
from ._network import network
from ._tradeoff import tradeoff

__all__ = ["composition", "network", "tradeoff"]
