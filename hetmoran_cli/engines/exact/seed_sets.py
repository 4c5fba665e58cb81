"""The seed sets that a merged state stands for: how many they are, and one that is allowed."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.exact.states import StateSpace
from hetmoran_cli.engines.interface import Seeds


def random_sets(space: StateSpace, size: int) -> tuple[Ints, Floats]:
    """The states of the sets of that size, and the share of those sets in each."""
    twins, states = space.twins, np.flatnonzero(space.mutants == size)
    log_ways = np.zeros(len(states))
    for kind in np.flatnonzero(twins.sizes > 1):
        taken = np.arange(twins.sizes[kind])
        log_choices = np.append(0, np.log((twins.sizes[kind] - taken) / (taken + 1)).cumsum())
        previous, equals = np.full(len(states), -1), np.zeros(len(states))
        for each in np.flatnonzero(twins.kinds == kind).tolist():
            counts = space.count(states, each)
            # The counts can be dealt to the classes in any order, but equal ones cannot be told apart.
            previous, equals = counts, 1 + equals * (counts == previous)
            log_ways += log_choices[counts] - np.log(equals)
    ways = np.exp(log_ways - log_ways.max())
    return states, ways / ways.sum()


def best_set(
    space: StateSpace, size: int, fixed: Seeds, free: Ints, scores: Callable[[Ints], Floats]
) -> Seeds:
    """The fixed nodes, and the free ones that bring them to that size with the highest score."""
    twins, states = space.twins, np.flatnonzero(space.mutants == size)
    least = twins.counts(fixed)
    most = least + twins.counts(free)
    # Sorted counts must lie between the sorted limits. That is enough unless a kind has several classes.
    lowest, highest = (limits[np.lexsort((-limits, twins.kinds))] for limits in (least, most))
    for each in np.flatnonzero(highest - lowest < twins.sizes[twins.kinds]).tolist():
        counts = space.count(states, each)
        states = states[(lowest[each] <= counts) & (counts <= highest[each])]
    for state in states[np.argsort(-scores(states), kind="stable"), None]:
        counts = np.concatenate([space.count(state, each) for each in range(len(least))])
        fits = (twins.kinds[:, None] == twins.kinds) & (least[:, None] <= counts) & (counts <= most[:, None])
        if (dealt := maximum_bipartite_matching(csr_array(fits), "column")).min() >= 0:
            break
    chosen = [free[twins.classes[free] == each][:count] for each, count in enumerate(counts[dealt] - least)]
    return (*fixed, *np.sort(np.concatenate(chosen)).tolist())
