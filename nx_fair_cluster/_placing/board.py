"""Classes that somebody has worked on, while the list and the rules change around them.

The seats are kept by name. They are checked against whatever the rules are now, and nobody who has
a seat is moved unless a search is asked for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._core.types import Progress
from .._network.groups import folded
from .place import searched
from .placement import Placement
from .roster.same_people import stayed
from .rules import BY_KIND, Rule
from .rules.people import Apart, NotIn, Pinned, Together
from .saved import from_rows
from .setting import Setting

_FEW_NEWCOMERS = 30  # for more, only their own rules and the sizes choose their classes
_CLASSES_TRIED = 6  # for each newcomer, against every rule


class Seat(NamedTuple):
    """Where somebody was left."""

    name: str
    node: Any
    class_name: str
    locked: bool = False
    new: bool = False  # they joined after the classes were made


class Board(NamedTuple):
    """Everybody's seat, and the placement that the seats make under the present rules."""

    seats: tuple[Seat, ...]
    placement: Placement
    unseated: tuple[int, ...] = ()  # those whose class is gone, who were given another


def renamed(before: Sequence[str], now: Sequence[str]) -> dict[str, int]:
    """The present class for each earlier one. New names take the places of those that are gone."""
    places = {folded(name): c for c, name in enumerate(now)}
    kept = {name: places[folded(name)] for name in before if folded(name) in places}
    free = (c for c in range(len(now)) if c not in kept.values())
    return kept | dict(zip([name for name in before if name not in kept], free, strict=False))


def _with_class_values(setting: Setting, labels: Sequence[int]) -> Setting:
    """Under `separate`, each class is for the value that most of its people have."""
    if not (rule := setting.separate):
        return setting
    held = [Counter[Any]() for _ in setting.classes]
    for label, value in zip(labels, rule.values, strict=True):
        if label >= 0:
            held[label][value] += 1
    values, totals = (
        [max(own, key=own.__getitem__, default=None) for own in held],
        Counter(rule.values),
    )
    for c in (c for c, own in enumerate(held) if not own):
        values[c] = max(totals, key=lambda value: totals[value] / (values.count(value) + 1e-9))
    return replace(setting, class_values=values)


def people_in(rule: Rule) -> tuple[int, ...]:
    if isinstance(rule, Apart | Together):
        return rule.people
    return (rule.person,) if isinstance(rule, Pinned | NotIn) else ()


class _Seater:
    """Finds classes for those who have none, and moves nobody else."""

    def __init__(self, setting: Setting, labels: list[int]) -> None:
        self.setting, self.labels = setting, labels
        self.seating = setting.seating(labels)  # which sees each change of the labels
        self.sizes = Counter(labels)

    def _put(self, person: int, c: int) -> None:
        self.sizes[self.labels[person]] -= 1
        self.labels[person] = c
        self.sizes[c] += 1

    def _own_cost(self, person: int, c: int, rules: list[Rule]) -> tuple[float, float]:
        """How far a class breaks a person's own rules, and how full it would be."""
        self._put(person, c)
        setting = self.setting
        missed = sum(finding.by for rule in rules for finding in rule.check(self.seating))
        if setting.separate and setting.class_values:
            missed += setting.class_values[c] != setting.separate.values[person]
        return missed, self.sizes[c] / (setting.capacity[c] if setting.capacity else 1)

    def _whole_cost(self, person: int, c: int) -> tuple[float, ...]:
        self._put(person, c)
        missed = [finding for finding in self.setting.check(self.labels) if not finding.met]
        of_people = sum(f.by for f in missed if BY_KIND[f.kind].hard and f.kind != "sizes")
        choices, labels = self.setting.choices or [], self.labels
        friends = [
            u == person for u, v, _ in choices if person in (u, v) and labels[u] == labels[v]
        ]
        of_sizes = sum(f.by for f in missed if f.kind == "sizes")
        return of_people, of_sizes, len(missed), not any(friends), -len(friends)

    def seat(self, person: int, carefully: bool) -> None:
        rules = [rule for rule in self.setting.rules if person in people_in(rule)]
        classes = sorted(
            range(len(self.setting.classes)), key=lambda c: self._own_cost(person, c, rules)
        )
        tried = classes[: _CLASSES_TRIED if carefully else 1]
        self._put(person, min(tried, key=lambda c: carefully and self._whole_cost(person, c)))


