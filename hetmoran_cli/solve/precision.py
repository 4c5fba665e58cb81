"""Relative precision: small values, and small gaps to a reference, get more work than `se` asks for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf

from hetmoran_cli.clock import cut_short, seconds_left, was_cut, while_time_lasts
from hetmoran_cli.engines.estimate import DEFAULT_RSE, Estimate, is_rough
from hetmoran_cli.engines.interface import Engine, GaveUpError, Query
from hetmoran_cli.engines.sampling import SamplingEngine
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn
from hetmoran_cli.solve.plan import Plan

SECONDS_PER_VALUE, _VALUES_IN_FULL = 10, 3  # of CPU, unasked; more values than that share their time
# Chance puts a value so far from the reference once in 16,000 looks. So only the last look, at the end of
# the time, can be wrong, and a verdict keeps its 95%.
ERRORS_TO_STOP_EARLY = 4
_QUICK_SECONDS = 0.3  # less than local runs may take to get ready
_TRIAL = 1 / 8  # of the time that the first engine would need
_USEFUL_GROWTH = 10  # An engine that can grow its sample so much in that time goes first.
_SEEN_BY_ANY_SAMPLE = 1e-4  # A smaller fp is beyond seconds of the other samplers.


@dataclass(frozen=True)
class _Goal:
    rse: float
    reference: float | None = None
    errors_apart: float = ERRORS_TO_STOP_EARLY

    def __call__(self, fp: Estimate) -> float:
        """The standard error that this estimate should have, as far as it shows."""
        wanted = self.rse * max(fp.value, fp.se)
        if self.reference is None or fp.se < 1e-9 * fp.value:
            return wanted
        return min(wanted, max(abs(fp.value - self.reference), fp.se) / self.errors_apart)

    def growth(self, fp: Estimate) -> float:
        """More samples help neither an exact value, nor one whose error comes from runs cut short."""
        return (fp.se / self(fp)) ** 2 if fp.gap < fp.se else 0


def resolved(
    plan: Plan,
    queries: Sequence[Query],
    found: Sequence[Estimate] | None = None,
    reference: float | None = None,
    errors_apart: float = ERRORS_TO_STOP_EARLY,
) -> list[Estimate]:
    """The plan's estimates, or those that it has `found`, made finer where they are too rough to use or to
    tell from the reference."""
    engine, rse = plan.engine, plan.settings.rse
    found = engine.estimate(queries) if found is None else found
    if not isinstance(engine, SamplingEngine) or plan.settings.runs:
        return list(found)
    undecided = any(fp.gap > plan.settings.se for fp in found) and not was_cut()
    if undecided and plan.method == "auto" and engine is plan.local_runs:
        raise GaveUpError("local runs do not end here.")
    best = _Best(dict(zip(queries, found, strict=True)), dict.fromkeys(queries, engine))
    with while_time_lasts():
        _within_budget(plan, engine, best, _Goal(rse or DEFAULT_RSE, reference, errors_apart))
    if rse:
        _without_budget(plan, best, rse)
    return [best.estimates[query] for query in queries]


@dataclass
class _Best:
    """For each query, the narrowest estimate so far and the engine that gave it."""

    estimates: dict[Query, Estimate]
    engines: dict[Query, Engine]

    def rough(self, goal: _Goal) -> list[Query]:
        return [query for query, fp in self.estimates.items() if goal.growth(fp) > 1]

    def narrow(self, engine: Engine, queries: list[Query], goal: _Goal, seconds: float) -> list[Estimate]:
        """Returns the engine's own estimates, if it gave any."""
        found: list[Estimate] = []
        if queries and not seconds_left():
            cut_short()
        elif queries:
            with suppress(GaveUpError):
                found = engine.estimate(queries, goal, seconds)
        for query, fp in zip(queries, found, strict=False):
            # A local sample only grows, and a larger error then means that it has seen more.
            has_grown = fp.samples and fp.method == self.estimates[query].method == "local"
            if has_grown or fp.se < self.estimates[query].se:
                self.estimates[query], self.engines[query] = fp, engine
        return found


def _within_budget(plan: Plan, engine: SamplingEngine, best: _Best, goal: _Goal) -> None:
    """The plan's second engine gets a short trial. Whichever would be quicker goes on, and the other takes
    what is then still rough."""
    local = plan.local_runs
    if engine is not local and _USEFUL_GROWTH * engine.latest_seconds < _QUICK_SECONDS:
        best.narrow(engine, best.rough(goal), goal, min(_QUICK_SECONDS, SECONDS_PER_VALUE))
    if not (rough := best.rough(goal)):
        return

    def seconds_for(sampler: SamplingEngine, values: list[Estimate]) -> float:
        if any(fp.value < fp.se or not fp.samples for fp in values):
            return inf
        return (
            sampler.latest_seconds * max(map(goal.growth, values)) * (len(rough) if sampler is local else 1)
        )

    def can_see(sampler: SamplingEngine, query: Query) -> bool:
        return sampler is local or not local or best.estimates[query].ci_high > _SEEN_BY_ANY_SAMPLE

    seconds = {engine: seconds_for(engine, [best.estimates[query] for query in rough])}
    worth_a_trial = seconds[engine] > (SECONDS_PER_VALUE / 4 if engine is local else _QUICK_SECONDS)
    visible = engine is not local or best.estimates[rough[-1]].ci_high > _SEEN_BY_ANY_SAMPLE
    if worth_a_trial and visible and (second := plan.second_engine(SECONDS_PER_VALUE)):
        trial = best.narrow(second, rough[-1:], goal, _TRIAL * min(seconds[engine], SECONDS_PER_VALUE))
        seconds[second] = seconds_for(second, trial) if trial else inf
    for turn, sampler in enumerate(sorted(seconds, key=lambda own: (seconds[own], own is not local))):
        rough = [
            query
            for query in best.rough(goal)
            if can_see(sampler, query) and (not turn or is_rough(best.estimates[query]))
        ]
        if sampler is local:  # Each value has runs of its own. The last is the answer, and goes first.
            best.narrow(sampler, rough[-1:], goal, SECONDS_PER_VALUE)
            best.narrow(sampler, rough[:-1], goal, SECONDS_PER_VALUE * (min(len(rough), _VALUES_IN_FULL) - 1))
        else:
            best.narrow(sampler, rough, goal, SECONDS_PER_VALUE)


def _without_budget(plan: Plan, best: _Best, rse: float) -> None:
    """Each value goes on with the engine that has done best. If its sample has not shown it, that could
    take for ever."""
    for engine in dict.fromkeys(best.engines.values()):
        queries = [
            query
            for query in best.rough(_Goal(rse))
            if best.engines[query] is engine
            and (engine is plan.local_runs or best.estimates[query].value > best.estimates[query].se)
        ]
        best.narrow(engine, queries, _Goal(rse), inf)
    if any(fp.se > rse * fp.value for fp in best.estimates.values()) and not was_cut():
        warn(
            "A standard error stays above what " + option(rse=rse) + " asks for, since the methods that "
            "serve here cannot resolve so small a value. Its interval holds.",
            advice="A smaller " + option("se") + " would narrow it.",
        )
