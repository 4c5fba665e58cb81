"""The stationary law of a lineage, which walks against the arcs, from each node to its parent."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.exact.stationary import WORST_ERROR, Law, stationary_law
from hetmoran_cli.engines.kernels.compiling import kernel

__all__ = ["Law", "lineage_law"]

_EPSILON = float(np.finfo(float).eps)
_STEP = 1e50  # a node's weight is a float within this factor of 1, times a whole power of it


def lineage_law(tails: Ints, heads: Ints, rates: Floats, nodes: int) -> Law | None:
    """The law π with π(v)·Σ rate(u→v) = Σ π(x)·rate(v→x), for arcs without loops, sorted by tail and head.

    None if the arcs are not strongly connected, or if bounded work cannot bring the error below 10⁻⁶.
    """
    if not rates.all():
        tails, heads, rates = tails[rates > 0], heads[rates > 0], rates[rates > 0]
    starts = np.searchsorted(tails, np.arange(nodes + 1))
    if law := _reversible_law(starts, heads, rates):
        return law
    arcs = csr_array((rates, heads, starts), shape=(nodes, nodes))
    if connected_components(arcs, connection="strong", return_labels=False) > 1:
        return None
    return stationary_law(arcs.T.tocsr())


def _reversible_law(starts: Ints, heads: Ints, rates: Floats) -> Law | None:
    """Detailed balance, π(v)·rate(u→v) = π(u)·rate(v→u), fixes π along a tree. The other arcs test it.

    π is exact for rates that differ from ours by each arc's imbalance. By the Markov chain tree theorem
    it is a sum of products of one rate from each node, so the nodes' worst imbalances bound its error.
    """
    nodes = len(starts) - 1
    returns = np.empty_like(rates)
    if not _find_returns(starts, heads, rates, returns):
        return None
    weights, powers, queue = np.zeros(nodes), np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    error = _balance(starts, heads, rates, returns, weights, powers, queue) + 4 * _EPSILON * nodes
    if not error <= WORST_ERROR:
        return None
    weights *= _STEP ** (powers - powers.max())
    return Law(weights / weights.sum(), error)


@kernel
def _find_returns(starts: Ints, heads: Ints, rates: Floats, returns: Floats) -> bool:
    """Each arc's rate the other way, if all have one. A node's arcs are asked for in their own order."""
    unasked = starts.copy()
    for tail in range(len(starts) - 1):
        for arc in range(starts[tail], starts[tail + 1]):
            head = heads[arc]
            back = unasked[head]
            if back == starts[head + 1] or heads[back] != tail:
                return False
            returns[arc] = rates[back]
            unasked[head] = back + 1
    return True


@kernel
def _balance(
    starts: Ints, heads: Ints, rates: Floats, returns: Floats, weights: Floats, powers: Ints, queue: Ints
) -> float:
    """Weigh the nodes breadth first. Returns the sum of their worst imbalances."""
    weights[0], reached, imbalance = 1.0, 1, 0.0
    for position in range(len(queue)):
        if position == reached:
            return np.inf
        tail, worst = queue[position], 0.0
        for arc in range(starts[tail], starts[tail + 1]):
            head = heads[arc]
            weight, power = weights[tail] * (returns[arc] / rates[arc]), powers[tail]
            if not 0 < weight < np.inf:
                return np.inf
            if weights[head] == 0:
                while weight > _STEP:
                    weight, power = weight / _STEP, power + 1
                while weight < 1 / _STEP:
                    weight, power = weight * _STEP, power - 1
                weights[head], powers[head], queue[reached] = weight, power, head
                reached += 1
            else:
                if power != powers[head]:
                    weight *= _STEP ** float(power - powers[head])
                worst = max(worst, abs(weight / weights[head] - 1))
        imbalance += worst
    return imbalance
