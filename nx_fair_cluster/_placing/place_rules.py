"""The frozen record of the rules of one call of place."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from .._options import GENDER


@dataclass(frozen=True)
class PlaceRules:
    """The arguments of `place` that say what the classes must be like, as it explains them.

    The function, the command and the page all build this record, and a workbook stores it.
    """

    k: Any = None
    size: Any = None
    capacity: Any = None
    group_attr: Any = GENDER
    scores: Any = ()
    apart: Any = ()
    together: Any = ()
    pinned: Any = None
    not_in: Any = None
    separate: Any = None
    none_or_two: Any = ()
    tolerance: Any = 0
    start: Any = None
    weight: Hashable | None = "weight"
