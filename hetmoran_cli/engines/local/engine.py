"""Local runs, for any process: their cost follows the question and not the graph. See docs/method.md."""

from collections.abc import Sequence
from functools import cached_property, partial
from math import inf, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.backward.ancestor_engine import AncestorEngine
from hetmoran_cli.engines.cpu_time import local_setup_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import (
    BoundingSample,
    GaveUpError,
    Needs,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    WantedError,
)
from hetmoran_cli.engines.local.prefixes import MOST_SHORTER
from hetmoran_cli.engines.local.race import Race, seconds_per_pick
from hetmoran_cli.engines.local.replicates import METHOD
from hetmoran_cli.engines.local.runner import Work
from hetmoran_cli.engines.local.sample import LocalSample
from hetmoran_cli.engines.local.tuning import Tuning
from hetmoran_cli.engines.sampling import BY_LINEAGE, SamplingEngine
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose

_STAGE = "Making local runs"
_LEAST_SECONDS = 0.02  # for a sample: rare events show in runs that cost next to nothing
LARGE_ABOVE = 2000  # nodes: past this, a backward pilot takes seconds
# Past these, seconds of ancestor sets bound fp by nothing better than 1.
BOUNDED_UP_TO = 100_000  # nodes
_NO_BOUND_ABOVE, _NO_BOUND_UNLESS_MET_ABOVE = 0.9, 0.5  # fp
_BOUND_AS_PICKS = 5  # It may take as long as so many.
_COST_OVER_PILOT = 16
_LONGEST_PILOT_SECONDS, _PER_NODE = 0.5, 1e-3  # Pilots that need longer have met coexistence.
# A graph that gets less is small. One backward sample serves all its sets, while local runs from hubs may
# cost far more than those from the nodes that stand in for a set not yet chosen.
_LEAST_PILOT_SECONDS_TO_CHOOSE = 0.2