def _seats_of(setting: Setting, seats: Sequence[Seat]) -> dict[int, Seat]:
    """The seat of each person who has one."""
    now = dict(zip(setting.names, map(str, setting.nodes), strict=True))
    same = stayed({seat.name: str(seat.node) for seat in seats}, now, {})
    persons = {name: person for person, name in enumerate(setting.names)}
    return {persons[same[seat.name]]: seat for seat in seats if seat.name in same}


def as_it_stands(setting: Setting, seats: Sequence[Seat], classes: Sequence[str]) -> Board:
    """The board with everybody in their seat. `classes` are those that the seats were made in."""
    own, now = _seats_of(setting, seats), renamed(classes, setting.classes)
    labels = [now.get(own[p].class_name, -1) if p in own else -1 for p in range(len(setting.nodes))]
    setting = _with_class_values(setting, labels)
    waiting, seater = [p for p, label in enumerate(labels) if label < 0], _Seater(setting, labels)
    for carefully in [False] + [len(waiting) <= _FEW_NEWCOMERS] * 2:
        for person in waiting:
            seater.seat(person, carefully)
    unseated = {person for person in waiting if person in own}
    found = []
    for person, (name, node) in enumerate(zip(setting.names, setting.nodes, strict=True)):
        seat = own.get(person, Seat(name, node, "", new=True))
        locked = seat.locked and person not in unseated
        found.append(Seat(name, node, setting.classes[labels[person]], locked, seat.new))
    return Board(tuple(found), Placement(setting, labels, _edited=True), tuple(sorted(unseated)))


def _labels(setting: Setting, seats: Sequence[Seat]) -> list[int]:
    places = {name: c for c, name in enumerate(setting.classes)}
    return [places[seat.class_name] for seat in seats]


def with_seats(board: Board, seats: Sequence[Seat]) -> Board:
    """The board after a move by hand, or a lock. The people and the classes are the same."""
    placement = board.placement
    labels = _labels(placement._setting, seats)
    if labels != list(placement.labels.values()):
        placement = placement.edited(dict(zip(placement.labels, labels, strict=True)))
    return Board(tuple(seats), placement)


def search(
    setting: Setting,
    size: int | None,
    board: Board | None,
    *,
    fewest_moves: bool,
    seed: int,
    progress: Progress,
) -> Board:
    """New classes, with the locked people where they are. A lock is no rule of the result."""
    seats = (
        board.seats
        if board
        else [Seat(*own, "") for own in zip(setting.names, setting.nodes, strict=True)]
    )
    labels = _labels(setting, seats) if board else []
    locks = [Pinned(p, [labels[p]]) for p, seat in enumerate(seats) if seat.locked]
    home = [-1] * len(seats)
    if fewest_moves and board:
        home = [
            -1 if p in board.unseated or seats[p].new and not seats[p].locked else c
            for p, c in enumerate(labels)
        ]
    asked = replace(setting, rules=[*setting.rules, *locks], home=home)
    found = searched(asked, size, None, 1.0, seed, progress)
    result = Placement(
        replace(found._setting, rules=setting.rules, home=setting.home, seed=seed),
        list(found.labels.values()),
        0 if locks or fewest_moves else found.friendless_bound,
        _edited=bool(locks),
    )
    moved = (
        seat._replace(class_name=setting.classes[label], new=seat.new and fewest_moves)
        for seat, label in zip(seats, result.labels.values(), strict=True)
    )
    return Board(tuple(moved), result)


def breaches(placement: Placement) -> dict[int, list[str]]:
    """The kinds of rule that each person's class breaks."""
    setting, labels = placement._setting, list(placement.labels.values())
    seating, found = setting.seating(labels), dict[int, dict[str, None]]()
    for rule in setting.rules:
        people: Collection[int] = people_in(rule)
        if not people or all(finding.met for finding in rule.check(seating)):
            continue
        shared = Counter(labels[person] for person in people)
        for person in (p for p in people if rule.kind != "apart" or shared[labels[p]] > 1):
            found.setdefault(person, {})[rule.kind] = None
    if setting.separate and setting.class_values:
        for person, value in enumerate(setting.separate.values):
            if setting.class_values[labels[person]] != value:
                found.setdefault(person, {})["separate"] = None
    return {person: list(kinds) for person, kinds in found.items()}


def to_write(board: Board) -> Placement:
    """The placement, with the locks among the settings that its workbook remembers."""
    setting = board.placement._setting
    locked = [seat.name for seat in board.seats if seat.locked]
    saved = replace(from_rows(setting.saved or []), locked=locked)
    return Placement(replace(setting, saved=saved.rows()), list(board.placement.labels.values()))
