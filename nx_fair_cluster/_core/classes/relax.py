"""First feasible labels, with the soft limits widened no more than need be.

If annealing finds no labels within the wanted limits, those are relaxed to the sizes alone and
tightened again in lexicographic order: the rules against singles, the counts, the scores' bands.
"""

from __future__ import annotations

import numpy as np

from .. import measures
from ..types import Array, Progress
from .anneal import FEASIBILITY, Annealer, schedule_of
from .cohort import BAND, Cohort, Limits

_STAGES, _ROUNDS = 250, 6  # of an attempt; the penalties start afresh in each round
_LEAST_VISITS = 300  # in a stage
_TEMPERATURE = 0.1  # low: the rising penalty weights, not chance, lead out of local minima
_PENALTY_DECREASE = 0.99
_BAND_PRECISION = 0.002  # standard errors


def stage_visits(cohort: Cohort, limits: Limits, k: int) -> int:
    """Enough that adapting the penalties after a stage is the smaller part of the work."""
    return int(
        max(
            len(cohort.pin),
            k * len(limits.no_single) // 8,
            min(_LEAST_VISITS, 20 * len(cohort.pin)),
        )
    )


def counts_of(cohort: Cohort, labels: Array, k: int, columns: int) -> Array:
    return np.sum(
        [measures.count_table(labels, k, codes, columns) for codes in cohort.columns.T], axis=0
    )


class Relaxer:
    """Holds labels that keep `limits`, and tightens those for as long as other labels are found."""

    def __init__(
        self, cohort: Cohort, k: int, labels: Array, rng: np.random.Generator, progress: Progress
    ) -> None:
        self._cohort = cohort._replace(home=np.full(len(labels), -1))
        self._k, self._rng, self._progress = k, rng, progress
        self.labels = labels

    def attempt(self, limits: Limits) -> bool:
        """Whether labels that keep some limits are found. They replace the ones held."""
        visits, labels = stage_visits(self._cohort, limits, self._k), self.labels
        schedule = schedule_of(
            stages=_STAGES,
            visits=visits,
            temperatures=(_TEMPERATURE, _TEMPERATURE),
            penalty_decrease=_PENALTY_DECREASE,
        )
        for done in range(_ROUNDS):
            self._progress("meeting the rules", done / _ROUNDS)
            annealer = Annealer(self._cohort, limits, labels, self._k, 1.0)
            annealer.run(schedule, FEASIBILITY, self._rng)
            if annealer.best is not None:
                self.labels = annealer.best
                return True
            labels = annealer.state.labels
        return False

    def loosest(self, wanted: Limits) -> Limits:
        """The sizes alone."""
        is_size, n = np.arange(len(wanted.no_single)) == 0, len(self.labels)
        never = np.zeros_like(is_size)
        high = np.where(is_size, wanted.high, n)
        return Limits(
            low=wanted.low * is_size,
            high=high,
            no_single=never,
            one_high=0 * wanted.one_high,
            bands=wanted.bands + 1e9,
            moves=n,
        )

    def _with_singles_rule(self, held: Limits, wanted: Limits) -> Limits:
        for column in np.flatnonzero(wanted.no_single):
            tried = held._replace(
                no_single=held.no_single | (np.arange(len(held.no_single)) == column)
            )
            held = tried if self.attempt(tried) else held
        return held

    def _with_counts(self, held: Limits, wanted: Limits) -> Limits:
        """First the widest gap is made as small as it can be, then each column's own."""

        def widened(gaps: Array) -> Limits:
            low, high = np.maximum(wanted.low - gaps, 0), wanted.high + gaps
            return held._replace(
                low=low, high=high, one_high=wanted.one_high * (gaps == 0) * held.no_single
            )

        def gaps_now() -> Array:
            counts = counts_of(self._cohort, self.labels, self._k, len(wanted.no_single))
            gaps = np.maximum(np.maximum(wanted.low - counts, counts - wanted.high).max(axis=0), 0)
            crowded = (wanted.one_high > 0) & ((counts >= wanted.one_high).sum(axis=0) > 1)
            return np.maximum(gaps, crowded)

        others = np.arange(len(wanted.no_single)) > 0  # the sizes are never widened
        while (widest := gaps_now().max()) and self.attempt(widened(others * (widest - 1))):
            pass
        gaps = others * widest
        for column in range(1, len(gaps)):
            while True:
                gaps[column] = gaps_now()[column]
                tighter = gaps - (np.arange(len(gaps)) == column)
                if not (gaps[column] and self.attempt(widened(tighter))):
                    break
        return widened(gaps)

    def _bands_now(self) -> Array:
        cohort, labels, k = self._cohort, self.labels, self._k
        sums, scored = (
            np.array([np.bincount(labels, column, k) for column in part.T]).reshape(-1, k)
            for part in (cohort.scores, cohort.scored)
        )
        errors = np.abs(sums) / np.maximum(scored, 1) * np.sqrt(np.bincount(labels, minlength=k))
        return errors.max(axis=1) + 1e-10

    def _narrowed(self, held: Limits, which: Array) -> Limits:
        """Some scores' bands, narrowed together by bisection."""
        failed, trial = 0.0, BAND
        while (reached := max(self._bands_now()[which].max(), BAND)) > max(
            failed + _BAND_PRECISION, BAND + 1e-9
        ):
            if not self.attempt(held._replace(bands=np.where(which, trial, held.bands))):
                failed = trial
            trial = (failed + self._bands_now()[which].max()) / 2
        return held._replace(bands=np.where(which, reached, held.bands))

    def _with_bands(self, held: Limits) -> Limits:
        """First all bands narrow together, then each on its own."""
        count = len(held.bands)
        if count > 1:
            held = self._narrowed(held, np.ones(count, dtype=bool))
        for which in np.eye(count, dtype=bool):
            held = self._narrowed(held, which)
        return held

    def narrowest(self, wanted: Limits, even: Limits) -> Limits:
        """Limits as near to the wanted ones as labels can be found for, given the sizes hold.

        A column whose rule against singles cannot hold goes back to the `even` limits.
        """
        held = self._with_singles_rule(self.loosest(wanted), wanted)
        dropped = wanted.no_single & ~held.no_single
        low, high = (
            np.where(dropped, own, other) for own, other in zip(even[:2], wanted[:2], strict=True)
        )
        wanted = wanted._replace(low=low, high=high, one_high=wanted.one_high * ~dropped)
        return self._with_bands(self._with_counts(held, wanted))
