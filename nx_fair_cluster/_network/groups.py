"""A node attribute's values as group codes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from numbers import Real
from typing import Any

import numpy as np

from .._core import measures
from .._core.types import Array
from .._errors import InputError, InputTypeError, ResultWarning, warn
from .._messages import arg
from .._text import show, show_some
from .._vocabulary import AGE, UNKNOWN_CODES, UNKNOWN_SPELLINGS

MOST_GROUPS = 1000
_RARE = 0.1  # of the nodes that have a value


@dataclass(frozen=True)
class Grouping:
    """One attribute: its groups, and each node's index among them, or -1 for none."""

    name: Hashable
    groups: tuple[Hashable, ...]
    codes: Array
    dropped: tuple[Hashable, ...] = ()  # groups whose members were all left out
    amounts: Array | None = None  # each node's people of each group, unless each is one person
    is_derived: bool = False  # the groups are not the values of the attribute `name`

    @property
    def members(self) -> Array:
        """The groups as the core takes them."""
        return self.codes if self.amounts is None else self.amounts

    def counts(self, labels: Array, k: int) -> Array:
        """The people of each group (columns) in each community (rows)."""
        return measures.count_table(labels, k, self.members, len(self.groups))

    def totals(self) -> Array:
        return self.counts(np.zeros(len(self.codes), np.intp), 1)[0]

    def apportioned(self, values: Array) -> Array:
        """Each group's part of the sum of a value for each node, by its share of the node."""
        if self.amounts is None:
            return np.bincount(self.codes + 1, values, len(self.groups) + 1)[1:]
        people = self.amounts.sum(axis=1)
        return (values / np.where(people > 0, people, np.inf)) @ self.amounts

    def weighted(self, people: Array | None) -> Grouping:
        """The same with all of a node's `people` in its group."""
        if people is None or self.amounts is not None:
            return self
        amounts = (self.codes[:, None] == np.arange(len(self.groups))) * people[:, None]
        return replace(self, amounts=amounts).restricted(np.arange(len(people)))

    def restricted(self, nodes: Array) -> Grouping:
        """The same for some of the nodes, without the groups that none of them is in."""
        codes, amounts = self.codes[nodes], None if self.amounts is None else self.amounts[nodes]
        present = np.flatnonzero(replace(self, codes=codes, amounts=amounts).totals())
        if not len(present):
            raise InputError(
                f"None of the {len(nodes):,} nodes in the communities has a value for "
                f"{arg('group_attr', self.name)}, so no share is defined."
            )
        renumber = np.append(np.zeros(len(self.groups), np.int32), np.int32(-1))
        renumber[present] = np.arange(len(present))  # a node of nobody may keep any group
        gone = np.setdiff1d(np.arange(len(self.groups)), present)
        return replace(
            self,
            groups=tuple(self.groups[i] for i in present),
            codes=renumber[codes],
            dropped=self.dropped + tuple(self.groups[i] for i in gone),
            amounts=None if amounts is None else amounts[:, present],
        )

    def code_of(self, value: Any) -> int | None:
        """The code of the group that a value stands for, in whatever case or type it was typed."""
        if value in self.groups:
            return self.groups.index(value)
        texts = [folded(str(group)) for group in self.groups]
        return texts.index(folded(str(value))) if folded(str(value)) in texts else None

    def find(self, argument: str, value: Any) -> int:
        """The same for a value that must be a group."""
        if (code := self.code_of(value)) is not None:
            return code
        raise InputError(
            f"{arg(argument)} asks for {show(self.name)} = {show(value)}, but its values are "
            f"{show_some(self.groups, 12)}."
        )


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, pandas.NA or a blank string."""
    if isinstance(value, str | bytes):
        return not value.strip()
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True


def plain(value: Any) -> Any:
    """A numpy scalar as the Python value that it stands for."""
    return value.item() if isinstance(value, np.number | np.bool_ | np.character) else value


def whole(label: Any) -> Any:
    """A label as a plain value, with 3.0 as 3: igraph's readers give integers back as floats."""
    label = plain(label)
    return int(label) if isinstance(label, float) and label.is_integer() else label


