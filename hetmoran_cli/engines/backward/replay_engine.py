"""The backward method for any process: log the arrows that can matter, and replay them forward.

Each column of a replay is exactly one run of the process, so there is no start to wait for. Most arrows
are never fired, and runs that start a little apart share the rest. See docs/method.md.
"""

from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.backward import patterns
from hetmoran_cli.engines.backward.chains import chains_for
from hetmoran_cli.engines.backward.engine import BackwardEngine
from hetmoran_cli.engines.backward.grouped_queries import GroupedQueries
from hetmoran_cli.engines.backward.logs import Log, LogWriter
from hetmoran_cli.engines.backward.replay import UNDECIDED
from hetmoran_cli.engines.backward.replay_samples import LogPlan, ReplayChoice, Replayer, ReplayEstimates
from hetmoran_cli.engines.cpu_time import logged_walk_seconds
from hetmoran_cli.engines.interface import GaveUpError, Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.model.process import Regime
from hetmoran_cli.randomness import Purpose, pilot_stream, stream

_MOST_CHAINS = 32  # Each log ends with marks at which nothing starts, so fewer and longer ones waste less.
_PILOT_LOGS = 16
_PILOT_BYTES, _PILOT_BYTES_PER_NODE = 2**26, 4_000
_MARKS_PER_MEMORY = 32, 256  # at least, and at most
_EVENTS_PER_MEMBER = 40  # between marks


class ReplayEngine(BackwardEngine):
    _choosing: ReplayChoice

    def cost(self, pilot_seconds: float) -> float:
        # Where there are ancestor sets, they are always cheaper.
        if (
            self.process.regime is not Regime.MIXED
            or not self._pilot.settle(pilot_seconds)
            or self._pilot.too_long
        ):
            return inf
        plan = self._pilot.plan()
        draws = (4 if self.needs.gains else 1) * 0.25 / self.settings.se**2
        return logged_walk_seconds(draws * plan.rate * plan.memory / 8, self.process.nodes)

    def tie_breaks(self) -> Floats:
        """When no run shows a gain, prefer the nodes that can most often matter."""
        return self._choosing.frequencies

    def _begin_choosing(self) -> ReplayChoice:
        generator, se = stream(self.settings.rng, Purpose.CHOOSING), self.settings.se
        sample = ReplayChoice(
            self._pilot.replayer, self._plan, generator, self.allowed, se, self._report("Trying each node")
        )
        sample.begin(se, self._report("Sampling to choose"))
        return sample

    def _begin_estimating(self, grouped: GroupedQueries, se: float, afresh: bool) -> ReplayEstimates:
        sample = ReplayEstimates(self._pilot.replayer, self._plan, self._reporting_stream, grouped)
        sample.begin(se, self._report("Sampling to report"))
        return sample

    @cached_property
    def _reporting_stream(self) -> np.random.Generator:
        return stream(self.settings.rng, Purpose.REPORTING)

    @cached_property
    def _pilot(self) -> "_Pilot":
        return _Pilot(LogWriter(self.process, self.settings), self.settings)

    @cached_property
    def _plan(self) -> LogPlan:
        self._pilot.settle(inf)
        if self._pilot.too_long:
            raise GaveUpError(
                "Runs of this process last so long that their logs would fill the memory: both types "
                "coexist, or some rates are far above the others."
            )
        return self._pilot.plan()


class _Pilot:
    """A few logs with one start each, lengthened until runs from sets of every density have ended."""

    def __init__(self, writer: LogWriter, settings: Settings) -> None:
        self.writer, self.replayer, self._settings = writer, Replayer(writer), settings
        generator = pilot_stream()
        self._duration = 8 * writer.nodes / writer.full_rate
        self._logs = writer.write(counters(generator, _PILOT_LOGS), 8, self._duration / 8, 1, self._report)
        self._patterns = {log: patterns.of_every_density(log, generator) for log in self._logs}
        self._ends: dict[Log, int] = {}
        self._waiting = writer.unsettled(self._logs, self._settles, self._report)

    @property
    def too_long(self) -> bool:
        room = _PILOT_BYTES + _PILOT_BYTES_PER_NODE * self.writer.nodes
        return bool(self._waiting) and sum(log.bytes for log in self._logs) > room

    def settle(self, pilot_seconds: float) -> bool:
        """Go on for about that many seconds in all, and return whether there is no more to do."""
        while self._waiting and not self.too_long:
            if logged_walk_seconds(sum(log.events for log in self._logs), self.writer.nodes) > pilot_seconds:
                return False
            self.writer.lengthen(self._waiting, self._duration, self._report)
            self._duration *= 2
            self._waiting = self.writer.unsettled(self._waiting, self._settles, self._report)
        return True

    def plan(self) -> LogPlan:
        memory = float(np.mean([log.times[self._ends[log]] for log in self._logs]))
        rate = sum(log.events for log in self._logs) / sum(float(log.times[-1]) for log in self._logs)
        size = float(np.mean([np.diff(log.arrays.bounds)[-16:].mean() for log in self._logs]))
        marks = float(np.clip(memory * rate / (_EVENTS_PER_MEMBER * size), *_MARKS_PER_MEMORY))
        return LogPlan(min(chains_for(self.writer.nodes), _MOST_CHAINS), memory, memory / marks, rate, size)

    def _settles(self, log: Log, stop: Any) -> bool:
        self._ends[log], *_ = self.replayer.sets(log, self._patterns[log], stop)
        return self._ends[log] != UNDECIDED

    def _report(self, share: float) -> None:
        self._settings.progress("Measuring how long runs last", share)
