"""Communities that represent every demographic group, for networkx and igraph graphs."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _libraries as _libraries  # which has to see every fork
from ._errors import (
    ConvergenceError,
    FairClusterError,
    FairClusterWarning,
    InfeasibleError,
    NoEdgesWarning,
    ResultWarning,
    RosterWarning,
    UndecidedError,
)
from ._public import restore_pickled as restore_pickled

if TYPE_CHECKING:
    from . import datasets as datasets
    from . import plot as plot
    from ._io.read import read_graph, read_network
    from ._io.write import write_graph
    from ._methods.audit import fairness_report
    from ._methods.compare import compare
    from ._methods.estimator import FairSpectralClustering
    from ._methods.partitioning import proportional_partition
    from ._methods.proportional import proportional_communities
    from ._methods.segregation import segregation
    from ._methods.spectral import (
        fair_spectral_communities,
        fair_spectral_embedding,
        spectral_communities,
    )
    from ._network.derived_groups import Bands, Counts
    from ._network.network import Network
    from ._placing.place import place
    from ._placing.placement import Placement
    from ._placing.roster.read import read_roster
    from ._placing.roster.roster import Roster
    from ._results.comparison import Comparison
    from ._results.partition import Embedding, Partition
    from ._results.report import Report
    from ._results.segregation import Segregation

__version__ = "0.5.0"

__all__ = [
    "Bands",
    "Comparison",
    "ConvergenceError",
    "Counts",
    "Embedding",
    "FairClusterError",
    "FairClusterWarning",
    "FairSpectralClustering",
    "InfeasibleError",
    "Network",
    "NoEdgesWarning",
    "Partition",
    "Placement",
    "Report",
    "ResultWarning",
    "Roster",
    "RosterWarning",
    "Segregation",
    "UndecidedError",
    "compare",
    "fair_spectral_communities",
    "fair_spectral_embedding",
    "fairness_report",
    "place",
    "proportional_communities",
    "proportional_partition",
    "read_graph",
    "read_network",
    "read_roster",
    "segregation",
    "spectral_communities",
    "write_graph",
]

# Each name is imported on first use, so that nobody waits for a library they do not need.
_SUBMODULES = ("datasets", "plot")
_HOMES = {
    # The parts of results, for their pickles.
    "AskedShares": "_results.asked",
    "AttributeReport": "_results.report",
    "Changes": "_results.changes",
    "Explanation": "_results.explanation",
    "Identity": "_network.identity",
    "ProportionalRules": "_methods.proportional_rules",
    "Scope": "_network.selection",
    "ScoreReport": "_results.scores",
    "SpectralRules": "_methods.spectral",
    "PlacementReport": "_placing.report",
    "RuleReport": "_placing.rules.base",
    "Unmatched": "_io.sheets.sheet",
    # The public names.
    "Bands": "_network.derived_groups",
    "Comparison": "_results.comparison",
    "Counts": "_network.derived_groups",
    "Embedding": "_results.partition",
    "FairSpectralClustering": "_methods.estimator",
    "Network": "_network.network",
    "Partition": "_results.partition",
    "Placement": "_placing.placement",
    "Report": "_results.report",
    "Roster": "_placing.roster.roster",
    "Segregation": "_results.segregation",
    "compare": "_methods.compare",
    "fair_spectral_communities": "_methods.spectral",
    "fair_spectral_embedding": "_methods.spectral",
    "fairness_report": "_methods.audit",
    "place": "_placing.place",
    "proportional_communities": "_methods.proportional",
    "proportional_partition": "_methods.partitioning",
    "read_graph": "_io.read",
    "read_network": "_io.read",
    "read_roster": "_placing.roster.read",
    "segregation": "_methods.segregation",
    "spectral_communities": "_methods.spectral",
    "write_graph": "_io.write",
}

# Pickles of format version 1 look for their classes in these modules.
for _former in ("_comparison", "_estimator", "_partition", "_report"):
    sys.modules[f"{__name__}.{_former}"] = sys.modules[__name__]


if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return import_module(f".{name}", __name__)
        if name in _HOMES:
            return getattr(import_module(f".{_HOMES[name]}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES, "__version__"]
