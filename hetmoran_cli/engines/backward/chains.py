"""Independent chains of ancestor sets: each starts from an exact draw, and then walks."""

from copy import copy
from functools import partial
from typing import Any, Self

import numpy as np

from hetmoran_cli.engines.backward.ancestors import AncestorSample
from hetmoran_cli.engines.backward.walk import LANES, walk, walk_table
from hetmoran_cli.engines.forward.shared_runs import FIXED, UNDECIDED, Starts, settle_runs
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.kernels.arrows import arrow_table, split_into_arrows
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks, thread_count
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.process import Process, Regime

CHAINS = 64
RECORDS_PER_DRAW = 5  # We space the records so that this many are worth one independent draw.
_FEWEST_DRAWS = 8
_WATCHED_NODES = 16


class Dual:
    """The arrows of a biased process, as its fitter type sees them."""

    def __init__(self, process: Process) -> None:
        self.nodes = process.nodes
        self.needs_all = process.regime is Regime.RESIDENT_BIASED
        arrows = split_into_arrows((process.swapped() if self.needs_all else process).arcs.without_loops())
        self.total_rate = float(arrows.rates.sum())
        self.arrow_table, self.walk_table = arrow_table(arrows), walk_table(arrows)

    @property
    def bytes_per_word(self) -> int:
        """The memory that 64 records of every chain take."""
        return CHAINS * (8 * self.nodes + 4 * 64)


class Chains:
    """`memory` is the mean time in which the exact draws settled, after which a chain has forgotten
    its start. `interval` is the mean time between records."""

    def __init__(self, dual: Dual, generator: np.random.Generator, settings: Settings) -> None:
        self._dual = dual
        self._settings = settings
        self.memory = self._start(generator, draws=CHAINS)
        self._tune_interval()

    def for_choosing(self, generator: np.random.Generator, words: int) -> Self:
        """Other chains at the same pace, to be advanced by that many words.

        Chains that outlast their memory several times share exact draws. Every record still has the
        right law, but the spread between such chains is no measure of the error.
        """
        memories = 64 * words * self.interval / self.memory
        others = copy(self)
        others._start(generator, draws=int(np.clip(CHAINS / memories, _FEWEST_DRAWS, CHAINS)))
        return others

    def advance(self, words: int, stage: str) -> AncestorSample:
        """The next 64·words records of every chain."""
        nodes = self._dual.nodes
        rows = np.empty((nodes, CHAINS, words), np.uint64)
        sizes = np.empty((CHAINS, 64 * words), np.int32)

        def work(team: slice, stop: Any) -> None:
            records = np.zeros((len(sizes[team]), words, nodes), np.uint64)
            states, streams = self._states[team], self._counters[team]
            walk(self._dual.walk_table, self.interval, states, streams, records, stop, sizes[team])
            rows[:, team] = records.transpose(2, 0, 1)

        threads = self._settings.threads
        lanes = max(1, min(LANES, CHAINS // thread_count(threads)))
        teams = [slice(first, first + lanes) for first in range(0, CHAINS, lanes)]
        run_tasks(work, teams, threads, partial(self._settings.progress, stage))
        return AncestorSample(rows, sizes, self._dual.needs_all)

    def _start(self, generator: np.random.Generator, draws: int) -> float:
        """Put the chains at exact draws, and return the mean time in which those settled.

        Column j is seeded at node j alone. The columns that fix are the ancestor set.
        """
        nodes = self._dual.nodes
        diagonal = np.arange(nodes)
        starts = Starts(diagonal, diagonal, np.empty((draws, 0), np.int64), diagonal[:0])
        streams = counters(generator, draws)
        outcomes, fired = settle_runs(
            self._dual.arrow_table, (nodes, nodes), starts, streams, self._settings, "Drawing ancestor sets"
        )
        if (outcomes == UNDECIDED).any():
            raise InputError(
                f"An exact draw did not settle within {self._settings.step_limit(nodes):.3g} steps: some "
                "rates are far below the others. Raise --max-steps, or use --method exact or forward."
            )
        self._states = (outcomes == FIXED).astype(np.uint8)[np.arange(CHAINS) % draws]
        self._counters = counters(generator, CHAINS)
        return float(fired.mean() / self._dual.total_rate)

    def _tune_interval(self) -> None:
        """Measure how much neighbouring records repeat each other, on trial records that we discard."""
        self.interval = self.memory / 256
        for _ in range(4):
            frequencies = self.advance(1, "Measuring how fast the chains mix").frequencies()
            overall = frequencies.mean(axis=1)
            variances = overall * (1 - overall)
            watched = np.argsort(variances, kind="stable")[-_WATCHED_NODES:]
            if not variances.any():
                return
            per_draw = 64 * frequencies[watched].var(axis=1, ddof=1).sum() / variances[watched].sum()
            # Under a Poisson clock, per_draw is 1 + (the correlation time) / interval.
            self.interval = min(self.interval * max(per_draw - 1, 0.5) / (RECORDS_PER_DRAW - 1), self.memory)
            if 2 <= per_draw <= 12:
                return
