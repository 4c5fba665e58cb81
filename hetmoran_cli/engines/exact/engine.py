"""fp and mean times from every state within reach at once, by solving the chain's linear system."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import inf, isfinite
from typing import TypeVar

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.cpu_time import EXACT_SETUP_SECONDS, listing_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.exact.all_states import AllStates
from hetmoran_cli.engines.exact.iteration import TooStiffError
from hetmoran_cli.engines.exact.listed_states import ListedStates
from hetmoran_cli.engines.exact.reach import Reach, fronts_of, reach_of
from hetmoran_cli.engines.exact.seed_sets import best_set, random_sets
from hetmoran_cli.engines.exact.solution import Eliminated, Iterated, Solution, require_room
from hetmoran_cli.engines.exact.solver_costs import only_eliminates, solver_costs
from hetmoran_cli.engines.exact.states import StateSpace
from hetmoran_cli.engines.interface import (
    TIME_LIMIT,
    USE_AUTO,
    GaveUpError,
    Needs,
    OneMutant,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    Times,
    TimingEngine,
    WantedError,
)
from hetmoran_cli.limits import EXACT_NODES, EXACT_STATES
from hetmoran_cli.messages import Message
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn

Answer = TypeVar("Answer")

_SECONDS_FOR_DIGITS = 12  # of elimination, for an fp too small for iteration
_ITERATIONS_FOR_TIMES = 4  # times the work of fp alone


def _foreseen_fronts(process: Process, needs: Needs) -> float:
    """Those of one mutant, if nothing is known of the starts."""
    if (needs.gains or needs.optimal) and not needs.sizes:
        return inf
    return max(
        (fronts_of(process, query) for query in (*needs.queries, *map(RandomSeeds, needs.sizes))), default=2
    )


def _solvable_reach(process: Process, fronts: float) -> Reach | None:
    reach = reach_of(process, fronts)
    return None if reach and only_eliminates(reach) and solver_costs(reach).elimination == inf else reach


def _too_large(process: Process) -> str:
    if _solvable_reach(process, 2):
        return (
            f"the exact method takes at most {EXACT_STATES:,} states, and seeds in so many separate "
            f"stretches of these {process.nodes:,} nodes can reach more."
        )
    return (
        f"the exact method takes at most {EXACT_NODES} nodes, or a few hundred in a ring or a line, or up to "
        f"{EXACT_STATES:,} states if many are interchangeable, as a star's leaves are; this graph has "
        f"{process.nodes:,} nodes."
    )


class ExactEngine(TimingEngine):
    method = "exact"

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        super().__init__(process, settings, needs)
        reach = reach_of(process, _foreseen_fronts(process, needs))
        assert reach, "the graph was supported"
        self._begin(reach)

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        # The first test spares a graph with no structure a look at every query.
        if not reach_of(process, 1) or not _solvable_reach(process, _foreseen_fronts(process, needs)):
            return Message(_too_large(process), USE_AUTO)
        return super().why_unsupported(process, settings, needs)

    def cost(self, pilot_seconds: float) -> float:
        iteration = self._costs.iteration * (_ITERATIONS_FOR_TIMES if self.needs.times else 1)
        return self._setup_seconds + min(self._costs.elimination, iteration)

    @property
    def _setup_seconds(self) -> float:
        reach = self._reach
        listing = listing_seconds(reach.states, len(reach.twins.kinds), reach.flips)
        return EXACT_SETUP_SECONDS + (0 if reach.is_every_set else listing)

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return True

    @property
    def relative_error(self) -> float:
        """Of the values given so far without an interval. Two that differ by less may be equal."""
        merging = 2 * self.process.nodes * self._reach.twins.mismatch
        return self._read(lambda solution: solution.relative_error) + float(merging)

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        self._reach_from(queries)
        return [self._fp(*self._starts(query)) for query in queries]

    def mean_times(self, query: Query, time_limit: float = TIME_LIMIT) -> Times:
        self._reach_from([query])
        states, chances = self._starts(query)

        def mean(table: Callable[[Solution], Floats], given: float) -> Estimate | None:
            steps = self._read(table)
            with np.errstate(over="ignore", invalid="ignore"):
                value = float((chances * steps[states]).sum()) / given
            return Estimate.exactly(value, self.method) if isfinite(value) else None

        fp, fixation, extinction = self._fp(states, chances), None, None
        absorption = mean(lambda solution: solution.steps, 1)
        if 0 < fp.ci_low == fp.ci_high:
            fixation = mean(lambda solution: solution.fixing_steps, fp.value)
        with suppress(GaveUpError):  # The other two are worth having without it.
            dies, source = self._read(lambda source: ((chances * source.extinction[states]).sum(), source))
            if dies > source.floor:
                extinction = mean(lambda solution: solution.dying_steps, float(dies))
        return Times(absorption, fixation, extinction)

    def gains(self, seeds: Seeds) -> Floats:
        self._reach_from([seeds], more_fronts=2 * bool(seeds))
        twins = self._reach.twins
        counts = twins.counts(tuple(set(seeds)))
        one_more = np.minimum(counts + np.eye(len(counts), dtype=np.int64), twins.sizes[twins.kinds])
        state, states = self._space.numbers(counts[None]), self._space.numbers(one_more)[twins.classes]
        states[list(seeds)] = state
        scores = self._scores(np.append(states, state))
        return np.asarray(scores[:-1] - scores[-1])

    def best_set(self, greedy: Seeds, fixed: Seeds, free: Ints) -> Seeds:
        self._reach_from([RandomSeeds(len(greedy))])
        return best_set(self._space, len(greedy), fixed, free, self._scores)

    def _begin(self, reach: Reach) -> None:
        self._reach, self._costs = reach, solver_costs(reach)
        self._solution: Solution | None = None
        self._eliminates = self._costs.elimination < self._costs.iteration
        vars(self).pop("_space", None)

    def _reach_from(self, queries: Sequence[Query], more_fronts: int = 0) -> None:
        """Begin again on more states, if a start has more fronts than were foreseen."""
        if self._reach.fronts == inf:
            return
        fronts = more_fronts + max((fronts_of(self.process, query) for query in queries), default=0)
        if fronts <= self._reach.fronts:
            return
        if not (reach := _solvable_reach(self.process, fronts)):
            raise GaveUpError(_too_large(self.process))
        self._begin(reach)

    @cached_property
    def _space(self) -> StateSpace:
        if self._reach.is_every_set:
            return AllStates(self._reach.twins, self.settings.threads)
        require_room(ListedStates.bytes_for(self._reach))
        report = partial(self.settings.progress, "Listing the states")
        return ListedStates(self._reach, self.settings.threads, report)

    def _starts(self, query: Query) -> tuple[Ints, Floats]:
        """The states that the query can start from, and the chance of each."""
        space = self._space
        match query:
            case RandomSeeds(1):
                return space.singles, np.full(self.process.nodes, 1 / self.process.nodes)
            case RandomSeeds(k):
                return random_sets(space, k)
            case OneMutant(probabilities):
                return space.singles, probabilities
            case (node,) if self._reach.fronts > 1:
                return space.singles[node, None], np.ones(1)
        return space.numbers(space.twins.counts(tuple(set(query)))[None]), np.ones(1)

    def _fp(self, states: Ints, chances: Floats) -> Estimate:
        if not states.any():
            return Estimate.exactly(0, self.method)
        fp, solution = self._with_digits(lambda solution: (chances * solution.fixation[states]).sum())
        if fp > solution.floor:
            return Estimate.exactly(min(fp, 1), self.method)
        error = solution.floor * solution.relative_error
        return Estimate(fp, 0.0, max(0.0, fp - error), fp + error, self.method)

    def _scores(self, states: Ints) -> Floats:
        """The fp of each state, or fp − 1 where that tells them apart better."""
        best, solution = self._with_digits(lambda solution: solution.fixation[states].max())
        if states.any() and best < solution.floor * solution.relative_error:
            warn(
                "Some seeds were chosen among sets whose fp is too small for the exact method to tell "
                "apart, so they may not be the best."
            )
        return -solution.shortfall[states] if best > 0.99 else solution.fixation[states]

    def _with_digits(self, chance_from: Callable[[Solution], float]) -> tuple[float, Solution]:
        """A chance and its source. If it is too small for iteration, elimination may be worth the wait."""
        chance, solution = self._read(lambda solution: (float(chance_from(solution)), solution))
        if (
            chance <= solution.floor
            and not self._eliminates
            and self._costs.elimination < _SECONDS_FOR_DIGITS
        ):
            self._solution, self._eliminates = None, True
            return self._with_digits(chance_from)
        return chance, solution

    def _read(self, read: Callable[[Solution], Answer]) -> Answer:
        """Elimination takes over if iteration fails, which it can on any table."""
        try:
            if not self._solution:
                space, costs = self._space, self._costs
                self.settings.progress(f"Solving on {space.size:,} states", 0)
                self._solution = (
                    Eliminated(space, costs.elimination_bytes)
                    if self._eliminates
                    else Iterated(space, costs.max_products)
                )
            return read(self._solution)
        except TooStiffError:
            if self._eliminates or self._costs.elimination == inf:
                raise GaveUpError(
                    "This process stays in some states for so long that the exact method cannot reach "
                    f"1e-9 on its {self._space.size:,} states.",
                    advice="Bring the fitnesses or weights closer together.",
                ) from None
        self._solution, self._eliminates = None, True
        return self._read(read)
