"""What the two annealers share: the schedule, and how a penalty weight adapts.

Both are simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with adaptive penalties, as in
strategic oscillation (Glover and Hao, 2011). A constraint may be violated, at a cost of its
penalty weight times the violation. After each stage the weight rises if the constraint is violated
and falls if it is not, so the search runs along the edge of the feasible region and can cut across
its corners. The best feasible labels are recorded as they are met.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from .compiled import helper


class Schedule(NamedTuple):
    """One run. Temperatures and penalty weights are in the objective's units."""

    stages: int  # after each, the temperature falls geometrically and the penalty weights adapt
    visits: int  # proposals in each stage
    initial_temperature: float
    final_temperature: float
    penalty_increase: float  # the factor on the weight of a violated constraint
    penalty_decrease: float  # and on that of a satisfied one
    min_penalty: float
    max_penalty: float
    # The isolation penalty is the cost of a node with no neighbour, or friend, in its own part.
    min_isolation_penalty: float = 0.0
    max_isolation_penalty: float = math.inf


@helper
def cooling_factor(schedule: Schedule) -> float:
    """The factor on the temperature after each stage."""
    return (schedule.final_temperature / schedule.initial_temperature) ** (1 / schedule.stages)


@helper
def adapted(weight: float, violated: bool, schedule: Schedule) -> float:
    """A penalty weight for the next stage."""
    factor = schedule.penalty_increase if violated else schedule.penalty_decrease
    return min(max(weight * factor, schedule.min_penalty), schedule.max_penalty)
