"""Starting the walk of the ancestor set A without knowing its law.

Under the same arrows, a smaller set stays inside a larger one. A always holds a node whose lineage used
only copies, and that node's law is known. So a chain with exactly the right law lies between a lower
chain from such a node and an upper chain from all nodes, at any time that is fixed in advance.
"""

from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.backward.chains import FEWEST_CHAINS, Chains, chains_for
from hetmoran_cli.engines.backward.table import walk_tables
from hetmoran_cli.engines.backward.walk import BOTH, UPPER, ChainBatch, Records, walk_coupled
from hetmoran_cli.engines.cpu_time import walk_seconds
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.lineage import Law
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, pilot_stream, stream

_CLOSE = 0.02  # the share of members on which the chains may differ when the start ends
_GROWTH = 1.5  # of the time, from one look at the chains to the next
_SECONDS_FOR_ALL_CHAINS = 2  # A start that takes longer goes on with half as many.
_SECONDS_TO_SPARE = 0.5
_SECONDS_BEFORE_WARNING = 300


@dataclass(frozen=True, eq=False)
class BurnIn:
    """Chains that are ready to record, and what their start showed.

    `time_apart[v]` is how long, on average, v was in the upper chain and not in the lower. No rare visit of
    A to v has a longer effect than that. `surplus` leaves out the part of it that the lower chain took to
    grow, and is too noisy for use but as a mean over many nodes. `memory` is the time in which the two
    chains came close.
    """

    reporting: Chains
    choosing: Chains
    time_apart: Floats
    surplus: Floats
    memory: float
    size: float  # of the upper chains, on average
    rate: float  # a chain's events per unit of time


class Coupling:
    def __init__(self, process: Process, law: Law, settings: Settings) -> None:
        self._law, self._settings, self._nodes = law, settings, process.nodes
        generator, count = pilot_stream(), chains_for(process.nodes)
        tags = np.full((count, process.nodes), UPPER, np.uint8)
        tags[np.arange(count), generator.choice(process.nodes, count, p=law.probabilities)] = BOTH
        self._chains = Chains(*walk_tables(process), counters(generator, count), tags)
        self._time_apart: Floats = np.zeros(process.nodes)
        self._upper_only: Floats = np.ones(process.nodes)
        self._time_as_member: Floats = np.zeros(process.nodes)
        self._members: Floats = np.ones(process.nodes)
        self._time, self._seconds, self._rate = 0.0, 0.0, self._chains.rate
        self._apart = 1.0

    def approach(self, pilot_seconds: float = inf) -> bool:
        """Walk on, for about that many seconds in all. Returns whether the chains are close, or as close as
        the step limit lets them come."""
        chains, limit = self._chains, self._settings.step_limit(self._nodes)
        while self._apart > _CLOSE and chains.events < limit * len(chains):
            if self._seconds > pilot_seconds:
                return False
            if self._seconds > _SECONDS_BEFORE_WARNING and self._apart > 0.5:
                warn(
                    "The chains are still far apart after minutes of CPU time, so this job may take hours.",
                    advice="Give a "
                    + option("time_limit")
                    + ", or for one set try "
                    + option(method="forward")
                    + ".",
                )
            if walk_seconds(chains.events, self._nodes) > _SECONDS_FOR_ALL_CHAINS:
                chains.keep(max(FEWEST_CHAINS, len(chains) // 2))
            self._walk_on(f"Waiting for the chains to meet ({1 - self._apart:.0%} agree)")
        return True

    def seconds_per_draw(self) -> float:
        """A guess at the work for one independent record, from how long the likely members stayed apart."""
        time_apart = np.average(self._time_apart, weights=self._members)
        return walk_seconds(self._rate * float(time_apart) / 4, self._nodes)

    def finish(self, seconds: float = inf) -> BurnIn:
        """The state at the moment of meeting is biased, so all chains walk on to a common later time.
        From here they follow the user's rng, and part from the chains that choose."""
        self.approach(seconds)
        chains, choosing = (
            self._chains.branch(counters(stream(self._settings.rng, purpose), len(self._chains)))
            for purpose in (Purpose.REPORTING, Purpose.CHOOSING)
        )
        self._chains, memory = chains, self._time
        self._walk_on("Leaving the start behind")
        if self._seconds < _SECONDS_TO_SPARE:
            self._walk_on("Leaving the start behind")
        surplus = self._time_as_member - self._time * self._members
        return BurnIn(chains, choosing, self._time_apart, surplus, memory, self._members.sum(), self._rate)

    def _walk_on(self, stage: str) -> None:
        chains, settings = self._chains, self._settings
        span, before = (_GROWTH - 1) * self._time or 4 * self._nodes / self._rate, chains.events
        advance(chains, 32, span / 32, 1, settings.threads, partial(settings.progress, stage))
        self._time += span
        self._rate = max((chains.events - before) / len(chains) - 32, 1) / span
        self._seconds += walk_seconds(chains.events - before, self._nodes)
        self._time_apart += span * self._upper_only
        self._time_as_member += span * self._members
        self._members = np.count_nonzero(chains.tags, axis=0) / len(chains)
        self._upper_only = np.count_nonzero(chains.tags == UPPER, axis=0) / len(chains)
        # A seldom-replaced node is one member among many, but the lineage spends much of its time there.
        of_members = self._upper_only.sum() / self._members.sum()
        self._apart = max(float(of_members), float((self._upper_only * self._law.probabilities).sum()))


def unmet(chains: Chains) -> int:
    return int((chains.tags == UPPER).any(axis=1).sum())


def advance(
    chains: Chains,
    count: int,
    interval: float,
    ticks: int,
    threads: int | None,
    report: Report,
    records: Records | None = None,
) -> None:
    """Walk on for that many records, and keep them if there is somewhere to."""
    nowhere = np.zeros((0, 0, 0), np.uint64)
    kept = records or Records(nowhere, nowhere, np.zeros((0, 0, 2), np.int32))

    def work(lanes: slice, batch: ChainBatch, stop: Any) -> None:
        own = Records(kept.upper[lanes], kept.upper_only[lanes], kept.sizes[lanes])
        walk_coupled(chains.table, chains.slot_arrows, batch, own, stop)

    chains.set_clock(count, interval, ticks)
    chains.run(work, threads, report)
