"""The yardstick for every ratio: a plain Numba loop of the paper's process.

Birth is by rejection and death by alias table. Under death-Birth, an alias table proposes an in-neighbour,
and rejection weighs its fitness. Do not slow either down.
"""

from dataclasses import replace

import numba
import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.kernels.compiling import u64
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, alias_table, below, scramble, side
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.model.update import Update


class Baseline:
    def __init__(self, scenario: Scenario) -> None:
        graph, self._loop = scenario.graph, _run
        if scenario.update == Update.DEATH_BIRTH:
            graph, self._loop = replace(graph, weights=graph.weights.T.tocsr()), _run_death_birth
        transitions = graph.transitions()
        self._bounds = transitions.indptr.astype(np.uint32)
        self._slots = alias_table(transitions.data, transitions.indices.astype(np.uint32), transitions.indptr)
        fitness = np.column_stack([scenario.resident, scenario.mutant])
        self._acceptance = (fitness / fitness.max() * (2**32 - 1)).astype(np.uint32)

    def run(self, seeds: tuple[int, ...], runs: int, rng: int | np.random.Generator) -> tuple[int, int]:
        """How many of the runs fixed, and their steps in all."""
        tables = self._acceptance, self._bounds, self._slots
        counter = np.random.default_rng(rng).integers(2**64, dtype=np.uint64)
        fixed, steps = self._loop(*tables, np.array(seeds), runs, counter)
        return fixed, steps


@numba.njit(nogil=True, error_model="numpy")
def _run(
    acceptance: Ints, bounds: Ints, slots: Ints, seeds: Ints, runs: int, counter: int
) -> tuple[int, int]:
    nodes = len(acceptance)
    fixed = steps = 0
    for _ in range(runs):
        state = np.zeros(nodes, np.uint8)
        state[seeds] = 1
        mutants = len(seeds)
        while 0 < mutants < nodes:
            counter += STRIDE
            bits = scramble(counter)
            parent = below(bits, nodes)
            if np.uint32(bits) > acceptance[parent, state[parent]]:
                continue
            counter += STRIDE
            bits = scramble(counter)
            slot = u64(3) * (bounds[parent] + below(bits, bounds[parent + u64(1)] - bounds[parent]))
            child = slots[slot + u64(1) + side(bits, slots[slot])]
            mutants += np.int64(state[parent]) - np.int64(state[child])
            state[child] = state[parent]
            steps += 1
        fixed += mutants == nodes
    return fixed, steps


@numba.njit(nogil=True, error_model="numpy")
def _run_death_birth(
    acceptance: Ints, bounds: Ints, slots: Ints, seeds: Ints, runs: int, counter: int
) -> tuple[int, int]:
    nodes = len(acceptance)
    fixed = steps = 0
    for _ in range(runs):
        state = np.zeros(nodes, np.uint8)
        state[seeds] = 1
        mutants = len(seeds)
        while 0 < mutants < nodes:
            counter += STRIDE
            chance = scramble(counter)
            child = below(chance, nodes)
            first, neighbours = bounds[child], bounds[child + u64(1)] - bounds[child]
            while True:
                counter += STRIDE
                bits = scramble(counter)
                slot = u64(3) * (first + below(bits, neighbours))
                parent = slots[slot + u64(1) + side(bits, slots[slot])]
                if np.uint32(chance) <= acceptance[parent, state[parent]]:
                    break
                counter += STRIDE
                chance = scramble(counter)
            mutants += np.int64(state[parent]) - np.int64(state[child])
            state[child] = state[parent]
            steps += 1
        fixed += mutants == nodes
    return fixed, steps
