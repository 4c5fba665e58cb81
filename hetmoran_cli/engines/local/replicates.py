"""The mean of independent replicates, with an error that allows for heavy tails."""

from collections.abc import Iterator
from math import ceil, hypot, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.special_functions import stdtrit

METHOD = "local"
SMALLEST_FP = 1e-290  # Floats end near 1e-308, and an error is smaller than its value.
Z_95 = 1.959963984540054
FIRST_REPLICATES = 64
_MOST_AT_ONCE, _BATCH_ENTRIES = 2**19, 2**23  # replicates, and nodes listed in their states
_BLOCKS = 512  # The replicates of a batch are summed in so many blocks, to keep a sample small.
_UNSEEN = 3  # An event with a chance of 3 / N is missing from N replicates once in twenty times.
_ROUNDING = 1e-13


class Replicates:
    """A replicate is one start, with all the runs that descend from it."""

    def __init__(self) -> None:
        self.count = 0
        self._sums, self._sizes = np.empty(0), np.empty(0)

    def add(self, values: Floats) -> None:
        edges = np.unique(np.linspace(0, len(values), _BLOCKS + 1).astype(int))
        self._sums = np.append(self._sums, np.add.reduceat(values, edges[:-1]))
        self._sizes = np.append(self._sizes, np.diff(edges))
        self.count += len(values)

    @property
    def total(self) -> float:
        return float(self._sums.sum())

    @property
    def effective_size(self) -> float:
        """Kish's effective sample size, if the values are weights."""
        shares = self._sums / (self.total or 1)
        return float(1 / (shares**2).sum()) if shares.any() else 0

    def mean(self, offset: float = 0, floor: float = 0, cautious: bool = True) -> Estimate:
        """The offset plus their mean. `floor` is what one replicate of an unseen kind could add to it.

        When a few replicates carry the spread, both the mean and the spread come out too low. So Student's t
        gets only as many degrees of freedom as there are replicates that count.
        """
        mean = self.total / self.count
        deviations = (self._sums - self._sizes * mean) / self.count
        unit = float(np.abs(deviations).max()) or 1.0
        squares = (deviations / unit) ** 2
        counting = max(1, squares.sum() ** 2 / max(1, (squares**2).sum())) if cautious else self.count
        noise = max(unit * sqrt(squares.sum()) * float(stdtrit(counting, 0.975)) / Z_95, _ROUNDING * offset)
        value = float(np.clip(offset + mean, 0, 1))
        se, margin = max(noise, floor), hypot(Z_95 * noise, _UNSEEN * floor)
        draws = max(value * (1 - value), se) / se / se
        return Estimate(value, se, max(0, value - margin), min(1, value + margin), METHOD, draws)


def batches(count: int, factor: float, width: int) -> Iterator[tuple[int, float]]:
    """To grow `count` replicates of `width` nodes by that factor: each batch's size, and the share done."""
    goal = max(FIRST_REPLICATES, ceil(count * factor))
    size = min(_MOST_AT_ONCE, max(FIRST_REPLICATES, _BATCH_ENTRIES // width))
    for done in range(count, goal, size):
        yield min(size, goal - done), (done - count) / (goal - count)
