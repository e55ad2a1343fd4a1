"""Which columns hold choices of friends, and what is to be said of those that were not used."""

from __future__ import annotations

from collections import Counter

from ..._messages import arg
from ..._text import show, show_some
from ..tables import headings
from ..tables.cells import is_number
from ..tables.headings import Sense
from .block import Block, Column
from .evidence import SHORTEST_LIST, Evidence
from .grid import chosen_grid, strays
from .matching import Matcher

_ANY_TIE = f"(to use it, pass it as {arg('choices')}, {arg('apart')} or {arg('together')})"


def _headings(found: list[Evidence]) -> str:
    return show_some([own.column.heading for own in found], 8)


def _series(found: list[Evidence]) -> Counter[str]:
    return Counter(headings.series(own.heading) for own in found)


def _refuse_hopeless(block: Block, found: list[Evidence]) -> None:
    """Refuse columns that are headed as friends, and hold names, none of which are the people's."""
    series = _series(found)
    hopeless = [
        e
        for e in found
        if e.sense is Sense.FRIEND and e.is_varied and len(e.typed) > 2
        if e.says("friend") or e.says("tie") or series[headings.series(e.heading)] > 1
    ]
    if hopeless:
        raise block.fault(
            f"next to nothing in {_headings(hopeless)} matches a person "
            f"({show_some(hopeless[0].typed, 3)}). Write names there, or add a column with these "
            f"ids; or say which columns are the friends with {arg('choices')}, or that there are "
            f"none with {arg('choices', [])}."
        )


def _unheaded_friends(naming: list[Evidence]) -> list[Evidence]:
    """Names under headings that we do not know, if they are laid out as choices are.

    A lone phrase can as well mean the opposite, so that is left to the user.
    """
    naming = [
        e for e in naming if not (e.says("somebody else") or e.says("name") or e.column.beside)
    ]
    if len(_series(naming)) != 1:
        return []
    one_word = len(headings.words(naming[0].heading).split()) == 1 or naming[0].says("tie")
    return naming if len(naming) > 1 or one_word else []


def _guessed(block: Block, found: list[Evidence]) -> tuple[list[Evidence], list[str]]:
    naming = [e for e in found if e.holds_names and not e.is_rule]
    if chosen := [e for e in naming if e.sense is Sense.FRIEND]:
        return chosen, [
            f"{_headings(chosen)} were all taken for choices of friends, though their headings "
            f"differ (if one is not, say which are with {arg('choices')})."
        ] * (len(_series(chosen)) > 1)
    _refuse_hopeless(block, found)
    chosen = _unheaded_friends(naming)
    return chosen, [
        f"The names in {_headings(chosen)} were taken for choices of friends, though the heading "
        f"does not say so (if they are not, pass {arg('choices', [])})."
    ] * bool(chosen)


def numbered_choices(found: list[Evidence]) -> list[Evidence]:
    """Columns that may hold ids of friends. As any small numbers match ids, it takes several."""
    series = _series(found)
    return [
        e
        for e in found
        if e.hits and 2 * len(e.hits) >= len(e.typed) and all(map(is_number, e.hits))
        if e.lists_several or (series[headings.series(e.heading)] > 1 and e.is_spread)
    ]


def _with_the_rest(chosen: list[Evidence], found: list[Evidence]) -> list[Evidence]:
    """A later column of a series may be blank, or hold nothing but misspelt names."""
    series = _series(chosen).keys() - {""}
    return [
        e
        for e in found
        if e in chosen
        or not (e.is_rule or e.column.beside)
        and (headings.series(e.heading) in series or e.says("friend") and not e.typed)
    ]


def _as_asked(block: Block, chosen: list[Evidence]) -> list[str]:
    typed = [name for own in chosen for name in own.typed]
    if len(typed) > 2 and not any(own.hits for own in chosen):
        raise block.fault(
            f"nothing in {_headings(chosen)} matches a person ({show_some(typed, 3)}). Write names "
            "there, or add a column with these ids."
        )
    return [
        f"{show(own.column.heading)} reads like people to keep apart, but was taken for friends, "
        "as asked."
        for own in chosen
        if own.sense is Sense.APART
    ]


