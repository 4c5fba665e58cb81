"""Which engine serves a process."""

from hetmoran_cli.engines.backward.engine import BackwardEngine
from hetmoran_cli.engines.exact.engine import ExactEngine
from hetmoran_cli.engines.forward.engine import ForwardEngine
from hetmoran_cli.engines.interface import Engine, Needs, Settings
from hetmoran_cli.engines.neutral import NeutralEngine
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import EXACT_NODES
from hetmoran_cli.model.process import Process, Regime

ENGINES: dict[str, type[Engine]] = {
    engine.method: engine for engine in (ExactEngine, NeutralEngine, BackwardEngine, ForwardEngine)
}
_EXACT_IS_QUICK = 18  # nodes
_STIFF = 1e4  # the largest rate over the smallest


def choose_engine(process: Process, method: str, settings: Settings, needs: Needs | None = None) -> Engine:
    needs = needs or Needs()
    engine = ENGINES[_best_method(process, settings, needs) if method == "auto" else method]
    if objection := engine.objection(process, settings, needs):
        raise InputError(objection, "method")
    return engine(process, settings, needs)


def _best_method(process: Process, settings: Settings, needs: Needs) -> str:
    regime = process.regime
    if settings.runs or needs.trajectories:
        return "forward"
    if regime is Regime.NEUTRAL and not needs.times:
        return "neutral"
    if process.nodes <= EXACT_NODES:
        rates = [*process.mutant_rates.data, *process.resident_rates.data]
        sampling_may_stall = regime is Regime.MIXED or max(rates) > _STIFF * min(rates)
        if process.nodes <= _EXACT_IS_QUICK or sampling_may_stall or needs.optimal:
            return "exact"
    return "forward" if needs.times or regime is Regime.MIXED else "backward"
