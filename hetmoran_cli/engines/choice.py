"""Which engine serves a question: the one place that knows them all."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import TypeVar

from hetmoran_cli.engines.backward.ancestor_engine import AncestorEngine
from hetmoran_cli.engines.backward.replay_engine import ReplayEngine
from hetmoran_cli.engines.exact.engine import ExactEngine
from hetmoran_cli.engines.forward.engine import ForwardEngine
from hetmoran_cli.engines.interface import FINDING_THE_OPTIMUM, Engine, GaveUpError, Needs, Settings
from hetmoran_cli.engines.local.engine import LocalEngine
from hetmoran_cli.engines.local.formula import FormulaEngine
from hetmoran_cli.engines.neutral import NeutralEngine
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined, option
from hetmoran_cli.model.process import Process

Answer = TypeVar("Answer")

# In order of preference. An exact answer is worth waiting some times longer for. Forward runs win only
# if a few of them are very quick, so they get a small share of the time for pilot runs.
_ENGINES: dict[type[Engine], tuple[float, float]] = {  # worth, share
    NeutralEngine: (10, 1),
    ExactEngine: (10, 1),
    FormulaEngine: (10, 1),
    LocalEngine: (1, 1 / 4),
    AncestorEngine: (1, 1),
    ReplayEngine: (1, 1),
    ForwardEngine: (1, 1 / 16),
}
# All in seconds of CPU. The first engine that is quick enough spares the others their pilot runs. Local
# runs come before the backward method, so they must beat even its pilot runs to do that.
_QUICK, _QUICK_FOR_SAMPLED_GREEDY = 5, 60
_AS_QUICK_AS_A_FORMULA = 0.1  # to a user
_LEAST_PILOT_SECONDS, _PILOT_SECONDS_PER_NODE, _ROUNDS = 0.25, 5e-4, 4


def answer(
    question: Callable[[Engine], Answer], process: Process, method: str, settings: Settings, needs: Needs
) -> Answer:
    """Put the question to the cheapest engine of that method, and to the next if it gives up."""
    for engine in _cheapest_first(_able(process, method, settings, needs)):
        try:
            return question(engine)
        except GaveUpError as error:
            failure = error.message
    others = method != "auto" and any(
        kind.method != method and not kind.why_unsupported(process, settings, needs) for kind in _ENGINES
    )
    try_others = "Or let " + option(method="auto") + " try another method." if others else ""
    raise InputError(failure.cause, "method", advice=joined([failure.advice, try_others], " "))


def answer_on_times(question: Callable[[Engine], Answer], engine: Engine) -> Answer:
    """Put it to the engine that gave fp if that counts steps, and otherwise to the cheapest that does."""
    if engine.counts_steps:
        return question(engine)
    return answer(
        question, engine.process, "auto", engine.settings, Needs(times=True, queries=engine.needs.queries)
    )


def method_for_times(method: str) -> str:
    return method if any(kind.counts_steps for kind in _ENGINES if kind.method == method) else "auto"


def choose_engine(process: Process, method: str, settings: Settings, needs: Needs | None = None) -> Engine:
    """The engine that `answer` would ask first."""
    return next(_cheapest_first(_able(process, method, settings, needs or Needs())))


def _able(process: Process, method: str, settings: Settings, needs: Needs) -> list[Engine]:
    kinds = [kind for kind in _ENGINES if method in ("auto", kind.method)]
    if method == LocalEngine.method:  # Its formula for a neutral process is that engine's.
        kinds.insert(0, NeutralEngine)
    reasons = {kind: kind.why_unsupported(process, settings, needs) for kind in kinds}
    if able := [kind(process, settings, needs) for kind in kinds if not reasons[kind]]:
        return able
    if method != "auto":
        raise InputError(reasons[kinds[-1]] or "", "method")
    # Forward runs serve every question but that of the optimal set.
    if not all(kind.why_unsupported(process, replace(settings, runs=None), needs) for kind in kinds):
        advice = "Use " + option("se") + " in place of " + option("runs") + "."
        raise InputError("forward runs cannot find the optimal set.", "runs", advice=advice)
    raise InputError(f"this {process.regime} process is too large.", "strategy", advice=FINDING_THE_OPTIMUM)


def _cheapest_first(engines: list[Engine]) -> Iterator[Engine]:
    while engines:
        engine = _cheapest(engines) if len({engine.method for engine in engines}) > 1 else engines[0]
        engines.remove(engine)
        yield engine


def _cheapest(engines: list[Engine]) -> Engine:
    """Pilot runs get longer until one engine is known to be cheap beside what the others' have taken."""
    first = max(_LEAST_PILOT_SECONDS, _PILOT_SECONDS_PER_NODE * engines[0].process.nodes)
    quick = _QUICK_FOR_SAMPLED_GREEDY if engines[0].needs.gains else _QUICK
    quick_exact = _AS_QUICK_AS_A_FORMULA if any(isinstance(e, FormulaEngine) for e in engines) else _QUICK
    if engines[0].needs.gains and engines[0].process.rule.competition:
        # No node is slow under this rule, so the backward method is seldom beaten, even on a large graph.
        engines = sorted(engines, key=_is_local)
    for pilot_seconds in (first * 4**rounds for rounds in range(_ROUNDS)):
        costs: dict[Engine, float] = {}
        for engine in engines:
            worth, share = _ENGINES[type(engine)]
            # Pilot runs are not worth more than a small part of a cost that is known.
            cost = engine.cost(
                share * min([pilot_seconds, *(max(first, known / 16) for known in costs.values())])
            )
            costs[engine] = cost / worth
            # The cost of choosing by local runs is the most that it may take, which it seldom does.
            enough = (1 + engine.needs.gains) * pilot_seconds if _is_local(engine) else quick
            enough = quick_exact if isinstance(engine, ExactEngine) else _QUICK if worth > 1 else enough
            if cost <= enough:
                return min(costs, key=costs.__getitem__)
        cheapest = min(costs, key=costs.__getitem__)
        if costs[cheapest] <= 16 * pilot_seconds:
            break
    if costs[cheapest] < inf:
        return cheapest
    # An exact solve fails sooner than a sampler, and pilots that local runs did not finish bode ill.
    return min(engines, key=_is_local)


def _is_local(engine: Engine) -> bool:
    return isinstance(engine, LocalEngine)
