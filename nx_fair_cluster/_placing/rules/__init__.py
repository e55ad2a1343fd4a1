"""A class for each rule. A new one is listed here, and gets an argument of `place` and a flag."""

from .balance import EvenCounts, EvenScores, NoneOrTwo
from .base import Rule
from .classes import Separate, Sizes
from .people import Apart, NotIn, Pinned, Together

RULES: tuple[type[Rule], ...] = (
    Sizes,
    Separate,
    NoneOrTwo,
    EvenCounts,
    EvenScores,
    Apart,
    Together,
    Pinned,
    NotIn,
)
BY_KIND = {rule.kind: rule for rule in RULES}
