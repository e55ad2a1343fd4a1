"""Which node each row of a node table is: by a column of ids, or else by the order of the rows."""

from __future__ import annotations

import numpy as np
import polars as pl

from ..._core.types import Array
from ..._messages import arg
from ..._network.network import Columns, as_list
from ..._text import counted, printable, show, show_some
from ..._vocabulary import ID_NAMES, UNKNOWN_SPELLINGS
from ..account import account
from ..files import note
from ..options import ReadOptions
from ..plausibility import check_join
from .cells import is_number, name_key
from .dictionary import Dictionary
from .ids import Positions, as_texts, whole_numbers
from .table import NO_BREAK, SAMPLE, Table

_NEARLY_ALL = 0.9


def _looser(texts: pl.Series) -> pl.Series:
    """Some systems store é as two characters, paste no-break spaces, or write 2 as 2.0."""
    if texts.str.contains("[^ -~]").any():
        texts = texts.str.normalize("NFC").str.replace_all(NO_BREAK, " ")
    return whole_numbers(texts)


def _nodes_of(texts: pl.Series, ids: pl.Series) -> Array:
    """Each text's node, or -1."""
    dictionary, found = Dictionary(), np.full(len(texts), -1)
    loose = (_looser(texts), _looser(ids))
    same = loose[0] is texts and loose[1] is ids
    for own, nodes in [(texts, ids)] if same else [(texts, ids), loose]:
        known, asked = dictionary.encode(nodes), dictionary.encode(own)
        place = np.full(len(dictionary.texts), -1)
        place[known] = np.arange(len(known))
        found = np.where(found < 0, place[asked], found)
    found[0] = -1
    return found


def _ranks(texts: pl.Series) -> Array | None:
    """Each text's place, if together they count 0 to n - 1 or 1 to n."""
    plain = whole_numbers(texts)
    numbers = plain.cast(pl.Int64, strict=False)
    if not len(texts) or numbers.null_count() or not (numbers.cast(pl.String) == plain).all():
        return None
    values = numbers.to_numpy()
    ranks = values - values.min()
    counts = values.min() in (0, 1) and ranks.max() == len(texts) - 1 == numbers.n_unique() - 1
    return ranks if counts else None


def _named_ids(names: list[str]) -> list[int]:
    keys = list(map(name_key, names))
    return ([0] if names[0] == "# index" else []) + [keys.index(n) for n in ID_NAMES if n in keys]


def _says_id(names: list[str], index: int) -> bool:
    return index in _named_ids(names) or name_key(names[index]).endswith("id")


def _id_column(table: Table, node_of: Array, nodes: int, numbered: bool) -> tuple[int | None, bool]:
    """The column that matches the nodes, and whether it has a rival. Its values do not repeat."""
    names = table.names()
    named, matches = _named_ids(names), []
    for index in range(len(names)):
        distinct = table.distinct(codes := table.column(index))
        found = int((node_of[distinct] >= 0).sum())
        whole = found >= _NEARLY_ALL * nodes
        once = len(distinct) >= _NEARLY_ALL * np.count_nonzero(codes)
        said = _says_id(names, index)
        # Ages and row numbers match some numbered nodes by chance.
        matches.append(found if said or (found == nodes if numbered else whole or once) else 0)
    usual = [*named, 0]
    best = max(range(len(names)), key=lambda index: (matches[index], index in usual))
    if nodes and not matches[best]:
        return None, False
    chosen = next((index for index in usual if 2 * matches[index] >= matches[best]), best)
    return chosen, chosen != usual[0] or matches[chosen] < matches[best]


def _account_for(table: Table, key: int, matched: int, nodes: int, is_guess: bool) -> None:
    """Say which column was joined on."""
    name = show(table.names()[key])
    guess = f"the ids were taken from {name}; if not, pass {arg('node_id')}."
    account(
        table.path,
        f"{printable(table.path.name)} is joined on {name}, which matches {matched:,} of "
        f"{counted(nodes, 'node')}",
        guess if is_guess else "",
    )


def _own_ids(table: Table, key: int | None) -> int | None:
    """The column that labels a matrix which has no labels."""
    first = [] if is_number(table.row(0)[0]) else [0]
    offered = [key] if key is not None else [*_named_ids(table.names()), *first]
    return next((index for index in offered if table.is_key(index)), None)


def _note_order(table: Table, key: int, nodes: Array) -> None:
    """Say which was done, where a matrix without labels could be joined by id or by row."""
    if (np.diff(nodes[nodes >= 0]) < 0).any():
        note(
            table.path,
            f"the matrix has no labels, and the ids in {show(table.names()[key])} are its row "
            "numbers in another order. They were joined by id, not by row. If the table's rows are "
            "in the order of the matrix, leave that column out.",
        )


def _in_row_order(
    held: Columns, table: Table, key: int | None, ranks: Array
) -> tuple[Array, int | None]:
    nodes = np.argsort(ranks)
    if not isinstance(held.ids, Positions) or (key := _own_ids(table, key)) is None:
        if isinstance(held.ids[0], str):
            held.ids = whole_numbers(as_texts(held.ids)).to_list()
        note(
            table.path,
            f"no column has the nodes' ids, so the rows were taken for nodes {held.ids[nodes[0]]} "
            f"to {held.ids[nodes[-1]]}, in order. If they are not, add a column of ids.",
        )
        return nodes, None
    codes = table.column(key)
    own = _ranks(table.texts.gather(codes))
    nodes = nodes if own is None else own
    held.ids = table.ids(codes[np.argsort(nodes)], key)
    if (np.diff(nodes) < 0).any():
        _note_order(table, key, nodes)
    else:
        note(
            table.path,
            f"the matrix has no labels, so its rows take the ids in {show(table.names()[key])}, in "
            "order.",
        )
    return nodes, key


