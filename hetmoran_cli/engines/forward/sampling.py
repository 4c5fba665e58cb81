"""Adding runs until their answer is precise enough."""

from collections.abc import Callable
from functools import partial
from math import ceil
from typing import TypeAlias

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.single_runs import FIXED, UNDECIDED

# Makes so many runs and reports its progress. Returns the outcomes [run, column] and the seconds taken.
Run: TypeAlias = Callable[[int, Callable[[float], None]], tuple[Ints, float]]

FIRST_RUNS = 16
_BATCH_BYTES = 2**22


class Sample:
    """How the runs so far have ended, in each column."""

    def __init__(self, run: Run, columns: int, nodes: int) -> None:
        self._run, self._batch = run, max(64, _BATCH_BYTES // max(nodes, columns))
        self._fixed, self._undecided = np.zeros((2, columns), np.int64)
        self.runs, self.seconds = 0, 0.0

    def grow(
        self, wanted: Callable[[], float], progress: Callable[[float], None], first: int = FIRST_RUNS
    ) -> None:
        """Until there are as many runs as `wanted` says, which is asked again as they grow."""
        goal = float(first)
        while goal > self.runs:
            count = min(ceil(goal) - self.runs, max(FIRST_RUNS, 7 * self.runs), self._batch)
            outcomes, seconds = self._run(count, partial(self._report, progress, count, goal))
            self._fixed += (outcomes == FIXED).sum(axis=0)
            self._undecided += (outcomes == UNDECIDED).sum(axis=0)
            self.runs, self.seconds = self.runs + count, self.seconds + seconds
            goal = wanted()

    def runs_for(self, se: float) -> float:
        """In all, for each column to be as precise as that, or as its undecided runs allow."""
        fp = (self._fixed + self._undecided / 2) / self.runs
        blur = self._undecided / self.runs / 2
        allowed = np.where(blur < se / 2, np.sqrt(np.abs(se**2 - blur**2)), blur)
        needed = float(np.maximum(fp * (1 - fp) / allowed**2, 1 / allowed).max())
        return needed if needed <= self.runs else 1.02 * needed

    def runs_in(self, seconds: float) -> float:
        return self.runs * seconds / self.seconds

    def estimates(self, method: str) -> list[Estimate]:
        counts = zip(self._fixed.tolist(), self._undecided.tolist(), strict=True)
        return [Estimate.from_runs(fixed, undecided, self.runs, method) for fixed, undecided in counts]

    def _report(self, progress: Callable[[float], None], count: int, goal: float, share: float) -> None:
        progress(min(1, (self.runs + share * count) / goal) if self.runs else 0)
