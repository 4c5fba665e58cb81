"""The chain on all 2ⁿ states of a graph with no structure, without storing its matrix."""

from functools import lru_cache
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.exact.states import StateSpace
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.model.twins import Twins

GAIN, LOSS = 0, 1  # of a mutant
_ROW_NODES = 9  # whose tables fit in the processor's cache


class AllStates(StateSpace):
    """A state's number is the bit mask of its mutants. States form a grid, with the first nodes' bits
    along each row and the others' down the columns.

    So a sum over the nodes is a sum of two halves, which are looked up. No rate is ever found by
    subtraction, so a small one keeps its digits beside a huge one.

    A node flips at the rate at which the other type reaches it. Under death-Birth that is divided by all
    the rates into its place.
    """

    def __init__(self, twins: Twins, threads: int | None) -> None:
        nodes, arcs = len(twins.classes), twins.between
        self.twins, self.size, self._threads = twins, 2**nodes, threads
        self._strides, self._width = 2 ** np.arange(nodes), 2 ** min(nodes, _ROW_NODES)
        mutant, resident = np.zeros((2, nodes, nodes))
        mutant[arcs.tails, arcs.heads], resident[arcs.tails, arcs.heads] = arcs.mutant, arcs.resident

        # The halves of a table are [node, GAIN or LOSS, column or row].
        self._flippable = _halves(nodes)
        self._inflows, in_rates, step_rates = [], [], []
        for half in self._flippable:
            residents, mutants = half[:, GAIN], half[:, LOSS]
            inflows = np.stack([_weighed(mutant, mutants), _weighed(resident, residents)], axis=1)
            self._inflows.append(inflows)
            step_rates.append(
                _weighed(twins.step_rates[0], mutants) + _weighed(twins.step_rates[1], residents)
            )
            if twins.competition:
                # A self-loop counts for the type that is there, and in the half that has its node.
                # So does one that we give to a node with no arc into it, which keeps its type.
                loops = (twins.loops + ~resident.any(axis=0)).T[:, ::-1, None] * (residents + mutants)[
                    :, None
                ]
                in_rates.append(inflows + inflows[:, ::-1] + loops)
        self._in_rates = tuple(in_rates) or None
        self.mutants = np.bitwise_count(np.arange(self.size))
        self.step_rates = _everywhere(*step_rates)

    def numbers(self, counts: Ints) -> Ints:
        return counts @ self._strides

    def count(self, states: Ints, of_class: int) -> Ints:
        return states >> of_class & 1

    def flips(self) -> tuple[Ints, Ints, Floats]:
        rates = _everywhere(*self._inflows) * _everywhere(*self._flippable)
        if self._in_rates:
            rates /= _everywhere(*self._in_rates)
        nodes, _, sources = possible = rates.nonzero()
        return sources, sources ^ self._strides[nodes], rates[possible]

    def minus_generator(self, values: Floats) -> Floats:
        result = np.zeros(self.size)
        tables = (*self._inflows, *self._flippable)

        def work(rows: slice, _stop: Any) -> None:
            _minus_generator(tables, self._in_rates, self._strides, values, result, rows.start, rows.stop)

        self._in_slices(work, self.size // self._width)
        return result


@lru_cache
def _halves(nodes: int) -> list[Floats]:
    """1 where a node of that half can flip that way."""
    is_low, halves = np.arange(nodes) < _ROW_NODES, []
    width = 2 ** min(nodes, _ROW_NODES)
    for states, owned in ((np.arange(width), is_low), (np.arange(0, 2**nodes, width), ~is_low)):
        mutants = states >> np.arange(nodes)[:, None] & 1
        halves.append(np.stack([owned[:, None] - mutants, mutants], axis=1).astype(float))
    return halves


def _weighed(values: Floats, counts: Floats) -> Floats:
    """Σ values[node, …]·counts[node, state], without BLAS, whose threads would change the last digits."""
    return np.asarray(np.einsum("c...,cs->...s", values, counts))


def _everywhere(low: Any, high: Any) -> Any:
    return (high[..., :, None] + low[..., None, :]).reshape(*low.shape[:-1], -1)


@kernel
def _minus_generator(
    tables: Any, in_rates: Any, strides: Ints, values: Floats, result: Floats, start: int, end: int
) -> None:
    """Numba compiles this apart for Birth-death, where `in_rates` is None, and drops the division."""
    low_inflows, high_inflows, low_flippable, high_flippable = tables
    width = low_inflows.shape[2]
    for row in range(start, end):
        for node in range(len(strides)):
            for kind in (GAIN, LOSS):
                inflow, flippable = high_inflows[node, kind, row], high_flippable[node, kind, row]
                shift = strides[node] if kind == GAIN else -strides[node]
                if strides[node] < width:  # The flip stays within the row.
                    first, columns = max(0, -shift), width - strides[node]
                    inflows, nodes = low_inflows[node, kind, first:], low_flippable[node, kind, first:]
                    state = row * width + first
                    here, there, total = values[state:], values[state + shift :], result[state:]
                    for column in range(columns):
                        rate = (inflows[column] + inflow) * nodes[column]
                        if in_rates is not None:
                            rate /= (
                                in_rates[0][node, kind, u64(first + column)] + in_rates[1][node, kind, row]
                            )
                        total[column] += rate * (here[column] - there[column])
                elif flippable:
                    inflows, state = low_inflows[node, kind], row * width
                    here, there, total = values[state:], values[state + shift :], result[state:]
                    for column in range(width):
                        rate = (inflows[column] + inflow) * flippable
                        if in_rates is not None:
                            rate /= in_rates[0][node, kind, column] + in_rates[1][node, kind, row]
                        total[column] += rate * (here[column] - there[column])
