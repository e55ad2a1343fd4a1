"""Communities that represent every demographic group, for networkx and igraph graphs."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import (
    ConvergenceError,
    FairClusterError,
    FairClusterWarning,
    InfeasibleError,
    UndecidedError,
)

if TYPE_CHECKING:
    from . import datasets as datasets
    from . import plot as plot
    from ._compare import compare
    from ._comparison import Comparison
    from ._estimator import FairSpectralClustering
    from ._io.read import read_graph
    from ._io.write import write_graph
    from ._partition import Embedding, Partition
    from ._proportional import proportional_communities
    from ._report import Report, fairness_report
    from ._spectral import fair_spectral_communities, fair_spectral_embedding, spectral_communities

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "ConvergenceError",
    "Embedding",
    "FairClusterError",
    "FairClusterWarning",
    "FairSpectralClustering",
    "InfeasibleError",
    "Partition",
    "Report",
    "UndecidedError",
    "compare",
    "fair_spectral_communities",
    "fair_spectral_embedding",
    "fairness_report",
    "proportional_communities",
    "read_graph",
    "spectral_communities",
    "write_graph",
]

# Each name is imported on first use, so that nobody waits for a library they do not need.
_SUBMODULES = ("datasets", "plot")
_HOMES = {
    "Comparison": "_comparison",
    "Embedding": "_partition",
    "FairSpectralClustering": "_estimator",
    "Partition": "_partition",
    "Report": "_report",
    "compare": "_compare",
    "fair_spectral_communities": "_spectral",
    "fair_spectral_embedding": "_spectral",
    "fairness_report": "_report",
    "proportional_communities": "_proportional",
    "read_graph": "_io.read",
    "spectral_communities": "_spectral",
    "write_graph": "_io.write",
}


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES, "__version__"]
