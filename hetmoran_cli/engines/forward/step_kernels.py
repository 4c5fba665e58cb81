"""Single runs of the paper's process, with their steps counted, in two ways that have the same law.

Both advance `states[run]` in place until one type has won or `limit` steps have passed, and fill
`tallies[run]`. One fires every arrow; the other goes straight to the next step that changes a node.
"""

from math import log1p
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.kernels.arrows import ArrowTable, draw_arrows, unpack
from hetmoran_cli.engines.kernels.compiling import i64, kernel, u64
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, scramble, uniform
from hetmoran_cli.model.process import Process

STEPS, MUTANTS, FLIPS, ARROWS = range(4)


@kernel
def fire_arrows(
    table: ArrowTable, states: Ints, counters: Words, limit: float, stop: Any, tallies: Floats
) -> None:
    """An arrow is a step of the paper's process if the type at its tail may use it."""
    batch = np.empty(64, np.uint64)
    nodes = states.shape[1]
    last_step = i64(min(limit, 2.0**62))
    for run in range(len(states)):
        state, counter = states[run], counters[run]
        mutants, steps, flips, fired = i64(state.sum()), 0, 0, 0
        while 0 < mutants < nodes and steps < last_step and not is_set(stop):
            counter = draw_arrows(table, counter, batch)
            fired += len(batch)
            for arrow in batch:
                tail, head, gives, keeps = unpack(table, arrow)
                source, before = u64(state[tail]), u64(state[head])
                after = source & (before | gives) | before & keeps
                state[head] = after
                steps += i64(source & gives | (source | keeps) ^ u64(1))
                flips += i64(after ^ before)
                mutants += i64(after) - i64(before)
                if u64(mutants - 1) >= u64(nodes - 1) or steps >= last_step:
                    break
        tally = tallies[run]
        tally[STEPS], tally[MUTANTS], tally[FLIPS], tally[ARROWS] = steps, mutants, flips, fired


class ArcTable(NamedTuple):
    tails: Ints
    heads: Ints
    rates: Floats  # [arc, the type of its tail]
    fitness: Floats  # [node, its type]
    touching: Ints  # the arcs at each node, from bounds[node] to bounds[node + 1]
    bounds: Ints


def arc_table(process: Process) -> ArcTable:
    arcs = process.arcs.without_loops()
    ends = np.concatenate([arcs.tails, arcs.heads])
    order = np.argsort(ends, kind="stable")
    return ArcTable(
        arcs.tails,
        arcs.heads,
        np.column_stack([arcs.resident, arcs.mutant]),
        np.column_stack(process.step_rates()[::-1]),
        order % len(arcs.tails),
        np.searchsorted(ends[order], np.arange(process.nodes + 1)),
    )


@kernel
def skip_idle_steps(
    table: ArcTable, states: Ints, counters: Words, limit: float, patience: int, stop: Any, tallies: Floats
) -> None:
    """Keeps the rates of the arcs between unlike nodes in a sum tree; the wait for one is geometric.

    The limit ends only a run that has made `patience` flips.
    """
    tails, heads, rates, fitness, touching, bounds = table
    nodes = states.shape[1]
    unlike, total_fitness = np.zeros(2 * len(tails)), np.zeros(2 * nodes)
    for run in range(len(states)):
        state, counter = states[run], counters[run]
        for node in range(nodes):
            _set_leaf(total_fitness, node, fitness[node, state[node]])
        for arc in range(len(tails)):
            source = state[tails[arc]]
            _set_leaf(unlike, arc, rates[arc, source] * (source ^ state[heads[arc]]))
        mutants, steps, flips = i64(state.sum()), 0.0, 0
        while 0 < mutants < nodes and not is_set(stop):
            counter += STRIDE
            chance = min(unlike[1] / total_fitness[1], 1.0)
            steps += 1 + np.floor(log1p(-uniform(scramble(counter))) / log1p(-chance))
            if steps > limit and flips >= patience:
                steps = np.floor(limit)
                break
            counter += STRIDE
            node = heads[_find_leaf(unlike, uniform(scramble(counter)) * unlike[1])]
            state[node] ^= 1
            mutants += 2 * i64(state[node]) - 1
            flips += 1
            _set_leaf(total_fitness, node, fitness[node, state[node]])
            for position in range(bounds[node], bounds[node + 1]):
                arc = touching[position]
                source = state[tails[arc]]
                _set_leaf(unlike, arc, rates[arc, source] * (source ^ state[heads[arc]]))
        tally = tallies[run]
        tally[STEPS], tally[MUTANTS], tally[FLIPS], tally[ARROWS] = steps, mutants, flips, 0


@kernel
def _set_leaf(tree: Floats, leaf: int, value: float) -> None:
    """Sums are made afresh and never adjusted, so huge rates leave no residue that swamps small ones."""
    at = u64(len(tree) // 2 + leaf)
    tree[at] = value
    while at > 1:
        value += tree[at ^ u64(1)]
        at >>= u64(1)
        tree[at] = value


@kernel
def _find_leaf(tree: Floats, ticket: float) -> int:
    at, leaves = 1, len(tree) // 2
    while at < leaves:
        at *= 2
        if ticket >= tree[at] and tree[at + 1] > 0:
            ticket -= tree[at]
            at += 1
    return at - leaves
