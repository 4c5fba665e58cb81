"""Neutral processes, where fp is additive and needs no sampling."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.linalg import bicgstab, splu
from threadpoolctl import threadpool_limits

from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, OneMutant, Query, RandomSeeds, Seeds, Settings
from hetmoran_cli.engines.kernels.threads import run_alone
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.process import Process, Regime

_WORST_ERROR = 1e-6
_FACTOR_UP_TO = 1000  # nodes


class NeutralEngine(Engine):
    """The ancestor set is one node, whose law π solves π(v)·Σ_u R(u, v) = Σ_x π(x)·R(v, x)."""

    method = "neutral"

    @classmethod
    def objection(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if process.regime is not Regime.NEUTRAL:
            return (
                f"the neutral method needs equally fit types; this process is {process.regime}. "
                "Use --method auto."
            )
        return super().objection(process, settings, needs)

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return True

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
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
        arcs = self.process.arcs.without_loops()
        in_rates = np.bincount(arcs.heads, arcs.resident)
        jumps = csr_array((arcs.resident / in_rates[arcs.heads], (arcs.heads, arcs.tails)))
        with threadpool_limits(1, "blas"):
            law = run_alone(lambda _stop: _stationary_law(jumps, stay=1 / in_rates))
        if law is None:
            raise InputError(
                "Parts of this graph are joined so weakly that rounding could spoil the linear solve. "
                "Use --method exact on a small graph, or bring the weights closer together."
            )
        return law


def _stationary_law(jumps: Sparse, stay: Floats) -> Floats | None:
    """From the visits to each node between two visits to a root, if their error is provably small."""
    visits = np.asarray(jumps.sum(axis=0))
    for _ in range(2):  # The root should be often visited, which the first solution helps to tell.
        root = int(np.argmax(np.abs(visits)))
        others = np.delete(np.arange(len(stay)), root)
        system = eye_array(len(others)) - jumps[others][:, others]
        try:
            visits = np.insert(_solve(system.T, jumps[[root]].toarray()[0, others]), root, 1)
            jumps_to_root = np.abs(_solve(system, np.ones(len(others)))).max()
        except RuntimeError:  # singular after rounding
            return None
        residual = np.abs(visits @ jumps - visits).sum() / np.abs(visits).sum() + np.finfo(float).eps
        if residual * jumps_to_root <= _WORST_ERROR:
            time = visits.clip(0) * stay
            return np.asarray(time / time.sum())
    return None


def _solve(system: Sparse, right: Floats) -> Floats:
    """Iteration is quick on well-connected graphs, and factors stay sparse on the others."""
    if len(right) > _FACTOR_UP_TO:
        # A start with no zeros keeps BiCGSTAB from breaking down on a sparse right-hand side.
        with np.errstate(all="ignore"):
            solution, failed = bicgstab(
                system, right, np.linspace(1, 2, len(right)), rtol=1e-13, maxiter=1000
            )
        if not failed:
            return np.asarray(solution)
    return np.asarray(splu(system.tocsc()).solve(right))
