"""Edge weights as a checked float array."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._core.types import Array
from .._errors import InputError, InputTypeError, warn
from .._messages import arg
from .._text import show, show_some

_NUMBERS = (Real, Decimal, np.bool_)
_MEANS_WEIGHT = re.compile(r"(?i:\s*weights?\s*)|value")


def _as_float(value: Any) -> float:
    try:
        return float(value) if isinstance(value, _NUMBERS) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def _as_floats(values: list[Any]) -> Array:
    """Floats, with NaN for whatever is not a number. NumPy alone would accept the string "3"."""
    if all(issubclass(kind, _NUMBERS) for kind in set(map(type, values))):
        with suppress(OverflowError, ValueError):
            return np.array(values, dtype=float)
    return np.fromiter(map(_as_float, values), float, len(values))


def checked_weights(
    values: list[Any],
    name: Hashable,
    loops: Array,
    edge_at: Callable[[int], tuple[Hashable, Hashable]],
) -> Array:
    """`values` as floats. Those of self-loops are not looked at, as they are ignored anyway."""
    weights = _as_floats(values)
    weights[loops] = 0
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        value = values[bad[0]]
        source, target = edge_at(int(bad[0]))
        error = InputError if isinstance(value, _NUMBERS) else InputTypeError
        raise error(
            f"Edge ({show(source)}, {show(target)}) has {show(name)} = {show(value)}, but a "
            "weight must be a finite number that is not negative. Correct it, or pass "
            f"{arg('weight', None)} to ignore weights."
        )
    return weights


def unknown_weight(name: Hashable, existing: Collection[Hashable]) -> InputError:
    """The error for a weight attribute that was asked for by name and that no edge has."""
    return InputError(
        f"{arg('weight', name)} is not an attribute of any edge. Edge attributes: "
        f"{show_some(existing, 12)}. Pass one of them, or {arg('weight', None)} to ignore weights."
    )


def note_unused_weight(weight: Hashable | None, existing: Collection[Hashable]) -> None:
    """Warn where the edges have no `weight`, but have an attribute that may be meant as one."""
    if weight != "weight" or weight in existing:
        return
    for name in sorted(str(name) for name in existing if _MEANS_WEIGHT.fullmatch(str(name))):
        warn(
            f"The edges have {show(name)} but no 'weight', so they are taken as unweighted. To use "
            f"it, pass {arg('weight', name)}."
        )