class LocalEngine(SamplingEngine):
    method = METHOD
    gains_are_sound = False  # Only a shortlist is tried.
    _upper_sample: BoundingSample | None = None

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        super().__init__(process, settings, needs)
        self.work = Work()
        self._samples: dict[Query, LocalSample] = {}

    def estimate(self, queries: Sequence[Query]) -> list[Estimate]:
        return self.refine(queries, lambda _: self.settings.se, inf)

    def refine(self, queries: Sequence[Query], wanted: WantedError, seconds: float) -> list[Estimate]:
        """The samples of earlier estimates grow on. What one query leaves of its seconds goes to the next."""
        unknown, found, deadline = self._uncertain(queries), {}, self.work.spent + seconds
        if unknown:
            with self.work.within(3 * seconds):
                self._tuning.pilot(unknown)
                self._share_runs(unknown, wanted, seconds / 2)
        for done, query in enumerate(unknown):
            share = max(0, deadline - self.work.spent) / (len(unknown) - done)
            # A batch cannot be cut short without bias, so one that far overruns is a failure.
            with self.work.within(2 * share + seconds):
                found[query] = self._sample(query, wanted, share, len(unknown))
        return [self._certain(query) or found[query] for query in queries]

    def gains(self, seeds: Seeds) -> Floats:
        self.settings.progress(f"Choosing seed {len(seeds) + 1}", 0)
        return self._race.gains(seeds, self._ranked)

    def ranking_for_small_fp(self, seeds: Seeds) -> Floats | None:
        if not self._z.favours_residents:
            return None
        warn(
            "Where residents are favoured, local runs cannot measure gains. So the picks are not greedy's, "
            "and follow a fixed ranking: " + BY_LINEAGE,
            advice="Where fp is not tiny, " + option(method="backward") + " measures them.",
        )
        return self._ranking

    def fp_to_draw(self, nodes: Sequence[int]) -> list[float]:
        """Runs from every node would cost far more than the answer did."""
        return [float(fp) for fp in self._tuning.z.own_fp[list(nodes)]]

    def reporting_sample(self, seeds: Seeds) -> BoundingSample | None:
        """The first that is asked for serves the smaller sizes too."""
        self._upper_sample = self._upper_sample or self._ancestor_sets(seeds)
        return self._upper_sample

    @property
    def always_bounds(self) -> bool:
        return self.process.regime.submodular

    def cost(self, pilot_seconds: float) -> float:
        setup = local_setup_seconds(len(self.process.arcs.tails))
        chooses = self.needs.gains or bool(self.needs.sizes)
        if pilot_seconds < max(setup, _LEAST_PILOT_SECONDS_TO_CHOOSE * chooses):
            return inf
        longest = _LONGEST_PILOT_SECONDS + _PER_NODE * self.process.nodes
        if pilot_seconds > longest:
            pilot_seconds = 0  # A cost that is known by now takes none.
        elif self.process.nodes > LARGE_ABOVE:
            pilot_seconds = longest
        choosing = self.needs.gains * seconds_per_pick(self.settings.se) * min(len(self.needs.sizes), 2)
        repeats = max(1, len(self.needs.sizes) / len(set(self.needs.sizes) or [0]))  # one for each strategy
        reporting = self.cost_of(self._expected_queries, lambda _: self.settings.se, pilot_seconds)
        return choosing + repeats * reporting

    def cost_of(self, queries: Sequence[Query], wanted: WantedError, pilot_seconds: float) -> float:
        if not (unknown := self._uncertain(queries)):
            return 0
        try:
            with self.work.within(pilot_seconds):
                pilot = self._tuning.pilot(unknown)
            # Runs that prefixes share cost about as much as those of the square root of their number.
            listed = set(unknown)
            shared = sum(query[:-1] in listed for query in unknown if isinstance(query, tuple))
            shared *= self._tuning.shares_runs
            samples = len(unknown) - shared + sqrt(shared)
            with self.work.within(pilot_seconds):
                pilot.judge()
            # One long run among few makes the cost seem many times what it is.
            while pilot.may_be_healthy and 3 * pilot.seconds < min(
                pilot_seconds, samples * pilot.seconds_for(wanted) / _COST_OVER_PILOT
            ):
                with self.work.within(2 * pilot_seconds):
                    pilot.grow(2)
        except GaveUpError:
            return inf
        return samples * pilot.seconds_for(wanted)

    def _sample(self, query: Query, wanted: WantedError, seconds: float, queries: int) -> Estimate:
        sample = self._sample_of(query)
        if not sample.plain.runs:
            sample.grow(1)
        began, least = sample.seconds, _LEAST_SECONDS / queries

        def needed() -> float:
            affordable = (began + seconds) / sample.seconds
            growth = max(sample.growth_for(wanted), least / sample.seconds)
            if seconds == inf and not (sample.plain.won or sample.may_be_healthy):
                # A value that no run has shown could take for ever to reach a relative error.
                growth = sample.growth_for(lambda _: self.settings.se)
            return min(growth, affordable) if affordable > 1.25 else 0

        self._grow(sample, needed, self._report(_STAGE), queries)
        return sample.estimate()

    def _share_runs(self, queries: Sequence[Query], wanted: WantedError, seconds: float) -> None:
        """Longest first, each list of seeds takes along those of its prefixes that need more runs."""
        if not self._tuning.shares_runs:
            return
        began = self.work.spent

        def needed(seeds: Seeds) -> float:
            sample = self._sample_of(seeds)
            return (
                0
                if self.work.spent > began + seconds
                else sample.growth_for(wanted)
                if sample.plain.runs
                else 2
            )

        lists = dict.fromkeys(q for q in queries if isinstance(q, tuple) and len(set(q)) == len(q))
        for seeds in sorted(lists, key=len, reverse=True):
            shorter = [seeds[:-dropped] for dropped in range(1, min(len(seeds), 1 + MOST_SHORTER))]
            while shorter and not (shorter[-1] in lists and needed(shorter[-1]) > 1):
                shorter.pop()
            if shorter:
                sample = self._sample_of(seeds)
                sample.plain.shorter = [self._sample_of(prefix).plain for prefix in shorter]
                self._grow(sample, partial(needed, seeds), self._report(_STAGE))
                sample.plain.shorter = []

    def _sample_of(self, query: Query) -> LocalSample:
        if query not in self._samples:
            self._samples[query] = self._tuning.new_sample(query, Purpose.REPORTING, len(self._samples))
        return self._samples[query]

    def _uncertain(self, queries: Sequence[Query]) -> list[Query]:
        return [query for query in dict.fromkeys(queries) if not self._certain(query)]

    def _ancestor_sets(self, seeds: Seeds) -> BoundingSample | None:
        """Local runs say nothing of the sets that they did not try, so the bound takes ancestor sets."""
        if seeds not in self._samples or not self.always_bounds or self.process.nodes > BOUNDED_UP_TO:
            return None
        if (fp := self._samples[seeds].estimate().value) > _NO_BOUND_ABOVE:
            return None
        sets = [query for query in self._samples if isinstance(query, tuple) and len(query) <= len(seeds)]
        ancestors = AncestorEngine(self.process, self.settings, self.needs)
        seconds = _BOUND_AS_PICKS * seconds_per_pick(self.settings.se)
        return ancestors.upper_sample(sets, seconds, must_meet=fp > _NO_BOUND_UNLESS_MET_ABOVE)

    @cached_property
    def _expected_queries(self) -> list[Query]:
        """For sets that are yet to be chosen, the highest nodes stand in."""
        stand_ins = (tuple(self._ranked[:size].tolist()) for size in self.needs.sizes)
        return self._uncertain([*self.needs.queries, *stand_ins]) or [RandomSeeds(1)]

    @cached_property
    def _ranked(self) -> Ints:
        allowed = np.arange(self.process.nodes) if self.needs.allowed is None else self.needs.allowed
        return allowed[np.argsort(-self._z.heights[allowed], kind="stable")]

    @cached_property
    def _tuning(self) -> Tuning:
        return Tuning(self.process, self._z, self.settings, self.work)

    @cached_property
    def _race(self) -> Race:
        self._tuning.pilot(self._expected_queries)
        return Race(self._tuning, self.settings.se)
