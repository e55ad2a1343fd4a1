"""The library's arguments as the command's flags, for messages."""

from __future__ import annotations

from .._messages import Argument

# The flags that are not simply the argument's name with hyphens.
_FLAGS = {
    "k": "-k",
    "group_attr": "--group",
    "scores": "--score",
    "pinned": "--pin",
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
    return f"{flag} {value if name in _QUOTED else value.strip(chr(39))}"
