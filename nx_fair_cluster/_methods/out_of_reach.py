"""The errors for rules that no labels were found for, each with something that would work."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import _options
from .._core.communities import feasibility
from .._core.types import IntArray
from .._errors import InfeasibleError, UndecidedError
from .._messages import arg
from .._results.measuring import build_report
from .._text import amount
from .problem import Problem
from .proportional_bounds import HIGHEST, min_ratio_of
from .sizes import members


def _wanted(problem: Problem) -> tuple[str, str]:
    """The partition that was asked for, and how its sizes could be eased."""
    network, bounds, method = problem.network, problem.bounds, problem.method
    these = f"partition of these {members(network)} into"
    if method.parts is not None:
        sizes = arg("imbalance", method.imbalance)
        return (
            f"{these} {bounds.k} parts at {sizes}",
            f"fewer parts, or a higher {arg('imbalance')}",
        )
    wanted = f"{these} {'' if problem.max_k else f'k={bounds.k} '}communities"
    if bounds.min_size <= 1 and bounds.max_size >= network.total:
        return wanted, "a smaller k"
    wanted += f" of {amount(bounds.min_size)} to {amount(bounds.max_size)}"
    return wanted, "a smaller k, or wider sizes"


def by_counts(problem: Problem, proved: bool) -> Exception:
    """The error for bounds that no table of counts was found for, with some that can be met."""
    network, bounds = problem.network, problem.bounds.on_heads()
    assert bounds is not None
    (reached, best), (wanted, others) = feasibility.best_ratio(bounds), _wanted(problem)
    if reached is None:
        wanted += f" with these {arg('shares')}" if bounds.quotas else ""
        limit, remedy = "", f"Widen them, or use {others}." if bounds.quotas else f"Use {others}."
    else:
        lower = min_ratio_of(network, bounds.capped(reached))
        wanted += f" with {arg('min_ratio', min_ratio_of(network, bounds))}"
        limit = f"The best ratio {'that can be reached' if best else 'found'} is {reached:g}. "
        remedy = f"Use {arg('min_ratio', lower)}, or {others}."
    rounded = replace(bounds, slack=bounds.slack + 1)
    if feasibility.decide(rounded, 0).table is not None:
        slack = _options.as_typed(float(rounded.slack))
        remedy += f" Or pass {arg('slack', slack)}, which allows for whole people."
    if not proved:
        return UndecidedError(f"In the time allowed, no {wanted} was found or ruled out. {remedy}")
    return InfeasibleError(
        f"There is no {wanted}: no numbers of whole people meet those bounds. {limit}{remedy}"
    )


def _listed(mentions: list[str], last: str) -> str:
    return f" {last} ".join(filter(None, [", ".join(mentions[:-1]), mentions[-1]]))


def _other_rules(problem: Problem) -> list[str]:
    rules = problem.rules
    given = {
        arg("shares"): problem.bounds.quotas,
        arg("scores"): rules.scores,
        arg("apart"): rules.apart,
        arg("together"): rules.together,
        f"every pin of {arg('pinned')}": rules.pinned,
        arg("connected", True): problem.method.connected,
    }
    return [name for name, own in given.items() if own]


def _nearest(problem: Problem, labels: IntArray) -> str:
    """How the nearest labels stand to the rules, in a report's own words."""
    used = np.unique(labels, return_inverse=True)[1]
    if used.max() + 1 < problem.bounds.k:
        return f"The nearest that was found had only {used.max() + 1} communities."
    report = build_report(problem.network, used, range(used.max() + 1), problem.asked())
    lines = " ".join(report._verdict()).replace("The bounds do not hold. ", "")
    return f"This is the nearest that was found. {lines.replace('The bounds hold. ', '')}"


def by_search(problem: Problem, labels: IntArray, ratio: float | None, proved: bool) -> Exception:
    """The error for rules that the search did not meet. It did at the min_ratio `ratio`, if any."""
    (wanted, others), rules = _wanted(problem), _other_rules(problem)
    network, bounds, kept = problem.network, problem.bounds, list(rules)
    if problem.method.min_ratio == HIGHEST:
        problem = problem.at_ratio(0)
    elif any(bounds.min_ratios):
        kept.insert(0, arg("min_ratio", min_ratio_of(network, bounds)))
    wanted += f" that keeps {_listed(kept, 'and')}" if kept else ""
    if ratio is None:
        eased = f"Ease {_listed(rules, 'or')}, or use" if rules else "Use"
        found, remedy = "" if proved else _nearest(problem, labels), f"{eased} {others}."
    else:
        lower = arg("min_ratio", min_ratio_of(network, bounds.capped(ratio)))
        found = f"The highest min_ratio at which one was found is {ratio:g}."
        remedy = f"Use {lower}, or {others}."
    if proved and not problem.sizes.is_one_choice:
        return InfeasibleError(" ".join(filter(None, [f"There is no {wanted}.", found, remedy])))
    first = f"No {wanted} was found or ruled out."
    return UndecidedError(" ".join(filter(None, [first, found, remedy])))
