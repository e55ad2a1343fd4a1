"""The columns that say who a row is: a name in one column or two, ids and addresses.

The headings give a guess. It gives way to columns that the other cells' names match far better.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from ..._messages import arg
from ..._text import show
from ..._vocabulary import means, mentions
from ..tables import headings
from ..tables.cells import is_number, name_key
from ..tables.names import name_code
from .block import Block, Column, Who
from .matching import Matcher

_LEAST_DISTINCT = 0.6  # of the rows. Some rows are no people, and some people answer twice
_OWN_NAMES = 0.9  # the share of different names that it takes to overrule a heading
_SAMPLE = 400  # rows whose cells are matched with a candidate's names
_MOST_CANDIDATES = 5  # columns
_FEWEST_MATCHES = 3


def _says(meaning: str, column: Column) -> bool:
    return mentions(meaning, headings.words(column.heading))


def _is_own(column: Column) -> bool:
    """Whether a column may be about the person of its row, and not about others."""
    text = f"{column.context} {column.heading}"
    chosen = mentions("choice", headings.words(text)) and not _says("first name", column)
    others = any(mentions(meaning, headings.words(text)) for meaning in ("friend", "somebody else"))
    return not (chosen or others or headings.says_no_choice(text))


def _is_varied(block: Block, column: Column) -> bool:
    """Whether most rows have a value of their own. A person with several rows counts once."""
    rows = sum(column not in row.covered and len(row.cells) > 1 for row in block.rows)
    rows = rows if 4 * rows >= len(block.rows) else len(block.rows)
    return len(set(block.filled(column))) >= _LEAST_DISTINCT * max(rows, 1)


def _mostly(pattern: str, cells: Sequence[str]) -> bool:
    return 2 * sum(bool(re.search(pattern, cell)) for cell in cells) > len(cells)


def _is_wordy(cells: Sequence[str]) -> bool:
    words = (cell for cell in cells if not (is_number(cell) or "@" in cell or means("yes", cell)))
    return 2 * sum(len(cell) > 1 and not means("no", cell) for cell in words) > len(cells)


def _may_be_names(block: Block, column: Column) -> bool:
    """Under the heading of a first name or a surname, initials will do."""
    cells, headed = block.filled(column), _says("first name", column) or _says("last name", column)
    return _is_wordy(cells) or (headed and _mostly(r"^[^\W\d]\.?$", cells))


def _holds(block: Block, whole: Column, part: Column) -> bool:
    """Whether one column mostly has the other's text in it."""
    rows = [row for row in block.rows if row[whole] and row[part]]
    return 2 * sum(name_code(r[part]) in name_code(r[whole]) for r in rows) > len(rows)


def _is_time(block: Block, column: Column) -> bool:
    """A class list may have a start date, but only a form has the time of day."""
    dated = "date" in column.heading.casefold()
    return _mostly(r"\d:\d\d" if dated else r"\d:\d\d|\d{4}", block.filled(column))


def _numbers_the_answers(block: Block, column: Column) -> bool:
    cells, key = block.filled(column), name_key(column.heading)
    counting = means("running number", key) and all(
        cell.isdecimal() and len(cell) < 5 for cell in cells
    )
    return counting or mentions("of the answer", key)


def _headed(columns: list[Column], meaning: str, but: str) -> list[Column]:
    return [column for column in columns if _says(meaning, column) and not _says(but, column)]


def _in_two_columns(
    block: Block, first: list[Column], last: list[Column], whole: list[Column]
) -> Who | None:
    """A first name and a surname. Beside either, a bare "Name" is the other."""
    bare = next((c for c in whole if means("bare name", name_key(c.heading))), None)
    if first and last:
        full = [c for c in whole if _is_varied(block, c) and _holds(block, c, last[0])]
        return Who(first[0], last, [*first[1:], *full])
    if bare and last and not _holds(block, bare, last[0]):
        return Who(bare, last)
    if bare and first and not (_mostly(" ", block.filled(bare)) or _holds(block, bare, first[0])):
        return Who(first[0], [bare], first[1:])  # German: Name and Vorname
    return None


def _by_headings(block: Block, wordy: list[Column]) -> Who | None:
    first, last = (
        _headed(wordy, "first name", "last name"),
        _headed(wordy, "last name", "first name"),
    )
    # Two surnames may have a column each.
    last = [c for c in last if headings.series(c.heading) == headings.series(last[0].heading)]
    first.sort(key=lambda column: len(block.filled(column)) < len(block.rows) / 2)
    whole = [c for c in wordy if _says("name", c) and c not in (*first, *last)]
    if found := _in_two_columns(block, first, last, whole):
        return found
    varied = [column for column in whole if _is_varied(block, column)]
    varied.sort(
        key=lambda c: (not re.search("na[am]|nom", c.heading.casefold()), not _says("child", c))
    )
    bare = [c for c in whole if means("bare name", name_key(c.heading))]
    if not (named := varied or first or last or bare):
        return None
    return Who(named[0], also=[column for column in first if column is not named[0]])


def _by_looks(block: Block, wordy: list[Column], has_ids: bool) -> Who:
    """Under a heading that we do not know, a name is a text of its own in nearly every row."""
    unknown = [column for column in wordy if _is_varied(block, column)]
    spaced = [c for c in unknown[:2] if _mostly(r"^\D+ \D+$", block.filled(c))]
    return Who(next(iter(spaced or ([] if has_ids else unknown)), None))


