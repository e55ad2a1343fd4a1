"""Where the people are in their file, to write it again.

The fields are a pickle's format: only add to them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..sources import Source
    from ..tables.table import Table


@dataclass
class Tab:
    """Where the people are on one sheet. Lines count from 1, and columns from 0."""

    sheet: str | None
    header_lines: list[int]
    places: dict[str, int]  # by heading
    lines: list[int]  # of all rows below the headings
    people: dict[int, int]  # line to person


@dataclass
class Original:
    name: str
    layouts: list[Tab]  # none if no sheet has everybody
    content: bytes | None = None  # a text file or a workbook
    encoding: str | None = None
    delimiter: str | None = None
    rows: dict[int, Sequence[str]] | None = None  # by line, where there is no `content`
    inputs: list[str] = field(default_factory=list)  # the files that were read

    @classmethod
    def of(cls, source: Source | None, table: Table, tabs: list[Tab]) -> Original:
        """A file is kept as its bytes. A frame, or a file in an archive, is kept as its rows."""
        origin = table.origin
        found = cls(table.path.name, tabs, None, origin.encoding, origin.delimiter)
        is_file = source and source.path == table.path and (origin.encoding or origin.sheet)
        if source and is_file and source.content:
            return replace(found, content=source.content)
        rows = zip(table.lines.tolist(), table.rows(0, len(table)), strict=True)
        return replace(found, rows=dict(rows))

    @property
    def is_workbook(self) -> bool:
        return self.content is not None and self.encoding is None

    def stored(self) -> dict[str, Any]:
        return vars(self) | {"layouts": [dict(vars(layout)) for layout in self.layouts]}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Original:
        return replace(cls(**stored), layouts=[Tab(**layout) for layout in stored["layouts"]])