def _of_names(evidence: Evidence) -> str:
    heading = show(evidence.column.heading)
    if evidence.sense is Sense.APART:
        return (
            f"{heading} seems to name people to keep apart, but it was not used (to use it, pass "
            f"{arg('apart', evidence.column.heading)})."
        )
    if evidence.sense is Sense.CHOSEN_BY:
        return f"{heading} was not used, as a row must list the person's own choices."
    if evidence.column.beside:
        names = show_some(evidence.hits, 3)
        return f"Beside the table, {heading} holds names ({names}), but it was not used."
    return f"{heading} holds names, but what kind of tie are they? It was not used {_ANY_TIE}."


def _doubt(evidence: Evidence, by_id: bool) -> str | None:
    """What is to be said of a column that was not used, if it may speak of people."""
    heading, typed = show(evidence.column.heading), evidence.typed
    if evidence.holds_names:
        return _of_names(evidence)
    if evidence.mentions_others:
        return f"{heading} mentions other people, but it was not used. Read it yourself."
    if evidence.may_mean_people:
        return f"{heading} was not used, and what it holds matches nobody."
    if evidence.strangers and not evidence.says("somebody else"):
        return (
            f"{heading} may list more people ({show_some(typed, 2)}), who were not placed. If it "
            "does, put all of the names in one column."
        )
    if by_id and evidence.is_varied and len(evidence.hits) == len(typed):
        return (
            f"{heading} may hold ids, but it was not used (if they are friends, pass "
            f"{arg('choices')})."
        )
    return None


def _of_unused(unused: list[Evidence], people: Matcher) -> list[str]:
    by_id = all(map(is_number, people.names))
    doubts = [doubt for e in unused if not e.column.ticks and (doubt := _doubt(e, by_id))]
    named = [e.column.heading for e in unused if people.mentioned(e.column.heading)]
    if len(named) >= SHORTEST_LIST:
        doubts.append(
            f"{len(named)} headings name a person, as {show(named[0])} does, and were not used. "
            "If their cells are choices, put only the person's name in each heading."
        )
    elif whole := [heading for heading in named if " " in heading and people.named_in(heading)]:
        doubts.append(f"The heading {show_some(whole)} names a person, but it was not used.")
    return doubts


def friend_columns(
    block: Block,
    free: list[Column],
    asked: list[Column] | None,
    people: Matcher,
    is_roster: bool = False,
) -> tuple[dict[Column, str], list[str]]:
    """The columns of choices: those `asked` for, or else those of the `free` ones that are.

    They get the role "friend", and the other columns that hold names get the role "names". If the
    caller has said that this `is_roster`, numbers under any heading may be choices.
    """
    seconds = {column.second for column in block.columns}
    found = [Evidence.of(block, c, people) for c in [*free, *(asked or ())] if c not in seconds]
    if asked is None:
        plain, grid = [own for own in found if not own.column.ticks], chosen_grid(free)
        chosen, doubts = _guessed(block, plain)
        numbered = [own for own in numbered_choices(plain) if is_roster and not own.says("unit")]
        chosen = _with_the_rest(chosen or numbered, plain)
        chosen += [own for own in found if own.column in grid]
    else:
        chosen = [own for own in found if own.column in asked]
        doubts = _as_asked(block, chosen)
    columns = {own.column for own in chosen}
    doubts += _of_unused([own for own in found if own.column not in columns], people)
    doubts += [
        f"{show(column.heading)} has ticks like the columns beside it, but names nobody on the "
        "list, so they were not used."
        for column in strays(block, [column for column in free if column not in columns])
    ]
    roles = {own.column: "names" for own in found if own.holds_names}
    return roles | dict.fromkeys(columns, "friend"), doubts
