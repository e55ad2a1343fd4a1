"""Which columns hold choices of friends."""

from __future__ import annotations

from collections import Counter

from ..._io.tables import headings
from ..._messages import arg
from ..._text import show, show_some
from .evidence import Evidence
from .grid import Column, Grid
from .matching import Matcher
from .unused import note_unused


def _guessed(grid: Grid, found: list[Evidence], doubts: list[str]) -> list[Evidence]:
    naming = [e for e in found if e.holds_names and not e.is_rule]
    if chosen := [e for e in naming if e.is_chosen]:
        if len({headings.series(e.heading) for e in chosen}) > 1:
            doubts.append(
                f"{show_some([e.column.heading for e in chosen], 8)} were all taken for choices of "
                f"friends, though their headings differ (if one is not, pass {arg('apart')} or "
                f"{arg('choices')})."
            )
        return chosen
    series = Counter(headings.series(e.heading) for e in found)
    hopeless = [
        e.column.heading
        for e in found
        if e.is_chosen and e.is_varied and len(e.typed) > 2
        if e.says("friend") or e.says("tie") or series[headings.series(e.heading)] > 1
    ]
    if hopeless:
        typed = next(e.typed for e in found if e.column.heading == hopeless[0])
        raise grid.fault(
            f"next to nothing in {show_some(hopeless)} matches a person ({show_some(typed, 3)}). "
            "Write names there, or add a column with these ids; or say which columns are the "
            f"friends with {arg('choices')}, or that there are none with {arg('choices', [])}."
        )
    naming = [e for e in naming if not (e.says("somebody else") or e.says("name"))]
    if len({headings.series(e.heading) for e in naming}) != 1:
        return []
    doubts.append(
        f"The names in {show_some([e.column.heading for e in naming], 8)} were taken for choices "
        f"of friends, though the heading does not say so (if they are not, pass {arg('apart')} or "
        f"{arg('choices')})."
    )
    return naming


def friend_columns(
    grid: Grid,
    free: list[Column],
    asked: list[Column] | None,
    people: Matcher,
    doubts: list[str],
) -> list[Column]:
    """The columns of choices: those `asked` for, or else those of the `free` ones that are."""
    found = [Evidence.of(grid, column, people) for column in [*free, *(asked or ())]]
    if asked is None:
        chosen = _guessed(grid, found, doubts)
        # A later column of a series may be blank, or hold nothing but misspelt names.
        series = {headings.series(e.heading) for e in chosen} - {""}
        chosen += [
            e
            for e in found
            if not e.is_rule
            and (headings.series(e.heading) in series or e.says("friend") and not e.typed)
        ]
    else:
        chosen = [e for e in found if e.column in asked]
        typed = [name for e in chosen for name in e.typed]
        if len(typed) > 2 and not any(e.hits for e in chosen):
            raise grid.fault(
                f"nothing in {show_some([column.heading for column in asked])} matches a person "
                f"({show_some(typed, 3)}). Write names there, or add a column with these ids."
            )
        for evidence in chosen:
            if headings.says_separation(evidence.heading):
                doubts.append(
                    f"{show(evidence.column.heading)} reads like people to keep apart, but was "
                    "taken for friends, as asked."
                )
    columns = {evidence.column for evidence in chosen}
    note_unused([e for e in found if e.column not in columns], people, doubts)
    return [column for column in grid.columns if column in columns]
