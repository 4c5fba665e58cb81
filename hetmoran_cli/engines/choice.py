"""Which engine serves a process."""

from hetmoran_cli.engines.backward import BackwardEngine
from hetmoran_cli.engines.engine import Engine, Settings
from hetmoran_cli.engines.exact import ExactEngine
from hetmoran_cli.engines.forward import ForwardEngine
from hetmoran_cli.engines.neutral import NeutralEngine
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import EXACT_NODES
from hetmoran_cli.model.process import Process, Regime

ENGINES: dict[str, type[Engine]] = {
    engine.method: engine for engine in (ExactEngine, NeutralEngine, BackwardEngine, ForwardEngine)
}
_EXACT_IS_QUICK = 18  # nodes
_STIFF = 1e4  # the largest rate over the smallest


def choose_engine(
    process: Process, method: str, settings: Settings, *, times: bool = False, optimal: bool = False
) -> Engine:
    """`times` and `optimal` say whether mean steps, or the very best set, will be asked for."""
    if method == "auto":
        method = _best_method(process, settings, times, optimal)
    if objection := _objection(process, method, settings, times, optimal):
        raise InputError(objection, "method")
    return ENGINES[method](process, settings)


def _best_method(process: Process, settings: Settings, times: bool, optimal: bool) -> str:
    regime = process.regime
    if settings.runs:
        return "forward"
    if regime is Regime.NEUTRAL and not times:
        return "neutral"
    if process.nodes <= EXACT_NODES:
        rates = [*process.mutant_rates.data, *process.resident_rates.data]
        sampling_may_stall = regime is Regime.MIXED or max(rates) > _STIFF * min(rates)
        if process.nodes <= _EXACT_IS_QUICK or sampling_may_stall or optimal:
            return "exact"
    return "forward" if times or regime is Regime.MIXED else "backward"


def _objection(process: Process, method: str, settings: Settings, times: bool, optimal: bool) -> str | None:
    regime = process.regime
    if method == "exact" and process.nodes > EXACT_NODES:
        return (
            f"the exact method solves for 2^n states and takes at most {EXACT_NODES} nodes; "
            f"this graph has {process.nodes:,}. Use --method auto."
        )
    if method == "neutral" and regime is not Regime.NEUTRAL:
        return f"the neutral method needs equally fit types; this process is {regime}. Use --method auto."
    if method == "backward" and regime is Regime.MIXED:
        return (
            "the backward method needs one type to be at least as fit as the other everywhere; "
            "this process is mixed. Use --method auto."
        )
    if settings.runs and method != "forward":
        return f"--runs counts forward runs, which the {method} method does not make. Use --se."
    if times and method not in ("exact", "forward"):
        return f"the {method} method does not count steps. With --times, use --method auto."
    if optimal and (method == "forward" or (method == "backward" and not regime.submodular)):
        return (
            f"the {method} method cannot find the optimal set of a {regime} process. That takes the exact "
            f"method (at most {EXACT_NODES} nodes), or the backward method on a mutant-biased process. "
            "Use --strategy greedy."
        )
    return None
