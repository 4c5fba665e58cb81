"""The process itself, run many times. It serves every regime, and alone gives trajectories."""

import logging
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import ceil, inf
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.shared_runs import EXTINCT, FIXED, UNDECIDED, Starts, settle_runs
from hetmoran_cli.engines.forward.single_runs import Stepper, states_from
from hetmoran_cli.engines.forward.step_kernels import MUTANTS, STEPS
from hetmoran_cli.engines.interface import Engine, OneMutant, Query, RandomSeeds, Seeds, Times, Trajectory
from hetmoran_cli.engines.kernels.arrows import ArrowTable, arrow_table, split_into_arrows
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.randomness import Purpose, stream

log = logging.getLogger(__name__)

_FIRST_RUNS = 16
# A mean time hangs on the few long runs. We want this many of them, within a budget of runs and arrows.
_LONG_RUNS_WANTED, _LONG_RUNS_TRUSTED = 400, 30
_MOST_RUNS_FOR_TIMES, _MOST_ARROWS_FOR_TIMES = 2e6, 2e9


class ForwardEngine(Engine):
    """Several seed sets share each run, a bit each, unless runs that skip idle steps are cheaper still."""

    method = "forward"
    counts_steps = makes_runs = True

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        return self._price(queries, stream(self.settings.rng, Purpose.REPORTING))

    def gains(self, seeds: Seeds) -> Floats:
        queries = [seeds, *((*seeds, node) for node in range(self.process.nodes))]
        estimates = self._price(queries, stream(self.settings.rng, Purpose.CHOOSING, len(seeds)))
        if (undecided := max(fp.undecided / fp.samples for fp in estimates)) > self.settings.se:
            log.warning(
                "Pick %d may be a poor one, and no guarantee covers it: up to %.0f%% of the runs that chose "
                "it were undecided. Raise --max-steps.",
                len(seeds) + 1,
                100 * undecided,
            )
        values = np.array([estimate.value for estimate in estimates])
        return np.asarray(values[1:] - values[0])

    def cost(self, patience: float) -> float:
        return inf

    def tie_breaks(self) -> Floats:
        """When no run shows a gain, prefer nodes that spread fast and are seldom replaced."""
        arcs = self.process.arcs.without_loops()
        nodes = self.process.nodes
        return np.bincount(arcs.tails, arcs.mutant, nodes) / np.bincount(arcs.heads, arcs.resident, nodes)

    def price_with_times(self, seeds: Any) -> tuple[Estimate, Times]:
        """No mean time is given if a run is undecided, since that run could last for any time."""
        generator = stream(self.settings.rng, Purpose.REPORTING)
        stepper, nodes, tallies = self._stepper(seeds), self.process.nodes, []

        def run(count: int, stage: str) -> Ints:
            tallies.append(stepper.finish(states_from(seeds, nodes, count), generator, stage))
            return self._outcomes(tallies[-1])[:, None]

        def long_runs(so_far: Floats) -> int:
            """Those that fixed or, if fewer, those that died out from most of the graph."""
            outcomes = self._outcomes(so_far)
            fixed, extinct = int((outcomes == FIXED).sum()), int((outcomes == EXTINCT).sum())
            return min(fixed, extinct) if nodes / 2 < len(seeds) < nodes else fixed

        def runs_for_times() -> float:
            so_far = np.concatenate(tallies)
            shortfall = _LONG_RUNS_WANTED / max(1, long_runs(so_far))
            affordable = _MOST_ARROWS_FOR_TIMES / stepper.cost(so_far)
            return min(len(so_far) * min(shortfall, affordable), _MOST_RUNS_FOR_TIMES)

        (fp,) = self._repeat(run, 1, runs_for_times)
        if fp.undecided:
            return fp, Times(None, None)
        steps, mutants = (every := np.concatenate(tallies))[:, [STEPS, MUTANTS]].T
        if (seen := long_runs(every)) < _LONG_RUNS_TRUSTED:
            log.warning(
                "Only %d of %d runs had the rarer ending. If such runs are long, the mean steps and their "
                "errors are too low. More --runs may show.",
                seen,
                len(steps),
            )
        absorption, fixation = (
            Estimate.from_steps(values, self.method) if len(values) > 1 else None
            for values in (steps, steps[mutants > 0])
        )
        return fp, Times(absorption, fixation)

    def trajectories(self, seeds: Seeds, count: int) -> list[Trajectory]:
        """(step, mutants) along some runs: after every step at first, then each time 1% more have passed."""
        stepper, limit = self._stepper(seeds), self.settings.step_limit(self.process.nodes)

        def follow(run: int, stop: Any) -> Iterator[tuple[int, int]]:
            generator = stream(self.settings.rng, Purpose.TRAJECTORIES, run)
            state, tally = states_from(seeds, self.process.nodes, 1), np.zeros((1, 4))
            step, mutants = 0, len(seeds)
            yield step, mutants
            while 0 < mutants < self.process.nodes and step + 1 <= limit and not stop[0]:
                stepper.advance(
                    state, counters(generator, 1), min(1.0 + step // 100, limit - step), stop, tally
                )
                step, mutants = step + int(tally[0, STEPS]), int(tally[0, MUTANTS])
                yield step, mutants

        return run_tasks(lambda run, stop: list(follow(run, stop)), range(count), self.settings.threads)

    @cached_property
    def _table(self) -> ArrowTable:
        return arrow_table(split_into_arrows(self.process.arcs))

    def _stepper(self, seeds: Seeds) -> Stepper:
        return Stepper(self.process, self._table, self.settings, seeds)

    def _outcomes(self, tallies: Floats) -> Ints:
        mutants = tallies[:, MUTANTS]
        return np.select([mutants == 0, mutants == self.process.nodes], [EXTINCT, FIXED], UNDECIDED)

    def _price(self, queries: Sequence[Query], generator: np.random.Generator) -> list[Estimate]:
        nodes, columns = self.process.nodes, len(queries)
        stepper = self._stepper(
            next((seeds for seeds in queries if seeds and isinstance(seeds, tuple)), (0,))
        )

        def run(count: int, stage: str) -> Ints:
            starts = _starts(queries, nodes, count, generator)
            if columns == 1 or stepper.saving > columns:
                states = (_column_states(starts, column, nodes) for column in range(columns))
                return np.column_stack(
                    [self._outcomes(stepper.finish(own, generator, stage)) for own in states]
                )
            streams = counters(generator, count)
            return settle_runs(self._table, (nodes, columns), starts, streams, self.settings, stage)[0]

        return self._repeat(run, columns)

    def _repeat(
        self, run: Callable[[int, str], Ints], columns: int, also_needed: Callable[[], float] = lambda: 0
    ) -> list[Estimate]:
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
            needed = needed if undecided.any() else max(needed, also_needed())
            if self.settings.runs or needed <= done:
                counts = zip(fixed.tolist(), undecided.tolist(), strict=True)
                return [Estimate.from_runs(won, open_, done, self.method) for won, open_ in counts]
            wanted = min(8 * done, ceil(1.02 * needed))


def _column_states(starts: Starts, column: int, nodes: int) -> Ints:
    """One column by itself, as [run, node]."""
    states = states_from(starts.nodes[starts.columns == column].tolist(), nodes, len(starts.drawn_nodes))
    np.put_along_axis(states, starts.drawn_nodes[:, starts.drawn_columns == column], 1, axis=1)
    return states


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