def if_distinct(values: list[Any]) -> list[Sequence[Hashable]]:
    """The values, in a list of one, if they could be ids; and otherwise an empty list."""
    try:
        distinct = len(set(values)) == len(values)
    except TypeError:
        return []
    plain_ids = set(map(type, values)) <= {int, str}
    lacking = "" in values if plain_ids else any(map(is_missing, values))
    return [values] if distinct and not lacking else []


def folded(text: str) -> str:
    """Text without its differences of case and spacing."""
    return " ".join(text.split()).casefold()


def spelling_key(text: str) -> str:
    """The same in one Unicode form, and without punctuation after a word, as in "Female."."""
    return re.sub(r"(?<=[^\W\d])\s*[.,;:!]+$", "", folded(unicodedata.normalize("NFC", text)))


def group_key(text: str) -> str:
    """What spellings of one group share, whatever their hyphens, spaces and width of letters."""
    key = spelling_key(unicodedata.normalize("NFKC", text))
    return re.sub(r"(?<=[^\W\d])[\s\-\u2010-\u2013]+(?=[^\W\d])", "", key)


def in_order(values: Iterable[Any]) -> list[Any]:
    """Numbers by size, then the rest by their text: an order that every process agrees on."""
    return sorted(values, key=lambda v: (0, v, "") if isinstance(v, Real) else (1, 0, str(v)))


def distinct_values(name: Hashable, values: list[Any], nodes: Sequence[Hashable]) -> list[Any]:
    """The values that are not missing, each once and in order."""
    try:
        return in_order(value for value in dict.fromkeys(values) if not is_missing(value))
    except TypeError:
        for node, value in zip(nodes, values, strict=True):
            try:
                hash(value)
            except TypeError:
                raise InputTypeError(
                    f"Node {show(node)} has {show(name)} = {show(value)}, which is not hashable. "
                    "Use one string, number or tuple for each node."
                ) from None
        raise


def codes_of(values: list[Any], distinct: list[Any]) -> Array:
    """Each value's index in `distinct`, or -1."""
    index = {value: code for code, value in enumerate(distinct)}
    return np.fromiter(map(index.get, values, repeat(-1)), np.int32, len(values))


def _for_numbers(name: Hashable, groups: Sequence[Any]) -> str:
    """What to do with an attribute whose values are too many to be groups."""
    if not all(isinstance(group, Real) for group in groups) and not _whole_numbers(groups):
        return "Choose a categorical attribute."
    bands = arg("bands", f"{name}=4", text=f"Bands({show(name)}, 4)")
    advice = (
        f"To bin a measurement into a few groups, pass {bands} in its place; to even out its mean, "
        f"pass {arg('scores', name)}."
    )
    if AGE.search(str(name)) or min(map(float, groups)) < 0:
        return advice
    counts = arg("counts", f"{name},...", text=f"Counts({show(name)}, ...)")
    return f"If it is each node's number of people of one group, pass {counts}. {advice}"


def _refuse_non_groups(name: Hashable, groups: list[Any], members: int) -> None:
    h = len(groups)
    if h > 10 and any(isinstance(g, float) and not g.is_integer() for g in groups):
        kind = "a measurement"
    elif h > MOST_GROUPS or h > max(10, members / 2) or h == members >= 5:
        kind = "an id or a measurement"
    else:
        return
    limit = f"; the limit is {MOST_GROUPS:,} groups" if h > MOST_GROUPS else ""
    raise InputError(
        f"{arg('group_attr', name)} looks like {kind}: {members:,} nodes have {h:,} different "
        f"values ({show_some(groups, 3)}){limit}. {_for_numbers(name, groups)}"
    )


