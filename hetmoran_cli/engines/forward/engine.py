"""The process itself, run many times. It serves every regime, and alone gives trajectories."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.foresight import foresee
from hetmoran_cli.engines.forward.sampling import FIRST_RUNS, Run, Sample
from hetmoran_cli.engines.forward.shared_runs import arrow_work, share_runs
from hetmoran_cli.engines.forward.single_runs import ARROWS, FIXED, MUTANTS, SECONDS, STEPS, Stepper, Trials
from hetmoran_cli.engines.forward.starts import draw_starts, draw_states, one_state_each
from hetmoran_cli.engines.forward.times import LONG_RUNS_WANTED, Durations, Lingering
from hetmoran_cli.engines.interface import (
    MODEST_SECONDS,
    Engine,
    Query,
    RandomSeeds,
    Seeds,
    Times,
    Trajectory,
)
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.model.update import Update
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream

_RUNNING = "Running the process"
_PILOTS, _PILOT_SECONDS = 16, 0.3
_WELL_ON_THE_WAY = 0.02  # as a share of the step limit
_TABLE_SECONDS = 2e-7  # per arc
_FEW_SEEDS, _GREEDY_ROUNDS = 3, 10  # what we assume of a job that we have not seen
_SECONDS_FOR_TIMES, _SECONDS_FOR_EACH_NODES_TIMES = 10, 60
_MOST_RUNS_FOR_TIMES = 2e6
_PILOTS_FROM_SEEDS = 128


class ForwardEngine(Engine):
    """Several seed sets share each run, a bit each, unless runs that skip idle steps are cheaper still."""

    method = "forward"
    counts_steps = makes_runs = True
    _foreseen = False
    _sharpened = 0

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        return self._price(queries, self._stream(Purpose.REPORTING), self._runs_asked)

    def sharpen(self, queries: Sequence[Query], se: float) -> list[Estimate]:
        def wanted(sample: Sample) -> float:
            return self.settings.runs or min(sample.runs_for(se), sample.runs_in(MODEST_SECONDS))

        self._sharpened += 1
        return self._price(queries, self._stream(Purpose.REPORTING, self._sharpened), wanted)

    def gains(self, seeds: Seeds) -> Floats:
        queries = [seeds, *((*seeds, node) for node in range(self.process.nodes))]
        generator, pick = self._stream(Purpose.CHOOSING, len(seeds)), len(seeds) + 1
        estimates = self._price(queries, generator, self._runs_asked, pick)
        if (undecided := max(fp.undecided / max(1, fp.samples) for fp in estimates)) > self.settings.se:
            warn(
                f"Pick {pick} may be a poor one, and no guarantee covers it: up to {undecided:.0%} of the "
                "runs that chose it were undecided. Raise --max-steps."
            )
        values = np.array([estimate.value for estimate in estimates])
        return np.asarray(values[1:] - values[0])

    def cost(self, patience: float) -> float:
        """If the seeds are not known, runs from a few may all die at once, so pilots from half the nodes
        show us the long ones."""
        if _TABLE_SECONDS * self.process.resident_rates.nnz > patience:
            return inf
        self._pilots.go_on(patience)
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
            seconds = max(seconds, min(LONG_RUNS_WANTED * long_run, _SECONDS_FOR_TIMES))
        if self.needs.gains:
            shared = self._shared_seconds(pilots, nodes)
            seconds += _GREEDY_ROUNDS * runs * min(nodes * one_run, shared)
        return float(seconds)

    def tie_breaks(self) -> Floats:
        """When no run shows a gain, prefer nodes that spread fast and are seldom replaced."""
        arcs, nodes = self.process.arcs.without_loops(), self.process.nodes
        spreading = np.bincount(arcs.tails, arcs.mutant, nodes)
        if self.process.update is Update.DEATH_BIRTH:
            return np.asarray(spreading)
        return spreading / np.bincount(arcs.heads, arcs.resident, nodes)

    def price_with_times(self, seeds: Query) -> tuple[Estimate, Times]:
        if certain := self._certain(seeds):
            no_steps = Estimate.exactly(0, self.method)
            return certain, Times(no_steps, no_steps if certain.value else None)
        durations = Durations(self._stepper, self._lingering, self.method)

        def wanted(sample: Sample) -> float:
            if durations.undecided:
                return self._runs_asked(sample)
            self._lingering.explore(2 * sample.seconds)
            for_times = min(durations.runs_wanted(_SECONDS_FOR_TIMES), _MOST_RUNS_FOR_TIMES)
            return self.settings.runs or max(self._runs_asked(sample), for_times)

        run = partial(self._run_apart, [seeds], self._stream(Purpose.REPORTING), durations.add)
        (fp,) = self._sample(run, 1, wanted, partial(self.settings.progress, _RUNNING))
        if doubt := durations.doubt():
            warn(doubt)
        return fp, durations.times()

    def times_of_each_node(self) -> list[tuple[Estimate, Times]]:
        """Shared runs give the fp but count no steps. For those, the nodes split a fixed amount of work."""
        nodes = self.process.nodes
        prices = self.price([(node,) for node in range(nodes)])
        self._lingering.explore(_SECONDS_FOR_EACH_NODES_TIMES / 4)
        times, doubts = [], {}
        for node, label in enumerate(self.process.labels):
            durations = self._time_from(node)
            times.append(durations.times())
            if doubt := durations.doubt():
                doubts[label] = doubt
        if doubts:
            label, doubt = next(iter(doubts.items()))
            warn(f"The times of {len(doubts):,} of the {nodes:,} nodes are in doubt. Node {label!r}: {doubt}")
        return list(zip(prices, times, strict=True))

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

    @property
    def _known_seeds(self) -> Seeds:
        return () if self.needs.gains or self.needs.times else self.needs.fixed

    @cached_property
    def _pilots(self) -> Trials:
        if seeds := self._known_seeds:
            return self._trials([seeds] * _PILOTS_FROM_SEEDS)
        half = self.process.nodes // 2
        return self._trials([RandomSeeds(min(_FEW_SEEDS, half))] * _PILOTS + [RandomSeeds(half)] * 4)

    @cached_property
    def _lingering(self) -> Lingering:
        return Lingering(self._stepper, self._stream(Purpose.PILOT, 1))

    def _trials(self, queries: Sequence[Query]) -> Trials:
        generator = self._stream(Purpose.PILOT)
        return Trials(self._stepper, one_state_each(queries, self.process.nodes, generator), generator)

    def _stream(self, purpose: Purpose, *indices: int) -> np.random.Generator:
        return stream(self.settings.rng, purpose, *indices)

    def _runs_asked(self, sample: Sample) -> float:
        return self.settings.runs or sample.runs_for(self.settings.se)

    def _certain(self, query: Query) -> Estimate | None:
        """The fp of all nodes or none."""
        size = len(set(query)) if isinstance(query, tuple) else getattr(query, "k", 1)
        return None if 0 < size < self.process.nodes else Estimate.exactly(size > 0, self.method)

    def _price(
        self,
        queries: Sequence[Query],
        generator: np.random.Generator,
        wanted: Callable[[Sample], float],
        pick: int | None = None,
    ) -> list[Estimate]:
        known = [self._certain(query) for query in queries]
        columns = [query for query, certain in zip(queries, known, strict=True) if not certain]
        progress = partial(self.settings.progress, f"Choosing seed {pick}" if pick else _RUNNING)
        rounds = _GREEDY_ROUNDS if pick else 1
        run = self._cheaper_run(columns, generator, rounds)
        sampled = iter(self._sample(run, len(columns), wanted, progress, rounds) if columns else ())
        return [certain or next(sampled) for certain in known]

    def _cheaper_run(self, queries: Sequence[Query], generator: np.random.Generator, rounds: int) -> Run:
        apart = partial(self._run_apart, queries, generator, lambda _tallies: None)
        if len(queries) < 2:
            return apart
        pilots = self._trials([queries[pilot * len(queries) // _PILOTS] for pilot in range(_PILOTS)])
        pilots.go_on(_PILOT_SECONDS)
        apart_seconds = len(queries) * pilots.tallies[:, SECONDS].mean()
        shared_seconds = self._shared_seconds(pilots.tallies, len(queries))
        # With many columns, even the first few runs may be too long to wait for.
        self._foresee(rounds * (self.settings.runs or FIRST_RUNS) * min(apart_seconds, shared_seconds))
        return apart if apart_seconds < shared_seconds else partial(self._run_shared, queries, generator)

    def _shared_seconds(self, tallies: Floats, columns: int) -> float:
        """For one run, which lasts as long as its longest column."""
        arrows = min(tallies[:, ARROWS].max(), tallies[:, ARROWS].mean() * columns**0.5) + self.process.nodes
        return float(arrows * arrow_work(columns) * self._stepper.arrow_seconds)

    def _run_apart(
        self,
        queries: Sequence[Query],
        generator: np.random.Generator,
        keep: Callable[[Floats], None],
        count: int,
        progress: Callable[[float], None],
    ) -> tuple[Ints, float]:
        outcomes, seconds = np.empty((count, len(queries)), np.uint8), 0.0
        for column, query in enumerate(queries):
            states = draw_states(query, self.process.nodes, count, generator)
            tallies = self._stepper.finish(states, generator, _part(progress, column, len(queries)))
            keep(tallies)
            outcomes[:, column] = self._stepper.outcomes(tallies)
            seconds += tallies[:, SECONDS].sum()
        return outcomes, seconds

    def _run_shared(
        self,
        queries: Sequence[Query],
        generator: np.random.Generator,
        count: int,
        progress: Callable[[float], None],
    ) -> tuple[Ints, float]:
        stepper, shape = self._stepper, (self.process.nodes, len(queries))
        starts, streams = draw_starts(queries, stepper.nodes, count, generator), counters(generator, count)
        outcomes, _, work = share_runs(
            stepper.arrows, stepper.contests, shape, starts, streams, self.settings, progress
        )
        return outcomes, work * stepper.arrow_seconds

    def _time_from(self, node: int) -> Durations:
        nodes, durations = self.process.nodes, Durations(self._stepper, self._lingering, self.method)
        seconds = min(_SECONDS_FOR_EACH_NODES_TIMES / nodes, _SECONDS_FOR_TIMES)

        def wanted(_sample: Sample) -> float:
            return self.settings.runs or min(durations.runs_wanted(seconds), _MOST_RUNS_FOR_TIMES)

        run = partial(self._run_apart, [(node,)], self._stream(Purpose.REPORTING, 0, node), durations.add)
        self._sample(
            run, 1, wanted, _part(partial(self.settings.progress, "Timing each node"), node, nodes), nodes
        )
        return durations

    def _sample(
        self,
        run: Run,
        columns: int,
        wanted: Callable[[Sample], float],
        progress: Callable[[float], None],
        rounds: int = 1,
    ) -> list[Estimate]:
        """`rounds` is how many such samples the job is likely to need."""
        sample = Sample(run, columns, self.process.nodes)

        def goal() -> float:
            runs = wanted(sample)
            self._foresee(rounds * runs * sample.seconds / sample.runs)
            return runs

        sample.grow(goal, progress, min(FIRST_RUNS, self.settings.runs or FIRST_RUNS))
        return sample.estimates(self.method)

    def _foresee(self, seconds: float) -> None:
        advice = "Twice the --se takes a quarter of the time."
        self._foreseen = self._foreseen or foresee(
            seconds, "Ask for fewer --runs." if self.settings.runs else advice
        )


def _part(progress: Callable[[float], None], index: int, parts: int) -> Callable[[float], None]:
    return lambda share: progress((index + share) / parts)
