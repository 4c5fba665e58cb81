"""Importance sampling: runs that z tilts toward fixation. See tests/plain_local.py.

A run's weight undoes the tilt. It is kept within a factor of 2 of 1: a heavier run is split in two, and a
lighter one plays Russian roulette. All that descends from one start is tallied together.
"""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.instructions import borrowed, is_set
from hetmoran_cli.engines.kernels.random_numbers import uniform
from hetmoran_cli.engines.local.events import (
    RUN,
    Workspace,
    drop_longest_prefix,
    event,
    list_mutants,
    place_mutants,
    random_bits,
)
from hetmoran_cli.engines.local.tables import Competition, LocalTables

_MOST_SPLITS = 256  # A run that finds no room to be split goes on whole, which is as unbiased.
_MEAN_SIZE_KEPT = 4096  # of the halves that wait their turn


class WeightedBatch(NamedTuple):
    """Run i starts from `states[parents[i]]`. It is lost when the number of mutants is `lost`, and arrives at
    the other extreme or at the height `top`. If `ends` has rows, it gets one of the states in which the
    run's descendants arrived, drawn by weight."""

    states: Ints
    parents: Ints
    lost: int
    top: float
    scores: Floats  # the sum of all changes in weight
    arrived: Floats  # the weight that arrived
    ends: Ints


@kernel
def run_weighted(
    tables: LocalTables,
    competition: Competition | None,
    batch: WeightedBatch,
    space: Workspace,
    counter: Any,
    limits: tuple[float, float],
    stop: Any,
) -> tuple[bool, int]:
    """Whether all runs ended within the limits on the events of one start and of all, and those events."""
    run, nodes = np.zeros(1, RUN)[0], len(tables.nodes)
    run.counter = counter
    # The halves that wait their turn: their weights, and their mutants, end to end.
    weights, bounds = np.empty(_MOST_SPLITS), np.zeros(_MOST_SPLITS + 1, np.int64)
    saved = np.empty(_MOST_SPLITS * min(nodes, _MEAN_SIZE_KEPT), np.uint32)
    for start, parent in enumerate(batch.parents):
        limit, state = min(run.events + limits[0], limits[1]), batch.states[parent]
        weight, waiting = 1.0, 0
        place_mutants(tables, competition, space, run, state[1 : 1 + state[0]])
        while True:
            end = bounds[waiting] + np.int64(run.size)
            if weight > 2 and waiting < _MOST_SPLITS and end <= len(saved):
                weights[waiting] = weight = weight / 2
                list_mutants(tables, space, saved[bounds[waiting] :])
                waiting += 1
                bounds[waiting] = end
            elif weight < 0.5:
                weight *= 2 * (random_bits(run) & u64(1))
            if weight and 0 < run.size < nodes and run.height < batch.top:
                if run.events >= limit or is_set(stop):
                    return False, run.events
                change = _go_on(tables, competition, space, run, batch.top, weight, limit, stop)
                batch.scores[start] += change
                weight += change
                continue
            if weight and run.size != batch.lost:
                batch.arrived[start] += weight
                if len(batch.ends) and uniform(random_bits(run)) * batch.arrived[start] < weight:
                    batch.ends[start, 0] = run.size
                    list_mutants(tables, space, batch.ends[start, 1:])
            drop_longest_prefix(tables, competition, space, run)
            if not waiting:
                break
            waiting -= 1
            weight = weights[waiting]
            place_mutants(tables, competition, space, run, saved[bounds[waiting] : bounds[waiting + 1]])
    return True, run.events


@kernel
def _go_on(
    tables: LocalTables,
    competition: Competition | None,
    space: Workspace,
    run: Any,
    top: float,
    weight: float,
    limit: float,
    stop: Any,
) -> Any:
    """One event or more, until the run ends or its weight leaves the window. Returns the change in weight."""
    tables, space = borrowed(tables), borrowed(space)
    change = 0.0
    while True:
        growth = run.drift / (run.rate - run.drift)
        change += (weight + change) * (growth + (1 + growth) * event(tables, competition, space, run))
        goes_on = 0 < run.size < len(tables.nodes) and run.height < top and 0.5 <= weight + change <= 2
        if not goes_on or run.events >= limit or is_set(stop):
            return change
