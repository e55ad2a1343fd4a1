"""What is to be said of columns that were not used, but may speak of people."""

from __future__ import annotations

from ..._io.tables import headings
from ..._io.tables.cells import is_number
from ..._messages import arg
from ..._text import show, show_some
from .evidence import SHORTEST_LIST, Evidence
from .matching import Matcher


def _note_column(evidence: Evidence, by_id: bool, doubts: list[str]) -> None:
    heading, typed = show(evidence.column.heading), evidence.typed
    if headings.says_separation(evidence.heading) and (evidence.hits and evidence.holds_names):
        doubts.append(
            f"{heading} seems to name people to keep apart, but it was not used (to use it, pass "
            f"{arg('apart', evidence.column.heading)})."
        )
    elif evidence.holds_names and evidence.says("chosen by"):
        doubts.append(f"{heading} was not used, as a row must list the person's own choices.")
    elif evidence.holds_names:
        doubts.append(
            f"{heading} holds names, but it was not used (to use it, pass it as {arg('choices')}, "
            f"{arg('apart')} or {arg('together')})."
        )
    elif evidence.in_sentences:
        doubts.append(f"{heading} mentions other people, but it was not used. Read it yourself.")
    elif evidence.may_mean_people:
        doubts.append(f"{heading} was not used, and what it holds matches nobody.")
    elif evidence.strangers and not evidence.says("somebody else"):
        doubts.append(
            f"{heading} may list more people ({show_some(typed, 2)}), who were not placed. If it "
            "does, put all of the names in one column."
        )
    elif by_id and evidence.is_varied and len(evidence.hits) == len(typed):
        doubts.append(
            f"{heading} may hold ids, but it was not used (if they are friends, pass "
            f"{arg('choices')})."
        )


def note_unused(unused: list[Evidence], people: Matcher, doubts: list[str]) -> None:
    by_id = all(map(is_number, people.names))
    for evidence in unused:
        _note_column(evidence, by_id, doubts)
    ticked = [e.column.heading for e in unused if e.typed and people.mentioned(e.column.heading)]
    if len(ticked) >= SHORTEST_LIST:
        doubts.append(
            f"{len(ticked)} headings name a person, as {show(ticked[0])} does, and were not used. "
            "If their cells are choices, put only the person's name in each heading."
        )
