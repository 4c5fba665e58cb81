"""The fp of one query by importance sampling, with splitting, where residents are favoured."""

from dataclasses import replace
from math import ceil, exp, expm1, inf

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.approximation import Approximation, log_change_from_1
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Query
from hetmoran_cli.engines.local.replicates import Z_95, Replicates, batches
from hetmoran_cli.engines.local.runner import Runner, complements, draw_starts
from hetmoran_cli.engines.sampling import Report

_STAGE_HEIGHT = 1.0
_WAYPOINTS = 16


class WeightedSample:
    """Each replicate gives two unbiased estimates: the formula plus its score, and the weight that it takes
    to fixation. The second runner is swapped, and takes over once the residents are the fewer.

    Runs that stop at a finite `ceiling` of log G leave the rest of the way to the formula. That errs by about
    the same factor for all starts, so it serves to compare them.
    """

    def __init__(
        self,
        query: Query,
        z: Approximation,
        runners: tuple[Runner, Runner],
        generator: np.random.Generator,
        ceiling: float = inf,
    ) -> None:
        self._ceiling = ceiling if ceiling < z.top - 2 * _STAGE_HEIGHT else inf
        self.query, self._z, self._runners, self._generator = query, z, runners, generator
        self.formula = exp(z.log_fp(query))
        self.seconds = 0.0
        self._scores, self._fixed = Replicates(), Replicates()
        self.fixations = 0
        self._passed: list[Ints] = []

    @property
    def effective_size(self) -> float:
        return self._fixed.effective_size

    @property
    def events_per_fixation(self) -> float:
        return self.seconds / self._runners[0].event_seconds() / max(1, self.fixations)

    @property
    def waypoints(self) -> Ints:
        """States on the ways to fixation: the mutants' own habitat, and some that the latest runs passed."""
        habitat = self._z.mutant_habitat
        state = np.pad([len(habitat), *habitat], (0, len(self._z.heights) - len(habitat)))
        return np.array([state, *self._passed], np.uint32)

    @property
    def has_stages(self) -> bool:
        return self._z.top > 2 * _STAGE_HEIGHT

    def grow(self, factor: float, report: Report = lambda _share: None, goal: float = inf) -> None:
        width = len(self._z.heights) if self.has_stages else getattr(self.query, "k", 1)
        for count, done in batches(self._fixed.count, factor, width):
            report(done)
            self._add(count)

    def estimate(self, cautious: bool = True) -> Estimate:
        # Replicates that all fix alike have no spread, and yet the next may be lost.
        floor = cautious * self._fixed.total / self._fixed.count**2
        by_score = self._scores.mean(self.formula, floor * -expm1(-self._z.top), cautious)
        if not self.effective_size:
            return by_score
        by_fixation = self._fixed.mean(0, floor, cautious)
        # A product of many chances errs by a factor, which reaches further up than down.
        high = max(by_fixation.ci_high, by_fixation.value * exp(Z_95 * by_fixation.se / by_fixation.value))
        # The second is never negative, and so is the safer where the two are about as good.
        return by_score if 1.5 * by_score.se < by_fixation.se else replace(by_fixation, ci_high=min(high, 1))

    def _add(self, count: int) -> None:
        """The runs are resampled by weight at every stage, so that their number stays level."""
        generator, runner, log_z, top = self._generator, self._runners[0], self._z.log_z, self._z.top
        spent = runner.work.spent
        states, parents, log_shares = draw_starts(self.query, count, np.exp(log_z), generator)
        log_g, self._passed = log_z[states[:, 1:]].sum(axis=1)[parents], []
        weights = np.exp(log_shares + log_g - log_change_from_1(top))  # so that scores are a part of fp
        last = min(top, self._ceiling)
        tops = np.arange(log_g.min(), last - _STAGE_HEIGHT, _STAGE_HEIGHT)[1:] if self.has_stages else ()
        replicates, scores, population = np.arange(count), np.zeros(count), 0
        for stage, stage_top in enumerate((*tops, self._ceiling)):
            batch = runner.weighted(states, parents, stage_top - top * runner.swapped, generator)
            scores += np.bincount(replicates, weights * batch.scores, count)
            weights = weights * batch.arrived
            if stage == len(tops) or not weights.any():
                break
            population = population or int(np.count_nonzero(weights))
            totals = np.cumsum(weights)
            marks = (np.arange(population) + generator.random()) / population
            states, parents = batch.ends, np.searchsorted(totals / totals[-1], marks, side="right")
            replicates, weights = replicates[parents], np.full(population, totals[-1] / population)
            if stage % ceil(len(tops) / _WAYPOINTS) == 0:
                state = states[generator.choice(parents, 1)]
                self._passed.append((complements(state) if runner.swapped else state)[0])
            if not runner.swapped and states[parents, 0].mean() > len(log_z) / 2:
                runner, states = self._runners[1], complements(states[parents])
                parents = np.arange(population)
        self._scores.add(scores)
        self._fixed.add(np.bincount(replicates, weights, count) * -expm1(-last))
        self.fixations += int(np.count_nonzero(weights))
        self.seconds += runner.work.spent - spent
