"""The best set of a given size, and an upper bound on its fp."""

import time
from dataclasses import replace

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.interface import Engine, Seeds
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.search import Budget, search

SHORT_SEARCH_WORDS = 4e9  # about half a second
_NEARLY_ALL = 0.995  # of the records: a better bound than 1 would add nothing


def best_set(engine: Engine, constraints: Constraints, greedy: Seeds, seconds: float) -> tuple[Seeds, bool]:
    """The best set as large as the greedy one, and whether the search for it finished.

    The search goes by plain counts, which the luckiest of many noisy nodes would win. So its set must also
    beat greedy's by the engine's gains, which allow for noise. If not, we search on without that node.
    """
    if best := engine.best_set(greedy, constraints.fixed, constraints.free):
        return best, True
    engine.settings.progress(f"Searching for the best set of {len(greedy)}", 0)
    deadline = time.monotonic() + seconds
    while True:
        sample = engine.choosing_sample()
        assert sample, "the engine said that it finds the optimum"
        found = search(sample, constraints, greedy, Budget(seconds=deadline - time.monotonic()))
        if set(found.seeds) == set(greedy):
            return greedy, found.proven
        shared = tuple(node for node in greedy if node in found.seeds)
        new, old = ([node for node in seeds if node not in shared] for seeds in (found.seeds, greedy))
        gains = _gains_in_turn(engine, shared, new)
        if gains.sum() >= _gains_in_turn(engine, shared, old).sum():
            return found.seeds, found.proven
        counted = np.diff([sample.share((*shared, *new[:size])) for size in range(len(new) + 1)])
        luckiest = new[int(np.argmax(counted - gains))]
        constraints = replace(constraints, free=constraints.free[constraints.free != luckiest])


def _gains_in_turn(engine: Engine, seeds: Seeds, added: list[int]) -> Floats:
    return np.array([engine.gains((*seeds, *added[:size]))[node] for size, node in enumerate(added)])


def upper_bound(engine: Engine, constraints: Constraints, greedy: Seeds, budget: Budget) -> float | None:
    """An fp that no allowed set of that size exceeds, if the engine can tell.

    On a sample, the unknown best set covers no more than a search or the linear relaxation allows, and its
    fp lies below the upper confidence limit of its coverage. We use the sample behind the greedy set's fp,
    so that their ratio holds as well.
    """
    if best := engine.best_set(greedy, constraints.fixed, constraints.free):
        return engine.estimate([best])[0].value
    if not (sample := engine.reporting_sample()):
        return None
    if sample.share(greedy) > _NEARLY_ALL:
        return 1
    engine.settings.progress(f"Bounding the best set of {len(greedy)}", 0)
    found = search(sample, constraints, greedy, budget)
    fixed, free = constraints.fixed, constraints.free
    share = found.bound if found.proven else min(found.bound, sample.relaxed_bound(found.seeds, fixed, free))
    known = [greedy] if set(found.seeds) == set(greedy) else [greedy, found.seeds]
    return sample.fp_limit(share, known, fixed, free)
