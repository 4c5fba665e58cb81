"""Where mutants should be fit, so that one placed uniformly is most likely to fix (Brendborg et al. 2022)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice
from math import comb, inf

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import check, foresee, part, seconds_left, was_cut, while_time_lasts
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import GaveUpError, Needs, RandomSeeds, Seeds, Settings
from hetmoran_cli.engines.weak_selection import seconds_for_slopes, slopes
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream
from hetmoran_cli.selection.baselines import by_score, ranking, require_enough
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import leaders
from hetmoran_cli.selection.strategies import MAXIMISERS, TIME_TO_CHOOSE
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved
from hetmoran_cli.solve.steps import Step

RANKED = ("slope", "max-temperature", "vertex-cover")
CHEAP_SECONDS = 20  # of CPU, for each strategy that `auto` tries
ERRORS_IN_THE_GAIN = 40  # Good sets differ by a tenth of their gain over 1/n, which this can show.


@dataclass
class ActiveChooser:
    """Gives any strategy's set for any k, and does shared work once. The scenario's mutants are ignored."""

    scenario: Scenario
    delta: float
    constraints: Constraints
    method: str
    settings: Settings
    time_limit: float

    def __post_init__(self) -> None:
        self._known: dict[tuple[frozenset[int], str, int], Estimate] = {}
        self.steps: list[Step] = []  # behind the latest fp

    def plan(self, active: Seeds, method: str, settings: Settings) -> Plan:
        return Plan(self.with_active(active).process, method, settings, Needs(queries=(RandomSeeds(1),)))

    def with_active(self, active: Seeds) -> Scenario:
        return replace(
            self.scenario, mutant=1 + self.delta * np.isin(range(self.scenario.graph.nodes), active)
        )

    def fp(self, active: Seeds) -> Estimate:
        """From a sample that no choice has seen."""
        return self._fp(active, self.method, self.settings)

    def choose(self, strategy: str, k: int) -> tuple[str, Seeds]:
        """The set, and the strategy that found it. `auto` takes the first of the best."""
        self.require_affordable(strategy, k)
        with while_time_lasts(), part(TIME_TO_CHOOSE):
            return self._choose(strategy, k)
        warn(f"There was no time to finish the {strategy} strategy, so max-temperature chose.")
        return "max-temperature", self._set_of("max-temperature", k)

    def _choose(self, strategy: str, k: int) -> tuple[str, Seeds]:
        if strategy != "auto":
            return strategy, self._set_of(strategy, k)
        if cheap := [name for name in MAXIMISERS if self._seconds_for(name, k) <= _cheap_seconds()]:
            sets = {name: self._set_of(name, k) for name in cheap}
            values = [self._exact_fp(active).value for active in sets.values()]
        else:
            sets = {
                name: self._set_of(name, k) for name in RANKED if name != "slope" or self.has_cheap_slopes
            }
            rng = int(stream(self.settings.rng, Purpose.CHOOSING_ACTIVE).integers(2**63))
            choosing, agree = replace(self.settings, rng=rng), len({*map(frozenset, sets.values())}) == 1
            values = []
            for done, active in enumerate(sets.values()):
                with part(1 / (len(sets) - done)):
                    fp = Estimate.exactly(1, "") if agree else self._fp(active, self.method, choosing)
                values.append(fp.value - fp.gap / 2)
        return list(sets.items())[int(leaders(np.array(values))[0])]

    def curve(self, active: Seeds) -> list[Estimate]:
        """fp after each pick, if that is cheap: each is a process of its own."""
        if self.method not in ("auto", "exact") or self.settings.runs:
            return []
        if len(active) * self._solve_seconds(active) > _cheap_seconds() / 4 or was_cut():
            return []
        return [self._exact_fp(active[:size]) for size in range(1, len(active) + 1)]

    @cached_property
    def slopes(self) -> Floats:
        neutral = Process.on(self.scenario.graph, update=self.scenario.update)
        return slopes(neutral, np.full(neutral.nodes, 1 / neutral.nodes), self.settings).by_node

    @cached_property
    def has_cheap_slopes(self) -> bool:
        graph = self.scenario.graph
        try:
            return seconds_for_slopes(graph.nodes, graph.arcs) <= _cheap_seconds() and self.slopes is not None
        except GaveUpError:
            return False

    def _set_of(self, strategy: str, k: int) -> Seeds:
        fixed, free = self.constraints.fixed, self.constraints.free
        if strategy == "optimal":
            sets = [(*fixed, *added) for added in combinations(free.tolist(), k - len(fixed))]
            best = sets[self._best_of(sets)]
            picks = self._greedy(np.array(best[len(fixed) :]))
        elif strategy == "greedy":
            picks = self._greedy(free)
        elif strategy == "vertex-cover":
            picks = vertex_cover(self.scenario.graph, self.constraints)
        else:
            graph = self.scenario.graph
            order = by_score(-self.slopes) if strategy == "slope" else ranking(strategy, graph, self.settings)
            picks = map(int, order[np.isin(order, free)])
        active = *fixed, *islice(picks, k - len(fixed))
        require_enough(strategy, len(active), k, self.scenario.graph)
        return active

    def _greedy(self, free: Ints) -> Iterator[int]:
        active = self.constraints.fixed
        while len(free):
            pick = int(free[self._best_of([(*active, node) for node in free.tolist()])])
            yield pick
            active, free = (*active, pick), free[free != pick]

    def _best_of(self, sets: Sequence[Seeds]) -> int:
        values = np.zeros(len(sets))
        for place, active in enumerate(sets):
            self.settings.progress(f"Comparing sets of {len(active)}", place / len(sets))
            values[place] = self._exact_fp(active).value
            check()
        return int(leaders(values)[0])

    def require_affordable(self, strategy: str, k: int) -> None:
        if strategy not in MAXIMISERS:
            return
        graph, use_auto = self.scenario.graph.name, "Use " + option(strategy="auto") + "."
        if (seconds := self._seconds_for(strategy, k)) == inf:
            cause = f"{strategy} compares active sets by their exact fp, which is out of reach on {graph}."
            raise InputError(cause, "strategy", advice=use_auto)
        if strategy == "optimal" and seconds > self.time_limit:
            cause = f"trying every set of {k} active nodes would take about {seconds:.2g} s."
            raise InputError(
                cause, "time_limit", advice="Allow that long. Or use " + option(strategy="auto") + "."
            )
        foresee(seconds, use_auto)

    def _seconds_for(self, maximiser: str, k: int) -> float:
        free, wanted = len(self.constraints.free), k - len(self.constraints.fixed)
        solves = min(comb(free, wanted), 10**100) + wanted**2 / 2 if maximiser == "optimal" else free * wanted
        return max(1, solves) * self._solve_seconds(self._set_of("random", k))

    def _solve_seconds(self, active: Seeds) -> float:
        try:
            return Plan(self.with_active(active).process, "exact", self._unsampled).engine.cost(0)
        except InputError:
            return inf

    @cached_property
    def _unsampled(self) -> Settings:
        return Settings(self.settings.rng, threads=self.settings.threads)

    def _exact_fp(self, active: Seeds) -> Estimate:
        return self._fp(active, "exact", self._unsampled)

    def _fp(self, active: Seeds, method: str, settings: Settings) -> Estimate:
        if (key := (frozenset(active), method, settings.rng)) not in self._known:
            plan = self.plan(active, method, settings)
            (self._known[key],) = plan.answer(
                lambda _: resolved(plan, plan.needs.queries, None, 1 / plan.process.nodes, ERRORS_IN_THE_GAIN)
            )
            self.steps = plan.steps
        return self._known[key]


def _cheap_seconds() -> float:
    return min(CHEAP_SECONDS, seconds_left() / 3)


def vertex_cover(graph: Graph, constraints: Constraints) -> Iterator[int]:
    """Each time, the free node with the most links that are not yet covered. Ties go to the hottest."""
    links = ((graph.weights + graph.weights.T) > 0).astype(float).tocsr()
    order = by_score(-graph.temperatures())
    free = order[np.isin(order, constraints.free)]
    uncovered = links @ ~np.isin(range(graph.nodes), constraints.fixed) - links.diagonal()
    while len(free):
        pick = int(free[np.argmax(uncovered[free])])
        yield pick
        free = free[free != pick]
        uncovered[links.indices[links.indptr[pick] : links.indptr[pick + 1]]] -= 1
