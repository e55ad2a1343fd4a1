"""The cluster command."""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress
from typing import Any

from .. import ConvergenceError, FairClusterWarning, Report, spectral_communities
from .._errors import InputError
from .._method_names import METHODS
from .._results.report import FIGURES
from .._text import figure, text_table
from .inputs import Loaded
from .options import Options, keywords, refuse
from .outcome import Outcome

_PACKAGE = sys.modules[__name__.partition(".")[0]]


def _baseline(loaded: Loaded, k: int, options: Options) -> Report | None:
    """How standard spectral clustering does on the same nodes, if it has an answer."""
    settings: dict[str, Any] = options.passed_to(spectral_communities) | {"community_attr": None}
    with warnings.catch_warnings(), suppress(InputError, ConvergenceError):
        warnings.simplefilter("ignore", FairClusterWarning)  # they were given once already
        return spectral_communities(
            loaded.graph, k, loaded.groups, seed=options.seed, **settings
        )._first_report()
    return None


def run(options: Options) -> str:
    name, method = options.method, METHODS[options.method]
    function = getattr(_PACKAGE, method.function)
    named = {"shares": options.shares, "start": options.start, "pinned": options.pin}
    named |= {"scores": options.score, "apart": options.apart, "together": options.together}
    given = {*options.passed, *filter(named.get, named)}
    refuse(given - keywords(function), f"is not an option of --method {name}")
    if options.k is None and method.is_spectral:
        raise InputError(f"--method {name} needs -k. Only --method proportional can choose it.")
    # The printed report says who was left out, and how to include them.
    outcome = Outcome.of(function, options.k, options, missing="warn" if options.json else "drop")
    # The baseline cannot count people as these do, so its figures would not be comparable.
    comparable = "node_weight" not in given and not getattr(outcome.parts._rules, "by_modes", False)
    wanted = options.baseline and method.is_fair and comparable
    standard = _baseline(outcome.loaded, len(outcome.parts), options) if wanted else None
    outcome.save(name)
    if options.json:
        return outcome.as_json(name, standard=standard and standard.to_dict())
    baseline = "Standard spectral clustering has no answer here; --method standard says why."
    if standard:
        rows = [FIGURES, [figure(getattr(standard, name)) for name in FIGURES]]
        baseline = f"Standard spectral clustering would have given:\n{text_table(rows)}"
    return outcome.as_text(f"{name} method, k={len(outcome.parts)}", baseline if wanted else "")
