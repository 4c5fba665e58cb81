"""Where G has no drift at all, as on isothermal graphs: fp by formula, at any size."""

from math import exp
from weakref import WeakKeyDictionary

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.approximation import Approximation
from hetmoran_cli.engines.cpu_time import local_setup_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Query, Seeds, Settings, WantedError
from hetmoran_cli.engines.local.replicates import METHOD, SMALLEST_FP
from hetmoran_cli.engines.local.tables import Neighbours
from hetmoran_cli.model.isothermal import is_circulation
from hetmoran_cli.model.process import Process, Regime

_ROUNDING = 1e-12
_found: WeakKeyDictionary[Process, Approximation | None] = WeakKeyDictionary()


class FormulaEngine(Engine):
    method = METHOD

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        super().__init__(process, settings, needs)
        z = _without_drift(process)
        assert z, "the engine said that it cannot serve"
        self._z = z

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if reason := super().why_unsupported(process, settings, needs):
            return reason
        return None if _without_drift(process) else "this process has no formula."

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return True

    def cost(self, pilot_seconds: float) -> float:
        return local_setup_seconds(len(self.process.arcs.tails))

    @property
    def relative_error(self) -> float:
        return _ROUNDING * (1 + self._z.top)

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        values = (min(exp(self._z.log_fp(query)), 1) for query in queries)
        return [
            Estimate.exactly(fp, METHOD) if fp > SMALLEST_FP else Estimate(0.0, 0.0, 0.0, SMALLEST_FP, METHOD)
            for fp in values
        ]

    def gains(self, seeds: Seeds) -> Floats:
        return self._z.gains(seeds)

    def best_set(self, greedy: Seeds, fixed: Seeds, free: Ints) -> Seeds:
        return greedy  # fp rises with the seeds' total height


def _without_drift(process: Process) -> Approximation | None:
    if process not in _found:
        z = Approximation.branching(process, tolerance=0) if _has_two_kinds_of_node(process) else None
        _found[process] = z if z and not _drifts(Neighbours.of(process), z.log_z) else None
    return _found[process]


def _has_two_kinds_of_node(process: Process) -> bool:
    """Or one: as isothermal and biregular graphs have. This quick test spares all others the search for z."""
    if process.rule.competition or process.regime is Regime.NEUTRAL:
        return False
    arcs, nodes = process.arcs.without_loops(), process.nodes
    ratios = np.bincount(arcs.heads, arcs.resident, nodes) / np.bincount(arcs.tails, arcs.mutant, nodes)
    return bool(np.all((ratios < (1 + 1e-9) * ratios.min()) | (ratios > (1 - 1e-9) * ratios.max())))


def _drifts(pairs: Neighbours, log_z: Floats) -> bool:
    """LG / G sums d(u, v) over mutants u and residents v. That is 0 in every state if d is a circulation."""
    births, deaths = pairs.drifts(log_z)
    drifts, sizes = births + deaths, np.abs(births) + np.abs(deaths)
    rounding = _ROUNDING * (sizes + sizes[pairs.reverse])
    if (np.abs(drifts + drifts[pairs.reverse]) > rounding).any():
        return True
    forward = drifts > rounding
    return not is_circulation(pairs.tails[forward], pairs.heads[forward], drifts[forward], len(log_z))
