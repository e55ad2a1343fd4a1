"""The library's arguments as the command's flags, for messages."""

from __future__ import annotations

import ast
from typing import Any

from .._messages import Argument
from .._shell import flag_with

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
_REPEATED = {"group_attr", "scores", "name", "apart", "together", "pin", "not_in", "relation"}


def _spelled(name: str, value: Any) -> list[str]:
    """What follows the flag, each time that it is given."""
    if isinstance(value, list):
        texts = list(map(str, value))
        return texts if name in _REPEATED else [",".join(texts)]
    if not isinstance(value, dict):
        return [str(value)]
    if name != "shares":
        return [",".join(f"{key}={own}" for key, own in value.items())]
    return [
        f"{attribute}={group}:{low:g}-{high:g}"
        for attribute, own in value.items()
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
    if name == "datasets":
        bundled = value.strip("'").removeprefix("load_").replace("_", "-")
        return f"--dataset {bundled if bundled.endswith('-like') else 'facebook-like'}"
    try:
        return " ".join(flag_with(flag, text) for text in _spelled(name, ast.literal_eval(value)))
    except (ValueError, SyntaxError):  # a value that was cut short
        return f"{flag} {value}"
