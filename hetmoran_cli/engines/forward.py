"""The process itself, run many times. It serves every regime, and alone gives trajectories."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from math import ceil, log2
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.arrows import ArrowTable, arrow_table, split_into_arrows
from hetmoran_cli.engines.engine import Engine, OneMutant, Query, RandomSeeds, Seeds, Times
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.sampling import counters
from hetmoran_cli.engines.settle import EXTINCT, FIXED, UNDECIDED, Starts, settle_runs
from hetmoran_cli.engines.stepping import (
    ARROWS,
    FLIPS,
    MUTANTS,
    STEPS,
    arc_table,
    fire_arrows,
    skip_idle_steps,
)
from hetmoran_cli.engines.threads import run_alone, run_tasks, slices
from hetmoran_cli.randomness import Purpose, stream

_FIRST_RUNS = 16
_PILOT_ARROWS = 10**7


class ForwardEngine(Engine):
    """Several seed sets share each run, a bit each. A single set gets a run that counts its steps."""

    method = "forward"

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        match queries:
            case [tuple() as seeds]:
                return [self.price_with_times(seeds)[0]]
        return self._price_together(queries, stream(self.settings.rng, Purpose.REPORTING))

    def gains(self, seeds: Seeds) -> Floats:
        queries = [seeds, *((*seeds, node) for node in range(self.process.nodes))]
        generator = stream(self.settings.rng, Purpose.CHOOSING, len(seeds))
        values = np.array([estimate.value for estimate in self._price_together(queries, generator)])
        return np.asarray(values[1:] - values[0])

    def tie_breaks(self) -> Floats:
        """When no run shows a gain, prefer nodes that spread fast and are seldom replaced."""
        arcs = self.process.arcs.without_loops()
        nodes = self.process.nodes
        return np.bincount(arcs.tails, arcs.mutant, nodes) / np.bincount(arcs.heads, arcs.resident, nodes)

    def price_with_times(self, seeds: Seeds) -> tuple[Estimate, Times]:
        """No mean time is given if a run is undecided, since that run could last for any time."""
        generator = stream(self.settings.rng, Purpose.REPORTING)
        stepper, tallies = self._stepper(seeds), []

        def run(count: int, stage: str) -> Ints:
            tallies.append(self._step(stepper, seeds, count, generator, stage))
            mutants = tallies[-1][:, [MUTANTS]]
            return np.select([mutants == 0, mutants == self.process.nodes], [EXTINCT, FIXED], UNDECIDED)

        (fp,) = self._repeat(run, columns=1)
        steps, mutants = np.concatenate(tallies)[:, [STEPS, MUTANTS]].T
        absorption, fixation = (
            Estimate.from_values(values, self.method) if len(values) > 1 and not fp.undecided else None
            for values in (steps, steps[mutants > 0])
        )
        return fp, Times(absorption, fixation)

    def trajectories(self, seeds: Seeds, count: int) -> list[list[tuple[int, int]]]:
        """(step, mutants) along some runs: after every step at first, then each time 1% more have passed."""
        stepper, limit = self._stepper(seeds), self.settings.step_limit(self.process.nodes)

        def follow(run: int, stop: Any) -> Iterator[tuple[int, int]]:
            generator = stream(self.settings.rng, Purpose.TRAJECTORIES, run)
            state, tally = self._states(seeds, 1), np.zeros((1, 4))
            step, mutants = 0, len(seeds)
            yield step, mutants
            while 0 < mutants < self.process.nodes and step + 1 <= limit and not stop[0]:
                stepper(state, counters(generator, 1), min(1.0 + step // 100, limit - step), stop, tally)
                step, mutants = step + int(tally[0, STEPS]), int(tally[0, MUTANTS])
                yield step, mutants

        return run_tasks(lambda run, stop: list(follow(run, stop)), range(count), self.settings.threads)

    @cached_property
    def _table(self) -> ArrowTable:
        return arrow_table(split_into_arrows(self.process.arcs))

    def _states(self, seeds: Seeds, runs: int) -> Ints:
        states = np.zeros((runs, self.process.nodes), np.uint8)
        states[:, list(seeds)] = 1
        return states

    def _stepper(self, seeds: Seeds) -> Callable[..., None]:
        """The cheaper kernel, by counts from pilot runs. Timings would make results unrepeatable."""
        mutant, resident = self.process.fitness()
        arrows_per_step = np.maximum(mutant, resident).sum() / np.minimum(mutant, resident).sum()
        pilots = counters(stream(self.settings.rng, Purpose.PILOT), 8)
        states, tallies = self._states(seeds, len(pilots)), np.zeros((len(pilots), 4))
        limit = min(_PILOT_ARROWS / arrows_per_step, self.settings.step_limit(self.process.nodes))
        run_alone(lambda stop: fire_arrows(self._table, states, pilots, limit, stop, tallies))
        arcs = len(self.process.arcs.tails)
        leaves_set = tallies[:, FLIPS].sum() * (2 * arcs / self.process.nodes + 4) + len(pilots) * arcs
        # A level of the sum tree takes about a third of the time of an arrow.
        if limit < 1000 or leaves_set * log2(arcs) / 3 < tallies[:, ARROWS].sum():
            return partial(skip_idle_steps, arc_table(self.process))
        return partial(fire_arrows, self._table)

    def _step(
        self,
        stepper: Callable[..., None],
        seeds: Seeds,
        count: int,
        generator: np.random.Generator,
        stage: str,
    ) -> Floats:
        settings, limit = self.settings, self.settings.step_limit(self.process.nodes)
        states, starts, tallies = self._states(seeds, count), counters(generator, count), np.zeros((count, 4))
        run_tasks(
            lambda runs, stop: stepper(states[runs], starts[runs], limit, stop, tallies[runs]),
            slices(count, settings.threads),
            settings.threads,
            partial(settings.progress, stage),
        )
        return tallies

    def _price_together(self, queries: Sequence[Query], generator: np.random.Generator) -> list[Estimate]:
        nodes = self.process.nodes

        def run(count: int, stage: str) -> Ints:
            starts = _starts(queries, nodes, count, generator)
            shape = (nodes, len(queries))
            return settle_runs(self._table, shape, starts, counters(generator, count), self.settings, stage)[
                0
            ]

        return self._repeat(run, len(queries))

    def _repeat(self, run: Callable[[int, str], Ints], columns: int) -> list[Estimate]:
        """Make `runs` runs, or add runs until each column is as precise as its undecided runs allow."""
        fixed, undecided = np.zeros((2, columns), np.int64)
        done, wanted = 0, self.settings.runs or _FIRST_RUNS
        while True:
            while done < wanted:
                count = min(wanted - done, max(64, 2**22 // self.process.nodes))
                outcomes = run(count, f"Running the process ({done:,} of {wanted:,} runs done)")
                fixed += (outcomes == FIXED).sum(axis=0)
                undecided += (outcomes == UNDECIDED).sum(axis=0)
                done += count
            fp = (fixed + undecided / 2) / done
            blur = undecided / done / 2
            allowed = np.where(
                blur < self.settings.se / 2, np.sqrt(np.abs(self.settings.se**2 - blur**2)), blur
            )
            needed = np.maximum(fp * (1 - fp) / allowed**2, 1 / allowed).max()
            if self.settings.runs or needed <= done:
                counts = zip(fixed.tolist(), undecided.tolist(), strict=True)
                return [Estimate.from_runs(won, open_, done, self.method) for won, open_ in counts]
            wanted = min(8 * done, ceil(1.02 * needed))


def _starts(queries: Sequence[Query], nodes: int, runs: int, generator: np.random.Generator) -> Starts:
    """A random query gets new seeds in every run, so that its error covers the choice of seeds too."""
    given = [
        (node, column) for column, seeds in enumerate(queries) if isinstance(seeds, tuple) for node in seeds
    ]
    drawn_nodes, drawn_columns = [np.empty((runs, 0), np.int64)], []
    shuffled = None
    for column, query in enumerate(queries):
        match query:
            case RandomSeeds(k):
                if shuffled is None:
                    shuffled = generator.permuted(np.tile(np.arange(nodes), (runs, 1)), axis=1)
                drawn_nodes.append(shuffled[:, :k])
                drawn_columns += [column] * k
            case OneMutant(probabilities):
                drawn_nodes.append(generator.choice(nodes, (runs, 1), p=probabilities))
                drawn_columns.append(column)
    given_nodes, given_columns = np.array(given, np.int64).reshape(-1, 2).T.copy()
    drawn = np.ascontiguousarray(np.hstack(drawn_nodes))
    return Starts(given_nodes, given_columns, drawn, np.array(drawn_columns, np.int64))