def warn_of_spellings(name: Hashable, groups: list[Any]) -> None:
    spellings: dict[str, list[Any]] = {}
    for group in groups:
        spellings.setdefault(group_key(str(group)), []).append(group)
    alike = [group for same in spellings.values() if len(same) > 1 for group in same]
    if alike:
        warn(
            f"{show(name)} has values that differ only by case, spaces, punctuation, type or "
            f"Unicode form: {show_some(alike, 6)}. They count as separate groups; spell them alike "
            "to join them."
        )
    unknown = [group for group in groups if spelling_key(str(group)) in UNKNOWN_SPELLINGS]
    unknown += [g for g in groups if isinstance(g, tuple) and any(map(is_missing, g))]
    if unknown:
        warn(
            f"{show(name)} has values that read like missing ones: {show_some(unknown)}. They "
            "count as groups; set them to None if they mean unknown."
        )


def encode_groups(name: Hashable, values: list[Any], nodes: Sequence[Hashable]) -> Grouping:
    """The groups in an attribute's values. Refuses ids and warns of likely misspellings."""
    distinct = distinct_values(name, values, nodes)
    codes = codes_of(values, distinct)
    groups = [plain(value) for value in distinct]
    _refuse_non_groups(name, groups, int((codes >= 0).sum()))
    warn_of_spellings(name, groups)
    return Grouping(name, tuple(groups), codes)


def _whole_numbers(groups: Sequence[Any]) -> list[int] | None:
    texts = [str(group).strip().removesuffix(".0") for group in groups]
    return list(map(int, texts)) if all(re.fullmatch("-?[0-9]{1,9}", t) for t in texts) else None


def _looks_like_ages(name: Hashable, numbers: list[int]) -> bool:
    """Many numbers in the range of ages or of years. Codes for categories start at 0 or 1."""
    if AGE.search(str(name)):
        return len(numbers) > 5 and max(numbers) > len(numbers)
    ranges = (range(5, 111), range(1900, 2101))
    return len(numbers) > 10 and any(all(n in span for n in numbers) for span in ranges)


def _unknown_codes(numbers: list[int], sizes: Array) -> list[int]:
    """The places of codes that surveys use for unknown: a rare 0 among few, or one set apart.

    A single negative code is set apart however common it is.
    """
    if len(numbers) < 3:
        return []
    rare = sizes < min(_RARE * sizes.sum(), sizes.mean() / 3)
    if np.count_nonzero(negative := np.array(numbers) < 0) == 1:
        rare |= negative
    return [
        place
        for place, code in enumerate(numbers)
        if rare[place]
        and code in UNKNOWN_CODES
        and (len(numbers) <= 8 if code == 0 else code < 0 or code - 1 not in numbers)
    ]


def warn_of_doubtful_groups(grouping: Grouping) -> None:
    """Warn where the figures of fairness would not mean what they seem to."""
    name, groups = show(grouping.name), grouping.groups
    if len(groups) == 1:
        warn(
            f"{name} has one value, {show(groups[0])}, on these nodes, so any communities look "
            "perfectly fair. Give the other nodes a value too, or choose another attribute.",
            ResultWarning,
        )
    elif grouping.is_derived or (numbers := _whole_numbers(groups)) is None:
        return
    elif _looks_like_ages(grouping.name, numbers):
        warn(
            f"{name} looks like ages or years: {len(groups)} whole numbers from {min(numbers)} to "
            f"{max(numbers)}, each of which counts as a group. "
            + _for_numbers(grouping.name, groups),
            ResultWarning,
        )
    elif len(numbers) > 10 and min(numbers) in (0, 1) and sorted(numbers)[-3] > 1.5 * len(numbers):
        warn(
            f"{name} looks like counts: {len(groups)} whole numbers up to {max(numbers):,}, each "
            f"of which is taken for a group. {_for_numbers(grouping.name, groups)}",
            ResultWarning,
        )
    else:
        sizes = np.bincount(grouping.codes[grouping.codes >= 0])
        for place in _unknown_codes(numbers, sizes):
            warn(
                f"{name} has the {'negative' if numbers[place] < 0 else 'rare'} code "
                f"{show(groups[place])}, on {sizes[place]:,} of "
                f"{sizes.sum():,} nodes, which counts as a group. If it means unknown, set it to "
                f"None, or read the file with {arg('missing_values', [str(groups[place])])}.",
                ResultWarning,
            )
