"""Breadth-first search from every node, for the closeness baseline."""

from typing import Any

import numpy as np

from hetmoran_cli.arrays import Ints, Sparse
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.threads import run_tasks, slices


def total_distances(arcs: Sparse, threads: int | None) -> Ints:
    """For each node, the sum over all others of the fewest arcs that lead from it to them."""
    totals = np.zeros(arcs.shape[0], np.int64)
    bounds, heads = arcs.indptr.astype(np.uint32), arcs.indices.astype(np.uint32)
    run_tasks(
        lambda sources, stop: _search(bounds, heads, sources.start, totals[sources], stop),
        slices(len(totals), threads),
        threads,
    )
    return totals


@kernel
def _search(bounds: Ints, heads: Ints, first: int, totals: Ints, stop: Any) -> None:
    nodes = len(bounds) - 1
    queue, distance = np.empty(nodes, np.uint32), np.empty(nodes, np.int32)
    for offset in range(len(totals)):
        if is_set(stop):
            return
        distance[:] = -1
        queue[0], distance[first + offset] = first + offset, 0
        visited, found = 0, 1
        while visited < found < nodes:
            node = queue[visited]
            visited += 1
            for head in heads[bounds[node] : bounds[node + 1]]:
                if distance[head] < 0:
                    distance[head] = distance[node] + 1
                    totals[offset] += distance[head]
                    queue[found] = head
                    found += 1
