"""Breadth-first search from many nodes, for the closeness baseline."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Ints, Sparse
from hetmoran_cli.clock import while_time_lasts
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.threads import run_tasks, slices

_FEWEST_SOURCES = 16  # These are searched whatever the clock says.


def total_distances(
    arcs: Sparse, sources: Ints, threads: int | None, progress: Callable[[float], None]
) -> tuple[Ints, int]:
    """For each node, the sum over the sources of the fewest arcs from them to it, or n with no path. Also
    how many sources that took in, which are the first ones if the time ran out."""
    bounds, heads = arcs.indptr.astype(np.uint32), arcs.indices.astype(np.uint32)

    def search(first: int, last: int, stop: Any) -> Ints:
        return _search(bounds, heads, sources[first:last], stop)

    done = min(_FEWEST_SOURCES, len(sources))
    totals = search(0, done, np.zeros(1, np.uint8))
    with while_time_lasts():
        while count := min(done, len(sources) - done):
            parts = [(done + own.start, done + own.stop) for own in slices(count, threads, per_thread=1)]
            totals = totals + sum(
                run_tasks(lambda part, stop: search(part[0], part[1], stop), parts, threads)
            )
            done += count
            progress(done / len(sources))
    return totals, done


@kernel
def _search(bounds: Ints, heads: Ints, sources: Ints, stop: Any) -> Ints:
    nodes = len(bounds) - 1
    queue, distance, totals = np.empty(nodes, np.uint32), np.empty(nodes, np.int32), np.zeros(nodes, np.int64)
    for source in sources:
        if is_set(stop):
            break
        distance[:] = -1
        queue[0], distance[source] = source, 0
        visited, found = 0, 1
        while visited < found < nodes:
            node = queue[visited]
            visited += 1
            for head in heads[bounds[node] : bounds[node + 1]]:
                if distance[head] < 0:
                    distance[head] = distance[node] + 1
                    queue[found] = head
                    found += 1
        for node in range(nodes):
            totals[node] += distance[node] if distance[node] >= 0 else nodes
    return totals
