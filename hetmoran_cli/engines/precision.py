"""Relative precision: small values, and small gaps to a reference, get more work than `se` asks for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf

from hetmoran_cli.engines.choice import answer, choose_engine
from hetmoran_cli.engines.estimate import DEFAULT_RSE, Estimate
from hetmoran_cli.engines.interface import Engine, GaveUpError, Needs, Query, Settings
from hetmoran_cli.engines.local.engine import LocalEngine
from hetmoran_cli.engines.sampling import SamplingEngine
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn

SECONDS_PER_VALUE, _VALUES_IN_FULL = 10, 4  # of CPU, unasked; more values than that share their time
# Chance puts a value so far from the reference once in 16,000 looks. So only the last look, at the end of
# the time, can be wrong, and a verdict keeps its 95%.
ERRORS_TO_STOP_EARLY = 4
_QUICK_SECONDS = 0.3  # less than local runs may take to get ready
_LONGEST_PILOT_SECONDS = 60
_SEEN_BY_ANY_SAMPLE = 1e-4  # A smaller fp is beyond seconds of the backward method.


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


def fp_of(
    process: Process,
    method: str,
    settings: Settings,
    query: Query,
    reference: float | None = None,
    errors_apart: float = ERRORS_TO_STOP_EARLY,
) -> Estimate:
    """By the cheapest engine, resolved, and told apart from the reference if that can be done in time."""

    def question(engine: Engine) -> Estimate:
        return resolved(engine, method, [query], engine.estimate([query]), reference, errors_apart)[0]

    return answer(question, process, method, settings, Needs(queries=(query,)))


def resolved(
    engine: Engine,
    method: str,
    queries: Sequence[Query],
    found: Sequence[Estimate],
    reference: float | None = None,
    errors_apart: float = ERRORS_TO_STOP_EARLY,
) -> list[Estimate]:
    """What the engine `found`, made finer where it is too coarse. The last query is served first."""
    if not isinstance(engine, SamplingEngine) or engine.settings.runs:
        return list(found)
    rse, estimates, own = engine.settings.rse, list(found), list(found)
    goal = _Goal(rse or DEFAULT_RSE, reference, errors_apart)
    local = engine if isinstance(engine, LocalEngine) else None
    if method == "auto" and local and any(fp.gap > engine.settings.se for fp in found):
        raise GaveUpError("local runs do not end here.")
    if method == "auto" and not local:
        local = LocalEngine(engine.process, engine.settings, Needs())
    elif method == "auto" and local and (backward := _rival_of(local, queries, estimates, goal)):
        engine, own = backward, backward.estimate(queries)
        estimates = [min(pair, key=lambda fp: fp.se) for pair in zip(estimates, own, strict=True)]
    _refine(engine, local, queries, estimates, own, goal, SECONDS_PER_VALUE)
    if rse:
        _refine(engine, local, queries, estimates, own, _Goal(rse), inf)
        if any(fp.se > rse * fp.value for fp in estimates):
            warn(
                "A standard error stays above what " + option(rse=rse) + " asks for, since the methods that "
                "serve here cannot resolve so small an fp. Its interval holds.",
                advice="A smaller " + option("se") + " would narrow it.",
            )
    return estimates


def _rival_of(
    local: LocalEngine, queries: Sequence[Query], estimates: list[Estimate], goal: _Goal
) -> SamplingEngine | None:
    """The backward method, if local runs would not reach the goal in time and it might."""
    coarse = [
        query
        for query, fp in zip(queries, estimates, strict=True)
        if goal.growth(fp) > 1 and fp.ci_high > _SEEN_BY_ANY_SAMPLE
    ]
    if local.cost_of(coarse, goal, SECONDS_PER_VALUE) < SECONDS_PER_VALUE / 4:
        return None
    backward = choose_engine(local.process, "backward", local.settings)
    assert isinstance(backward, SamplingEngine)
    return backward if backward.cost(SECONDS_PER_VALUE / 4) < SECONDS_PER_VALUE else None


def _refine(
    engine: SamplingEngine,
    local: LocalEngine | None,
    queries: Sequence[Query],
    estimates: list[Estimate],
    own: list[Estimate],
    goal: _Goal,
    seconds: float,
) -> None:
    """By local runs, or by the engine if that is cheaper, as its `own` latest estimates tell."""

    def improve(by: Engine, places: list[int], seconds: float) -> None:
        for place, fp in zip(
            places, by.refine([queries[place] for place in places], goal, seconds), strict=True
        ):
            own[place] = fp if by is engine else own[place]
            # A local sample only grows, and a larger error then means that it has seen more.
            if fp.se < estimates[place].se or fp.method == estimates[place].method == LocalEngine.method:
                estimates[place] = fp

    if not (places := [place for place, fp in enumerate(estimates) if goal.growth(fp) > 1]):
        return
    budget = seconds * min(len(places), _VALUES_IN_FULL)
    if local is engine:
        improve(engine, places, budget)
        return
    unseen = any(own[place].value < own[place].se for place in places)
    own_cost = inf if unseen else engine.latest_seconds * max(goal.growth(own[place]) for place in places)
    pilot_seconds = min(own_cost / 4, seconds / 2, _LONGEST_PILOT_SECONDS)
    if (
        local
        and own_cost > _QUICK_SECONDS
        and (unseen or local.cost_of([queries[place] for place in places], goal, pilot_seconds) < own_cost)
    ):
        began = local.work.spent
        for done, place in enumerate(reversed(places)):
            if (left := budget - (local.work.spent - began)) > 0:
                with suppress(GaveUpError):
                    improve(local, [place], left / (len(places) - done) if done else seconds)
        places = [p for p in places if estimates[p].method != local.method or estimates[p].undecided]
    if seconds == inf:  # A value that its sample has not shown could take for ever.
        places = [place for place in places if own[place].value > own[place].se]
    if places:
        improve(engine, places, seconds)
