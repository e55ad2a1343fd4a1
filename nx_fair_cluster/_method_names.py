"""The methods that `compare` and the command know by name. This imports nothing heavy."""

from __future__ import annotations

from typing import NamedTuple


class Method(NamedTuple):
    function: str  # its public name
    is_spectral: bool  # then it needs k, and guarantees nothing
    is_fair: bool


METHODS = {
    "standard": Method("spectral_communities", is_spectral=True, is_fair=False),
    "fair": Method("fair_spectral_communities", is_spectral=True, is_fair=True),
    "proportional": Method("proportional_communities", is_spectral=False, is_fair=True),
}
