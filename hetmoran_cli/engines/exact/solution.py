"""fp and mean times from every state, by whichever solver suits the chain."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.exact.elimination import Elimination
from hetmoran_cli.engines.exact.iteration import NEGLIGIBLE, RELATIVE_ERROR, Iteration, TooStiffError
from hetmoran_cli.engines.exact.states import StateSpace
from hetmoran_cli.engines.interface import GaveUpError
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import require_memory

_MODEST_BYTES = 2**24


class Solution:
    """Each table is solved for on first use. An fp above `floor` is right to `relative_error`,
    and a smaller one to `floor` times that.
    """

    relative_error: float
    floor: float

    def __init__(self, space: StateSpace, solve: Callable[[Floats], Floats]) -> None:
        self._space = space
        self._solve = solve  # the expected total of an income that is earned on leaving each state

    @cached_property
    def fixation(self) -> Floats:
        return self._chance_of(self._space.size - 1)

    @cached_property
    def extinction(self) -> Floats:
        """Solved for by itself, it keeps its digits where fp rounds to 1."""
        return self._chance_of(0)

    @cached_property
    def shortfall(self) -> Floats:
        """1 − fp, with the digits that come cheaply."""
        return 1 - self.fixation

    @cached_property
    def steps(self) -> Floats:
        return self._solve(self._steps_per_visit)

    @cached_property
    def fixing_steps(self) -> Floats:
        """The mean steps, with a run that dies out counted as none."""
        return self._solve(self._steps_per_visit * self.fixation)

    @cached_property
    def dying_steps(self) -> Floats:
        """The mean steps, with a run that fixes counted as none."""
        return self._solve(self._steps_per_visit * self.extinction)

    @property
    def _steps_per_visit(self) -> Floats:
        return self._per_visit(self._space.step_rates)

    def _per_visit(self, rates: Floats) -> Floats:
        leaving = self._space.leaving
        return np.divide(rates, leaving, out=np.zeros_like(rates), where=leaving > 0)

    def _chance_of(self, ending: int) -> Floats:
        ended = np.zeros(self._space.size)
        ended[ending] = 1
        return np.minimum(ended + self._solve(self._per_visit(-self._space.minus_generator(ended))), 1)


class Iterated(Solution):
    relative_error = RELATIVE_ERROR
    floor = NEGLIGIBLE

    def __init__(self, space: StateSpace, max_products: float) -> None:
        require_room(400 * space.size)
        super().__init__(space, Iteration(space.minus_generator, space.leaving, max_products).solve)


class Eliminated(Solution):
    def __init__(self, space: StateSpace, needed_bytes: float) -> None:
        require_room(needed_bytes)
        # In order of their number of mutants, which keeps the matrix within a band.
        transient = np.argsort(space.mutants, kind="stable")[1:-1]
        solver = _eliminate(space, transient)
        self.relative_error = solver.relative_error
        self.floor = solver.absolute_error / solver.relative_error
        if not self.floor < NEGLIGIBLE:
            raise TooStiffError

        def solve(income: Floats) -> Floats:
            totals = np.zeros(space.size)
            totals[transient] = solver.solve(income[transient])
            return totals

        super().__init__(space, solve)

    @cached_property
    def shortfall(self) -> Floats:
        return self.extinction


def _eliminate(space: StateSpace, transient: Ints) -> Elimination:
    position = np.full(space.size, -1)
    position[transient] = np.arange(len(transient))
    sources, targets, rates = space.flips()
    sources, targets = position[sources], position[targets]
    stays = targets >= 0
    exits = np.bincount(sources[~stays], rates[~stays], len(transient)).astype(float)
    return Elimination(sources[stays], targets[stays], rates[stays], exits)


def require_room(needed_bytes: float) -> None:
    try:
        if needed_bytes > _MODEST_BYTES:
            require_memory(needed_bytes, "The exact method", "Give it more memory.")
    except InputError as error:
        raise GaveUpError(error.message) from None
