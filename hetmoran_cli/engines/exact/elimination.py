"""Gaussian elimination without subtraction (Grassmann, Taksar and Heyman 1985).

Every entry of a solution has a small relative error, however far apart the rates are.
"""

from typing import Any

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.threads import run_alone


class Elimination:
    """Factors a chain with the given rates between its transient states, and out of them. Overwrites both."""

    def __init__(self, rates: Floats, exits: Floats) -> None:
        self._factors = rates
        run_alone(lambda stop: _eliminate(rates, exits, stop))

    def solve(self, income: Floats) -> Floats:
        """From each state, the expected total of an income that is earned per unit of time."""
        return _substitute(self._factors, income.copy())


@kernel
def _eliminate(rates: Floats, exits: Floats, stop: Any) -> None:
    """Reroute the flow through each state in turn. Its diagonal entry becomes its rate of leaving."""
    size = len(rates)
    for state in range(size):
        if is_set(stop):
            return
        leaving, end = exits[state], state + 1
        for later in range(state + 1, size):
            if rates[state, later] > 0:
                leaving += rates[state, later]
                end = later + 1
        rates[state, state] = leaving
        onward = rates[state, state + 1 : end]
        for source in range(state + 1, size):
            share = rates[source, state] / leaving
            if share > 0:
                exits[source] += share * exits[state]
                rerouted = rates[source, state + 1 : end]
                for target in range(len(onward)):
                    rerouted[target] += share * onward[target]


@kernel
def _substitute(factors: Floats, totals: Floats) -> Floats:
    size = len(factors)
    for state in range(size):
        for earlier in range(state):
            totals[state] += factors[state, earlier] * totals[earlier]
        totals[state] /= factors[state, state]
    for state in range(size - 1, -1, -1):
        onward = 0.0
        for later in range(state + 1, size):
            onward += factors[state, later] * totals[later]
        totals[state] += onward / factors[state, state]
    return totals
