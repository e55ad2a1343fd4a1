"""The objectives, as the rows of one table. The command reads it, so it imports nothing heavy.

Each node has a few masses, and a community has their sums. The search minimizes the sum over the
communities c of

    cut(c) + null_weight * first(c) * second(c)     or     cut(c) / divisor(c),

where cut(c) is the weight of the edges that leave c. With vol for the sum of all degrees, the
modularities are 1 - cost / vol at null_weight = resolution * vol / (first(all) * second(all)).
"""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Objective: TypeAlias = Literal[
    "modularity", "ncut", "ratio_cut", "directed_modularity", "bipartite_modularity", "cpm"
]
# The last two are a node's degree if it is on that side of a two-mode graph, and otherwise 0.
Mass: TypeAlias = Literal["degree", "size", "out_degree", "in_degree", "of_people", "of_events"]


class Row(NamedTuple):
    """One objective. Coarsening follows its two masses even where it has no null model."""

    first: Mass = "degree"
    second: Mass = "degree"
    # "expected" spreads the graph's own weight by the masses. "constant" is the resolution itself.
    null_model: Literal["expected", "constant"] | None = None
    divisor: Mass | None = None

    @property
    def is_directed(self) -> bool:
        return self.first == "out_degree"

    @property
    def is_two_mode(self) -> bool:
        return self.first == "of_people"


CUT = "cut"  # that of proportional_partition, whose given sizes keep it from being trivial
OBJECTIVES: dict[str, Row] = {
    "modularity": Row(null_model="expected"),  # Newman and Girvan, 2004
    "ncut": Row(divisor="degree"),  # Shi and Malik, 2000
    "ratio_cut": Row(divisor="size"),  # Hagen and Kahng, 1992
    "directed_modularity": Row("out_degree", "in_degree", "expected"),  # Leicht and Newman, 2008
    "bipartite_modularity": Row("of_people", "of_events", "expected"),  # Barber, 2007
    "cpm": Row("size", "size", "constant"),  # Traag, Van Dooren and Nesterov, 2011
    CUT: Row(),
}
OF_COMMUNITIES = tuple(name for name in OBJECTIVES if name != CUT)
