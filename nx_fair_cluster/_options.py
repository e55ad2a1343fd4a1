"""Checks of the public functions' arguments."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Sequence
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

import numpy as np

from ._errors import InputError, InputTypeError
from ._messages import arg
from ._text import show, show_some

Seed: TypeAlias = "int | np.random.RandomState | np.random.Generator | None"
GroupAttr: TypeAlias = Hashable | Sequence[Hashable]
Components: TypeAlias = Literal["largest", "all"]
Missing: TypeAlias = Literal["warn", "drop", "keep", "raise"]
Regularization: TypeAlias = float | Literal["auto"]

_MOST_EFFORT = 10_000


class _Default(str):
    """A default value that can be told from the same text, typed by the caller."""


GENDER = _Default("gender")


def integer(name: str, value: Any, least: int = 1) -> int:
    """`value` as an int of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputTypeError(f"{name} must be an integer, not {show(value)}.")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def number(name: str, value: Any, most: float = math.inf) -> float:
    """`value` as a finite float from 0 to `most`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name} must be a number, not {show(value)}.")
    if not (math.isfinite(value) and 0 <= float(value) <= most):
        allowed = "finite and not negative" if most == math.inf else f"between 0 and {most:g}"
        raise InputError(f"{name} must be {allowed}, not {value}.")
    return float(value)


def as_typed(value: float) -> float:
    """A number as a caller would type it: 1 for 1.0."""
    return int(value) if float(value).is_integer() else value


def effort(value: Any) -> float:
    """`value` as the factor on a search's length."""
    if not number("effort", value, _MOST_EFFORT):
        raise InputError("effort must be greater than 0; the default is 1.")
    return float(value)


def jobs(value: Any) -> int | None:
    """`value` as joblib's n_jobs."""
    if value is not None and not integer("n_jobs", value, -1000):
        raise InputError("n_jobs must not be 0; use 1, more, or -1 for every core.")
    return value


def flag(name: str, value: Any) -> bool:
    """`value` as a bool; strings such as "false" are refused."""
    if not isinstance(value, bool | np.bool_):
        raise InputTypeError(f"{name} must be True or False, not {show(value)}.")
    return bool(value)


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """`value`, if it is one of `allowed`."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {show_some(allowed, 12)}, not {show(value)}.")
    return value


def attribute_name(name: str, value: Any) -> Hashable:
    """`value`, if it can name an attribute."""
    if isinstance(value, bool) or not isinstance(value, Hashable):
        raise InputTypeError(f"{name} must be the name of an attribute, not {show(value)}.")
    return value


def group_names(group_attr: Any, *, required: bool = True) -> tuple[Hashable, ...]:
    """One attribute name or a list of them, as a tuple without repeats."""
    if group_attr is None:
        names = []
    else:
        names = list(group_attr) if isinstance(group_attr, list | tuple) else [group_attr]
    if required and not names:
        raise InputError(
            f"group_attr must name at least one node attribute, not {show(group_attr)}. "
            "To cluster without groups, use spectral_communities."
        )
    names = ["gender" if name is GENDER else name for name in names]
    return tuple(dict.fromkeys(attribute_name("group_attr", name) for name in names))


def regularization(value: Any, normalized: bool) -> Regularization:
    """`value` as "auto" or a float, if it suits the chosen Laplacian."""
    if isinstance(value, str) and value != "auto":
        raise InputError(f"regularization must be a number or 'auto', not {show(value)}.")
    tau: Regularization = "auto" if isinstance(value, str) else number("regularization", value)
    if tau and not normalized:
        raise InputError(
            f"{arg('regularization', value)} needs {arg('normalized', True)}: it is added to the "
            "degrees in the normalization."
        )
    return tau


def entropy(seed: Any, name: str = "seed") -> int:
    """The one integer from which all of a call's randomness follows."""
    if seed is None:
        seed = np.random.default_rng()
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(8), "little")
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise InputTypeError(
            f"{name} must be an int, a numpy RandomState or Generator, or None, not {show(seed)}."
        )
    return integer(name, seed, 0)
