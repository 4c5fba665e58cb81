"""The process itself, run many times. It serves every regime, and alone gives trajectories."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.cpu_time import forward_setup_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.run_sample import FIRST_RUNS, MakeRuns, RunSample, RunsWanted
from hetmoran_cli.engines.forward.shared_runs import arrow_work, share_runs
from hetmoran_cli.engines.forward.short_runs import SIGNS_OF_COEXISTENCE, ShortRuns
from hetmoran_cli.engines.forward.single_runs import (
    ARROWS,
    FIXED,
    MUTANTS,
    SECONDS,
    STEPS,
    PilotRuns,
    Stepper,
)
from hetmoran_cli.engines.forward.starts import draw_starts, draw_states, one_state_each
from hetmoran_cli.engines.forward.timer import Timer
from hetmoran_cli.engines.forward.times import LONG_RUNS_WANTED, POLISHING, Durations, LongRuns
from hetmoran_cli.engines.interface import (
    TIME_LIMIT,
    Query,
    RandomSeeds,
    Seeds,
    Times,
    Trajectory,
    WantedError,
)
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.engines.sampling import Report, SamplingEngine
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream

_RUNNING = "Running the process"
_PILOTS, _PILOT_SECONDS = 16, 0.3
_WELL_ON_THE_WAY = 0.02  # as a share of the step limit
_FEW_SEEDS, _GREEDY_ROUNDS = 3, 10  # what we assume of a job that we have not seen
_PILOTS_FROM_SEEDS = 128


class ForwardEngine(SamplingEngine):
    """Several seed sets share each run, a bit each, unless runs that skip idle steps are cheaper still."""

    method = "forward"
    counts_steps = makes_runs = True
    _refined = 0

    def estimate(self, queries: Sequence[Query]) -> list[Estimate]:
        self._latest.clear()
        return self._estimate(queries, self._stream(Purpose.REPORTING), self._runs_asked)

    def refine(self, queries: Sequence[Query], wanted: WantedError, seconds: float) -> list[Estimate]:
        def runs(sample: RunSample) -> float:
            se = np.array([*map(wanted, sample.estimates())])
            return self.settings.runs or min(sample.runs_for(se), sample.runs_in(seconds))

        self._refined += 1
        return self._estimate(queries, self._stream(Purpose.REPORTING, self._refined), runs)

    def gains(self, seeds: Seeds) -> Floats:
        queries = [seeds, *((*seeds, node) for node in range(self.process.nodes))]
        generator, pick = self._stream(Purpose.CHOOSING, len(seeds)), len(seeds) + 1
        estimates = self._estimate(queries, generator, self._runs_asked, pick)
        if (undecided := max(fp.undecided / max(1, fp.samples) for fp in estimates)) > self.settings.se:
            self.gains_are_sound = False
            warn(
                f"Pick {pick} may be a poor one, and no guarantee covers it: up to {undecided:.0%} of the "
                "runs that chose it were undecided.",
                advice="Raise " + option("max_steps") + ".",
            )
        values = np.array([estimate.value for estimate in estimates])
        return np.asarray(values[1:] - values[0])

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
            np.split(pilots, [len(pilots) if self._known_seeds else _PILOTS]),
        )
        fp = ((self._stepper.outcomes(few) == FIXED).sum() + 1) / (len(few) + 2)
        runs = self.settings.runs or max(fp * (1 - fp) / self.settings.se**2, 1 / self.settings.se)
        long_run = half[:, SECONDS].mean() if len(half) else 0
        one_run = max(few[:, SECONDS].mean(), long_run * min(1, _FEW_SEEDS / nodes))
        seconds = runs * one_run
        if self.needs.times and not self.settings.runs:
            seconds = min(max(seconds, min(LONG_RUNS_WANTED * long_run, POLISHING * TIME_LIMIT)), TIME_LIMIT)
        if self.needs.gains:
            shared = self._shared_seconds(pilots, nodes)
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
        durations = self._latest.pop(query, None) or Durations(self._stepper)
        timer = Timer(self._stepper, self._long_runs, time_limit, self._warn_if_long)
        timer.time_query(
            query, durations, self._stream(Purpose.REPORTING, 0), self._report("Timing the runs")
        )
        if caveat := durations.caveat(self._long_runs):
            warn(caveat)
        return durations.times(self._long_runs)

    def times_of_each_node(self, time_limit: float = TIME_LIMIT) -> list[Times]:
        """The nodes get equal shares of the time, and a run that overruns takes from the later ones."""
        nodes, left = self.process.nodes, time_limit
        timer = Timer(self._stepper, self._long_runs, time_limit, lambda one: self._warn_if_long(nodes * one))
        self._long_runs.explore(time_limit / 4)
        times, caveats = [], {}
        for node, label in enumerate(self.process.labels):
            share, report = (
                min(time_limit / nodes, left / (nodes - node)),
                _part(self._report("Timing each node"), node, nodes),
            )
            durations = timer.time_node(node, share, self._stream(Purpose.REPORTING, 0, node), report)
            left -= durations.seconds
            times.append(durations.times(self._long_runs))
            if caveat := durations.caveat(self._long_runs):
                caveats[label] = caveat
        if caveats:
            label, caveat = next(iter(caveats.items()))
            count = f"The times of {len(caveats):,} of the {nodes:,} nodes are in doubt."
            warn(f"{count} Node {label!r}: " + caveat.cause, advice=caveat.advice)
        return times

    def trajectories(self, seeds: Seeds, count: int) -> list[Trajectory]:
        """(step, mutants) along some runs: after every step at first, then each time 1% more have passed."""
        stepper, nodes = self._stepper, self.process.nodes

        def follow(run: int, stop: Any) -> Iterator[tuple[int, int]]:
            generator = self._stream(Purpose.TRAJECTORIES, run)
            state, step, mutants = draw_states(seeds, nodes, 1, generator), 0, len(seeds)
            yield step, mutants
            while 0 < mutants < nodes and step < stepper.step_limit and not stop[0]:
                steps = min(1 + step // 100, stepper.step_limit - step)
                (tally,) = stepper.advance(state, counters(generator, 1), steps, stop)
                step, mutants = step + int(tally[STEPS]), int(tally[MUTANTS])
                yield step, mutants

        return run_tasks(lambda run, stop: list(follow(run, stop)), range(count), self.settings.threads)

    @cached_property
    def _stepper(self) -> Stepper:
        return Stepper(self.process, self.settings)

    @cached_property
    def _latest(self) -> dict[Query, Durations]:
        """The runs behind the latest estimate of a single query."""
        return {}

    @property
    def _known_seeds(self) -> Seeds:
        return () if self.needs.gains or self.needs.times else self.needs.fixed

    @cached_property
    def _pilots(self) -> PilotRuns:
        if seeds := self._known_seeds:
            return self._pilot_runs([seeds] * _PILOTS_FROM_SEEDS)
        half = self.process.nodes // 2
        return self._pilot_runs([RandomSeeds(min(_FEW_SEEDS, half))] * _PILOTS + [RandomSeeds(half)] * 4)

    @cached_property
    def _long_runs(self) -> LongRuns:
        return LongRuns(self._stepper, self._stream(Purpose.PILOT, 1))

    def _pilot_runs(self, queries: Sequence[Query]) -> PilotRuns:
        generator = self._stream(Purpose.PILOT)
        return PilotRuns(self._stepper, one_state_each(queries, self.process.nodes, generator), generator)

    def _stream(self, purpose: Purpose, *indices: int) -> np.random.Generator:
        return stream(self.settings.rng, purpose, *indices)

    def _runs_asked(self, sample: RunSample) -> float:
        return self.settings.runs or sample.runs_for(self.settings.se)

    def _estimate(
        self,
        queries: Sequence[Query],
        generator: np.random.Generator,
        wanted: RunsWanted,
        pick: int | None = None,
    ) -> list[Estimate]:
        known = [self._certain(query) for query in queries]
        columns = [query for query, certain in zip(queries, known, strict=True) if not certain]
        sampled = iter(self._sampled(columns, generator, wanted, pick) if columns else ())
        return [certain or next(sampled) for certain in known]

    def _sampled(
        self, queries: Sequence[Query], generator: np.random.Generator, wanted: RunsWanted, pick: int | None
    ) -> list[Estimate]:
        progress = self._report(f"Choosing seed {pick}" if pick else _RUNNING)
        columns, rounds = len(queries), _GREEDY_ROUNDS if pick else 1
        run = self._cheaper_run(queries, generator, rounds)
        if pick or not self._may_cut_short:
            return self._sample(run, columns, wanted, progress, rounds).estimates()

        def sample_until(cut_off: float, runs: RunsWanted) -> RunSample:
            engine = ForwardEngine(self.process, replace(self.settings, max_steps=cut_off), self.needs)
            return engine._sample(engine._cheaper_run(queries, generator, 1), columns, runs, progress)

        short = ShortRuns(sample_until, self._stepper.step_limit, self.settings.se)
        long = self._sample(run, columns, lambda long: 0 if short.stalled(long) else wanted(long), progress)
        if wanted(long) > long.runs and (estimates := short.narrower(long, finished=False)):
            return estimates
        self._grow(long, lambda: wanted(long) / long.runs, progress)
        return short.narrower(long, finished=True) or long.estimates()

    @property
    def _may_cut_short(self) -> bool:
        return not self.settings.runs and not self.settings.max_steps

    def _cheaper_run(self, queries: Sequence[Query], generator: np.random.Generator, rounds: int) -> MakeRuns:
        if len(queries) == 1:
            durations = self._latest.setdefault(queries[0], Durations(self._stepper))

            def run(count: int, progress: Report) -> tuple[Ints, float]:
                signs = SIGNS_OF_COEXISTENCE - durations.undecided
                most = signs if signs > 0 and self._may_cut_short else inf
                return self._run_one(queries[0], generator, durations, count, progress, most)

            return run
        apart = partial(self._run_apart, queries, generator)
        pilots = self._pilot_runs([queries[pilot * len(queries) // _PILOTS] for pilot in range(_PILOTS)])
        pilots.go_on(_PILOT_SECONDS)
        apart_seconds = len(queries) * pilots.tallies[:, SECONDS].mean()
        shared_seconds = self._shared_seconds(pilots.tallies, len(queries))
        # With many columns, even the first few runs may be too long to wait for.
        self._warn_if_long(rounds * (self.settings.runs or FIRST_RUNS) * min(apart_seconds, shared_seconds))
        return apart if apart_seconds < shared_seconds else partial(self._run_shared, queries, generator)

    def _shared_seconds(self, tallies: Floats, columns: int) -> float:
        """For one run, which lasts as long as its longest column."""
        arrows = min(tallies[:, ARROWS].max(), tallies[:, ARROWS].mean() * columns**0.5) + self.process.nodes
        return float(arrows * arrow_work(columns) * self._stepper.arrow_seconds)

    def _run_one(
        self,
        query: Query,
        generator: np.random.Generator,
        durations: Durations,
        count: int,
        progress: Report,
        most_undecided: float = inf,
    ) -> tuple[Ints, float]:
        states = draw_states(query, self.process.nodes, count, generator)
        tallies = self._stepper.finish(states, generator, progress, most_undecided=most_undecided)
        durations.add(tallies)
        return self._stepper.outcomes(tallies).astype(np.uint8)[:, None], tallies[:, SECONDS].sum()

    def _run_apart(
        self, queries: Sequence[Query], generator: np.random.Generator, count: int, progress: Report
    ) -> tuple[Ints, float]:
        durations = Durations(self._stepper)
        outcomes = [
            self._run_one(query, generator, durations, count, _part(progress, column, len(queries)))[0]
            for column, query in enumerate(queries)
        ]
        return np.hstack(outcomes), durations.seconds

    def _run_shared(
        self,
        queries: Sequence[Query],
        generator: np.random.Generator,
        count: int,
        progress: Report,
    ) -> tuple[Ints, float]:
        stepper, shape = self._stepper, (self.process.nodes, len(queries))
        starts, streams = draw_starts(queries, stepper.nodes, count, generator), counters(generator, count)
        outcomes, _, work = share_runs(
            stepper.arrows, stepper.in_arrows, shape, starts, streams, self.settings, progress
        )
        return outcomes, work * stepper.arrow_seconds

    def _sample(
        self,
        run: MakeRuns,
        columns: int,
        wanted: RunsWanted,
        progress: Report,
        rounds: int = 1,
    ) -> RunSample:
        """`rounds` is how many such samples the job is likely to need."""
        sample = RunSample(run, columns, self.process.nodes)
        sample.add(min(FIRST_RUNS, self.settings.runs or FIRST_RUNS), lambda _share: progress(0))
        self._grow(sample, lambda: wanted(sample) / sample.runs, progress, rounds)
        return sample


def _part(progress: Report, index: int, parts: int) -> Report:
    return lambda share: progress((index + share) / parts)
