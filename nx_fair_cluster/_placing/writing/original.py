"""What it takes to write a sheet again. The fields are a pickle's format: only add to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass
class Layout:
    """Where the people are on one sheet. Lines count from 1, and columns from 0."""

    sheet: str | None
    header_lines: list[int]
    places: dict[str, int]  # by heading
    lines: list[int]  # of all rows below the headings
    people: dict[int, int]  # line to person


@dataclass
class Original:
    name: str
    layouts: list[Layout]  # none if no sheet has everybody
    content: bytes | None = None  # a text file or a workbook
    encoding: str | None = None
    delimiter: str | None = None
    rows: dict[int, Sequence[str]] | None = None  # by line, where there is no `content`
    inputs: list[str] = field(default_factory=list)  # the files that were read

    @property
    def is_workbook(self) -> bool:
        return self.content is not None and self.encoding is None

    def stored(self) -> dict[str, Any]:
        return vars(self) | {"layouts": [dict(vars(layout)) for layout in self.layouts]}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Original:
        return replace(cls(**stored), layouts=[Layout(**layout) for layout in stored["layouts"]])


@dataclass
class NewColumn:
    """The column of classes on one sheet."""

    layout: Layout
    heading: str
    values: dict[int, Any]  # by line
    existing: int | None  # the place of a column to fill, in place of a new one

    @property
    def place(self) -> int:
        return max(self.layout.places.values()) + 1 if self.existing is None else self.existing

    @property
    def cells(self) -> dict[int, Any]:
        """The values, and the heading of a new column."""
        lines = self.layout.header_lines[:1] if self.existing is None else []
        return dict.fromkeys(lines, self.heading) | self.values
