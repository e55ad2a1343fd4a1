"""A Placement as one HTML page."""

from __future__ import annotations

import datetime
import re
from importlib import resources
from typing import Any

import jinja2

from .._messages import without_advice
from .._text import counted, printable
from .report import PlacementReport, mean_cells
from .rules import BY_KIND
from .rules.balance import is_flag
from .setting import Setting
from .wording import count_heading

_SIDE_BY_SIDE = 8  # classes, which fit across a sheet of paper
_MOST_SIDE_BY_SIDE = 32  # beyond these, a row for each class reads better


def _visible(value: Any) -> Any:
    """Control characters are spelled out. Joiners, which some scripts need, are not."""
    if type(value) is not str:
        return value
    return "".join(c if c in "\u200c\u200d\xa0\u3000" else printable(c) for c in value)


def _columns(setting: Setting, report: PlacementReport) -> list[list[Any]]:
    """A heading, then a figure for each class."""
    columns: list[list[Any]] = [
        [setting.word.capitalize(), *setting.classes],
        ["People", *report.sizes],
    ]
    if setting.capacity:
        columns.append(["Places", *setting.capacity])
    for attribute in report._attributes:
        for group, counts in zip(
            attribute.groups, zip(*attribute.counts, strict=True), strict=True
        ):
            if heading := count_heading(attribute.name, group, is_flag(attribute.groups)):
                columns.append([heading, *counts])
    return columns + [[f"mean {name}", *mean_cells(means)] for name, means in report.means]


def _cell(value: Any, flag: bool) -> str:
    if flag and value is not None:
        return "✓" if count_heading("flag", value, flag) else ""
    return (
        ""
        if value is None
        else re.sub(
            r"\.0$", "", f"{value:.4g}" if type(value) is float and value % 1 else str(value)
        )
    )


def _members(setting: Setting, people: dict[str, Any]) -> tuple[list[str], dict[str, list[Any]]]:
    """The attributes that are shown, and each class's people with a cell for each."""
    flags = {str(name): is_flag(values) for name, values in setting.groups.items()}
    flags |= {str(name): False for name in setting.scores}
    members: dict[str, list[Any]] = {name: [] for name in setting.classes}
    for person in people.values():
        cells = [_cell(person["values"].get(name), flag) for name, flag in flags.items()]
        members[person["class"]].append(person | {"cells": cells})
    return list(flags), members


def page(setting: Setting, report: PlacementReport, data: dict[str, Any], title: str) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = (resources.files(__package__) / "page.html.jinja").read_text("utf-8")
    people, columns = data["people"], _columns(setting, report)
    attributes, members = _members(setting, people)
    k = len(setting.classes)
    tables = [
        [[column[0], *column[start : start + _SIDE_BY_SIDE]] for column in columns]
        for start in range(1, k + 1, _SIDE_BY_SIDE)
    ]
    findings = report.rules
    if setting.rules:  # in the page's own word
        findings = tuple(
            setting.check([data["labels"][str(p)] for p in setting.nodes], setting.word)
        )
    today = datetime.date.today()
    return environment.from_string(template).render(
        title=title,
        date=f"{today.day} {today:%B %Y}",
        counted=counted,
        word=setting.word,
        words="teams" if setting.word == "team" else "classes",
        data=data,
        people=people,
        doubts=list(map(without_advice, setting.doubts)),
        edited=report.edited,
        missed=[rule for rule in findings if not rule.met],
        personal=[r for r in findings if r.met and BY_KIND[r.kind].hard and r.kind != "sizes"],
        paired=[rule for rule in findings if rule.met and rule.kind == "none_or_two"],
        tables=tables if k <= _MOST_SIDE_BY_SIDE else [list(zip(*columns, strict=True))],
        attributes=attributes,
        members=members,
        with_choices=bool(setting.choices),
        one_friend=[p for p, own in people.items() if len(own["friends"]) == 1],
    )
