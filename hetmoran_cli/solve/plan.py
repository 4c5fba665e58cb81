"""Which method answers a question, and why. Nothing else chooses.

1. Of `ENGINES`, or `DEADLINE_ENGINES`, those that cannot serve are left out. So are all but the forward one
   if `runs` is given, and all but those of a `method` that the user named.
2. The first row of `TABLE` that applies to an engine still in gives the method.
3. If none does, pilot runs find the cheapest. Their random stream is fixed, so `rng` cannot change the plan.
4. If that method gives up, the rest are planned again in the same way.

`Plan` also names the methods that narrow small values, count steps and bound the best set.
All seconds are of CPU, and come from counts of work.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import TypeVar

from hetmoran_cli.clock import OutOfTimeError, foresee, part, seconds_left, was_cut, while_time_lasts
from hetmoran_cli.engines.approximation import approximation_of
from hetmoran_cli.engines.backward.ancestor_engine import AncestorEngine
from hetmoran_cli.engines.backward.replay_engine import ReplayEngine
from hetmoran_cli.engines.deadline.backward import BackwardShareEngine
from hetmoran_cli.engines.deadline.exact import ExactShareEngine
from hetmoran_cli.engines.deadline.forward import ForwardShareEngine
from hetmoran_cli.engines.estimate import Estimate, is_too_small
from hetmoran_cli.engines.exact.engine import ExactEngine
from hetmoran_cli.engines.forward.engine import ForwardEngine
from hetmoran_cli.engines.interface import (
    FINDING_THE_OPTIMUM,
    USE_AUTO,
    Engine,
    GaveUpError,
    Needs,
    Query,
    Seeds,
    Settings,
    TimingEngine,
)
from hetmoran_cli.engines.local.engine import LocalEngine
from hetmoran_cli.engines.local.formula import FormulaEngine
from hetmoran_cli.engines.local.race import seconds_per_pick
from hetmoran_cli.engines.neutral import NeutralEngine
from hetmoran_cli.engines.sampling import SamplingEngine
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined, option
from hetmoran_cli.model.process import Process
from hetmoran_cli.solve.steps import Step

Answer = TypeVar("Answer")

# With the method's name, and what it serves. Each engine's `why_unsupported` has the details.
ENGINES: list[type[Engine]] = [
    NeutralEngine,  # neutral: equal fitness
    ExactEngine,  # exact: up to 22 nodes, or more in rings, lines and groups of twins
    FormulaEngine,  # local: isothermal and biregular graphs
    LocalEngine,  # local: all but mean times and the optimal set
    AncestorEngine,  # backward: one type is at least as fit everywhere
    ReplayEngine,  # backward: mixed fitness
    ForwardEngine,  # forward: all but the optimal set
]
DEADLINE_ENGINES: list[type[Engine]] = [
    ExactShareEngine,  # exact: as above
    BackwardShareEngine,  # backward: everything
    ForwardShareEngine,  # forward: given seeds
]

INSTANT_SECONDS, QUICK_SECONDS, QUICK_SECONDS_TO_CHOOSE = 0.1, 5, 60
EXACT_PREFERENCE = 10  # An exact answer is worth waiting so many times longer for.


def _takes_at_most(seconds: float) -> Callable[[Engine], bool]:
    return lambda engine: engine.cost(0) <= min(seconds, seconds_left() / 2)


def _has_a_fine_target(engine: Engine) -> bool:
    """`is_too_small` means within three times `se` of 0."""
    target = engine.needs.target or 1
    return target < 1 and is_too_small(min(target, 1 - target), engine.settings.se)


def _chooses_among_tiny_values(engine: Engine) -> bool:
    if not engine.needs.gains or engine.process.regime.submodular:
        return False
    z = approximation_of(engine.process)
    return z.favours_residents and is_too_small(float(z.own_fp.max()), engine.settings.se)


TABLE: list[tuple[type[Engine], Callable[[Engine], bool], str]] = [
    (NeutralEngine, lambda _: True, "both types are equally fit, so one linear solve gives every fp"),
    (ExactEngine, _takes_at_most(INSTANT_SECONDS), "the states are few enough to solve at once"),
    (FormulaEngine, lambda _: True, "a formula holds for every seed set, so no run is needed"),
    (ExactEngine, _takes_at_most(QUICK_SECONDS), "the states are few enough to solve in seconds"),
    (LocalEngine, _has_a_fine_target, "the target is nearer to 0 or 1 than other samplers can see"),
    (
        LocalEngine,
        _chooses_among_tiny_values,
        "one seed's fp is too small for other samplers to rank the nodes",
    ),
]

# Pilot runs get four times longer in each round, until one method is known to be cheap beside them.
_FIRST_PILOT_SECONDS, _PILOT_SECONDS_PER_NODE, _ROUNDS = 0.25, 5e-4, 4
_COST_OVER_PILOTS = 16
_TIME_FOR_PILOTS = 0.5  # of a time limit
# Local and forward runs win only where a few of them are quick, so they get a share of each round.
_SHARE_OF_PILOTS: dict[type[Engine], float] = {LocalEngine: 1 / 4, ForwardEngine: 1 / 4}
_LONGEST_LOCAL_PILOT, _LOCAL_PILOT_PER_NODE = 0.5, 1e-3  # Runs that need longer have met coexistence.
LARGE_ABOVE = 2000  # nodes. A backward pilot then takes seconds, so the local pilot gets all its time first.
# Local runs choose only where backward pilots need longer, since one backward sample serves every set.
_LEAST_LOCAL_PILOT_TO_CHOOSE = 0.2

# Past these, seconds of ancestor sets bound fp by nothing better than 1.
BOUNDED_UP_TO = 100_000  # nodes
_NO_BOUND_ABOVE, _NO_BOUND_UNLESS_MET_ABOVE = 0.9, 0.5  # fp
_BOUND_AS_PICKS = 5  # It may take as long as so many.


class Plan:
    """`engine` is the one that answers now."""

    def __init__(self, process: Process, method: str, settings: Settings, needs: Needs | None = None) -> None:
        self.process, self.method, self.settings, self.needs = process, method, settings, needs or Needs()
        self._kinds = DEADLINE_ENGINES if process.deadlines else ENGINES
        self._waiting = self._able()
        self._tried: list[Step] = []
        self._take_next()

    def answer(self, question: Callable[["Plan"], Answer]) -> Answer:
        while True:
            try:
                return question(self)
            except GaveUpError as error:
                if not self._waiting:
                    raise self._refusal(error) from None
                self._tried[-1] = Step(self.engine.method, f"{self.reason}, but it gave up")
            self._take_next()

    @property
    def reason(self) -> str:
        return self._tried[-1].reason

    @property
    def steps(self) -> list[Step]:
        """The methods for fp in order, and then those for the rest of the question."""
        later = dict.fromkeys(
            engine.method for engine in self._waiting if engine.method != self.engine.method
        )
        steps = [*self._tried, *(Step(method, "it can serve, if those above give up") for method in later)]
        if self.local_runs and self.local_runs is not self.engine:
            narrows = "it narrows small values, if that is quicker"
            if LocalEngine.method in later:
                place = len(self._tried) + list(later).index(LocalEngine.method)
                steps[place] = Step(LocalEngine.method, f"{steps[place].reason}; and {narrows}")
            else:
                steps.append(Step(LocalEngine.method, narrows))
        if self.needs.bound and self._bounds_by_ancestor_sets:
            steps.append(Step(AncestorEngine.method, "it bounds the best set, which local runs cannot"))
        return steps

    @cached_property
    def _local_runs(self) -> SamplingEngine:
        return LocalEngine(self.process, self.settings, Needs())

    @property
    def local_runs(self) -> SamplingEngine | None:
        """For values that the first sample leaves rough: their error follows the value down."""
        if isinstance(self.engine, LocalEngine):
            return self.engine
        samples = isinstance(self.engine, SamplingEngine) and not self.settings.runs
        return self._local_runs if samples and self.method == "auto" and not self.process.deadlines else None

    def second_engine(self, seconds: float) -> SamplingEngine | None:
        """To try on those values: local runs or, after them, a backward method that needs less time."""
        if not isinstance(self.engine, LocalEngine):
            return self.local_runs
        for engine in self._waiting:
            if isinstance(engine, AncestorEngine | ReplayEngine) and engine.cost(seconds / 4) < seconds:
                return engine
        return None

    def for_times(self, queries: tuple[Query, ...]) -> "Plan":
        """The engine that gave fp comes first if it counts steps. It need not, even if the user named it."""
        needs = Needs(times=True, queries=queries)
        if not isinstance(self.engine, TimingEngine):
            return Plan(self.process, "auto", self.settings, needs)
        same = copy(self)
        same._waiting = [engine for engine in self._waiting if isinstance(engine, TimingEngine)]
        same._tried = [Step(self.engine.method, "it gave fp, and counts steps too")]
        return same

    def for_bound(self, sets: list[Seeds], fp: Estimate) -> Engine | None:
        """The engine whose sample bounds the best set as large as the last, or None if only 1 does."""
        if not self._bounds_by_ancestor_sets:
            return self.engine
        if self.process.nodes > BOUNDED_UP_TO or fp.value > _NO_BOUND_ABOVE or was_cut():
            return None
        ancestors = AncestorEngine(self.process, self.settings, self.needs)
        seconds = min(_BOUND_AS_PICKS * seconds_per_pick(self.settings.se), seconds_left() / 2)
        with while_time_lasts():
            ancestors.sample_for_bound(sets, seconds, must_meet=fp.value > _NO_BOUND_UNLESS_MET_ABOVE)
            return ancestors if ancestors.reporting_sample() else None
        return None

    @property
    def _bounds_by_ancestor_sets(self) -> bool:
        return isinstance(self.engine, LocalEngine) and self.process.regime.submodular

    def _able(self) -> list[Engine]:
        question = self.process, self.settings, self.needs
        kinds = [kind for kind in self._kinds if self.method in ("auto", kind.method)]
        if not kinds:
            raise InputError(
                f"the {self.method} method gives fp, and takes no deadline.", "method", advice=USE_AUTO
            )
        if self.method == LocalEngine.method:  # Its formula for a neutral process is that engine's.
            kinds.insert(0, NeutralEngine)
        reasons = {kind: kind.why_unsupported(*question) for kind in kinds}
        if able := [kind(*question) for kind in kinds if not reasons[kind]]:
            return able
        if self.method != "auto":
            raise InputError(reasons[kinds[-1]] or "", "method")
        # Forward runs serve every question but those of the optimal set and of choosing for a deadline.
        if not all(
            kind.why_unsupported(self.process, replace(self.settings, runs=None), self.needs)
            for kind in kinds
        ):
            task = "find the optimal set" if self.needs.optimal else "choose seeds for a deadline"
            advice = "Use " + option("se") + " in place of " + option("runs") + "."
            raise InputError(f"forward runs cannot {task}.", "runs", advice=advice)
        raise InputError(
            f"this {self.process.regime} process is too large.", "strategy", advice=FINDING_THE_OPTIMUM
        )

    def _take_next(self) -> None:
        if len({engine.method for engine in self._waiting}) > 1:
            self.engine, reason = _by_table(self._waiting) or _by_pilot_runs(self._waiting)
        else:
            self.engine = self._waiting[0]
            reason = "no other method can serve" if self.method == "auto" else "it was asked for"
        self._waiting.remove(self.engine)
        self._tried.append(Step(self.engine.method, reason))
        if isinstance(self.engine, ExactEngine) and (seconds := self.engine.cost(0)) < inf:
            foresee(seconds, "A " + option("time_limit") + " bounds it.")

    def _refusal(self, error: GaveUpError) -> InputError:
        if error.key:  # It names the setting at fault, and its own remedy.
            return InputError(error.message, error.key)
        others = self.method != "auto" and any(
            kind.method != self.method and not kind.why_unsupported(self.process, self.settings, self.needs)
            for kind in self._kinds
        )
        try_others = "Or let " + option(method="auto") + " try another method." if others else ""
        return InputError(error.cause, "method", advice=joined([error.advice, try_others], " "))


def _by_table(engines: list[Engine]) -> tuple[Engine, str] | None:
    for kind, applies, reason in TABLE:
        for engine in engines:
            if isinstance(engine, kind) and applies(engine):
                return engine, reason
    return None


def _by_pilot_runs(engines: list[Engine]) -> tuple[Engine, str]:
    costs = dict.fromkeys(engines, inf)
    with suppress(OutOfTimeError), part(_TIME_FOR_PILOTS):
        _run_pilots(costs)
    cheapest = min(costs, key=costs.__getitem__)
    if costs[cheapest] < inf:
        seconds = costs[cheapest] * (1 if isinstance(cheapest, SamplingEngine) else EXACT_PREFERENCE)
        return (
            cheapest,
            f"pilot runs found no better method than this, at about {float(f'{seconds:.1g}'):g} s",
        )
    if seconds_left() < inf:
        return engines[-1], "no pilot run could tell a cost, and this method has an interval at any moment"
    # An exact solve fails sooner than a sampler, and local runs that did not end in a pilot seldom do later.
    return min(engines, key=_is_local), "no pilot run could tell a cost, so the methods are tried in turn"


def _run_pilots(costs: dict[Engine, float]) -> None:
    """Fills in the costs, and stops at the first method that is quick enough."""
    first = max(_FIRST_PILOT_SECONDS, _PILOT_SECONDS_PER_NODE * next(iter(costs)).process.nodes)
    engines = sorted(costs, key=_place_in_pilots)
    granted: dict[Engine, float] = {}
    for seconds in (first * 4**done for done in range(_ROUNDS)):
        for engine in engines:
            known = min(cost for other, cost in costs.items() if other is not engine)
            allowed = _pilot_seconds(engine, min(seconds, max(first, known / _COST_OVER_PILOTS)))
            if granted.get(engine) == (allowed := min(allowed, seconds_left() / 3)):
                continue
            granted[engine], cost = allowed, engine.cost(allowed)
            if not isinstance(engine, SamplingEngine):  # It has no answer until it has finished.
                costs[engine] = cost / EXACT_PREFERENCE if cost < seconds_left() else inf
                continue
            costs[engine] = cost
            if cost <= min(_quick_enough(engine, seconds), seconds_left()):
                return
        if min(costs.values()) <= _COST_OVER_PILOTS * seconds:
            return


def _place_in_pilots(engine: Engine) -> int:
    """Otherwise they go in the order of `ENGINES`."""
    if _is_local(engine):
        # No node is slow where neighbours compete, so there the backward method is seldom beaten at choosing.
        return 3 if engine.needs.gains and engine.process.rule.competition else 0
    if isinstance(engine, ForwardEngine):
        return 3 if engine.needs.sizes else 1  # It seldom wins where there are many sets.
    return 2 * isinstance(engine, SamplingEngine)


def _quick_enough(engine: Engine, round_seconds: float) -> float:
    """To spare the later engines their pilot runs. One that comes early must beat even those."""
    if engine.process.deadlines:  # Their pilot runs cost next to nothing.
        return INSTANT_SECONDS
    if type(engine) in _SHARE_OF_PILOTS:
        return (1 + engine.needs.gains) * round_seconds
    return QUICK_SECONDS_TO_CHOOSE if engine.needs.gains else QUICK_SECONDS


def _pilot_seconds(engine: Engine, round_seconds: float) -> float:
    seconds, nodes = round_seconds * _SHARE_OF_PILOTS.get(type(engine), 1), engine.process.nodes
    if not _is_local(engine):
        return seconds
    longest = _LONGEST_LOCAL_PILOT + _LOCAL_PILOT_PER_NODE * nodes
    if engine.needs.sizes and seconds < _LEAST_LOCAL_PILOT_TO_CHOOSE:
        return 0
    return longest if nodes > LARGE_ABOVE else min(seconds, longest)


def _is_local(engine: Engine) -> bool:
    return isinstance(engine, LocalEngine)
