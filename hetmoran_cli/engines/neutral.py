"""Neutral processes, where fp is additive and needs no sampling."""

from functools import cached_property

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.cpu_time import neutral_seconds
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import (
    USE_AUTO,
    Engine,
    GaveUpError,
    Needs,
    OneMutant,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    WantedError,
)
from hetmoran_cli.engines.lineage import lineage_law
from hetmoran_cli.messages import Message
from hetmoran_cli.model.process import Process, Regime


class NeutralEngine(Engine):
    """The ancestor set is one node, whose law π solves π(v)·Σ_u R(u, v) = Σ_x π(x)·R(v, x)."""

    method = "neutral"

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if process.regime is not Regime.NEUTRAL:
            cause = f"the neutral method needs equally fit types; this process is {process.regime}."
            return Message(cause, USE_AUTO)
        return super().why_unsupported(process, settings, needs)

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return True

    def cost(self, pilot_seconds: float) -> float:
        return neutral_seconds(len(self.process.arcs.tails))

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        return [Estimate.exactly(min(self._fp(query), 1), self.method) for query in queries]

    def gains(self, seeds: Seeds) -> Floats:
        gains = self._own_fp.copy()
        gains[list(seeds)] = 0
        return gains

    def best_set(self, greedy: Seeds, fixed: Seeds, free: Ints) -> Seeds:
        return greedy  # fp is additive

    def _fp(self, query: Query) -> float:
        match query:
            case RandomSeeds(k):
                return k / self.process.nodes
            case OneMutant(probabilities):
                return float((probabilities * self._own_fp).sum())
        return float(self._own_fp[list(query)].sum())

    @cached_property
    def _own_fp(self) -> Floats:
        law = lineage_law(*self.process.lineage_arcs(), self.process.nodes)
        if law is None:
            raise GaveUpError(
                "Parts of this large directed graph are joined so weakly, or lie so far apart, that the "
                "neutral method cannot bound the error of its linear solve."
            )
        return law.probabilities
