"""Runs of the real process, which add up the drift of G as they go. See tests/plain_local.py."""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import borrowed, is_set
from hetmoran_cli.engines.local import prefixes
from hetmoran_cli.engines.local.events import RUN, Workspace, drop_longest_prefix, event, place_mutants
from hetmoran_cli.engines.local.tables import Competition, LocalTables

LOST, WON, UNDECIDED = range(3)


class PlainBatch(NamedTuple):
    """Run i starts from `states[parents[i]]`. It is won at fixation or at its top height, and undecided after
    `cut_off` events. Tops, outcomes and scores have a column for the seeds, and one for each shorter prefix.
    """

    states: Ints
    parents: Ints
    tops: Floats
    cut_off: float
    lengths: Floats  # in events
    outcomes: Ints
    scores: Floats  # the integral of LG, where G falls as the mutants spread


@kernel
def run_plain(
    tables: LocalTables,
    competition: Competition | None,
    batch: PlainBatch,
    space: Workspace,
    counter: Any,
    limits: tuple[float, float],
    stop: Any,
) -> tuple[bool, int]:
    """Whether it kept within the limits on the events of undecided runs and of all, and those of all."""
    run, undecided = np.zeros(1, RUN)[0], 0.0
    run.counter, columns = counter, batch.scores.shape[1]
    for start, parent in enumerate(batch.parents):
        began, limit = run.events, min(run.events + batch.cut_off, limits[1])
        prefixes.begin(run, columns - 1)
        state = batch.states[parent]
        place_mutants(tables, competition, space, run, state[1 : 1 + state[0]])
        for column in range(columns):
            score, top = prefixes.take_next(run) if column else 0.0, batch.tops[column]
            batch.scores[start, column] = score + _go_on(tables, competition, space, run, top, limit, stop)
            has_won = run.height >= top or run.size == len(tables.nodes)
            batch.outcomes[start, column] = WON if has_won else UNDECIDED if run.size else LOST
            drop_longest_prefix(tables, competition, space, run)
        batch.lengths[start] = run.events - began
        undecided += batch.cut_off * (run.events >= limit)
        if undecided >= limits[0] or run.events >= limits[1] or is_set(stop):
            return False, run.events
    return True, run.events


@kernel
def _go_on(
    tables: LocalTables,
    competition: Competition | None,
    space: Workspace,
    run: Any,
    top: float,
    limit: float,
    stop: Any,
) -> float:
    """Until the longest prefix that is left has been decided. Returns what its score gained."""
    tables, space = borrowed(tables), borrowed(space)
    score, height, g = 0.0, run.height, np.exp(-run.height)
    while 0 < run.size < len(tables.nodes) and height < top and run.events < limit and not is_set(stop):
        drift = run.drift / run.rate
        score += g * (drift + event(tables, competition, space, run))
        if height != run.height:
            height, g = run.height, np.exp(-run.height)
    return score
