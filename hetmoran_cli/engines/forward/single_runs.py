"""Single forward runs, with their steps counted.

Firing every arrow and skipping idle steps have the same law. A run is made in stretches, each in the way
that would have been cheaper for the last. Work is counted, since timings would make results unrepeatable.
"""

from collections.abc import Callable
from contextlib import suppress
from math import inf, nan
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.cpu_time import arrow_seconds
from hetmoran_cli.engines.forward.deaths import InArrows, death_birth_tables
from hetmoran_cli.engines.forward.firing import fire_births, fire_deaths
from hetmoran_cli.engines.forward.skipping import ArcTable, arc_table, new_trees, skip_idle_steps
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.kernels.arrows import ArrowTable, arrow_table, split_into_arrows
from hetmoran_cli.engines.kernels.compiling import i64, kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.process import Process

# A run's tally. ARROWS is what firing alone would have taken, and SECONDS the estimated CPU time.
STEPS, MUTANTS, FLIPS, ARROWS, SECONDS = TALLY = range(5)
EXTINCT, FIXED, UNDECIDED = 0, 1, 2

_FLIPS_PAST_THE_DEFAULT_LIMIT = 10**6  # Skipped steps cost nothing, so they alone end no run.


class _EnoughError(Exception):
    """Stops the threads that have gone on to runs which are no longer wanted."""


class Stepper:
    """Holds a process's tables. `in_arrows` is None under Birth-death."""

    def __init__(self, process: Process, settings: Settings) -> None:
        self.nodes, self.settings = process.nodes, settings
        self.step_limit = float(np.floor(settings.step_limit(process.nodes)))
        self._min_flips = 0 if settings.max_steps else _FLIPS_PAST_THE_DEFAULT_LIMIT
        self._arcs = arc_table(process)
        self.in_arrows: InArrows | None = None
        if process.rule.competition:
            self.arrows, self.in_arrows = death_birth_tables(split_into_arrows(process.arcs), process.nodes)
        else:
            self.arrows = arrow_table(split_into_arrows(process.arcs))
        self.arrow_seconds = arrow_seconds(self.arrows.nbytes, death_birth=self.in_arrows is not None)

    def advance(
        self, states: Ints, streams: Words, steps: float, stop: Any, min_flips: int = 0, seconds: float = inf
    ) -> Floats:
        """Move each state on, in place, for so many steps or seconds. Returns the tallies."""
        tallies = np.zeros((len(states), len(TALLY)))
        limits = float(steps), min_flips, seconds / self.arrow_seconds
        _advance(self.arrows, self.in_arrows, self._arcs, states, streams, limits, stop, tallies)
        tallies[:, SECONDS] *= self.arrow_seconds
        return tallies

    def finish(
        self,
        states: Ints,
        generator: np.random.Generator,
        progress: Callable[[float], None] = lambda _share: None,
        seconds: float = inf,
        total_seconds: float = inf,
        most_undecided: float = inf,
    ) -> Floats:
        """Run each state to its end or the step limit, or for at most so many seconds, on all threads.

        The tallies end with the run that uses up `total_seconds` or `most_undecided`. That is by the order
        of the states, since the order in which runs end would favour short ones, and depend on the threads.
        """
        streams, threads = counters(generator, len(states)), self.settings.threads
        parts, tallies = slices(len(states), threads), np.zeros((len(states), len(TALLY)))
        used, used_by_part = np.zeros(len(states)), np.full(len(parts), nan)

        def work(part: int, stop: Any) -> None:
            runs = parts[part]
            tallies[runs] = done = self.advance(
                states[runs], streams[runs], self.step_limit, stop, self._min_flips, seconds
            )
            used[runs] = (
                done[:, SECONDS] / total_seconds + (done[:, MUTANTS] % self.nodes > 0) / most_undecided
            )
            used_by_part[part] = used[runs].sum()
            if (used_by_part.cumsum() >= 1).any():
                raise _EnoughError

        with suppress(_EnoughError):
            run_tasks(work, range(len(parts)), threads, progress)
        return tallies[: np.searchsorted(used.cumsum(), 1) + 1]

    def outcomes(self, tallies: Floats) -> Ints:
        mutants = tallies[:, MUTANTS]
        return np.select([mutants == 0, mutants == self.nodes], [EXTINCT, FIXED], UNDECIDED)

    def gave_up(self, undecided: Floats) -> bool:
        """Whether any of these runs reached the step limit, and did not just run out of time."""
        return bool((self.share_of_limit(undecided) == 1).any())

    def share_of_limit(self, tallies: Floats) -> Floats:
        """How far each run has come towards being given up; 1 if it has been, or has ended."""
        steps, flips = (
            (tallies[:, STEPS] + 1) / (self.step_limit + 1),
            (tallies[:, FLIPS] + 1) / (self._min_flips + 1),
        )
        return np.where(self.outcomes(tallies) == UNDECIDED, np.minimum(steps, flips).clip(0, 1), 1)


