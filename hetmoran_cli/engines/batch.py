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
from hetmoran_cli.engines.interface import (
    Engine,
    Needs,
    OneMutant,
    Query,
    RandomSeeds,
    Seeds,
    Settings,
    WantedError,
)
from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.process import Process, Regime

MOST_NODES = 9  # With more, the solving outweighs the set-up, and merging twins shortens it.
WIDEST_RATES = 1e9  # largest ÷ smallest; within it, no chance of fixing or dying out is near underflow
_BLOCK = 16  # entries that a vectorised loop takes in one turn


def fits_a_batch(process: Process) -> bool:
    """A neutral process has a method of its own."""
    if process.nodes > MOST_NODES or process.regime is Regime.NEUTRAL:
        return False
    rates = [*process.mutant_rates.data.tolist(), *process.resident_rates.data.tolist()]
    return bool(max(rates) <= WIDEST_RATES * min(filter(None, rates)))


def solved_engines(jobs: Sequence[tuple[Process, Settings]], threads: int | None) -> list[Engine]:
    """For processes that fit a batch. They can say only the fp of one mutant placed at random."""
    found = each_nodes_fp([process for process, _ in jobs], threads)
    return [_Solved(*job, own_fp) for job, own_fp in zip(jobs, found, strict=True)]


class _Solved(Engine):
    method = "exact"

    def __init__(self, process: Process, settings: Settings, own_fp: Floats) -> None:
        super().__init__(process, settings, Needs())
        self._own_fp = own_fp

    @property
    def relative_error(self) -> float:
        return float(4 * np.finfo(float).eps * (2**self.process.nodes + 16))

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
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

    def work(task: tuple[int, Ints], _stop: Any) -> None:
        size, chosen = task
        _solve(rates, competes, chosen, size, _odd_states(size), found)

    by_size = {size: np.flatnonzero(nodes == size) for size in np.unique(nodes).tolist()}
    tasks = [(size, same[part]) for size, same in by_size.items() for part in slices(len(same), threads, 2)]
    run_tasks(work, tasks, threads)
    return [own_fp[:size] for own_fp, size in zip(found, nodes.tolist(), strict=True)]


@cache
def _odd_states(nodes: int) -> Ints:
    """From the most mutants to the fewest, so the single ones are eliminated last. Not the full state."""
    mutants = np.bitwise_count(np.arange(2**nodes)).astype(np.int64)
    states = np.argsort(-mutants, kind="stable")[1:]
    return np.asarray(states[mutants[states] % 2 == 1])


@kernel
def _solve(rates: Floats, competes: Any, chosen: Ints, nodes: int, states: Ints, found: Floats) -> None:
    """Eliminates without subtraction, as the exact engine does, but on rows that are short and dense.

    `onward[row]`, `fixes[row]` and `dies[row]` say where the chain goes from a state when it next reaches
    a later one or ends.
    """
    everyone, count = 2**nodes - 1, len(states)
    width = -(-count // _BLOCK) * _BLOCK
    row_of = np.zeros(everyone, np.int64)
    for row in range(count):
        row_of[states[row]] = row
    inflows, jumps = np.zeros((2, everyone + 1, nodes)), np.zeros((everyone + 1, nodes))
    onward, fixes, dies = np.zeros((width, width)), np.zeros(width), np.zeros(width)
    flows = np.zeros(width)
    for process in chosen:
        _fill_jumps(rates[process], competes[process], inflows, jumps)
        for row in range(count):
            fixed, died = _two_jumps(states[row], jumps, row_of, flows)
            fixed, died = _reroute(flows, fixed, died, row, onward, fixes, dies)
            moves_on = fixed + died
            for later in range(row + 1, count):
                moves_on += flows[later]
            for later in range(row + 1, count):
                onward[row, later] = flows[later] / moves_on
            fixes[row], dies[row] = fixed / moves_on, died / moves_on
        singles = count - nodes
        for node in range(nodes - 1, -1, -1):
            fp = fixes[singles + node]
            for later in range(node + 1, nodes):
                fp += onward[singles + node, singles + later] * found[process, later]
            found[process, node] = fp


@inlined
def _two_jumps(state: int, jumps: Floats, row_of: Ints, flows: Floats) -> tuple[float, float]:
    """Put the chance of each odd state in `flows`. Returns the chances of fixing and of dying out."""
    everyone, nodes = len(jumps) - 1, jumps.shape[1]
    flows[:] = fixed = died = 0.0
    for node in range(nodes):
        between, chance = state ^ 1 << node, jumps[state, node]
        if between == 0:
            died += chance
        elif between == everyone:
            fixed += chance
        else:
            for second in range(nodes):
                target, both = between ^ 1 << second, chance * jumps[between, second]
                if target == everyone:
                    fixed += both
                else:
                    flows[row_of[target]] += both
    return fixed, died


@inlined
def _reroute(
    flows: Floats, fixed: float, died: float, row: int, onward: Floats, fixes: Floats, dies: Floats
) -> tuple[float, float]:
    """Pass on what flows to earlier rows. Four at a time, since so short a pass is mostly set-up."""
    for a in range(0, row, 4):
        b, c, d = a + 1, a + 2, a + 3
        to_a = flows[a]
        to_b = (b < row) * (flows[b] + to_a * onward[a, b])
        to_c = (c < row) * (flows[c] + to_a * onward[a, c] + to_b * onward[b, c])
        to_d = (d < row) * (flows[d] + to_a * onward[a, d] + to_b * onward[b, d] + to_c * onward[c, d])
        if to_a + to_b + to_c + to_d > 0:
            fixed += to_a * fixes[a] + to_b * fixes[b] + to_c * fixes[c] + to_d * fixes[d]
            died += to_a * dies[a] + to_b * dies[b] + to_c * dies[c] + to_d * dies[d]
            for at in range(u64(a // _BLOCK * _BLOCK), u64(len(flows))):
                flows[at] += (to_a * onward[a, at] + to_b * onward[b, at]) + (
                    to_c * onward[c, at] + to_d * onward[d, at]
                )
    return fixed, died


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
