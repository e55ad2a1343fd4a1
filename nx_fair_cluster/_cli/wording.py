"""The library's arguments as the command's flags, for messages."""

from __future__ import annotations

import ast
import shlex
from contextlib import suppress

from .._messages import Argument

# The flags that are not simply the argument's name with hyphens.
_FLAGS = {
    "k": "-k",
    "group_attr": "--group",
    "scores": "--score",
    "pinned": "--pin",
    "corrections": "--correct",
    "normalized": "--unnormalized",
    "proportional_communities": "--method proportional",
    "data_home": "the default folder",
}
_WITH_VALUE = {
    ("normalized", "True"): "no --unnormalized",
    ("normalized", "False"): "--unnormalized",
    ("weight", "None"): "--no-weight",
}
# Their values are the user's own words, and stay in quotation marks.
_QUOTED = {"group_attr", "scores", "communities", "community_attr", "weight", "start", "separate"}
_QUOTED |= {"apart", "together", "pin", "not_in", "choices", "name", "column"}


def _spelled(value: dict[str, dict[str, tuple[float, float]]] | list[str]) -> list[str]:
    """What follows the flag, each time that it is given."""
    if isinstance(value, list):
        return [",".join(value)]
    return [
        f"{name}={group}:{low:g}-{high:g}"
        for name, own in value.items()
        for group, (low, high) in own.items()
    ]


def as_flag(argument: Argument) -> str:
    """One mention, such as missing='keep', as the command takes it: --missing keep."""
    name, value = argument.name, argument.value
    flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
    if value is None or value == "True" and name != "normalized":
        return flag
    if (name, value) in _WITH_VALUE:
        return _WITH_VALUE[name, value]
    if value == "False":
        return f"--no-{flag[2:]}"
    if name in ("shares", "missing_values", "choices") and value[0] in "[{":
        with suppress(ValueError, SyntaxError):
            return " ".join(
                f"{flag} {shlex.quote(text)}" for text in _spelled(ast.literal_eval(value))
            )
    if name == "datasets":
        bundled = value.strip("'").removeprefix("load_").replace("_", "-")
        return f"--dataset {bundled if bundled.endswith('-like') else 'facebook-like'}"
    return f"{flag} {value if name in _QUOTED else value.strip(chr(39))}"
