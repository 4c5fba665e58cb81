"""fp and mean times of every seed set at once, from the linear system on all 2ⁿ states."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.exact.elimination import Elimination
from hetmoran_cli.engines.exact.refinement import NEGLIGIBLE, RELATIVE_ERROR, Refinement, TooStiffError
from hetmoran_cli.engines.exact.states import StateSpace, subset_sums
from hetmoran_cli.engines.interface import (
    Engine,
    Needs,
    OneMutant,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    Times,
)
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import EXACT_NODES, require_memory
from hetmoran_cli.model.process import Process

ELIMINATE_UP_TO = 11  # nodes; beyond, iteration is faster
CAN_ELIMINATE_UP_TO = 14


def state_of(seeds: Seeds) -> int:
    return sum(1 << node for node in seeds)


class ExactEngine(Engine):
    method = "exact"
    counts_steps = True

    @classmethod
    def objection(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if process.nodes > EXACT_NODES:
            return (
                f"the exact method solves for 2^n states and takes at most {EXACT_NODES} nodes; "
                f"this graph has {process.nodes:,}. Use --method auto."
            )
        return super().objection(process, settings, needs)

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return True

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        return [self._vouched_for(self._fp(query)) for query in queries]

    def gains(self, seeds: Seeds) -> Floats:
        state = state_of(seeds)
        return np.asarray(self.table[state | self._singles] - self.table[state])

    def price_with_times(self, seeds: Seeds) -> tuple[Estimate, Times]:
        state = state_of(seeds)
        (fp,) = self.price([seeds])
        step_rate = subset_sums(*self.process.fitness())
        absorption = Estimate.exactly(self._solve(step_rate)[state], self.method)
        if not 0 < fp.ci_low == fp.ci_high:
            return fp, Times(absorption, None)
        fixation = self._solve(step_rate * self.table)[state] / fp.value
        return fp, Times(absorption, Estimate.exactly(fixation, self.method))

    def best_set(self, greedy: Seeds, fixed: Seeds, free: Ints) -> Seeds:
        states = np.flatnonzero(self.sizes == len(greedy))
        states = states[states & ~state_of(tuple(free.tolist())) == state_of(fixed)]
        best = int(states[np.argmax(self.table[states])])
        return (*fixed, *(int(node) for node in free if best >> int(node) & 1))

    @cached_property
    def table(self) -> Floats:
        """fp of every state."""
        require_memory(400 * self._space.size, "The exact method", "Use --method backward or forward.")
        fixed = np.zeros(self._space.size)
        fixed[-1] = 1
        return np.minimum(fixed + self._solve(-self._space.decline(fixed)), 1)

    @cached_property
    def sizes(self) -> Ints:
        """The number of mutants in every state."""
        return np.bitwise_count(np.arange(self._space.size))

    def _vouched_for(self, fp: float) -> Estimate:
        if fp > NEGLIGIBLE or isinstance(self._solver, Elimination):
            return Estimate.exactly(fp, self.method)
        error = NEGLIGIBLE * RELATIVE_ERROR
        return Estimate(fp, 0.0, max(0.0, fp - error), fp + error, self.method)

    def _fp(self, query: Query) -> float:
        match query:
            case RandomSeeds(k):
                return float(self.table[self.sizes == k].mean())
            case OneMutant(probabilities):
                return float((probabilities * self.table[self._singles]).sum())
        return float(self.table[state_of(query)])

    @property
    def _singles(self) -> Ints:
        return 1 << np.arange(self.process.nodes)

    @cached_property
    def _space(self) -> StateSpace:
        return StateSpace(self.process, self.settings.threads)

    @cached_property
    def _transient(self) -> Ints:
        """In order of size, which keeps the matrix of rates within a band."""
        return np.argsort(self.sizes, kind="stable")[1:-1]

    @cached_property
    def _solver(self) -> Elimination | Refinement:
        if self.process.nodes <= ELIMINATE_UP_TO:
            return self._eliminate()
        parity = self.sizes % 2 - 0.5  # changes by one with every flip
        return Refinement(self._space.decline, np.abs(self._space.decline(parity)))

    def _solve(self, income: Floats) -> Floats:
        self.settings.progress("Solving for every seed set", 0)
        try:
            if isinstance(self._solver, Refinement):
                return self._solver.solve(income)
        except TooStiffError:
            self._solver = self._eliminate()
        assert isinstance(self._solver, Elimination)
        totals = np.zeros(self._space.size)
        totals[self._transient] = self._solver.solve(income[self._transient])
        return totals

    def _eliminate(self) -> Elimination:
        if self.process.nodes > CAN_ELIMINATE_UP_TO:
            raise InputError(
                "This process lingers in some states for so long that iteration cannot reach 1e-9, and "
                f"elimination is limited to {CAN_ELIMINATE_UP_TO} nodes. Bring the fitnesses or weights "
                "closer together, or try --method forward with a higher --max-steps."
            )
        count = len(self._transient)
        require_memory(8 * count**2, "Elimination", "Use a smaller graph.")
        position = np.full(self._space.size, -1)
        position[self._transient] = np.arange(count)
        rates, exits = np.zeros((count, count)), np.zeros(count)
        for node in range(self.process.nodes):
            flips = self._space.flip_rates(node)[self._transient]
            targets = position[self._transient ^ 1 << node]
            stays = targets >= 0
            rates[stays, targets[stays]] = flips[stays]
            exits[~stays] += flips[~stays]
        sources, targets = rates.nonzero()
        return Elimination(sources, targets, rates[rates > 0], exits)
