"""How many runs the mean times get, within their limit of CPU time."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from hetmoran_cli.engines.forward.run_sample import FIRST_RUNS, next_batch
from hetmoran_cli.engines.forward.single_runs import Stepper
from hetmoran_cli.engines.forward.starts import draw_states
from hetmoran_cli.engines.forward.times import Durations, LongRuns
from hetmoran_cli.engines.interface import Query
from hetmoran_cli.engines.sampling import Report, grow


@dataclass
class TimedRuns:
    """Adds to the runs that `durations` has. The pilot runs may take half of the time limit, and so may any
    one run. A given number of runs has no limit."""

    stepper: Stepper
    long_runs: LongRuns
    time_limit: float
    query: Query
    durations: Durations
    generator: np.random.Generator
    _most_seconds: float = inf

    @property
    def seconds(self) -> float:
        return self.durations.seconds

    def with_pilots(self, report: Report) -> None:
        """The runs so far cost us nothing."""
        half, free, explored = self.time_limit / 2, self.seconds, self.long_runs.seconds
        for_pilots = inf if self.stepper.settings.runs else max(2 * free, half)

        def needed() -> float:
            if not self.durations.undecided:
                self.long_runs.explore(min(2 * self.seconds, for_pilots))
            self._most_seconds = free + self.time_limit - min(self.long_runs.seconds - explored, half)
            return self._needed(self.stepper.settings.se)

        self._run(free + self.time_limit, needed, report, 1)

    def within(self, seconds: float, report: Report, rounds: int) -> None:
        self._run(seconds, lambda: self._needed(1), report, rounds)

    def grow(self, factor: float, report: Report, goal: float) -> None:
        self._add(next_batch(self.durations.runs, factor, goal, self.stepper.nodes), report)

    def _run(self, seconds: float, needed: Callable[[], float], report: Report, rounds: int) -> None:
        given, self._most_seconds = self.stepper.settings.runs, seconds
        if not self.durations.runs and (given or seconds > 0):
            self._add(min(FIRST_RUNS, given or FIRST_RUNS), lambda _share: report(0))
        if self.durations.runs:
            grow(self, needed, report, self.stepper.settings, rounds=rounds)

    def _needed(self, se: float) -> float:
        durations, given = self.durations, self.stepper.settings.runs
        if durations.undecided:
            return 0
        if given:
            return given / durations.runs
        wanted = durations.runs_wanted(self.long_runs, se, self.time_limit) / durations.runs
        return min(wanted, self._most_seconds / self.seconds)

    def _add(self, count: int, report: Report) -> None:
        limits = (
            (inf, inf)
            if self.stepper.settings.runs
            else (self.time_limit / 2, self._most_seconds - self.seconds)
        )
        states = draw_states(self.query, self.stepper.nodes, count, self.generator)
        self.durations.add(self.stepper.finish(states, self.generator, report, *limits, 1))
