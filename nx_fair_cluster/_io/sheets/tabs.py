"""The tabs of a workbook that make up the list of people, and what is to be said of the others."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from ..._errors import FairClusterError, collected_warnings
from ..._messages import arg
from ..._text import show, show_some
from ..._vocabulary import mentions
from ..formats import sparse_matrix
from ..options import ReadOptions
from ..sources import COLUMNAR, TEXT_TABLES, WORKBOOKS, Source
from ..tables import headings
from ..tables.appearance import Appearance
from ..tables.names import People, name_code
from ..tables.table import Table
from ..tables.workbook import is_ours
from .block import Block
from .blocks import alike, block_of, stacked
from .mentions import named_in
from .people import who_of
from .recognise import header_of, names_people
from .values import says_gender

_MOST_TEXTS = 200_000  # of a tab that is searched for names


@dataclass(frozen=True)
class Tabs:
    """A source's tables. A text file or a frame has one."""

    source: Source
    argument: str  # that picks a tab: "sheet" or "node_sheet"
    chosen: list[Table]
    others: list[Table] = field(default_factory=list)
    rivals: list[Table] = field(default_factory=list)  # those of the others that may list people

    def _block(self, table: Table, options: ReadOptions) -> tuple[Block, list[str]]:
        look = Appearance()
        if table.origin.sheet is not None:
            look = self.source.workbook(options).looks[table.origin.sheet]
        return block_of(table, options.header, look)

    def block(self, options: ReadOptions) -> tuple[Block, list[str]]:
        """The chosen tabs as one table, and the doubts."""
        blocks, found = zip(*(self._block(table, options) for table in self.chosen), strict=True)
        doubts = [doubt for own in found for doubt in own]
        if len(blocks) == 1:
            return blocks[0], doubts
        _refuse_overlap(list(blocks), self.argument)
        doubts.append(
            f"The tabs {_titles(self.chosen)} have the same headings, and were read as one list "
            f"(to read only one, pass {arg(self.argument)})."
        )
        return stacked(list(blocks)), doubts

    def _is_other_version(self, table: Table) -> bool:
        """Whether a tab has the headings of the one that the caller picked instead."""
        return not self.rivals and table.top[:1] == self.chosen[0].top[:1]

    def unread(self, people: People, used: list[Table]) -> tuple[dict[str, str], list[str]]:
        """What each tab was taken for, and a doubt for each unread one that is about people."""
        taken, doubts = {t.origin.sheet or "": "read" for t in self.chosen if t.origin.sheet}, []
        read = {table.origin.sheet for table in used if table.path == self.source.path}
        for table in (table for table in self.others if table.origin.sheet not in read):
            title = table.origin.sheet or ""
            names = named_in(table.texts[:_MOST_TEXTS].to_list(), people)
            taken[title] = "not about people"
            if is_ours(table):
                taken[title] = "written by this program"
            elif table in self.rivals and mentions("set aside", title):
                taken[title] = "another list"
                doubts.append(
                    f"Do the people in the tab {show(title)} belong on the list? That tab was not "
                    "read. If they do, move their rows to the list; if any of them are on it and "
                    "should not be, delete them there."
                )
            elif table in self.rivals:
                taken[title] = "another list"
                doubts.append(
                    f"Only {_titles(self.chosen)} was read, though {show(title)} may list people "
                    f"too (to read another sheet, pass {arg(self.argument)})."
                )
            elif self._is_other_version(table):
                taken[title] = "another list"
            elif names:
                taken[title] = "names people"
                doubts.append(
                    f"The tab {show(title)} names {names}, but it was not used. If it holds rules "
                    "or choices, put them in a column of the list."
                )
        return taken, doubts


def _titles(tables: list[Table]) -> str:
    return show_some([table.origin.sheet for table in tables], 30)


