"""The chain on the number of mutants in each class of twins, without storing its matrix.

A state's number has those counts as its digits. With no twins, that is the bit mask of its mutants.
"""

from functools import cached_property, lru_cache
from math import prod
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Flags, Floats, Ints
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.twins import Twins

GAIN, LOSS = 0, 1  # of a mutant
_ROW_STATES = 512  # whose tables fit in the processor's cache
_THREADS_FROM = 2**16  # states


class StateSpace:
    """States form a grid, with the first classes' counts along each row and the others' down the columns.

    So a sum over the classes is a sum of two halves, which are looked up. No rate is ever found by
    subtraction, so a small one keeps its digits beside a huge one.

    A class flips at the rate at which the other type reaches each of its nodes, times the nodes that
    can flip. Under death-Birth that is divided by all the in_rates to such a node's place.
    """

    def __init__(self, twins: Twins, threads: int | None) -> None:
        self.twins = twins
        self.size = twins.states
        self._threads = threads
        self.strides, self._width, self._halves = _grid(tuple(twins.sizes.tolist()))

        # The halves of a table are [class, GAIN or LOSS, column or row].
        self._flippable = [half.flippable for half in self._halves]
        self._inflows, in_rates = [], []
        for owned, mutants, residents, _ in self._halves:
            self._inflows.append(
                _by_kind(_weighed(twins.mutant, mutants), _weighed(twins.resident, residents))
            )
            if twins.competition:
                of_residents = _rates_from_own_type(twins.resident, twins.loops[1] * owned, residents)
                of_mutants = _rates_from_own_type(twins.mutant, twins.loops[0] * owned, mutants)
                in_rates.append(self._inflows[-1] + _by_kind(of_residents, of_mutants))
        self._in_rates = tuple(in_rates) or None

    def counts(self, states: Ints | int) -> Ints:
        """The mutants of each class, along a new last axis."""
        return np.asarray(np.asarray(states)[..., None] // self.strides % (self.twins.sizes + 1))

    def total(self, per_mutant: Floats, per_resident: Floats) -> Floats:
        """For every state, the sum over its nodes of a value that depends on their class and type."""
        low, high = (
            _weighed(per_mutant, mutants) + _weighed(per_resident, residents)
            for _, mutants, residents, _ in self._halves
        )
        return np.asarray(_everywhere(low, high))

    @cached_property
    def mutants(self) -> Ints:
        """In every state."""
        low, high = (half.mutants.sum(axis=0).astype(np.int32) for half in self._halves)
        return np.asarray(_everywhere(low, high))

    @cached_property
    def leaving(self) -> Floats:
        """Each state's rate of changing."""
        return np.abs(self.minus_generator(self.mutants % 2 - 0.5))  # Parity changes by one with every flip.

    def flips(self) -> tuple[Ints, Ints, Floats]:
        """The source, target and rate of every change of state."""
        rates = _everywhere(*self._inflows) * _everywhere(*self._flippable)
        if self._in_rates:
            rates /= _everywhere(*self._in_rates)
        classes, kinds, sources = possible = rates.nonzero()
        return sources, sources + np.where(kinds == GAIN, 1, -1) * self.strides[classes], rates[possible]

    def minus_generator(self, values: Floats) -> Floats:
        """Σ rate(s→t)·(values[s] − values[t]) for each state s: minus the generator."""
        result = np.zeros(self.size)
        tables = (*self._inflows, *self._flippable)

        def work(rows: slice, _stop: Any) -> None:
            _minus_generator(tables, self._in_rates, self.strides, values, result, rows.start, rows.stop)

        rows = self.size // self._width
        if self.size < _THREADS_FROM:
            work(slice(0, rows), None)
        else:
            run_tasks(work, slices(rows, self._threads, per_thread=1), self._threads)
        return result


class _Half(NamedTuple):
    """The columns or the rows of the grid: their classes, and [class, state] counts of nodes."""

    owned: Flags
    mutants: Floats
    residents: Floats
    flippable: Floats


def _grid(sizes: tuple[int, ...]) -> tuple[Ints, int, list[_Half]]:
    """The strides, the width and the halves. Many small graphs share a few, which are kept."""
    return (_kept_grid if prod(size + 1 for size in sizes) <= _ROW_STATES else _new_grid)(sizes)


def _new_grid(sizes: tuple[int, ...]) -> tuple[Ints, int, list[_Half]]:
    radices = np.array(sizes) + 1
    strides = np.cumprod(radices) // radices
    is_low = np.arange(len(sizes)) < max(1, int(np.count_nonzero(strides * radices <= _ROW_STATES)))
    width, halves = int(radices[is_low].prod()), []
    for states, owned in ((np.arange(width), is_low), (np.arange(0, radices.prod(), width), ~is_low)):
        mutants = (states[:, None] // strides % radices).T.astype(float)
        residents = ((radices - 1) * owned)[:, None] - mutants
        halves.append(_Half(owned, mutants, residents, _by_kind(residents, mutants)))
    return strides, width, halves


_kept_grid = lru_cache(_new_grid)


def _by_kind(gain: Floats, loss: Floats) -> Floats:
    table = np.empty((len(gain), 2, gain.shape[1]))
    table[:, GAIN], table[:, LOSS] = gain, loss
    return table


def _weighed(values: Floats, counts: Floats) -> Floats:
    """Σ values[class, …]·counts[class, state], without BLAS, whose threads would change the last digits."""
    return np.asarray(np.einsum("c...,cs->...s", values, counts))


def _rates_from_own_type(rates: Floats, loops: Floats, counts: Floats) -> Floats:
    """[class, state]: the rate at which a node is reached by its own type, of which there are `counts`."""
    within = rates.diagonal()
    from_twins = within[:, None] * (counts - 1).clip(0)
    return np.asarray(_weighed(rates - np.diag(within), counts) + from_twins + loops[:, None])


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
        for twins in range(len(strides)):
            for kind in (GAIN, LOSS):
                inflow, flippable = high_inflows[twins, kind, row], high_flippable[twins, kind, row]
                shift = strides[twins] if kind == GAIN else -strides[twins]
                if strides[twins] < width:  # The flip stays within the row.
                    first, columns = max(0, -shift), width - strides[twins]
                    inflows, nodes = low_inflows[twins, kind, first:], low_flippable[twins, kind, first:]
                    state = row * width + first
                    here, there, total = values[state:], values[state + shift :], result[state:]
                    for column in range(columns):
                        rate = (inflows[column] + inflow) * nodes[column]
                        if in_rates is not None:
                            rate /= (
                                in_rates[0][twins, kind, u64(first + column)] + in_rates[1][twins, kind, row]
                            )
                        total[column] += rate * (here[column] - there[column])
                elif flippable:
                    inflows, state = low_inflows[twins, kind], row * width
                    here, there, total = values[state:], values[state + shift :], result[state:]
                    for column in range(width):
                        rate = (inflows[column] + inflow) * flippable
                        if in_rates is not None:
                            rate /= in_rates[0][twins, kind, column] + in_rates[1][twins, kind, row]
                        total[column] += rate * (here[column] - there[column])
