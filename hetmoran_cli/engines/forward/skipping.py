"""A stretch of one run that goes straight to each next step that changes a node, under either rule.

Each node has a sum tree of the rates at which residents and mutants reach it, as the two parts of a
complex number. That gives its rate of flipping, and one more tree picks the node that flips.
"""

from math import log1p, log2
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import i64, inlined, kernel, u64
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, scramble, uniform
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.rules import Fitness

_LEVEL = 0.3  # the work for one level of a tree, in arrows
_FLIP = 8  # and for drawing a flip


class ArcTable(NamedTuple):
    """The last four numbers let a run weigh skipping against firing. Work is counted in arrows."""

    out_bounds: Ints  # a node's arcs lie from out_bounds[node] to out_bounds[node + 1]
    in_bounds: Ints
    heads: Ints
    leaves: Ints  # each arc's place among those into its head
    rates: Floats  # [arc, the type of its tail]
    step_rates: Floats  # [node, its type]
    deaths: bool
    steps_at_head: bool
    arrow_rate: float
    setup_work: float
    arc_work: float
    flip_work: float  # of a typical flip


def arc_table(process: Process) -> ArcTable:
    arcs, nodes, deaths = process.arcs, process.nodes, process.rule.competition
    degrees, in_degrees = np.bincount(arcs.tails), np.bincount(arcs.heads)
    out_bounds, in_bounds = (np.append(0, counts.cumsum()) for counts in (degrees, in_degrees))
    leaves = np.empty(len(arcs.heads), np.uint32)
    leaves[np.argsort(arcs.heads, kind="stable")] = np.arange(len(leaves)) - in_bounds[:-1].repeat(in_degrees)
    arrow_rates = np.bincount(arcs.heads, np.maximum(arcs.mutant, arcs.resident))
    if deaths:
        arrow_rates = np.minimum(arrow_rates, 2 * in_degrees)
    arc_work = _LEVEL * (log2(len(leaves)) + 4)
    replaced = None if deaths else np.bincount(arcs.heads, arcs.mutant + arcs.resident)
    return ArcTable(
        out_bounds.astype(np.uint64),
        in_bounds.astype(np.uint64),
        arcs.heads.astype(np.uint32),
        leaves,
        np.column_stack([arcs.resident, arcs.mutant]),
        np.column_stack(process.step_rates()[::-1]),
        deaths,
        process.rule.fitness is Fitness.DEATH,
        float(arrow_rates.sum()),
        float(len(leaves) + 2 * nodes),
        arc_work,
        _FLIP + arc_work * (2 + float(np.average(degrees, weights=replaced))),
    )


@kernel
def new_trees(table: ArcTable) -> tuple[Any, Floats, Floats]:
    nodes = len(table.step_rates)
    return np.empty(2 * len(table.heads), np.complex128), np.empty(2 * nodes), np.empty(2 * nodes)


@kernel
def skip_idle_steps(
    table: ArcTable,
    trees: Any,
    state: Ints,
    mutants: int,
    counter: Any,
    limit: float,
    min_flips: int,
    most: int,
    stop: Any,
) -> tuple[Any, int, float, int, float, float]:
    """For about `most` work, or `limit` steps after `min_flips` flips. The wait for a flip is geometric.

    Returns the counter, the mutants, the steps and flips, the arrows that firing would take, and the work.
    """
    out_bounds, in_bounds, heads, leaves, rates, step_rates = table[:6]
    inflows, flipping, stepping = trees
    _build_trees(table, inflows, flipping, stepping, state)
    nodes, root = u64(len(state)), u64(0)
    steps, flips, time, work = 0.0, 0, 0.0, table.setup_work
    while 0 < mutants < len(state) and (work < most or not flips) and not is_set(stop):
        counter += STRIDE
        chance = min(flipping[1] / stepping[1], 1.0)
        wait = 1 + np.floor(log1p(-uniform(scramble(counter))) / log1p(-chance))
        if steps + wait > limit and flips >= min_flips:
            time += max(limit - steps, 0) / stepping[1]
            steps = max(steps, limit)
            break
        steps, time = steps + wait, time + wait / stepping[1]
        counter += STRIDE
        node = u64(_find_leaf(flipping, uniform(scramble(counter)) * flipping[1]))
        kind = state[node] = state[node] ^ 1
        mutants += 2 * i64(kind) - 1
        flips += 1
        _set_leaf(stepping, root, nodes + node, step_rates[node, kind])
        for arc in range(out_bounds[node], out_bounds[node + u64(1)]):
            head = u64(heads[arc])
            first, last = in_bounds[head], in_bounds[head + u64(1)]
            inflow = _set_leaf(
                inflows, first + first, last - first + leaves[arc], _inflow(rates[arc, kind], kind)
            )
            _set_leaf(flipping, root, nodes + head, _flip_rate(inflow, state[head], table.deaths))
        inflow = inflows[u64(2) * in_bounds[node] + u64(1)]
        _set_leaf(flipping, root, nodes + node, _flip_rate(inflow, kind, table.deaths))
        work += _FLIP + table.arc_work * (2 + i64(out_bounds[node + u64(1)] - out_bounds[node]))
    return counter, mutants, steps, flips, time * table.arrow_rate, work


@kernel
def _build_trees(table: ArcTable, inflows: Any, flipping: Floats, stepping: Floats, state: Ints) -> None:
    nodes, in_bounds = len(state), table.in_bounds
    for node in range(nodes):
        kind = state[node]
        for arc in range(table.out_bounds[node], table.out_bounds[node + 1]):
            head = table.heads[arc]
            leaf = in_bounds[head] + in_bounds[head + 1] + table.leaves[arc]
            inflows[leaf] = _inflow(table.rates[arc, kind], kind)
    for node in range(nodes):
        first, last = i64(in_bounds[node]), i64(in_bounds[node + 1])
        _sum_up(inflows, 2 * first, last - first)
        flipping[nodes + node] = _flip_rate(inflows[2 * first + 1], state[node], table.deaths)
        stepping[nodes + node] = table.step_rates[node, state[node]]
    _sum_up(flipping, 0, nodes)
    _sum_up(stepping, 0, nodes)


@inlined
def _inflow(rate: float, kind: Any) -> complex:
    return complex(rate * (kind ^ 1), rate * kind)


@inlined
def _flip_rate(inflow: Any, kind: Any, deaths: bool) -> Any:
    unlike = inflow.real if kind else inflow.imag
    return unlike / (inflow.real + inflow.imag) if deaths else unlike


# A tree with k leaves has its root at origin + 1, and its leaves from origin + k.


@kernel
def _sum_up(trees: Any, origin: int, leaves: int) -> None:
    for at in range(leaves - 1, 0, -1):
        trees[u64(origin + at)] = trees[u64(origin + 2 * at)] + trees[u64(origin + 2 * at + 1)]


@kernel
def _set_leaf(trees: Any, origin: Any, at: Any, value: Any) -> Any:
    """Returns the root. Sums are made afresh, so huge rates leave no residue that swamps small ones."""
    trees[origin + at] = value
    while at > 1:
        value += trees[origin + (at ^ u64(1))]
        at >>= u64(1)
        trees[origin + at] = value
    return value


@kernel
def _find_leaf(tree: Floats, ticket: float) -> int:
    at, leaves = 1, len(tree) // 2
    while at < leaves:
        at *= 2
        if ticket >= tree[at] and tree[at + 1] > 0:
            ticket -= tree[at]
            at += 1
    return at - leaves
