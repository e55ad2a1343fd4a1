"""A Placement as one HTML page."""

from __future__ import annotations

from importlib import resources
from typing import Any

import jinja2

from .._text import counted, printable
from .rules import RELAXABLE

_SIDE_BY_SIDE = 8  # classes, which fit across a sheet of paper


def _visible(value: Any) -> Any:
    """Control characters are spelled out. Joiners, which some scripts need, are not."""
    return (
        "".join(c if c in "\u200c\u200d\xa0\u3000" else printable(c) for c in value)
        if type(value) is str
        else value
    )


def page(placement: Any, title: str) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = (resources.files(__package__) / "placement.html.jinja").read_text("utf-8")
    names, labels, report = placement.names, placement.labels, placement.report

    def with_class(people: set[Any]) -> list[tuple[str, str]]:
        return [(name, names[labels[person]]) for name, person in placement._listing(people)]

    header, *rows = report.class_table()
    header = [cell.replace("=", ": ", 1) for cell in header]
    parts = (rows[start : start + _SIDE_BY_SIDE] for start in range(0, len(rows), _SIDE_BY_SIDE))
    return environment.from_string(template).render(
        title=title,
        counted=counted,
        placement=placement,
        widened=[rule for rule in report.rules if not rule.met],
        balance=[rule for rule in report.rules if rule.kind in ("sizes", *RELAXABLE)],
        personal=[rule for rule in report.rules if rule.kind not in ("sizes", *RELAXABLE)],
        tables=[list(zip(header, *part, strict=True)) for part in parts],
        friendless=with_class(placement.friendless),
        unchosen=with_class(placement._unchosen),
        moved=[
            (n, names[placement._before[p]], names[labels[p]])
            for n, p in placement._listing(placement.moved)
        ],
        skipped=placement._skipped,
        classes=[
            (name, [n for n, _ in placement._listing(people)])
            for name, people in zip(names, placement, strict=True)
        ],
    )
