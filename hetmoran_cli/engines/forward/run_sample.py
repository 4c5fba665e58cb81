"""A sample of independent runs."""

from collections.abc import Callable
from math import ceil
from typing import TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.single_runs import FIXED, UNDECIDED
from hetmoran_cli.engines.sampling import Report, growth_for

# Makes up to so many runs and reports progress. Returns the outcomes [run, column] and the seconds taken.
MakeRuns: TypeAlias = Callable[[int, Report], tuple[Ints, float]]
RunsWanted: TypeAlias = Callable[["RunSample"], float]  # in all, given those so far

FIRST_RUNS = 16
_BATCH_BYTES = 2**22


def next_batch(runs: int, factor: float, goal: float, width: int) -> int:
    """Never past the goal, which may be a given number of runs. A run takes `width` bytes."""
    wanted = ceil(round(min(factor, goal) * runs, 5))  # Rounding error must not add a run.
    return min(max(1, wanted - runs), max(64, _BATCH_BYTES // width))


class RunSample:
    """How the runs so far have ended, in each column."""

    def __init__(self, run: MakeRuns, columns: int, nodes: int) -> None:
        self._run, self._width = run, max(nodes, columns)
        self._fixed, self._undecided = np.zeros((2, columns), np.int64)
        self.nodes, self.runs, self.seconds = nodes, 0, 0.0

    def grow(self, factor: float, report: Report, goal: float) -> None:
        self.add(next_batch(self.runs, factor, goal, self._width), report)

    def add(self, count: int, report: Report) -> None:
        outcomes, seconds = self._run(count, report)
        self._fixed += (outcomes == FIXED).sum(axis=0)
        self._undecided += (outcomes == UNDECIDED).sum(axis=0)
        self.runs, self.seconds = self.runs + len(outcomes), self.seconds + seconds

    def runs_for(self, se: Floats | float) -> float:
        """In all, and a few to spare. A single run has noise √(fp·(1 − fp)) and floor 1."""
        fp = (self._fixed + self._undecided / 2) / self.runs
        needed = growth_for(se, np.sqrt(fp * (1 - fp)), 1, self._undecided / self.runs)
        return needed if needed <= self.runs else 1.02 * needed

    def runs_in(self, seconds: float) -> float:
        return self.runs * seconds / self.seconds

    def estimates(self) -> list[Estimate]:
        counts = zip(self._fixed.tolist(), self._undecided.tolist(), strict=True)
        return [Estimate.from_runs(fixed, undecided, self.runs, "forward") for fixed, undecided in counts]
