"""The share from every state at once: the generator's exponential, applied to the states' shares."""

from collections.abc import Callable
from functools import cached_property
from math import ceil, inf, sqrt
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import check, while_time_lasts
from hetmoran_cli.engines.cpu_time import product_seconds
from hetmoran_cli.engines.deadline.sampler import too_far
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.exact.engine import ExactEngine
from hetmoran_cli.engines.exact.reach import Reach
from hetmoran_cli.engines.exact.solution import require_room
from hetmoran_cli.engines.interface import Query, WantedError
from hetmoran_cli.engines.special_functions import gammaln

_MOST_JUMPS = 1e6  # by default: a minute, even on a few states
_IDLE = 1.05  # With some idle jumps from every state, rounding cannot make a share negative.
_TAIL_SDS, _TAIL_JUMPS = 10, 40  # A Poisson count passes its mean by both with a chance below 1e-22.


class ExactShareEngine(ExactEngine):
    """By uniformisation: the chain jumps at one rate, so the number of jumps by any time is Poisson. Unlike
    SciPy's `expm_multiply`, that serves all deadlines in one pass of known length, and can be stopped."""

    def cost(self, pilot_seconds: float) -> float:
        process, reach = self.process, self._reach
        arcs = process.arcs.without_loops()
        rates = np.maximum(arcs.mutant, arcs.resident)
        rate = process.nodes if process.rule.competition else rates.sum()
        rate = min(rate, min(reach.fronts, len(rates)) * 2 * rates.max(initial=0))
        product = product_seconds(reach.states, reach.flips, listed=not reach.is_every_set)
        jumps = _jumps(rate * process.deadlines[-1])
        return self._setup_seconds + product * jumps if jumps <= self._most_jumps else inf

    @property
    def _most_jumps(self) -> float:
        return self.settings.max_steps or _MOST_JUMPS

    @property
    def relative_error(self) -> float:
        return 1e-10

    def curve(self, query: Query) -> list[Estimate]:
        with while_time_lasts():
            self._reach_from([query])
            states, chances = self._starts(query)
            curve = self._solve(self.process.deadlines, lambda shares: (chances * shares[states]).sum())
            return [self._exactly(share) for share in curve]
        return [Estimate.unknown(self.method)] * len(self.process.deadlines)

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        self._reach_from(queries)
        starts = map(self._starts, queries)
        return [self._exactly((chances * self._shares[states]).sum()) for states, chances in starts]

    def _exactly(self, share: float) -> Estimate:
        return Estimate.exactly(min(share, 1), self.method)

    def _scores(self, states: Ints) -> Floats:
        return np.asarray(self._shares[states])

    def _begin(self, reach: Reach) -> None:
        self._reach = reach
        for name in ("_space", "_shares"):
            vars(self).pop(name, None)

    @cached_property
    def _shares(self) -> Floats:
        """At the last deadline."""
        return np.asarray(self._solve(self.process.deadlines[-1:], lambda shares: shares)[0])

    def _solve(self, deadlines: tuple[float, ...], read: Callable[[Floats], Any]) -> Floats:
        """For each deadline, what we `read` from the shares of all states, which must be linear in them."""
        space = self._space
        require_room(64 * space.size)
        rate = _IDLE * space.leaving.max() or 1
        shares, means = space.mutants / self.process.nodes, rate * np.array(deadlines)
        totals, mass, jumps = 0.0, np.zeros(len(means)), _jumps(means[-1])
        if jumps > self._most_jumps:
            raise too_far(self._most_jumps)
        for jump in range(jumps):
            check()
            self.settings.progress(f"Solving on {space.size:,} states", jump / jumps)
            weights = np.exp(jump * np.log(means) - means - gammaln(jump + 1))
            totals += np.multiply.outer(weights, read(shares))
            mass += weights
            shares = shares - space.minus_generator(shares) / rate
        return np.asarray((np.transpose(totals) / mass).T)


def _jumps(mean: float) -> int:
    return ceil(min(mean + _TAIL_SDS * sqrt(mean) + _TAIL_JUMPS, 1e300))
