"""Gaussian elimination without subtraction (Grassmann, Taksar and Heyman 1985).

Every entry of a solution has a small relative error, however far apart the rates are.
"""

from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.threads import run_alone

_UNDERFLOW = 1e-300  # more than all the probability that one jump can lose below the range of floats
_ROWS_AT_ONCE = 16  # share each earlier row while it is in the processor's cache
_BRIEF = 1e8  # multiplications that Ctrl-C can wait for


class Elimination:
    """Factors an absorbing chain, given its jumps between transient states, and each one's rate of exit.

    A row is stored from its first jump to the furthest that any row so far has made, so the work
    is small if jumps join states with nearby numbers.

    Beside `relative_error`, a probability may be off by `absolute_error`, which is all but zero
    unless the chain makes nearly more jumps than a float can count.
    """

    def __init__(self, sources: Ints, targets: Ints, rates: Floats, exits: Floats) -> None:
        states = np.arange(len(exits))
        first, last = states.copy(), states.copy()
        np.minimum.at(first, sources, targets)
        np.maximum.at(last, sources, targets)
        ends = np.maximum.accumulate(last) + 1
        widths = ends - first
        origins = np.cumsum(widths) - ends  # where each row's column 0 would be

        self._leaving = exits + np.bincount(sources, rates, len(exits))
        entries = np.zeros(widths.sum())
        entries[origins[sources] + targets] = rates / self._leaving[sources]
        self._factors = entries, origins, first, ends

        def factor(stop: Any) -> None:
            _eliminate(*self._factors, exits / self._leaving, stop)

        if len(entries) * int(widths.max()) < _BRIEF:
            factor(np.zeros(1, np.uint8))
        else:
            run_alone(factor)
        self.relative_error = float(4 * np.finfo(float).eps * (len(exits) + 16))
        most_jumps = float(self.solve(np.ones(len(exits))).max())
        self.absolute_error = _UNDERFLOW * most_jumps if most_jumps < np.inf else np.inf

    def solve(self, income: Floats) -> Floats:
        """From each state, the expected total of an income that is earned at each visit to a state."""
        return _totals(*self._factors, income.copy())

    def occupation(self, start: Floats) -> Floats:
        """The expected time spent in each state, given the chance of starting there."""
        with np.errstate(over="ignore"):
            return _visits(*self._factors, start.copy()) / self._leaving


@kernel
def _eliminate(entries: Floats, origins: Ints, first: Ints, ends: Ints, exits: Floats, stop: Any) -> None:
    """Reroute the flow through each state in turn.

    Its diagonal entry becomes its chance of moving on before it returns, and the entries after
    that say where to.
    """
    for start in range(0, len(exits), _ROWS_AT_ONCE):
        if is_set(stop):
            return
        end = min(start + _ROWS_AT_ONCE, len(exits))
        earliest = start
        for source in range(start, end):
            earliest = min(earliest, first[source])
        for state in range(earliest, end):
            onward = entries[origins[state] + state + 1 : origins[state] + ends[state]]
            if state >= start:
                moves_on = exits[state]
                for target in range(len(onward)):
                    moves_on += onward[target]
                entries[origins[state] + state] = moves_on
                exits[state] /= moves_on
                for target in range(len(onward)):
                    onward[target] /= moves_on
            for source in range(max(start, state + 1), end):
                share = entries[origins[source] + state] if state >= first[source] else 0.0
                if share > 0:
                    exits[source] += share * exits[state]
                    rerouted = entries[origins[source] + state + 1 :]
                    for target in range(len(onward)):
                        rerouted[target] += share * onward[target]


@kernel
def _totals(entries: Floats, origins: Ints, first: Ints, ends: Ints, totals: Floats) -> Floats:
    for state in range(len(totals)):
        total = totals[state]
        for earlier in range(first[state], state):
            total += entries[origins[state] + earlier] * totals[earlier]
        totals[state] = total / entries[origins[state] + state]
    for state in range(len(totals) - 1, -1, -1):
        total = totals[state]
        for later in range(state + 1, ends[state]):
            total += entries[origins[state] + later] * totals[later]
        totals[state] = total
    return totals


@kernel
def _visits(entries: Floats, origins: Ints, first: Ints, ends: Ints, visits: Floats) -> Floats:
    """The transpose of `_totals`."""
    for state in range(len(visits)):
        flow = visits[state]
        for later in range(state + 1, ends[state]):
            visits[later] += flow * entries[origins[state] + later]
    for state in range(len(visits) - 1, -1, -1):
        flow = visits[state] = visits[state] / entries[origins[state] + state]
        for earlier in range(first[state], state):
            visits[earlier] += flow * entries[origins[state] + earlier]
    return visits
