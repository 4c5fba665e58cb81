"""The chain on all 2ⁿ states, whose number is the bit mask of its mutants, without storing its matrix."""

from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.process import Process


def subset_sums(inside: Floats, outside: Floats) -> Floats:
    """For every state, the sum of `inside` over its mutants and `outside` over its residents."""
    sums = np.zeros((1, *inside.shape[1:]))
    for if_mutant, if_resident in zip(inside, outside, strict=True):
        sums = np.concatenate([sums + if_resident, sums + if_mutant])
    return sums


class StateSpace:
    """The rate at which a node flips is a sum over the others, looked up in two halves.

    No rate is ever found by subtraction, so a small one keeps its digits beside a huge one.
    """

    def __init__(self, process: Process, threads: int | None) -> None:
        self.nodes = process.nodes
        self.size = 2**self.nodes
        self._threads = threads
        arcs = process.arcs.without_loops()
        # [u, the type of v, v]: how fast u flips v, if u is a mutant and if u is a resident.
        by_mutant, by_resident = np.zeros((2, self.nodes, 2, self.nodes))
        by_mutant[arcs.tails, 0, arcs.heads] = arcs.mutant
        by_resident[arcs.tails, 1, arcs.heads] = arcs.resident
        self._low_bits = min(self.nodes, 9)
        self._low, self._high = (
            np.ascontiguousarray(subset_sums(by_mutant[half], by_resident[half]).transpose(2, 1, 0))
            for half in (slice(self._low_bits), slice(self._low_bits, None))
        )

    def flip_rates(self, node: int) -> Floats:
        """The rate at which one node changes type, in every state."""
        states = np.arange(self.size)
        high, low = np.divmod(states, 2**self._low_bits)
        kind = states >> node & 1
        return np.asarray(self._low[node, kind, low] + self._high[node, kind, high])

    def decline(self, values: Floats) -> Floats:
        """Σ rate(s→t)·(values[s] − values[t]) for each state s: minus the generator."""
        result = np.zeros(self.size)
        shape = (-1, 2**self._low_bits)
        grids = values.reshape(shape), result.reshape(shape)

        def work(rows: slice, _stop: Any) -> None:
            _decline(self._low, self._high, *grids, rows.start, rows.stop)

        threads = self._threads if self.nodes > 15 else 1
        run_tasks(work, slices(len(grids[0]), threads, per_thread=1), threads)
        return result


@kernel
def _decline(low: Floats, high: Floats, values: Floats, result: Floats, start: int, end: int) -> None:
    width = values.shape[1]
    for row in range(start, end):
        here, total = values[row], result[row]
        for node in range(len(low)):
            bit = 1 << node
            if bit >= width:
                kind = 1 if row & (bit // width) else 0
                there, rates, offset = values[row ^ (bit // width)], low[node, kind], high[node, kind, row]
                for column in range(width):
                    total[column] += (rates[column] + offset) * (here[column] - there[column])
            else:
                gain, gain_offset = low[node, 0], high[node, 0, row]
                loss, loss_offset = low[node, 1], high[node, 1, row]
                for column in range(width):
                    gained, lost = gain[column] + gain_offset, loss[column] + loss_offset
                    rate = lost if column & bit else gained
                    total[column] += rate * (here[column] - here[u64(column ^ bit)])
