"""One process, made ready for local runs: its z, scaled by pilot runs, and the tables that go with it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import log

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.estimate import is_too_small
from hetmoran_cli.engines.interface import GaveUpError, Query, Settings
from hetmoran_cli.engines.local.approximation import Approximation
from hetmoran_cli.engines.local.runner import Runner, Work
from hetmoran_cli.engines.local.sample import SMALLEST_FP, LocalSample
from hetmoran_cli.engines.local.survivors import Survivors
from hetmoran_cli.engines.local.tables import Neighbours, tilted
from hetmoran_cli.model.process import Process
from hetmoran_cli.randomness import Purpose, stream

LARGE_ABOVE = 2000  # nodes: past this, runs seldom fill the graph, and a backward pilot takes seconds
_ROUNDS = 4
_MOST_RESCALING = 2  # as a factor, in one round
_LEAST_RESCALING = 0.05  # as a share: less would not repay new tables
_LEAST_SECONDS, _SECONDS_TO_FIX = 0.004, 60
# Downhill, z overrates mutants that crowd a small part of the graph, and the tilt would hide how often they
# die out. So runs are split as they climb, which undoes this share of the tilt's effect on their number.
# On a large graph nothing stops their climb, and more would cost several times the work.
_SPLITTING, _SPLITTING_IF_LARGE = 0.5, 0.2


class Tuning:
    def __init__(self, process: Process, z: Approximation, settings: Settings, work: Work) -> None:
        self._process, self._settings, self._work = process, settings, work
        self.z, self.pairs = z, Neighbours.of(process)
        self._runners = self._tilted_runners()
        self._pilot: LocalSample | None = None

    def pilot(self, queries: Sequence[Query]) -> LocalSample:
        """Runs from a typical query. The first call scales log z until the formula agrees with them, which
        keeps the runs' weights level."""
        if not self._pilot:
            self._settings.progress("Tuning local runs", 0)
            self._pilot = self._rescale(queries[len(queries) // 4])
        return self._pilot

    def new_sample(self, query: Query, purpose: Purpose, *indices: int) -> LocalSample:
        if self.z.log_fp(query) < log(SMALLEST_FP):
            raise GaveUpError(f"fp seems to be below {SMALLEST_FP:g}, which is too small for local runs.")
        generator = stream(self._settings.rng, Purpose.LOCAL, purpose, *indices)
        return LocalSample(query, self.z, self._runners, generator)

    @property
    def shares_runs(self) -> bool:
        """Among the prefixes of a list of seeds. Splitting then follows the longest, which is safe only where
        there is little of it."""
        is_large = self._process.nodes > LARGE_ABOVE
        return is_large and not self.z.uphill and not self._process.rule.competition

    @cached_property
    def survivors(self) -> Survivors:
        untilted = self._runner_with(np.zeros(self._process.nodes))
        return Survivors(self._process, self.z, untilted, stream(self._settings.rng, Purpose.LOCAL))

    def _rescale(self, query: Query) -> LocalSample:
        for attempt in range(_ROUNDS):
            pilot = self.new_sample(query, Purpose.PILOT, attempt)
            while pilot.seconds < _LEAST_SECONDS or not pilot.has_a_value:
                if pilot.seconds > _SECONDS_TO_FIX:
                    raise GaveUpError("hardly any local run fixes.")
                pilot.grow(2)
            fp = pilot.estimate()
            factor = self.z.factor_for(query, max(fp.value, SMALLEST_FP), _MOST_RESCALING)
            # Far uphill, even a rough fp gives the scale, which goes by its logarithm.
            by_chance = not pilot.has_stages and is_too_small(abs(fp.value - pilot.formula), fp.se)
            if by_chance or abs(log(factor)) < _LEAST_RESCALING:
                break
            self.z = self.z.scaled(factor)
            self._runners = self._tilted_runners()
        return pilot

    def _tilted_runners(self) -> list[Runner]:
        runner = self._runner_with(self.z.log_z)
        if self.z.uphill:
            swapped = self._process.swapped()
            tables = tilted(swapped, Neighbours.of(swapped), -self.z.log_z, -self.z.heights)
            return [runner, Runner(*tables, self._settings, self._work, swapped=True)]
        share = _SPLITTING_IF_LARGE if self._process.nodes > LARGE_ABOVE else _SPLITTING
        return [replace(runner, doublings=share / log(2))]

    def _runner_with(self, log_z: Floats) -> Runner:
        return Runner(*tilted(self._process, self.pairs, log_z, self.z.heights), self._settings, self._work)