def _respelled(held: Columns, ids: pl.Series, table: Table, codes: Array, node_of: Array) -> bool:
    """Where a node and its row spell a number differently, all nodes take the plain spelling."""
    rows = codes[node_of[codes] >= 0]
    plain, own = whole_numbers(ids), table.texts.gather(rows)
    if plain is ids and whole_numbers(own) is own:
        return False
    differing = own.filter((own != ids.gather(node_of[rows])) & own.str.contains("^-?[0-9]"))
    if not len(differing) or plain.n_unique() < len(ids):
        return False
    note(
        table.path,
        f"a number is one node in each of its spellings, such as {show_some(differing, 3)}.",
    )
    held.ids = [
        text if isinstance(node, str) else node for node, text in zip(held.ids, plain, strict=True)
    ]
    return True


def _without_unknown(table: Table, codes: Array, node_of: Array) -> Array:
    """A word such as R's NA is a missing id, unless an edge names it or it may be one person's."""
    strangers = table.distinct(codes[node_of[codes] < 0])
    texts = table.texts.gather(strangers)
    unknown = strangers[texts.str.to_lowercase().is_in(list(UNKNOWN_SPELLINGS)).to_numpy()]
    if not len(unknown):
        return codes
    lacking = table.holds(unknown)[codes]
    numbered = all(map(is_number, table.words(table.distinct(codes[~lacking])[:SAMPLE])))
    return np.where(lacking, 0, codes) if numbered or lacking.sum() > 1 else codes


def _refuse_guess(held: Columns, table: Table, key: int | None) -> None:
    """A matrix without labels can only be joined by a column of distinct ids, or by row."""
    if isinstance(held.ids, Positions) and (key is None or not table.is_key(key)):
        raise table.fault(
            f"it has {counted(len(table), 'row')}, but the matrix has {len(held.ids):,} and no "
            "labels, and no column gives each row an id of its own. Keep only the rows of this "
            "network, in the order of the matrix."
        )


def _by_id(held: Columns, ids: pl.Series, table: Table, key: int, node_of: Array) -> Array:
    """Rows that are no node yet become nodes without edges."""
    path, codes = table.path, _without_unknown(table, table.column(key), node_of)
    if respelled := _respelled(held, ids, table, codes, node_of):
        ids = as_texts(held.ids)
    if lines := table.lines[codes == 0].tolist():
        note(path, f"skipped {counted(len(lines), 'line')} with no id ({show_some(lines)}).")
    listed = np.zeros(len(ids) + 1, dtype=bool)
    listed[node_of[codes]] = True
    if len(absent := ids.filter(~listed[:-1])):
        note(path, f"there is no row for {counted(len(absent), 'node')} ({show_some(absent)}).")
    if len(extra := table.in_order(codes[node_of[codes] < 0])):
        people = table.ids(extra, key)
        if respelled and table.typed(key) is None:
            plain = whole_numbers(as_texts(people))
            people = plain.to_list() if plain.n_unique() == len(people) else people
        some = f"{counted(len(extra), 'id')} ({show_some(people)})"
        note(path, f"there is no edge for {some}; they are isolated nodes.")
        node_of[extra] = len(ids) + np.arange(len(extra))
        held.ids = held.ids + people
        held.of_nodes = {n: as_list(v) + [None] * len(extra) for n, v in held.of_nodes.items()}
    return node_of[codes]


def join(
    held: Columns, ids: pl.Series, table: Table, options: ReadOptions
) -> tuple[Table, Array, int | None]:
    """The rows that count, each one's node or -1, and the column of ids if there is one.

    `ids` are the graph's own, as text.
    """
    names = table.names()
    node_of, ranks = _nodes_of(table.texts, ids), _ranks(ids) if len(ids) == len(table) else None
    key: int | None
    if options.node_id is not None:
        key, is_guess = table.find(names, "node_id", options.node_id), False
    else:
        key, is_guess = _id_column(table, node_of, len(ids), ranks is not None)
    matched = 0 if key is None else int((node_of[table.distinct(table.column(key))] >= 0).sum())
    if ranks is not None and matched < len(ids):
        if key is None or isinstance(held.ids, Positions) and table.is_key(key):
            return table, *_in_row_order(held, table, key, ranks)
        if (
            options.node_id is None
            and len(ids) > 3
            and _ranks(table.texts.gather(table.column(key))) is not None
        ):
            raise table.fault(
                f"of the edges and {show(names[key])}, one counts from 0 and the other from 1. "
                f"Number them alike; or if they do mean the same ids, pass {arg('node_id')}."
            )
    if options.node_id is None and len(table) != len(ids):
        _refuse_guess(held, table, key)
    _check_key(table, key, ids, matched)
    assert key is not None
    if options.node_id is None and not _says_id(names, key):
        check_join(table, key, node_of, ids)
    _account_for(table, key, matched, len(ids), is_guess)
    if isinstance(held.ids, Positions):
        _note_order(table, key, node_of[table.column(key)])
    if len(table) and node_of[table.column(key)[-1]] < 0:
        table = table.without_sums(key)
    return table, _by_id(held, ids, table, key, node_of), key


def _check_key(table: Table, key: int | None, ids: pl.Series, matched: int) -> None:
    if key is None or (len(ids) and not matched):
        names = table.names()
        key = [*_named_ids(names), 0][0] if key is None else key
        raise table.fault(
            f"no id in {show(names[key])} ({show_some(table.words(table.column(key)), 3)}) is a "
            "node of the "
            f"graph ({show_some(ids, 3)}), or its values repeat. Ids are compared as text. "
            "Correct them, or pass "
            f"{arg('node_id')}.",
        )
