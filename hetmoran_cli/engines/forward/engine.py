"""The process itself, run many times. It serves every regime."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from math import inf

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import OutOfTimeError, seconds_left, was_cut, while_time_lasts
from hetmoran_cli.engines.cpu_time import forward_setup_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.run_sample import RunSample, RunsWanted
from hetmoran_cli.engines.forward.runs import PILOTS, Runs, pilot_runs, report_part, shared_seconds
from hetmoran_cli.engines.forward.short_runs import SIGNS_OF_COEXISTENCE, ShortRuns
from hetmoran_cli.engines.forward.single_runs import ARROWS, FIXED, SECONDS, PilotRuns, Stepper
from hetmoran_cli.engines.forward.timer import TimedRuns
from hetmoran_cli.engines.forward.times import LONG_RUNS_WANTED, POLISHING, Durations, LongRuns
from hetmoran_cli.engines.interface import (
    TIME_LIMIT,
    Query,
    RandomSeeds,
    Seeds,
    Times,
    TimingEngine,
    WantedError,
)
from hetmoran_cli.engines.sampling import SamplingEngine, grow
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream

_RUNNING = "Running the process"
_WELL_ON_THE_WAY = 0.02  # as a share of the step limit
_FEW_SEEDS, _GREEDY_ROUNDS = 3, 10  # what we assume of a job that we have not seen
_PILOTS_FROM_SEEDS = 128


class ForwardEngine(SamplingEngine, TimingEngine):
    method = "forward"
    makes_runs = True
    _refined = 0
    _latest: tuple[Query, Durations] | None = None  # the runs behind the latest estimate of a single query

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        def runs_wanted(sample: RunSample) -> float:
            se = np.array([*map(wanted, sample.estimates())]) if wanted else self.settings.se
            return self.settings.runs or min(sample.runs_for(se), sample.runs_in(seconds))

        if forward_setup_seconds(self.process.resident_rates.nnz) > seconds_left() / 3:
            raise OutOfTimeError  # Building the tables cannot be cut short, and runs must follow.
        self._refined += bool(wanted)
        generator = self._stream(Purpose.REPORTING, *([self._refined] if wanted else []))
        may_cut_short = not self.settings.runs and not self.settings.max_steps
        runs = Runs(self._stepper, queries, generator, SIGNS_OF_COEXISTENCE if may_cut_short else inf)
        self._latest = (queries[0], runs.durations) if len(queries) == 1 else None
        long = runs.sample(self._report(_RUNNING))
        if not may_cut_short:
            return self._grown(long, lambda: runs_wanted(long) / long.runs, _RUNNING)
        short = ShortRuns(
            partial(self._cut_off, queries, generator), self._stepper.step_limit, self.settings.se
        )
        found = self._grown(
            long, lambda: 0 if short.stalled(long) else runs_wanted(long) / long.runs, _RUNNING
        )
        with while_time_lasts():
            if runs_wanted(long) > long.runs and (estimates := short.narrower(long, finished=False)):
                return estimates
            found = self._grown(long, lambda: runs_wanted(long) / long.runs, _RUNNING)
            return short.narrower(long, finished=True) or found
        return found

    def gains(self, seeds: Seeds) -> Floats:
        pick, nodes, settings = len(seeds) + 1, self.process.nodes, self.settings
        queries = [seeds] * bool(seeds) + [(*seeds, node) for node in range(nodes)]
        report = self._report(f"Choosing seed {pick}")
        sample = Runs(self._stepper, queries, self._stream(Purpose.CHOOSING, len(seeds))).sample(report)

        def needed() -> float:
            return (settings.runs or sample.runs_for(settings.se)) / sample.runs

        grow(sample, needed, report, settings, rounds=max(1, max(self.needs.sizes, default=1) - len(seeds)))
        estimates = sample.estimates()
        if (undecided := max(fp.gap for fp in estimates)) > settings.se:
            self.gains_are_sound = False
            warn(
                f"Pick {pick} may be a poor one, and no guarantee covers it: up to {undecided:.0%} of the "
                "runs that chose it were undecided.",
                advice="Raise " + option("time_limit" if was_cut() else "max_steps") + ".",
            )
        values = np.array([estimate.value for estimate in estimates])
        return np.asarray(values[-nodes:] - (values[0] if seeds else 0))

    def cost(self, pilot_seconds: float) -> float:
        """If the seeds are not known, runs from a few may all die at once, so pilots from half the nodes
        show us the long ones."""
        if forward_setup_seconds(self.process.resident_rates.nnz) > pilot_seconds:
            return inf
        self._pilots.go_on(pilot_seconds)
        shares = self._stepper.share_of_limit(self._pilots.tallies)
        if shares.min() < _WELL_ON_THE_WAY:
            return inf
        pilots = self._pilots.tallies.copy()
        pilots[:, [ARROWS, SECONDS]] /= shares[:, None]  # Those that are still going may go to the limit.
        nodes, (few, half) = (
            self.process.nodes,
            np.split(pilots, [len(pilots) if self._known_seeds else PILOTS]),
        )
        fp = ((self._stepper.outcomes(few) == FIXED).sum() + 1) / (len(few) + 2)
        runs = self.settings.runs or max(fp * (1 - fp) / self.settings.se**2, 1 / self.settings.se)
        long_run = half[:, SECONDS].mean() if len(half) else 0
        one_run = max(few[:, SECONDS].mean(), long_run * min(1, self._typical_seeds / nodes))
        seconds = runs * one_run
        if self.needs.times and not self.settings.runs:
            seconds = min(max(seconds, min(LONG_RUNS_WANTED * long_run, POLISHING * TIME_LIMIT)), TIME_LIMIT)
        if self.needs.gains:
            shared = shared_seconds(self._stepper, pilots, nodes)
            seconds += _GREEDY_ROUNDS * runs * min(nodes * one_run, shared)
        return float(seconds)

    def tie_breaks(self) -> Floats:
        """When no run shows a gain, prefer nodes that spread fast and are seldom replaced."""
        arcs, nodes = self.process.arcs.without_loops(), self.process.nodes
        spreading = np.bincount(arcs.tails, arcs.mutant, nodes)
        if self.process.rule.competition:
            return np.asarray(spreading)
        return spreading / np.bincount(arcs.heads, arcs.resident, nodes)

    def mean_times(self, query: Query, time_limit: float = TIME_LIMIT) -> Times:
        """The runs that gave its fp count too, if they were ours."""
        if certain := self._certain(query):
            no_steps = Estimate.exactly(0, self.method)
            return Times(no_steps, no_steps) if certain.value else Times(no_steps, None, no_steps)
        durations = self._latest[1] if self._latest and self._latest[0] == query else Durations(self._stepper)
        self._latest, generator = None, self._stream(Purpose.REPORTING, 0)
        with while_time_lasts():
            runs = TimedRuns(self._stepper, self._long_runs, time_limit, query, durations, generator)
            runs.with_pilots(self._report("Timing the runs"))
        if caveat := durations.caveat(self._long_runs):
            warn(caveat)
        return durations.times(self._long_runs)

    def times_of_each_node(self, time_limit: float = TIME_LIMIT) -> list[Times]:
        """The nodes get equal shares of the time, and a run that overruns takes from the later ones."""
        nodes, left = self.process.nodes, time_limit
        with while_time_lasts():
            self._long_runs.explore(time_limit / 4)
        times, caveats = [], {}
        for node, label in enumerate(self.process.labels):
            durations, generator = Durations(self._stepper), self._stream(Purpose.REPORTING, 0, node)
            runs = TimedRuns(self._stepper, self._long_runs, time_limit, (node,), durations, generator)
            report = partial(report_part, self._report("Timing each node"), node, nodes)
            with while_time_lasts():
                runs.within(min(time_limit / nodes, left / (nodes - node)), report, rounds=nodes - node)
            left -= durations.seconds
            times.append(durations.times(self._long_runs))
            if caveat := durations.caveat(self._long_runs):
                caveats[label] = caveat
        if caveats:
            label, caveat = next(iter(caveats.items()))
            count = f"The times of {len(caveats):,} of the {nodes:,} nodes may be far off."
            warn(f"{count} Node {label!r}: " + caveat.cause, advice=caveat.advice)
        return times

    @cached_property
    def _stepper(self) -> Stepper:
        return Stepper(self.process, self.settings)

    @property
    def _typical_seeds(self) -> int:
        return _FEW_SEEDS if self.needs.sizes or self.needs.fixed else 1

    @property
    def _known_seeds(self) -> Seeds:
        return () if self.needs.gains or self.needs.times else self.needs.fixed

    @cached_property
    def _pilots(self) -> PilotRuns:
        if seeds := self._known_seeds:
            return pilot_runs(self._stepper, [seeds] * _PILOTS_FROM_SEEDS)
        half = self.process.nodes // 2
        return pilot_runs(
            self._stepper, [RandomSeeds(min(self._typical_seeds, half))] * PILOTS + [RandomSeeds(half)] * 4
        )

    @cached_property
    def _long_runs(self) -> LongRuns:
        return LongRuns(self._stepper, self._stream(Purpose.PILOT, 1))

    def _stream(self, purpose: Purpose, *indices: int) -> np.random.Generator:
        return stream(self.settings.rng, purpose, *indices)

    def _cut_off(
        self, queries: Sequence[Query], generator: np.random.Generator, steps: float, wanted: RunsWanted
    ) -> RunSample:
        stepper, report = (
            Stepper(self.process, replace(self.settings, max_steps=steps)),
            self._report(_RUNNING),
        )
        sample = Runs(stepper, queries, generator).sample(report)
        grow(sample, lambda: wanted(sample) / sample.runs, report, self.settings)
        return sample
