"""Single forward runs, by whichever of the two kernels is cheaper."""

from collections.abc import Sequence
from functools import partial
from math import inf, log2
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.forward.step_kernels import ARROWS, FLIPS, arc_table, fire_arrows, skip_idle_steps
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.engines.kernels.arrows import ArrowTable
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_alone, run_tasks, slices
from hetmoran_cli.model.process import Process
from hetmoran_cli.randomness import Purpose, stream

_PILOT_ARROWS = 10**7
_FLIPS_PAST_THE_DEFAULT_LIMIT = 10**6  # Skipped steps cost nothing, so they alone end no run.


def states_from(seeds: Sequence[int], nodes: int, runs: int) -> Ints:
    states = np.zeros((runs, nodes), np.uint8)
    states[:, list(seeds)] = 1
    return states


class Stepper:
    """`saving` is how many times cheaper it is to skip idle steps, in runs from seeds like these."""

    def __init__(self, process: Process, arrows: ArrowTable, settings: Settings, seeds: Seeds) -> None:
        self._process, self._arrows, self._settings = process, arrows, settings
        self.saving = self._measure_saving(seeds)
        self._arcs = arc_table(process) if self.saving > 1 else None

    def advance(
        self, states: Ints, streams: Words, limit: float, stop: Any, tallies: Floats, patience: int = 0
    ) -> None:
        if self._arcs:
            skip_idle_steps(self._arcs, states, streams, limit, patience, stop, tallies)
        else:
            fire_arrows(self._arrows, states, streams, limit, stop, tallies)

    def finish(self, states: Ints, generator: np.random.Generator, stage: str) -> Floats:
        """Run each state to its end on all threads, and return the tallies."""
        settings, limit = self._settings, self._settings.step_limit(self._process.nodes)
        patience = 0 if settings.max_steps else _FLIPS_PAST_THE_DEFAULT_LIMIT
        streams, tallies = counters(generator, len(states)), np.zeros((len(states), 4))
        run_tasks(
            lambda runs, stop: self.advance(
                states[runs], streams[runs], limit, stop, tallies[runs], patience
            ),
            slices(len(states), settings.threads),
            settings.threads,
            partial(settings.progress, stage),
        )
        return tallies

    def cost(self, tallies: Floats) -> float:
        """The work that these runs took, in arrows. Timings would make results unrepeatable."""
        return self._skipping_cost(tallies) if self._arcs else self._firing_cost(tallies)

    def _measure_saving(self, seeds: Seeds) -> float:
        mutant, resident = self._process.step_rates()
        arrows_per_step = np.maximum(mutant, resident).sum() / np.minimum(mutant, resident).sum()
        pilot_steps = _PILOT_ARROWS / arrows_per_step
        if pilot_steps < 1000:
            return inf
        limit = min(pilot_steps, self._settings.step_limit(self._process.nodes))
        pilots = counters(stream(self._settings.rng, Purpose.PILOT), 8)
        states, tallies = states_from(seeds, self._process.nodes, len(pilots)), np.zeros((len(pilots), 4))
        run_alone(lambda stop: fire_arrows(self._arrows, states, pilots, limit, stop, tallies))
        return self._firing_cost(tallies) / self._skipping_cost(tallies)

    def _firing_cost(self, tallies: Floats) -> float:
        return float(tallies[:, ARROWS].sum() + len(tallies) * self._process.nodes)

    def _skipping_cost(self, tallies: Floats) -> float:
        arcs = len(self._process.arcs.tails)
        leaves_set = tallies[:, FLIPS].sum() * (2 * arcs / self._process.nodes + 4) + len(tallies) * arcs
        return float(leaves_set * log2(arcs) / 3)  # A level of the sum tree takes a third of an arrow's time.
