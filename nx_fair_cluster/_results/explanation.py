"""The result of Partition.explain."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._messages import Message
from .._public import public
from .._text import html_text
from .report import json_value


@public
@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a node is in its community. It prints as a few sentences.

    Attributes
    ----------
    node
    community : int or None
        None if the node is in none.
    ties : dict
        The weight of its ties to each community that it has any to.
    better : int or None
        Where it has more ties than in its own; or else where it would improve the objective.
    move_cost : float or None
        By how much the objective gets worse if it moves there alone. An improvement is negative.
    rule : str or None
        What forbids that move: "sizes", "min_ratio", "shares", "scores", "pinned", "apart",
        "together", "connected", "allow_alone" or "max_moves".
    swap, swap_cost : node and float, or None
        If a rule does: the member of `better` with whom it can swap at the least cost, and that.
    """

    node: Any
    community: int | None
    ties: dict[int, float]
    _sentences: tuple[str, ...]
    better: int | None = None
    move_cost: float | None = None
    rule: str | None = None
    swap: Any = None
    swap_cost: float | None = None

    def _message(self) -> Message:
        return Message("\n".join(self._sentences))

    def to_dict(self) -> dict[str, Any]:
        """The record as plain JSON values, with its sentences in `text`."""
        own = {name: value for name, value in vars(self).items() if name != "_sentences"}
        nodes = {n: json_value(own[n]) for n in ("node", "swap") if own[n] is not None}
        return own | nodes | {"ties": {str(c): w for c, w in self.ties.items()}, "text": repr(self)}

    def __repr__(self) -> str:
        return str(self._message())

    def _repr_html_(self) -> str:
        return f"<div>{'<br>'.join(html_text(Message(own)) for own in self._sentences)}</div>"
