"""Local runs, for any process: their cost follows the question and not the graph. See docs/method.md."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import count
from math import inf, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import part, while_time_lasts
from hetmoran_cli.engines.approximation import Approximation, approximation_of
from hetmoran_cli.engines.cpu_time import local_setup_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import (
    GaveUpError,
    Needs,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    WantedError,
)
from hetmoran_cli.engines.local.knockout import Knockout
from hetmoran_cli.engines.local.prefixes import MOST_SHORTER
from hetmoran_cli.engines.local.race import Race, seconds_per_pick
from hetmoran_cli.engines.local.replicates import METHOD
from hetmoran_cli.engines.local.runner import Work
from hetmoran_cli.engines.local.sample import LocalSample
from hetmoran_cli.engines.local.tuning import Tuning
from hetmoran_cli.engines.sampling import SamplingEngine, grow
from hetmoran_cli.model.process import Process
from hetmoran_cli.randomness import Purpose

_STAGE = "Making local runs"
_LEAST_SECONDS = 0.02  # for a sample: rare events show in runs that cost next to nothing
_COST_OVER_PILOT = 16
# Sets that are yet to be chosen are costed as if of these sizes, so that `select` and `sweep` plan alike.
_TYPICAL_SIZES = range(1, 11)
_COSTLY_PICKS = 2  # Later races have little to gain, and are short.


class LocalEngine(SamplingEngine):
    method = METHOD
    gains_are_sound = False  # Only a shortlist is tried.

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        super().__init__(process, settings, needs)
        self._work, self._numbers = Work(), count()
        self._samples: dict[Query, LocalSample] = {}

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        """The samples of earlier estimates grow on. What one query leaves of its seconds goes to the next."""
        distinct, found, most_work = list(dict.fromkeys(queries)), {}, self._work.spent + seconds
        error = wanted or (lambda _: self.settings.se)
        with self._work.within(3 * seconds):
            self._tuning.pilot(distinct)
            with while_time_lasts(), part(1 / 2):
                self._share_runs(distinct, error, seconds / 2)
        with while_time_lasts():
            for done, query in enumerate(distinct):
                if (share := (most_work - self._work.spent) / (len(distinct) - done)) <= 0:
                    break
                try:  # A batch cannot be cut short without bias, so one that far overruns is lost.
                    with self._work.within(2 * share + seconds):
                        found[query] = self._sample(query, error, share, len(distinct) - done)
                except GaveUpError:
                    self._samples.pop(query, None)
                    if seconds == inf:
                        raise
        return [found.get(query) or Estimate.unknown(METHOD) for query in queries]

    def gains(self, seeds: Seeds) -> Floats:
        self.settings.progress(f"Choosing seed {len(seeds) + 1}", 0)
        self._tuning.pilot(self._expected_queries)
        if len(seeds) + 1 == self.process.nodes:
            return np.ones(self.process.nodes)
        return (self._knockout if self._z.favours_residents else self._race).gains(seeds, self._ranked)

    def best_of(self, sets: Iterable[Seeds]) -> int | None:
        if "_knockout" not in vars(self):
            return None
        return self._knockout.best_of(sets, max(1, len(self.needs.sizes)))

    def cost(self, pilot_seconds: float) -> float:
        if pilot_seconds < local_setup_seconds(len(self.process.arcs.tails)):
            return inf
        queries = self._expected_queries
        try:
            with self._work.within(pilot_seconds):
                pilot = self._tuning.pilot(queries)
            # Runs that prefixes share cost about as much as those of the square root of their number.
            listed = set(queries)
            shared = sum(query[:-1] in listed for query in queries if isinstance(query, tuple))
            shared *= self._tuning.shares_runs
            samples = len(queries) - shared + sqrt(shared)
            with self._work.within(pilot_seconds):
                pilot.judge()
            # One long run among few makes the cost seem many times what it is.
            while pilot.may_be_healthy and 3 * pilot.seconds < min(
                pilot_seconds, samples * pilot.seconds_for(self.settings.se) / _COST_OVER_PILOT
            ):
                with self._work.within(2 * pilot_seconds):
                    pilot.grow(2)
        except GaveUpError:
            return inf
        choosing = self.needs.gains * _COSTLY_PICKS * seconds_per_pick(self.settings.se)
        return choosing + samples * pilot.seconds_for(self.settings.se)

    def _sample(self, query: Query, wanted: WantedError, seconds: float, rounds: int) -> Estimate:
        sample = self._sample_of(query)
        if not sample.plain.runs:
            sample.grow(1)
        least = _LEAST_SECONDS / max(rounds, len(self._samples))

        def needed() -> float:
            if seconds == inf and not (sample.plain.won or sample.may_be_healthy):
                # A value that no run has shown could take for ever to reach a relative error.
                return sample.growth_for(lambda _: self.settings.se)
            return max(sample.growth_for(wanted), least / sample.seconds)

        return self._grown(sample, needed, _STAGE, seconds, rounds)[0]

    def _share_runs(self, queries: Sequence[Query], wanted: WantedError, seconds: float) -> None:
        """Longest first, each list of seeds takes along those of its prefixes that need more runs."""
        if not self._tuning.shares_runs:
            return
        most_work = self._work.spent + seconds

        def needed(seeds: Seeds) -> float:
            sample = self._sample_of(seeds)
            return (
                0 if self._work.spent > most_work else sample.growth_for(wanted) if sample.plain.runs else 2
            )

        lists = dict.fromkeys(q for q in queries if isinstance(q, tuple) and len(set(q)) == len(q))
        for seeds in sorted(lists, key=len, reverse=True):
            shorter = [seeds[:-dropped] for dropped in range(1, min(len(seeds), 1 + MOST_SHORTER))]
            while shorter and not (shorter[-1] in lists and needed(shorter[-1]) > 1):
                shorter.pop()
            if shorter:
                sample = self._sample_of(seeds)
                sample.plain.shorter = [self._sample_of(prefix).plain for prefix in shorter]
                try:
                    if not sample.plain.runs:
                        sample.grow(1)
                    grow(sample, partial(needed, seeds), self._report(_STAGE), self.settings)
                finally:
                    sample.plain.shorter = []

    def _sample_of(self, query: Query) -> LocalSample:
        if query not in self._samples:
            generator = self._tuning.stream(Purpose.REPORTING, next(self._numbers))
            self._samples[query] = self._tuning.new_sample(query, generator)
        return self._samples[query]

    @cached_property
    def _expected_queries(self) -> list[Query]:
        """For sets that are yet to be chosen, the highest nodes stand in."""
        stand_ins = (tuple(self._ranked[:size].tolist()) for size in _TYPICAL_SIZES if self.needs.sizes)
        queries = dict.fromkeys([*self.needs.queries, *stand_ins])
        return [query for query in queries if not self._certain(query)] or [RandomSeeds(1)]

    @cached_property
    def _ranked(self) -> Ints:
        allowed = np.arange(self.process.nodes) if self.needs.allowed is None else self.needs.allowed
        return allowed[np.argsort(-self._z.heights[allowed], kind="stable")]

    @cached_property
    def _z(self) -> Approximation:
        return approximation_of(self.process)

    @cached_property
    def _tuning(self) -> Tuning:
        return Tuning(self.process, self._z, self.settings, self._work)

    @cached_property
    def _race(self) -> Race:
        return Race(self._tuning, self.settings.se)

    @cached_property
    def _knockout(self) -> Knockout:
        return Knockout(self._tuning, self.process, self.settings)
