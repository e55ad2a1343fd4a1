"""A file that the user gave to the page."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from io import BytesIO
from pathlib import PurePath

from .._io.options import ReadOptions
from .._io.sources import WORKBOOKS, Source
from .._io.tables.workbook import is_ours
from .._placing.roster.sources import saved_in
from .._placing.saved import Saved

_DOWNLOADED = re.compile(r" (classes|teams)(?: ?\((\d{1,9})\))?$")  # a browser may add a number


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    is_sample: bool = False
    _parsed: dict[str, Source] = field(default_factory=dict, repr=False, compare=False)

    def source(self, argument: str = "path") -> Source:
        """The file as the readers take it. It is parsed once, however often it is read."""
        known = self._parsed.get(argument) or self._parsed.get("workbook")
        if known is None:
            stream = BytesIO(self.content)
            stream.name = self.name
            known = Source.of(argument, stream).keeping_tables()
            self._parsed["workbook" if known.form in WORKBOOKS else argument] = known
        return replace(known)  # reading a table empties its source

    @cached_property
    def tabs(self) -> list[str]:
        """Those of a workbook, without the ones that this program adds."""
        source = self.source()
        tables = source.workbook(ReadOptions()).sheets if source.form in WORKBOOKS else {}
        return [title for title, table in tables.items() if not is_ours(table)]

    @cached_property
    def saved(self) -> Saved | None:
        return saved_in(self.source(), ReadOptions())

    def download_name(self, words: str, ending: str) -> str:
        """A name for the result that is never this file's own, so that it is plain which is new."""
        name = f"{self.stem} {words}.{ending}"
        if not (found := _DOWNLOADED.search(PurePath(self.name).stem)):
            return name
        if found[1] != words or not self.name.lower().endswith(ending):
            return name
        return f"{self.stem} {words} ({int(found[2] or 1) + 1}).{ending}"

    @property
    def stem(self) -> str:
        """The name that a sheet shares with its download."""
        return _DOWNLOADED.sub("", PurePath(self.name).stem)
