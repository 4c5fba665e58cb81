"""One process, made ready for local runs: its z, scaled by pilot runs, and the tables that go with it."""

from collections.abc import Sequence
from functools import cached_property
from math import inf, log

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.approximation import FAR_GREATER, Approximation
from hetmoran_cli.engines.estimate import is_too_small
from hetmoran_cli.engines.interface import GaveUpError, Query, Seeds, Settings
from hetmoran_cli.engines.lineage import lineage_law
from hetmoran_cli.engines.local.plain_sample import PlainSample
from hetmoran_cli.engines.local.replicates import SMALLEST_FP
from hetmoran_cli.engines.local.runner import Runner, Work
from hetmoran_cli.engines.local.sample import LocalSample
from hetmoran_cli.engines.local.tables import Neighbours, local_tables
from hetmoran_cli.engines.local.weighted_sample import WeightedSample
from hetmoran_cli.model.process import Process
from hetmoran_cli.randomness import Purpose, pilot_stream, stream

_LEAST_HOLD = 5  # in height: even the first 64 runs all climb higher, and so show what becomes of less
_ROUNDS = 4
_MOST_RESCALING = 2  # as a factor, in one round
_LEAST_RESCALING = 0.05  # as a share: less would not repay new tables
_LEAST_SECONDS, _SECONDS_TO_FIX = 0.004, 60


class Tuning:
    def __init__(self, process: Process, z: Approximation, settings: Settings, work: Work) -> None:
        self._process, self._settings, self._work = process, settings, work
        self.pairs = Neighbours.of(process)
        self._pilot: LocalSample | None = None
        self._use(z)

    def pilot(self, queries: Sequence[Query]) -> LocalSample:
        """Runs from a typical query. The first call scales log z until the formula agrees with them, so that
        G drifts as little as it can."""
        if not self._pilot:
            self._settings.progress("Tuning local runs", 0)
            self._pilot = self._rescale(queries[len(queries) // 4])
        return self._pilot

    def new_sample(self, query: Query, generator: np.random.Generator) -> LocalSample:
        if self.z.log_fp(query) < log(SMALLEST_FP):
            raise GaveUpError(f"fp seems to be below {SMALLEST_FP:g}, which is too small for local runs.")
        plain = PlainSample(query, self.z, self._plain, self._secure_height, generator)
        return LocalSample(plain, self._tilted and WeightedSample(query, self.z, self._tilted, generator))

    def short_runs(self, seeds: Seeds) -> PlainSample:
        """Fit for choosing, and not for reporting: they trust z once they have climbed a little."""
        return PlainSample(seeds, self.z, self._plain, -inf, self.stream(Purpose.CHOOSING, *seeds))

    def runs_up_to(self, ceiling: float, seeds: Seeds) -> WeightedSample:
        """The same where residents are favoured."""
        assert self._tilted
        generator = self.stream(Purpose.CHOOSING, int(ceiling < inf), *seeds)
        return WeightedSample(seeds, self.z, self._tilted, generator, ceiling)

    @property
    def shares_runs(self) -> bool:
        """Among the prefixes of a list of seeds."""
        return not self.z.favours_residents and not self._process.rule.competition

    @property
    def _secure_height(self) -> float:
        """Surviving is not fixing. Mutants must outweigh any hold that the residents could have, and last
        until they have taken the node that is hardest to take."""
        z = self.z
        if z.favours_residents or z.top < _LEAST_HOLD or self.law is None:
            return inf
        # The sets that are easiest to retake, and hardest to spread from, are those of the least π.
        order = np.argsort(self.law)
        held = order[np.searchsorted(np.cumsum(z.heights[order])[:-1], _LEAST_HOLD)]
        slowness = log(self.law.max() / self.law[held])
        # Residents cannot settle at the two ends of a hostile stretch, and yet mutants must cross those too.
        arcs = self._process.arcs
        harshest = np.max(arcs.resident / np.maximum(arcs.mutant, SMALLEST_FP), initial=1)
        return FAR_GREATER * z.resident_hold + slowness + 2 * log(harshest)

    @cached_property
    def law(self) -> Floats | None:
        law = lineage_law(*self._process.lineage_arcs(), self._process.nodes)
        return law.probabilities if law and law.probabilities.all() else None

    def _rescale(self, query: Query) -> LocalSample:
        for attempt in range(_ROUNDS):
            pilot = self.new_sample(query, pilot_stream(attempt))
            runs, weighted = pilot.weighted or pilot.plain, pilot.weighted
            while runs.seconds < _LEAST_SECONDS or (weighted and weighted.effective_size <= 1):
                if runs.seconds > _SECONDS_TO_FIX:
                    raise GaveUpError("hardly any local run fixes.")
                runs.grow(2)
            fp = weighted.estimate() if weighted else pilot.estimates()[0]
            factor = self.z.factor_for(query, max(fp.value, SMALLEST_FP), _MOST_RESCALING)
            # Even a rough value of a tiny fp gives the scale, which goes by its logarithm.
            is_tiny = weighted and weighted.has_stages
            by_chance = not is_tiny and is_too_small(abs(fp.value - runs.formula), fp.se)
            if by_chance or abs(log(factor)) < _LEAST_RESCALING:
                break
            self._use(self.z.scaled(factor))
        return pilot

    def _use(self, z: Approximation) -> None:
        def runner(process: Process, pairs: Neighbours, sign: int, tilted: bool) -> Runner:
            tables = local_tables(process, pairs, sign * z.log_z, sign * z.heights, tilted)
            return Runner(*tables, self._settings, self._work, swapped=sign < 0)

        self.z, self._plain = z, runner(self._process, self.pairs, 1, tilted=False)
        self._tilted: tuple[Runner, Runner] | None = None
        if z.favours_residents:
            swapped = self._process.swapped()
            self._tilted = (
                runner(self._process, self.pairs, 1, tilted=True),
                runner(swapped, Neighbours.of(swapped), -1, tilted=True),
            )

    def stream(self, purpose: Purpose, *indices: int) -> np.random.Generator:
        return stream(self._settings.rng, Purpose.LOCAL, purpose, *indices)
