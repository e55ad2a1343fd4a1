"""The library's messages in the page's words."""

from __future__ import annotations

import re
from typing import Any

from .._messages import Message

ROLE_TITLES = {
    "name": "Name",
    "id": "Id",
    "time": "Time of answer",
    "friend": "Friend",
    "even": "Even out",
    "score": "Score",
    "apart": "Keep apart",
    "together": "Keep together",
    "pin": "Must be in",
    "not_in": "Not in",
    "separate": "Never mix",
    "start": "Carry on from",
}
# The arguments whose roles have other names.
_ROLE_OF = {"choices": "friend", "group_attr": "even", "scores": "score", "pinned": "pin"}
CLASSES_BY = ("k", "classes", "size", "capacity")  # the ways to give the classes
_CONTROLS = {
    "k": "“Number”",
    "classes": "“Names”",
    "size": "“Largest size”",
    "capacity": "“Places in each”",
    "header": "a heading such as “Name” in the first row",
    "nodes": "the class list",
    "sheet": "“Tab to read”",
    "node_sheet": "“Tab to read”",
    "corrections": "the corrected names",
    "tolerance": "“Allow groups to be one person uneven”",
}
_ANY_OTHER = "a copy of the sheet that is saved as an Excel workbook"
_PAGE_WORDS = {
    "a node table": "a class list",
    "an edge list": "a list of choices",
    "an adjacency matrix": "a grid of choices",
    "isolated nodes": "pupils without choices",
    "nodes": "pupils",
    "node": "pupil",
    "an edge": "a choice",
    "edges": "choices",
    "edge": "choice",
    "graph": "list",
    "an attribute": "a column",
    "attributes": "columns",
    "attribute": "column",
}
# What stands in quotation marks, or is a file's name, is the user's own text.
_GRAPH_WORD = re.compile(
    rf"(?<!\w)'[^']*'(?!\w)|\"[^\"]*\"|[\w-]+\.\w+|\b({'|'.join(_PAGE_WORDS)})\b"
)
_NO_CONTROL = (
    "\x02(?:missing_values|directed|weight|shape|node_id|relation|source|target|reciprocal)\x1f"
)
_WITHOUT_CONTROL = re.compile(
    rf" \([^()]*?{_NO_CONTROL}[^\x03]*\x03[^()]*\)|(?<=\.) [A-Z][^.\x02]*?{_NO_CONTROL}.*"
)
_UNREADABLE = "That kind of file cannot be read here. Save it as an Excel workbook or as CSV."
_MARK = "\0"  # before each mention; the library spells it out in users' text


class Mistake(Exception):
    """Something that the page itself refuses, in its own words, and the `place` of its cause."""

    def __init__(self, text: str, place: str = "roles") -> None:
        super().__init__(text)
        self.place = place


def place_of(fault: Exception) -> str:
    """The part of the page where a fault can be put right: "classes" or "roles"."""
    named = {argument.name for argument in getattr(fault, "arguments", ())}
    of_classes = named.intersection(CLASSES_BY) or "Each class needs" in str(fault)
    return getattr(fault, "place", "classes" if of_classes else "roles")


def _mention(argument: Any) -> str:
    if argument.value == "[]" and argument.name == "choices":
        return f"{_MARK}the button “Go on without friends”"
    if title := ROLE_TITLES.get(_ROLE_OF.get(argument.name, argument.name)):
        return f"{_MARK}the role “{title}”"
    return _MARK + _CONTROLS.get(argument.name, _ANY_OTHER)


def for_page(message: Any) -> str:
    """An error or a doubt, with the page's controls in place of the library's arguments."""
    if not hasattr(message, "worded"):
        return str(message)
    if any(argument.name == "format" for argument in getattr(message, "arguments", ())):
        return _UNREADABLE
    if "node-link JSON" in str(message):
        return _UNREADABLE
    # The page has no control for these, so the advice on them is left out.
    message = Message(_WITHOUT_CONTROL.sub("", getattr(message, "message", message).marked))
    text = re.sub(
        rf"([Pp])ass (?:it as )?(?={_MARK})",
        lambda verb: "Use " if verb[1] == "P" else "use ",
        message.worded(_mention),
    )
    text = re.sub(rf"(?<={_ANY_OTHER}), such as \w+", "", text)  # an encoding
    text = re.sub(rf"(^|\. ){_MARK}([a-z])", lambda start: start[1] + start[2].upper(), text)
    text = _GRAPH_WORD.sub(lambda found: _PAGE_WORDS.get(found[1], found[0]), text)
    return text.replace("(to use it, use ", "(to use it, give it ").replace(_MARK, "")
