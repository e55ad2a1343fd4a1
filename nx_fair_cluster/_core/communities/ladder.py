"""The highest min_ratio at which the search finds labels, by climbing from those that it has."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..types import IntArray, Progress
from .task import Task

_STEPS = 1000  # ratios are tried in thousandths, so that asking for a printed one succeeds
_FIRST_STRIDE = 200
_LEAST_STRIDE = 3
_MOST_ATTEMPTS = 24

# Looks for labels that a task allows, given some that nearly are.
Attempt = Callable[[Task, IntArray], IntArray | None]


class Rung(NamedTuple):
    ratio: float
    labels: IntArray


def at_ratio(task: Task, ratio: float) -> Task:
    """The task with no attribute's min_ratio above `ratio`."""
    return task.with_bounds(task.bounds.capped(ratio))


def _reached(task: Task, labels: IntArray, least: int, most: int) -> int:
    """The highest step up to `most` at which the labels keep the bounds, as they do at `least`."""
    bounds = task.fitted(labels).bounds

    def fails(step: int) -> bool:
        return not bounds.capped(step / _STEPS).hold(labels)

    return bisect_left(range(most + 1), True, least + 1, key=fails) - 1


def climb(task: Task, labels: IntArray, attempt: Attempt, progress: Progress) -> Rung:
    """From labels that keep every rule but min_ratio, as far towards that as they can be taken.

    The ratios that are tried do not depend on the task's own, so a call that asks for one that was
    reached here will reach it again.
    """
    asked, ratios = max(task.bounds.min_ratios, default=0), task.bounds.min_ratios
    if len(set(ratios)) == 1:
        task = replace(task, bounds=replace(task.bounds, min_ratios=(1.0,) * len(ratios)))
    step, stride = _reached(task, labels, 0, _STEPS), _FIRST_STRIDE
    for done in range(_MOST_ATTEMPTS):
        if step >= asked * _STEPS or stride < _LEAST_STRIDE:
            break
        progress("raising min_ratio", done / _MOST_ATTEMPTS)
        stride = min(stride, max((_STEPS - step) // 2, 1))
        stride = _STEPS - step if stride < _LEAST_STRIDE else stride
        if (found := attempt(at_ratio(task, (step + stride) / _STEPS), labels)) is None:
            stride = stride // 2
        else:
            labels, step = found, _reached(task, found, step + stride, _STEPS)
    return Rung(min(step / _STEPS, asked), labels)
