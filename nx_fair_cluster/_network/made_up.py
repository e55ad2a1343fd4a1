"""Ids that only look like names: a writer's numbers, and the stand-in for a nameless vertex."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

from .groups import whole

_NUMBERED = re.compile(r"n?([0-9]{1,12})")  # igraph and yEd write n0, n1 and so on


def as_numbering(ids: Sequence[Hashable]) -> list[int] | None:
    """The numbers in some ids, if a writer may have given them by position.

    Vertices may have been deleted since, so there may be gaps.
    """
    numbers = []
    for own in ids:
        if not (found := _NUMBERED.fullmatch(str(whole(own)))):
            return None
        numbers.append(int(found[1]))
    return numbers if max(numbers, default=0) <= 2 * len(numbers) else None


def is_consecutive(numbers: list[int] | None) -> bool:
    return numbers is not None and any(
        numbers == list(range(start, start + max(len(numbers), 1))) for start in (0, 1)
    )


def may_be_renumbered(
    before: Sequence[Sequence[Hashable]], now: Sequence[Sequence[Hashable]]
) -> bool:
    """Whether a writer may have numbered the vertices anew, going by their lists of ids.

    It would have left no gap, and have begun with the number that it began with before.
    """
    if not now or not is_consecutive(as_numbering(now[0])):
        return False
    return not before or now[0][0] == before[0][0] or type(now[0][0]) is not type(before[0][0])


def nameless(attribute: str, position: int) -> tuple[str, None, int]:
    """What stands for the name of a vertex that has none, among vertices that have."""
    return attribute, None, position


def is_nameless(name: Hashable) -> bool:
    return (
        isinstance(name, tuple)
        and len(name) == 3
        and name[1] is None
        and name[0] in ("_nx_name", "name", "id", "label")
    )
