"""The process itself, run to a deadline. Only the mutants have events, so the graph's size costs nothing."""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.deadline.events import (
    EventTable,
    draw_event,
    draw_wait,
    event_table,
    push,
    replace_first,
)
from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, scramble, uniform
from hetmoran_cli.model.process import Process

BIRTH, DEATH = 0, 1


class Rivals(NamedTuple):
    """The arcs into each node, where neighbours compete. `most` is the largest sum of their rates."""

    bounds: Ints
    tails: Ints
    rates: Floats  # [arc, whether the tail is a mutant]
    most: Floats


def run_tables(process: Process) -> tuple[EventTable, Rivals | None]:
    tails, heads, mutant, resident = process.arcs.without_loops()
    kinds = np.repeat([BIRTH, DEATH], len(tails))
    ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    table = event_table(process.nodes, *ends, kinds, np.concatenate([mutant, resident]))
    if not process.rule.competition:
        return table, None
    tails, heads, mutant, resident = process.arcs
    order = np.argsort(heads, kind="stable")
    bounds = np.searchsorted(heads[order], np.arange(process.nodes + 1))
    most = np.bincount(heads, np.maximum(mutant, resident), process.nodes).astype(float)
    return table, Rivals(bounds, tails[order], np.column_stack([resident, mutant])[order], most)


@kernel
def run_to_deadlines(
    table: EventTable,
    rivals: Any,
    starts: Ints,
    counters: Words,
    deadlines: Floats,
    most_events: float,
    stop: Any,
) -> tuple[Ints, float]:
    """The mutants [run, deadline], and the events, which are infinite if a run passed `most_events`.

    `starts` has the seeds of each run, or one row for them all.
    """
    bounds, slots, waits = table
    nodes, all_events = u64(len(waits)), 0.0
    is_mutant, times, queue = np.zeros(nodes, np.uint8), np.empty(nodes), np.empty(nodes, np.uint64)
    counts = np.zeros((len(counters), len(deadlines)), np.int64)
    for run, counter in enumerate(counters):
        size, events = u64(0), 0
        for seed in starts[run % len(starts)]:
            wait, counter = draw_wait(waits[seed], counter)
            push(times, queue, size, wait, u64(seed))
            is_mutant[seed], size = 1, size + u64(1)
        for place, deadline in enumerate(deadlines):
            while 0 < size < nodes and times[0] <= deadline:
                now, events = times[0], events + 1
                if events > most_events or is_set(stop):
                    return counts, np.inf
                node = queue[0]
                other, kind, counter = draw_event(bounds, slots, node, counter)
                flips = not is_mutant[other]
                if rivals is not None and flips:
                    counter += STRIDE
                    flips = _wins(
                        rivals, is_mutant, node if kind == DEATH else other, uniform(scramble(counter))
                    )
                if flips and kind == DEATH:
                    is_mutant[node], size = 0, size - u64(1)
                    replace_first(times, queue, size, times[size], queue[size])
                    continue
                wait, counter = draw_wait(waits[node], counter)
                replace_first(times, queue, size, now + wait, node)
                if flips:
                    wait, counter = draw_wait(waits[other], counter)
                    push(times, queue, size, now + wait, other)
                    is_mutant[other], size = 1, size + u64(1)
            counts[run, place] = size
        for place in range(size):
            is_mutant[queue[place]] = 0
        all_events += events + starts.shape[1]
    return counts, all_events


@inlined
def _wins(rivals: Any, is_mutant: Ints, place: Any, chance: float) -> bool:
    """An arc's rate is divided by the sum of all that compete for the place, which is at least 1."""
    if chance * rivals.most[place] < 1:
        return True
    total = 0.0
    for arc in range(rivals.bounds[place], rivals.bounds[place + u64(1)]):
        total += rivals.rates[arc, is_mutant[rivals.tails[arc]]]
    return chance * total < 1
