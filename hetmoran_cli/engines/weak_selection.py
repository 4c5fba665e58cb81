"""The slope of fp in each node's mutant fitness at neutrality, from one linear system on pairs of nodes.

O(u, v) is the mean time for which u is a mutant and v is not. With Q the generator of a lineage, and μ
the law of the first mutant,

    (Q·O + O·Qᵀ)(u, v) = −μ(u) for u ≠ v,    O(u, u) = 0.

So two lineages earn μ until they meet. Each slope is a sum of these times with positive weights.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, kronsum
from scipy.sparse.linalg import LinearOperator, bicgstab
from threadpoolctl import threadpool_limits

from hetmoran_cli import limits
from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.clock import foresee
from hetmoran_cli.engines.cpu_time import pair_product_seconds
from hetmoran_cli.engines.exact.elimination import Elimination
from hetmoran_cli.engines.exact.stationary import stationary_law
from hetmoran_cli.engines.interface import GaveUpError, Settings
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.rules import Fitness

WORST_ERROR = 1e-8  # both absolute, and as a share of the slope
_RESIDUAL = 1e-10  # as a share of μ, at every pair
_EPSILON = float(np.finfo(float).eps)
# Nodes. Elimination takes n⁶ steps, so 0.01 s and 10 s, but weak links do it no harm.
_ELIMINATE_UP_TO, _CAN_ELIMINATE_UP_TO = 24, 80
_ROUNDS = 8
_USUAL_PRODUCTS = 500
_BEST_REDUCTION = 1e-12  # of the residual in one round; past that, BiCGSTAB's own account of it drifts
_MATRICES = 18  # of n × n floats, at the peak


class Slopes(NamedTuple):
    """`error` bounds the errors of all the nodes' slopes together."""

    by_node: Floats
    error: float


def seconds_for_slopes(nodes: int, arcs: int) -> float:
    """If paths are short."""
    return _USUAL_PRODUCTS * pair_product_seconds(nodes, arcs)


def require_room_for_slopes(nodes: int) -> None:
    advice = "Sample the fp at a fitness near 1 instead, as with " + option(mutant=1.01) + "."
    if nodes > limits.WEAK_SELECTION_NODES:
        raise GaveUpError(
            f"weak selection solves for every pair of nodes, so it takes at most "
            f"{limits.WEAK_SELECTION_NODES:,} nodes; this graph has {nodes:,}.",
            advice=advice,
        )
    limits.require_memory(8 * _MATRICES * nodes**2, f"Weak selection on {nodes:,} nodes", advice)


def slopes(neutral: Process, start: Floats, settings: Settings) -> Slopes:
    """For one mutant that lands on each node with the chance `start`, where m = r = 1."""
    require_room_for_slopes(neutral.nodes)
    tails, heads, rates = neutral.lineage_arcs()
    lineage = csr_array((rates, (heads, tails)), shape=neutral.resident_rates.shape)
    law = stationary_law(lineage, eliminate=True)

    def checked(times: Floats, errors: Floats) -> Slopes | None:
        assert law
        by_node = _weighted_sums(neutral, law.probabilities, times)
        slope = by_node.sum()
        error = _weighted_sums(neutral, law.probabilities, errors).sum() + 2 * law.error * slope
        return Slopes(by_node, float(error)) if error <= WORST_ERROR * min(1, slope) else None

    found = None
    with np.errstate(all="ignore"):  # Overflow ends in an error that is not small.
        if law and neutral.nodes > _ELIMINATE_UP_TO:
            found = checked(*_iterated(lineage, start, settings))
        if law and not found and neutral.nodes <= _CAN_ELIMINATE_UP_TO:
            found = checked(*_eliminated(lineage, start))
    if not found:
        raise GaveUpError(
            "parts of this graph are joined so weakly, or lie so far apart, that the weak-selection slope "
            f"cannot be proved right to {WORST_ERROR:g}.",
            advice=f"Bring the weights closer together, or use at most {_CAN_ELIMINATE_UP_TO} nodes.",
        )
    return found


def _weighted_sums(neutral: Process, own_fp: Floats, times: Floats) -> Floats:
    """A fitter mutant at u wins v, which is worth `own_fp`, more often: from v, or from its rivals for v.
    Or it is lost to v less often. Each such gain goes to the node whose fitness made it."""
    rates, rule = neutral.resident_rates, neutral.rule
    contests = times @ rates if rule.competition else times.T if rule.fitness is Fitness.DEATH else times
    gains = rates.multiply(contests)
    return np.asarray(gains @ own_fp if rule.fitness is Fitness.PARENT else gains.sum(axis=0) * own_fp)


