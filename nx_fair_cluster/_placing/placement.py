"""The result of place."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import IO, Any, Generic, TypeVar

from .._errors import InputError, InputTypeError
from .._messages import Message
from .._network.membership import Communities
from .._public import public
from .._results.report import json_value
from .._text import html_text, show
from .class_names import class_index
from .report import PlacementReport, measured
from .rules.people import Apart, Together
from .setting import Setting

T = TypeVar("T")


class _Measured(Generic[T]):
    """An attribute that follows from the classes, and is measured again if their sets change."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, placement: Placement | None, owner: type) -> T:
        if placement is None:
            raise AttributeError(self._name)
        placement._follow_sets()
        return vars(placement)[self._name]

    def __set__(self, placement: Placement, value: T) -> None:
        vars(placement)[self._name] = value


@public
class Placement(Communities):
    """Classes as a list of sets of people, in class order. `place` makes it.

    If you move people between the sets by hand, it is measured and checked again, as by `edited`.

    Attributes
    ----------
    labels : dict
        Each person's index in the list. For igraph, people are vertex indices.
    names : list of str
        The classes' names; by default "1", "2" and so on.
    to_check : list of str
        What a careful colleague would mention before handing over the classes.
    report : Report
        Also has `rules`, each with `kind`, `rule`, `met`, `by` and `detail`, and `means`.
    friends : dict
        Each person to the set of their choices who are in their class. It is None in a placement
        that version 0.2 stored.
    friendless : set
        Those who chose somebody, and have none of those choices in their class.
    friendless_bound : int
        No placement that meets the same rules has fewer friendless; 0 where nothing is proved.
    choices, choices_kept : int
        How many choices were made, and how many lie within a class. An undirected edge is two.
    moved : set
        Those who are not in the class that `start` gave them.
    """

    labels = _Measured[dict[Any, int]]()
    report = _Measured[PlacementReport]()
    friends = _Measured[dict[Any, set[Any]]]()
    friendless = _Measured[set[Any]]()
    choices_kept = _Measured[int]()
    moved = _Measured[set[Any]]()

    def __init__(
        self, _setting: Setting, _labels: Sequence[int], _bound: int = 0, _edited: bool = False
    ) -> None:
        super().__init__(set() for _ in _setting.classes)
        for person, label in zip(_setting.nodes, _labels, strict=True):
            self[label].add(person)
        self._setting, self._identity = _setting, _setting.identity
        self.names: list[str] = list(_setting.classes)
        self.friendless_bound = _bound
        self.choices = len(_setting.choices or [])
        self._measure(list(_labels), _edited)

    def _measure(self, labels: list[int], edited: bool) -> None:
        setting, nodes, choices = self._setting, self._setting.nodes, self._setting.choices or []
        friends: dict[Any, set[Any]] = {person: set() for person in nodes}
        for u, v, _ in choices:
            if labels[u] == labels[v]:
                friends[nodes[u]].add(nodes[v])
        self.labels = dict(zip(nodes, labels, strict=True))
        self.report = measured(setting, labels, edited)
        self.friends, self.choices_kept = friends, sum(map(len, friends.values()))
        self.friendless = {nodes[u] for u, *_ in choices if not friends[nodes[u]]}
        pairs = zip(nodes, setting.home, labels, strict=True)
        self.moved = {person for person, home, label in pairs if 0 <= home != label}
        self._unchosen = set(nodes).difference(nodes[v] for _, v, _ in choices)
        self._as_measured = list(map(frozenset, self))

    def _follow_sets(self) -> None:
        if list(self) == self._as_measured:
            return
        nodes, labels = self._setting.nodes, self._labels_now()
        if len(self) != len(self.names) or labels.keys() != set(nodes):
            raise InputError(
                "People or classes were added to this placement by hand, or taken from it, so it "
                "cannot be measured. Give it to place as start, with the people as they are now."
            )
        self._check_has_rules()
        self._measure([labels[person] for person in nodes], edited=True)

    def _check_has_rules(self) -> None:
        if self._setting.choices is None:
            raise InputError(
                "Version 0.2 stored this placement without its rules. Give it to place as start, "
                "with max_moves=0, and edit the result."
            )

    @property
    def to_check(self) -> list[str]:
        return list(map(Message, self._setting.doubts))

    def edited(self, changes: Mapping[Any, int | str]) -> Placement:
        """A new placement with some people in other classes, by name or index. There is no search.

        It is measured and checked like any other, and may break rules: see ``report.rules``.
        """
        if not isinstance(changes, Mapping):
            raise InputTypeError(f"changes must map people to classes, not {show(changes)}.")
        self._check_has_rules()
        labels = dict(self.labels)
        for person, label in changes.items():
            if person not in labels:
                raise InputError(f"changes names {show(person)}, who is not in this placement.")
            labels[person] = class_index("changes", self.names, label)
        return Placement(self._setting, list(labels.values()), self.friendless_bound, _edited=True)

    def _people(self) -> dict[str, dict[str, Any]]:
        setting, people = self._setting, dict[str, dict[str, Any]]()
        ids, labels = list(map(str, setting.nodes)), list(self.labels.values())
        for p in setting.in_order():
            columns = (setting.groups | setting.scores).items()
            people[ids[p]] = {
                "name": setting.names[p],
                "class": self.names[labels[p]],
                "earlier_class": self.names[setting.home[p]] if setting.home[p] >= 0 else None,
                "values": {str(n): json_value(own[p]) for n, own in columns if own[p] is not None},
                **{key: list[str]() for key in ("choices", "friends", "apart", "together")},
            }
        for u, v, _ in setting.choices or ():
            people[ids[u]]["choices"].append(ids[v])
            if labels[u] == labels[v]:
                people[ids[u]]["friends"].append(ids[v])
        for rule in setting.rules:
            if isinstance(rule, Apart | Together):
                for p in rule.people:
                    people[ids[p]][rule.kind] += [ids[other] for other in rule.people if other != p]
        return people

    def to_dict(self) -> dict[str, Any]:
        """The placement as plain JSON values, which is what the command's ``--json`` prints."""
        setting = self._setting
        in_order = [setting.nodes[p] for p in setting.in_order()]
        return {
            "graph": setting.title,
            "k": len(self),
            "seed": setting.seed,
            "names": list(self.names),
            "labels": {str(person): label for person, label in self.labels.items()},
            "to_check": list(map(str, self.to_check)),
            "report": self.report.to_dict(),
            "choices": self.choices,
            "choices_kept": self.choices_kept,
            "friendless": [str(person) for person in in_order if person in self.friendless],
            "friendless_bound": self.friendless_bound,
            "chosen_by_nobody": [str(person) for person in in_order if person in self._unchosen],
            "moved": [str(person) for person in in_order if person in self.moved],
            "skipped": [
                {"row": row, "person": person, "name": name, "nearest": list(nearest)}
                for row, person, name, nearest in setting.skipped
            ],
            "unused_columns": list(setting.unused),
            "people": self._people(),
        }

    def to_html(self, title: str = "Class placement") -> str:
        """A page to read and print, which needs no other file.

        It starts with pages for staff. The lists after them show names only.
        """
        from .page import page

        return page(self._setting, self.report, self.to_dict(), title)

    def write(self, path: str | os.PathLike[str] | IO[bytes], column: str = "class") -> None:
        """Write the people with their classes: a roster's own sheet, with one more column.

        A workbook also gets a sheet of class lists, and a sheet of the settings, which
        `Roster.saved` gives back.

        Parameters
        ----------
        path : path, or binary file with a `name`
            A sheet (.csv, .tsv, .xlsx, or .xlsm from an .xlsm), or a graph file as for
            `write_graph`. It cannot be the file that was read.
        column : str
            The column's heading. An empty column of that name is filled, and that of `start` is
            replaced. Any other stays as it is: "class" then becomes "new class".
        """
        from .writing.write import write

        write(self._setting, list(self.labels.values()), path, column)

    def _repr_html_(self) -> str:
        doubts = "".join(f"<li>{html_text(doubt)}</li>" for doubt in self.to_check)
        return f"{self.report._repr_html_()}<ul>{doubts}</ul>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_setting": self._setting.stored()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        labels = state["labels"]
        self._as_measured = [
            frozenset(person for person in labels if labels[person] == c)
            for c in range(len(self.names))
        ]
        if "_setting" in state:
            self._setting = Setting.restored(state["_setting"])
            return
        shown, before, skipped = map(vars(self).pop, ("_shown", "_before", "_skipped"))  # format 2
        vars(self).update(friends=None, friendless_bound=0)
        self._setting = Setting(
            nodes=list(labels),
            names=[shown[person] for person in labels],
            classes=self.names,
            home=[before.get(person, -1) for person in labels],
            skipped=skipped,
        )
