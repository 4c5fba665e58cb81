"""One mutant's fp on many small graphs at once. A graph at a time, the set-up takes longer than the solving.

A state is the bit mask of its mutants. Every jump changes the parity of their number, so the chain is
watched at every second jump. That leaves half the states, among them all those of one mutant.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.exact.elimination import _eliminate, _totals
from hetmoran_cli.engines.interface import Engine, Needs, OneMutant, Query, RandomSeeds, Seeds, Settings
from hetmoran_cli.engines.kernels.compiling import inlined, kernel
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.process import Process, Regime

MOST_NODES = 9  # With more, the solving outweighs the set-up, and merging twins shortens it.
WIDEST_RATES = 1e9  # largest ÷ smallest; within it, no chance of fixing or dying out is near underflow


def fits_a_batch(process: Process) -> bool:
    """A neutral process has a method of its own."""
    if process.nodes > MOST_NODES or process.regime is Regime.NEUTRAL:
        return False
    rates = [*process.mutant_rates.data.tolist(), *process.resident_rates.data.tolist()]
    return bool(max(rates) <= WIDEST_RATES * min(filter(None, rates)))


class Solved(Engine):
    """Knows the fp of each node, and so of one mutant placed at random."""

    method = "exact"

    def __init__(self, process: Process, settings: Settings, own_fp: Floats) -> None:
        super().__init__(process, settings, Needs())
        self._own_fp = own_fp

    @property
    def relative_error(self) -> float:
        return float(4 * np.finfo(float).eps * (2**self.process.nodes + 16))

    def estimate(self, queries: Sequence[Query]) -> list[Estimate]:
        return [Estimate.exactly(min(self._fp(query), 1), self.method) for query in queries]

    def gains(self, seeds: Seeds) -> Floats:
        raise NotImplementedError("a batch holds no set of several seeds")

    def cost(self, pilot_seconds: float) -> float:
        return 0

    def _fp(self, query: Query) -> float:
        if isinstance(query, OneMutant):
            return float((query.probabilities * self._own_fp).sum())
        assert query == RandomSeeds(1)
        return float(self._own_fp.sum()) / self.process.nodes


def each_nodes_fp(processes: Sequence[Process], threads: int | None) -> list[Floats]:
    rates = np.zeros((len(processes), 2, MOST_NODES, MOST_NODES))  # [process, is mutant, tail, head]
    for own, process in zip(rates, processes, strict=True):
        tails, heads, mutant, resident = process.arcs
        own[0, tails, heads], own[1, tails, heads] = resident, mutant
    nodes = np.array([process.nodes for process in processes], np.int64)
    competes = np.array([process.rule.competition for process in processes], bool)
    found = np.zeros((len(processes), MOST_NODES))

    def work(task: tuple[int, Ints], stop: Any) -> None:
        size, chosen = task
        _solve(rates, competes, chosen, size, _layout(size), found, stop)

    by_size = {size: np.flatnonzero(nodes == size) for size in np.unique(nodes).tolist()}
    tasks = [(size, same[part]) for size, same in by_size.items() for part in slices(len(same), threads, 2)]
    run_tasks(work, tasks, threads)
    return [own_fp[:size] for own_fp, size in zip(found, nodes.tolist(), strict=True)]


@cache
def _layout(nodes: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The odd states by their number of mutants, the row of each, and the band as `Elimination` has it."""
    mutants = np.bitwise_count(np.arange(2**nodes)).astype(np.int64)
    states = np.argsort(mutants, kind="stable")[:-1]
    states = states[mutants[states] % 2 == 1]
    row_of = np.full(2**nodes, -1)
    row_of[states] = np.arange(len(states))
    levels = mutants[states]
    first, ends = np.searchsorted(levels, levels - 2), np.searchsorted(levels, levels + 2, side="right")
    return states, row_of, np.cumsum(ends - first) - ends, first, ends


@kernel
def _solve(
    rates: Floats, competes: Any, chosen: Ints, nodes: int, layout: Any, found: Floats, stop: Any
) -> None:
    states, row_of, origins, first, ends = layout
    everyone = 2**nodes - 1
    inflows, jumps = np.zeros((2, everyone + 1, nodes)), np.zeros((everyone + 1, nodes))
    for process in chosen:
        _fill_jumps(rates[process], competes[process], inflows, jumps)
        entries, exits, fixes = np.zeros(origins[-1] + ends[-1]), np.zeros(len(states)), np.zeros(len(states))
        for row in range(len(states)):
            for node in range(nodes):
                between, chance = states[row] ^ 1 << node, jumps[states[row], node]
                if between == 0 or between == everyone:
                    exits[row] += chance
                    fixes[row] += chance * (between == everyone)
                    continue
                for second in range(nodes):
                    target, both = between ^ 1 << second, chance * jumps[between, second]
                    if target == everyone:
                        exits[row] += both
                        fixes[row] += both
                    else:
                        entries[origins[row] + row_of[target]] += both
        _eliminate(entries, origins, first, ends, exits, stop)
        fp = _totals(entries, origins, first, ends, fixes)
        for node in range(nodes):
            found[process, node] = fp[node]


@inlined
def _fill_jumps(rates: Floats, competes: bool, inflows: Floats, jumps: Floats) -> None:
    """`jumps[state, node]` is the chance that this node changes next.

    `inflows[is mutant, set, node]` is the rate at which a set of nodes of that type reaches the node.
    """
    everyone, nodes = len(jumps) - 1, jumps.shape[1]
    for kind in range(2):
        for tail in range(nodes):
            for others in range(1 << tail):
                for node in range(nodes):
                    inflows[kind, others | 1 << tail, node] = (
                        inflows[kind, others, node] + rates[kind, tail, node]
                    )
    for state in range(1, everyone):
        leaving = 0.0
        for node in range(nodes):
            mutants, residents = inflows[1, state, node], inflows[0, state ^ everyone, node]
            rate = residents if state >> node & 1 else mutants
            jumps[state, node] = rate / (mutants + residents) if competes else rate
            leaving += jumps[state, node]
        for node in range(nodes):
            jumps[state, node] /= leaving
