"""The fp of one query from plain runs: by counting their wins, and with a martingale control variate."""

from dataclasses import replace
from math import exp, expm1, inf, log, sqrt

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.approximation import Approximation
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Query
from hetmoran_cli.engines.local.plain_runs import UNDECIDED, WON
from hetmoran_cli.engines.local.replicates import METHOD, Replicates, batches
from hetmoran_cli.engines.local.runner import Runner, draw_starts
from hetmoran_cli.engines.sampling import Report

_LEAST_CLIMB = 2  # in height above the start, so that G has fallen sevenfold


class PlainSample:
    """A run is won at fixation, or well above the `secure` height, past which a loss is as rare as G says."""

    def __init__(
        self, query: Query, z: Approximation, runner: Runner, secure: float, generator: np.random.Generator
    ) -> None:
        self.query, self._z, self._runner, self._secure, self._generator = query, z, runner, secure, generator
        self.formula = exp(z.log_fp(query))
        self.runs = self.won = self.undecided = self.undecided_probes = 0
        self.seconds = 0.0
        self.longest, self.cut_off = 0.0, inf  # events in one run
        self.shorter: list[PlainSample] = []  # of the seeds less the last 1, 2, …, which grow with it
        self._scores = Replicates()

    def grow(self, factor: float, report: Report = lambda _share: None) -> None:
        heights, work = self._z.heights, self._runner.work
        for count, done in batches(self.runs, factor, getattr(self.query, "k", 1 + len(self.shorter))):
            report(done)
            spent = work.spent
            states, parents, _ = draw_starts(self.query, count, np.ones(len(heights)), self._generator)
            starts = heights[states[:, 1:]].cumsum(axis=1).max(axis=0)[::-1][: 1 + len(self.shorter)]
            # A loss from that height is rarer than one in all the runs.
            tops = np.maximum(starts + _LEAST_CLIMB, self._secure + log(self.runs + count) + 1)
            batch = self._runner.plain(states, parents, tops, self.cut_off, self._generator)
            self.longest = max(self.longest, batch.lengths.max())
            for column, sample in enumerate([self, *self.shorter]):
                sample.runs += count
                sample.won += int(np.count_nonzero(batch.outcomes[:, column] == WON))
                sample.undecided += int(np.count_nonzero(batch.outcomes[:, column] == UNDECIDED))
                sample.seconds += (work.spent - spent) * (1 - column / int(states[0, 0]))
                sample._scores.add(batch.scores[:, column] / expm1(-self._z.top))

    def probe(self, states: Ints) -> None:
        """A run from each of these other states, which counts only for its length."""
        spent, parents = self._runner.work.spent, np.arange(len(states))
        batch = self._runner.plain(states, parents, np.full(1, inf), self.cut_off, self._generator)
        self.longest = max(self.longest, batch.lengths.max())
        self.undecided_probes += int(np.count_nonzero(batch.outcomes == UNDECIDED))
        self.seconds += self._runner.work.spent - spent

    def by_count(self) -> Estimate:
        fp = Estimate.from_runs(self.won, self.undecided, self.runs, METHOD)
        return replace(fp, cut_off=self.longest) if self.undecided else fp

    def error_of_count(self, fp: float) -> float:
        return max(sqrt(fp * (1 - fp) / self.runs), 1 / self.runs)

    def by_control_variate(self, cautious: bool = True) -> Estimate:
        """Only where mutants are favoured."""
        return self._scores.mean(self.formula, self.floor * cautious, cautious)

    @property
    def floor(self) -> float:
        """What one run of a kind not yet seen could change the control variate's estimate by. Its score may
        be 1, or less under selection so weak that G itself spans less."""
        return -expm1(-self._z.top) / self.runs
