"""The library's messages in the page's words."""

from __future__ import annotations

import re
from typing import Any

_ROLES = {
    "name": "Name",
    "choices": "Friend",
    "group_attr": "Even out",
    "scores": "Score",
    "apart": "Keep apart",
    "together": "Keep together",
    "pin": "Must be in",
    "pinned": "Must be in",
    "not_in": "Not in",
    "separate": "Never mix",
    "start": "Saved class",
}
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
_MARK = "\0"  # before each mention; the library spells it out in users' text


class Mistake(Exception):
    """Something that the page itself refuses, in its own words."""


def _mention(argument: Any) -> str:
    if argument.value == "[]":
        return f"{_MARK}the button “Go on without friends”"
    if argument.name in _ROLES:
        return f"{_MARK}the role “{_ROLES[argument.name]}”"
    return _MARK + _CONTROLS.get(argument.name, _ANY_OTHER)


def for_page(message: Any) -> str:
    """An error or a doubt, with the page's controls in place of the library's arguments."""
    if not hasattr(message, "worded"):
        return str(message)
    if any(argument.name == "format" for argument in getattr(message, "arguments", ())):
        return "That kind of file cannot be read here. Save it as an Excel workbook or as CSV."
    text = re.sub(
        rf"([Pp])ass (?:it as )?(?={_MARK})",
        lambda verb: "Use " if verb[1] == "P" else "use ",
        message.worded(_mention),
    )
    text = re.sub(rf"(^|\. ){_MARK}([a-z])", lambda start: start[1] + start[2].upper(), text)
    return text.replace("(to use it, use ", "(to use it, give it ").replace(_MARK, "")