def _eliminated(lineage: Sparse, start: Floats) -> tuple[Floats, Floats]:
    """O, and a bound on the error of each entry."""
    apart = ~np.eye(len(start), dtype=bool)
    jumps = kronsum(lineage, lineage, "csr")[apart.ravel()]
    inner, meetings = jumps[:, apart.ravel()].tocoo(), jumps[:, ~apart.ravel()].sum(axis=1)
    solver = Elimination(inner.row.astype(np.int64), inner.col.astype(np.int64), inner.data, meetings)
    times = np.zeros(apart.shape)
    times[apart] = solver.solve(np.repeat(start, len(start) - 1) / jumps.sum(axis=1))
    return times, times * (solver.relative_error + solver.absolute_error)


def _iterated(lineage: Sparse, start: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """O, and a bound on the error of each entry.

    A small norm of the residual proves nothing if lineages take ages to meet. But the error is the residual
    that they earn until then, so if that is at most ε·μ at every pair, the error is at most ε·O.
    Where rounding leaves more, a second solve sums it.
    """

    def solve(_: None, stop: Any) -> tuple[Floats, Floats]:
        pairs = _Pairs(lineage, start, stop, done.append)
        with threadpool_limits(1, "blas"), np.errstate(all="ignore"):
            times, residual = pairs.solve(start[:, None] * (1 - np.eye(len(start))))
            if not pairs.share_of_income(residual) < 0.5:  # Else O is at most twice the times.
                return times, times + np.inf
            errors, residual = pairs.solve(residual)
            return times, np.abs(errors) + 2 * pairs.share_of_income(residual) * times

    foresee(seconds_for_slopes(len(start), lineage.nnz), "The time grows as nodes × arcs.")
    done = [0.0]
    return run_tasks(solve, [None], 1, lambda _: settings.progress("Solving for every pair", max(done)))[0]


class _Pairs:
    """Two lineages, as an operator on n × n matrices with an empty diagonal."""

    def __init__(self, lineage: Sparse, start: Floats, stop: Any, report: Callable[[float], None]) -> None:
        self._jumps = lineage.indptr.astype(np.int64), lineage.indices.astype(np.int64), lineage.data
        self._start, self._stop, self._report = start, stop, report
        self._stays = 1 / np.add.outer(*[lineage.sum(axis=1)] * 2)
        self._scratch = np.empty_like(self._stays)  # Fresh memory costs as much as the product.
        self._iterations_left = 10_000 + 20 * len(start)

    def share_of_income(self, residual: Floats) -> float:
        return float((np.abs(residual).max(axis=1) / self._start).max())

    def solve(self, income: Floats) -> tuple[Floats, Floats]:
        """The total earned until they meet, and a bound on its residual, rounding included.

        Each round solves for the residual of those before. It is never taken from the sum, whose last
        digits would swamp it.
        """
        total, residual, rounding = np.zeros_like(income), income, np.zeros_like(income)
        for _ in range(_ROUNDS):
            if not (share := self.share_of_income(residual)) > _RESIDUAL or self._iterations_left <= 0:
                break
            step = self._roughly(residual, max(_RESIDUAL / share / 30, _BEST_REDUCTION))
            total += step
            rounding += _EPSILON * (np.abs(residual) + self._drift(step, rounding=True))
            residual = residual + self._drift(step)
        return total, np.abs(residual) + rounding

    def _roughly(self, income: Floats, reduction: float) -> Floats:
        def spending(per_visit: Floats) -> Floats:
            # BiCGSTAB tells its residual to no one, but multiplies by it.
            self._report(min(1, np.log(np.abs(per_visit).max()) / np.log(reduction)))
            return -self._drift(per_visit.reshape(income.shape) * self._stays).ravel()

        def count(_: Floats) -> None:
            self._iterations_left -= 1

        scale = np.abs(income).max()
        system = LinearOperator((income.size,) * 2, spending, dtype=float)
        found, _ = bicgstab(
            system, income.ravel() / scale, rtol=reduction, maxiter=self._iterations_left, callback=count
        )
        return np.asarray(scale * found.reshape(income.shape) * self._stays)

    def _drift(self, values: Floats, rounding: bool = False) -> Floats:
        """Q·values + values·Qᵀ off the diagonal, or its rounding error at most, in units of epsilon."""
        drift, turned = values.T.copy(), self._scratch
        _row_drift(*self._jumps, drift, turned, rounding, self._stop)
        _row_drift(*self._jumps, values, drift, rounding, self._stop)
        drift += turned.T
        if self._stop[0]:
            raise InterruptedError
        np.fill_diagonal(drift, 0)
        return drift


@kernel
def _row_drift(
    starts: Ints, parents: Ints, rates: Floats, values: Floats, drift: Floats, rounding: bool, stop: Any
) -> None:
    """From differences, since Q's diagonal would round away a weak link's share of it."""
    for node in range(len(values)):
        if is_set(stop):
            break
        here, total = values[node], drift[node]
        total[:] = 0
        roundings = starts[node + 1] - starts[node] + 3
        for arc in range(starts[node], starts[node + 1]):
            there, rate = values[parents[arc]], rates[arc]
            for other in range(len(total)):
                change = rate * (there[other] - here[other])
                total[other] += roundings * abs(change) if rounding else change
