"""Groups and scores as people type them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..._messages import arg
from ..._network.groups import folded, group_key, spelling_key
from ..._text import listed, show, show_some
from ..._vocabulary import UNKNOWN_SPELLINGS, means, mentions, unaccented
from ..tables import headings
from ..tables.cells import cell_text, typed

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")


def _sexes(texts: Collection[str]) -> dict[str, str]:
    """The texts that mean female or male. M is also Mädchen or mujer, and G girl or garçon."""
    found = {t: sex for t in texts for sex in ("female", "male") if means(sex, t)}
    initials = {unaccented(text)[0]: sex for text, sex in found.items()}
    keys = {spelling_key(text) for text in texts}
    m_is_female = keys & {"j", "h", "v", "junge", "hombre"} and not keys & {"f", "w", "weiblich"}
    letters = {"m": "female" if m_is_female else "male"}
    if "b" in initials or initials.get("g") == "female":
        letters["g"] = "female"
    elif "f" in initials and "m" not in keys:
        letters["g"] = "male"
    return found | {
        text: letters[spelling_key(text)] for text in texts if spelling_key(text) in letters
    }


def sexed(values: Sequence[Any]) -> float:
    """The share of a column's filled cells that name a sex, if both do occur."""
    counts = Counter(filter(None, map(cell_text, values)))
    sexes = _sexes(counts)
    return sum(counts[text] for text in sexes) / counts.total() if len({*sexes.values()}) > 1 else 0


def says_gender(heading: str) -> bool:
    text = headings.words(heading)
    return mentions("gender", text) and not (
        mentions("somebody else", text) or mentions("friend", text)
    )


def gender_column(cells: Mapping[str, Sequence[Any]]) -> str | None:
    """The heading of the column with the genders. Under another heading, all cells must be."""
    named = [h for h in cells if says_gender(h) and (sexed(cells[h]) or len(h.split()) < 3)]
    named = [h for h in named if unaccented(h) != "genre" or sexed(cells[h])]
    if named:
        return max(named, key=lambda h: (folded(h) == "gender", sexed(cells[h]) > 0.5))
    full = (h for h in cells if 2 * sum(v is not None for v in cells[h]) > len(cells[h]))
    own = (h for h in full if not mentions("somebody else", headings.words(h)))
    return next((heading for heading in own if sexed(cells[heading]) > 0.9), None)


def _is_blank(text: str, missing_values: Collection[str] | None) -> bool:
    if missing_values is not None:
        return not text or folded(text) in map(folded, missing_values)
    return folded(text) in UNKNOWN_SPELLINGS or means("nobody", text)


def _blanks(heading: str, people: list[str]) -> list[str]:
    return [
        f"{show(heading)} is blank for {listed(people, 12)}, so "
        f"{'that person is' if len(people) == 1 else 'they are'} not counted in it."
    ] * bool(people)


def _spellings(
    heading: str, known: list[str], meanings: dict[str, str]
) -> tuple[list[list[str]], list[str]]:
    """The texts of each group, and doubts about them."""
    groups: dict[str, list[str]] = {}
    for text in known:
        groups.setdefault(meanings.get(text) or group_key(text), []).append(text)
    doubts = []
    # One word in two Unicode forms looks the same, so there is nothing to check.
    visible = (
        {unicodedata.normalize("NFC", text): None for text in own} for own in groups.values()
    )
    if merged := [show_some(same, 8) for same in visible if len(same) > 1]:
        doubts.append(
            f"In {show(heading)}, these spellings are one group: "
            f"{'; and these: '.join(merged[:8])}."
        )
    codes = [text for text in known if not any(map(str.isalpha, text))]
    if codes and {"female", "male"} & set(meanings.values()):
        doubts.append(
            f"In {show(heading)}, {show_some(codes)} stands beside {show_some(list(meanings))} "
            "as a group of its own. If it is a code or a ditto mark, write it out."
        )
    return list(groups.values()), doubts


def is_flag_column(texts: Collection[str]) -> bool:
    return all(means("yes", text) or means("no", text) for text in set(texts))


def _kind(heading: str, values: Sequence[Any], known: list[str]) -> tuple[str, dict[str, str]]:
    """Whether a column is of "gender", a "flag" or "other"; and what its texts mean, if known."""
    if says_gender(heading) or sexed(values) > 0.9:
        return "gender", _sexes(known)
    if is_flag_column(known):
        return "flag", {text: "yes" if means("yes", text) else "no" for text in known}
    return "other", {}


def _commonest(spellings: list[list[str]], own: dict[str, Any]) -> dict[str, Any]:
    """Each text's group: its commonest spelling, as a number or as the value that a frame gave."""
    labels = [same[0] for same in spellings]
    plain = typed(labels) if all(isinstance(own[text], str) for text in labels) else own
    return {text: plain[same[0]] for same in spellings for text in same}


def groups(
    heading: str, values: Sequence[Any], people: list[str], missing_values: Collection[str] | None
) -> tuple[list[Any], list[str]]:
    """Each person's group, in its commonest spelling, or None; and the doubts."""
    texts = list(map(cell_text, values))
    counts = Counter(texts)
    blank = [text for text in counts if _is_blank(text, missing_values)]
    known = sorted(counts.keys() - blank, key=lambda text: (-counts[text], text))
    kind, meanings = _kind(heading, values, known)
    spellings, doubts = _spellings(heading, known, meanings)
    if any(blank) and kind != "flag" and missing_values is None:
        doubts.append(
            f"In {show(heading)}, {show_some(list(filter(None, blank)))} counts as blank (if it is "
            f"a group, say which values mean unknown with {arg('missing_values')})."
        )
    tidy = _commonest(spellings, dict(zip(texts, values, strict=True)))
    lacking = [name for name, text in zip(people, texts, strict=True) if text not in tidy]
    few = kind == "other" and 4 * len(lacking) < len(people)  # many blanks mean "none"
    if known and (kind == "gender" or few):
        doubts += _blanks(heading, lacking)
    return list(map(tidy.get, texts)), doubts


def numbers(values: Sequence[Any], decimal: str | None) -> list[Any]:
    """Each value as a number, or None for a blank. What is neither stays as it is."""
    texts = [re.sub(r"\s*%$", "", value) if isinstance(value, str) else value for value in values]
    commas = [t for t in texts if isinstance(t, str) and re.fullmatch(r"-?\d*,\d+", t)]
    comma = decimal == "," or (decimal is None and not all(map(_GROUPED.fullmatch, commas)))

    def number(text: Any) -> Any:
        if not isinstance(text, str):
            return text
        if _is_blank(text, None):
            return None
        plain = text.replace(",", ".") if comma else text.replace(",", "") if decimal else text
        return float(plain) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", plain) else text

    return list(map(number, texts))


def scores(
    heading: str, values: Sequence[Any], people: list[str], decimal: str | None
) -> tuple[list[Any], list[str]]:
    found = numbers(values, decimal)
    return found, _blanks(heading, [p for p, v in zip(people, found, strict=True) if v is None])


def spelled_as(value: Any, column: Sequence[Any]) -> Any:
    """The group that a caller's value stands for: F, where the column mostly says Girl."""
    own = {cell_text(group): group for group in column if group is not None}
    text = cell_text(value)
    if folded(text) in map(folded, own):
        return value
    sexes = _sexes([*own, text])
    same = (
        t
        for t in own
        if sexes.get(t, t) == sexes.get(text) or means("yes", t) and means("yes", text)
    )
    return next((own[t] for t in same), value)