def _matches(block: Block, who: Who) -> int:
    """How many names in the other columns are those of other rows."""
    if not (who.first or who.ids):
        return 0
    people, own, count = Matcher.of(block.rows, who), {*who.names, *who.also, *who.ids}, 0
    for person, row in enumerate(block.rows[:_SAMPLE]):
        cells = (cell for column, cell in row.cells.items() if column not in own)
        found = (people.fitting(name) for cell in cells for name in people.names_in(cell))
        count += sum(bool(others) and person not in others for others in found)
    return count


def _candidates(block: Block) -> list[Who]:
    """Each column, and each pair of columns of single words, whose words recur in other cells."""
    words = {c: set(" ".join(block.filled(c)).casefold().split()) for c in block.columns}

    def recurs(column: Column) -> bool:
        return any(
            len(words[column] & words[c]) >= _FEWEST_MATCHES for c in words if c is not column
        )

    own = [c for c in block.columns if headings.sense(c.heading) is headings.Sense.UNKNOWN]
    full = [c for c in own if len(block.filled(c)) >= _LEAST_DISTINCT * len(block.rows)]
    texts = [c for c in full if _is_wordy(block.filled(c)) and recurs(c)][:_MOST_CANDIDATES]
    single = [column for column in texts if not _mostly(" ", block.filled(column))]
    found = [Who(c) for c in texts] + [Who(a, [b]) for a, b in permutations(single, 2)]
    most = _LEAST_DISTINCT * len(block.rows)
    return [who for who in found if len(set(map(who.name, block.rows))) >= most]


def _are_names(block: Block, who: Who) -> bool:
    """Nobody's own name has digits or is a list, and hardly anybody shares it."""
    names = list(filter(None, map(who.name, block.rows)))
    return not _mostly(r"[\d;|]|,.*,", names) and len(set(names)) >= _OWN_NAMES * len(names)


def _by_content(block: Block, guess: Who) -> Who:
    """The columns that the other cells' names match, if the guess is matched far less."""
    others = [who for who in _candidates(block) if who.names != guess.names]
    if guess.first and headings.says_name(guess.first.heading):
        # Time slots and clubs recur in other cells too. Only what looks like names can win.
        distinct = len(set(map(guess.name, block.rows))) >= _LEAST_DISTINCT * len(block.rows)
        others = [] if guess.last and distinct else [w for w in others if _are_names(block, w)]
    if not others or (usual := _matches(block, guess)) >= min(len(block.rows), _SAMPLE) / 2:
        return guess

    def score(who: Who) -> tuple[int, int]:
        """Of equals, take names that are spelled as the cells spell them, and then the first."""
        names = set(map(who.name, block.rows))
        cells = (cell for row in block.rows for c, cell in row.cells.items() if c not in who.names)
        return _matches(block, who), sum(cell in names for cell in cells)

    scores = list(map(score, others))
    if max(scores)[0] < max(2 * usual + 1, _FEWEST_MATCHES, min(len(block.rows), _SAMPLE) / 4):
        return guess
    return replace(others[scores.index(max(scores))], ids=guess.ids)


def _is_id(block: Block, column: Column, own: list[Column]) -> bool:
    key, cells = name_key(column.heading), block.filled(column)
    if not (column in own or "user" in key or key == "no") or not _is_varied(block, column):
        return False
    if key in ("node", "vertex") and _is_wordy(cells):
        return False
    return headings.says_id(column.heading) or _mostly("@", cells)


def _as_asked(block: Block, name: Sequence[str], guess: Who) -> Who:
    """A first name goes before a surname. Columns that would be found keep their nicknames."""
    parts = sorted(block.find("name", name), key=lambda column: _says("last name", column))
    parts.sort(key=lambda column: not _says("first name", column))
    if set(guess.names) and set(guess.names) <= set(parts) <= {*guess.names, *guess.also}:
        return guess
    return Who(parts[0], parts[1:], ids=guess.ids)


def who_of(block: Block, name: Sequence[str] | None, node_id: str | None) -> Who:
    """`name` is one column, or those of the first and the last name."""
    if not block.rows:
        raise block.fault("there are no rows below its headings.")
    own = [c for c in block.columns if _is_own(c) and not (_says("time", c) or c.beside)]
    ids = [column for column in block.columns if _is_id(block, column, own)]
    wordy = [column for column in own if _may_be_names(block, column) and column not in ids]
    who = replace(_by_headings(block, wordy) or _by_looks(block, wordy, bool(ids)), ids=ids)
    who = _as_asked(block, name, who) if name else _by_content(block, who)
    who.time = next((c for c in block.columns if _says("time", c) and _is_time(block, c)), None)
    return _with_ids(block, who, block.find("node_id", [node_id] if node_id else []))


def _with_ids(block: Block, who: Who, asked: list[Column]) -> Who:
    ids = who.ids
    if who.time and (who.first or len(ids) > 1):
        ids = [column for column in ids if not _numbers_the_answers(block, column)]
    ids = [*asked, *(column for column in ids if column not in (*asked, *who.names))]
    if not (who.first or ids or _is_varied(block, block.columns[0])):
        raise block.fault(
            f"no column has a name for each row; the first is {show(block.columns[0].heading)}. "
            f"Say which has the names with {arg('name')}."
        )
    return replace(who, ids=ids if who.first or ids else block.columns[:1])
