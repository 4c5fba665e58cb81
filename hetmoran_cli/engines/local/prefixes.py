"""One plain run from a list of seeds is also a run from each of its shorter prefixes.

The prefixes share every event, so the mutants of a shorter one stay among those of a longer one. A node's
*depth* is the number of prefixes, longest first, in which it is a mutant. When a node replaces a neighbour of
another depth, the neighbour takes its depth. That holds only where neighbours do not compete for a place.
"""

from typing import Any

import numpy as np

from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64

MOST_SHORTER = 31  # prefixes in one run. Each adds to the cost of every event.
# Longest first. In a record, since an array of its own would have its references counted at every event.
FIELDS = [("shorter", np.uint64), *((name, np.float64, MOST_SHORTER) for name in ("gs", "drifts", "scores"))]


@kernel
def begin(run: Any, shorter: int) -> None:
    run.shorter = shorter
    for prefix in range(shorter):
        run.gs[prefix], run.drifts[prefix], run.scores[prefix] = 1, 0, 0


@inlined
def score_event(run: Any, collision: float, depth: Any) -> None:
    """The event is a collision for the prefixes in which both its nodes are mutants: up to that depth."""
    time = 1 / run.rate
    for prefix in range(run.shorter):
        run.scores[prefix] += run.gs[prefix] * (
            run.drifts[prefix] * time + collision * (prefix + u64(1) < depth)
        )


@inlined
def change_depth(run: Any, node: Any, old: Any, new: Any) -> None:
    sign = 1.0 if new > old else -1.0
    factor = np.exp(-sign * node.height)
    for depth in range(max(min(old, new), u64(1)), max(old, new)):
        run.drifts[depth - u64(1)] += sign * node.drift
        run.gs[depth - u64(1)] *= factor


@kernel
def take_next(run: Any) -> Any:
    """The longest of the shorter prefixes leaves their list. Returns its score."""
    score = run.scores[0]
    run.shorter -= u64(1)
    for prefix in range(run.shorter):
        after = prefix + u64(1)
        run.gs[prefix], run.drifts[prefix] = run.gs[after], run.drifts[after]
        run.scores[prefix] = run.scores[after]
    return score