def _refuse_overlap(blocks: list[Block], argument: str) -> None:
    """Tabs of the same people are versions of one list, and only the user knows which counts."""
    seen: dict[str, str | None] = {}
    for block in blocks:
        who, sheet = who_of(block, None, None), block.parts[0].sheet
        names = {name_code(who.name(row)) for row in block.rows if len(row.cells) > 1}
        again = [seen[name] for name in sorted(names) if name in seen]
        if 2 * len(again) > len(names):
            raise block.fault(
                f"the sheets {show(again[0])} and {show(sheet)} list the same people. Say which "
                f"counts with {arg(argument)}."
            )
        seen |= dict.fromkeys(names, sheet)


def _likeliest(tables: list[Table], options: ReadOptions) -> list[Table]:
    """Of the sets of tabs with the same headings, the one that is most like a class list."""
    blocks = {t: block_of(t.only(slice(1000)), options.header, Appearance())[0] for t in tables}
    kinds = [[t for t in tables if alike(blocks[first], blocks[t])] or [first] for first in tables]

    def worth(kind: list[Table]) -> tuple[bool, bool, int]:
        header = header_of(kind[0], options)
        friends = any(headings.says_tie(h) and not headings.says_no_choice(h) for h in header)
        return friends, any(map(says_gender, header)), sum(map(len, kind))

    return max(kinds, key=worth)


def _may_list_people(tables: list[Table], options: ReadOptions) -> list[Table]:
    found = [
        t for t in tables if not is_ours(t) and len(t) > 1 and names_people(header_of(t, options))
    ]
    return [table for table in found if table.width > 1] or found


def _of_workbook(source: Source, options: ReadOptions, argument: str) -> Tabs | None:
    book, title = source.workbook(options), getattr(options, argument)
    if title is None and argument == "sheet" and book.named("edges"):
        return None
    tables, rivals = list(book.sheets.values()), []
    if title is not None:
        chosen = [book.sheet(argument, title, ())]
    elif not (rivals := _may_list_people(tables, options)):
        chosen = [max(tables, key=lambda t: (not is_ours(t), len(t) * t.width))] if tables else []
    elif len(chosen := rivals) > 1:
        shown = [t for t in rivals if not book.looks[t.origin.sheet or ""].hidden] or rivals
        current = [t for t in shown if not mentions("set aside", t.origin.sheet or "")] or shown
        chosen = _likeliest(current, options)
    if not chosen:
        return None
    others = [table for table in tables if table not in chosen]
    return Tabs(source, argument, [t.respaced(quietly=True) for t in chosen], others, rivals)


def _is_one_column(source: Source, options: ReadOptions) -> bool:
    """Whether each line is a name, so that its spaces or its comma separate no cells."""
    try:
        with collected_warnings():
            table = replace(source).table(replace(options, delimiter="\t"))
    except FairClusterError:
        return False
    if table.width != 1 or len(table) < 2:
        return False
    first, *lines = (row[0] for row in table.top if row)
    if re.search(r"[;|\d]|,(?! )", "\n".join([first, *lines])):
        return False
    if headings.says_name(first):
        more = headings.says_tie(first) or any(map(says_gender, first.split()))
        return "," not in first and not more and (source.form == "csv" or " " not in first)
    words = [line.split() or [""] for line in lines]
    shared = {own[0] for own in words} & {word for own in words for word in own[1:]}
    plain = source.form == "csv" and "," not in "".join([first, *lines])
    return plain and 4 * len(shared) < len(words)  # the two ends of edges would share names


def is_table(source: Source) -> bool:
    """Whether a source is a table whose shape its format leaves open."""
    if source.form in TEXT_TABLES:
        return source.form != "adjlist" and not sparse_matrix.announced_format(source.content)
    return source.form in (*WORKBOOKS, *COLUMNAR, "frame")


def tabs_of(source: Source, options: ReadOptions, argument: str) -> Tabs | None:
    """The tables that would be a source's list of people; None for a graph file."""
    if source.form in WORKBOOKS:
        return _of_workbook(source, options, argument)
    if source.form in ("clu", "vec") or (argument == "sheet" and not is_table(source)):
        return None
    if source.form in TEXT_TABLES and options.delimiter is None and _is_one_column(source, options):
        options = replace(options, delimiter=";" if b"," in source.content else ",")
    return Tabs(source, argument, [replace(source).table(options).respaced(quietly=True)])