class PilotRuns:
    """Runs that tell us about the process, and that get only as much time as we grant them."""

    def __init__(self, stepper: Stepper, states: Ints, generator: np.random.Generator) -> None:
        self._stepper, self._states, self._generator = stepper, states, generator
        self.tallies = np.zeros((len(states), len(TALLY)))
        self.tallies[:, MUTANTS] = states.sum(axis=1)

    def go_on(self, seconds: float) -> None:
        """Until they have taken about that long in all."""
        while (going := self._stepper.share_of_limit(self.tallies) < 1).any():
            left = seconds - self.tallies[:, SECONDS].sum()
            if left <= seconds / 8:
                return
            states = self._states[going]
            more = self._stepper.finish(states, self._generator, seconds=left / len(states))
            self._states[going], self.tallies[going, MUTANTS] = states, 0
            self.tallies[going] += more


@kernel
def _advance(
    table: ArrowTable,
    in_arrows: Any,
    arcs: ArcTable,
    states: Ints,
    streams: Words,
    limits: tuple[float, int, float],
    stop: Any,
    tallies: Floats,
) -> None:
    limit, min_flips, most_work = limits
    nodes, trees = states.shape[1], new_trees(arcs)
    for run in range(len(states)):
        state, counter = states[run], streams[run]
        mutants, all_steps, all_flips, all_arrows, all_work = i64(state.sum()), 0.0, 0, 0.0, 8 + nodes / 16
        flips, arrows = 1, 1.0  # For all we know at first, every arrow flips a node.
        while 0 < mutants < nodes and (all_steps < limit or all_flips < min_flips) and not is_set(stop):
            left = limit - all_steps
            most = i64(min(8 * arcs.setup_work + all_work / 8, max(most_work - all_work, 1)))
            if arcs.setup_work + flips * arcs.flip_work < arrows:
                counter, mutants, steps, flips, arrows, work = skip_idle_steps(
                    arcs, trees, state, mutants, counter, left, min_flips - all_flips, most, stop
                )
            else:
                last = most * 64 if all_flips < min_flips else i64(min(left, 2.0**62))
                if in_arrows is None:
                    stretch = fire_births(
                        table, arcs.steps_at_head, state, mutants, counter, last, most, stop
                    )
                else:
                    stretch = fire_deaths(table, in_arrows, state, mutants, counter, last, most, stop)
                counter, mutants, steps, flips, arrows = stretch
                work = arrows
            all_steps, all_flips = all_steps + steps, all_flips + flips
            all_arrows, all_work = all_arrows + arrows, all_work + work
            if all_work >= most_work:
                break
        tally = tallies[run]
        tally[STEPS], tally[MUTANTS], tally[FLIPS] = all_steps, mutants, all_flips
        tally[ARROWS], tally[SECONDS] = all_arrows, all_work
