"""Independent walks that begin with every node as a member, and the clock that paces their records."""

from collections.abc import Callable
from copy import copy
from math import ceil
from typing import Any, Self

import numpy as np

from hetmoran_cli.arrays import Ints, Words
from hetmoran_cli.engines.backward.table import CLOCK, MOST_TICKETS, SlotArrows, WalkTable
from hetmoran_cli.engines.backward.walk import CHAIN, FEW_MEMBERS, ChainBatch
from hetmoran_cli.engines.kernels.instructions import SUMS
from hetmoran_cli.engines.kernels.threads import run_tasks, thread_count
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.limits import require_memory

FEWEST_CHAINS = 16
_LANES = 16  # chains that one thread walks together; more would crowd the processor's cache
_MANY_CHAINS_UP_TO = 20_000  # nodes


def chains_for(nodes: int) -> int:
    """More chains measure an error better, but each must be started, which is costly on a large graph."""
    return 64 if nodes <= _MANY_CHAINS_UP_TO else FEWEST_CHAINS


class Chains:
    """Each chain has a random stream of its own, so threads cannot change what it does."""

    def __init__(self, table: WalkTable, slot_arrows: SlotArrows | None, counters: Words, tags: Ints) -> None:
        """`tags[chain, node]` is never 0."""
        self.table, self.slot_arrows, self.tags = table, slot_arrows, tags
        count, nodes = tags.shape
        require_memory(4 * tags.size, f"Following {count} chains", "Use a smaller graph.")
        sizes = np.bincount(table.groups, minlength=SUMS)
        by_group = np.argsort(table.groups, kind="stable")
        # A move writes one place past the end of a group, and a record reads a few.
        members = np.zeros(nodes + SUMS + FEW_MEMBERS, np.uint32)
        members[np.arange(nodes) + table.groups[by_group]] = by_group
        self._members = np.tile(members, (count, 1))
        self.states: Any = np.zeros(count, CHAIN)
        self.states["sums"], self.states["sizes"] = sizes[:CLOCK] @ table.steps[1:], sizes
        self.states["firsts"] = np.arange(count)[:, None] * len(members) + np.cumsum(sizes + 1) - sizes - 1
        self.states["origin"], self.states["counter"] = np.arange(count) * nodes, counters

    def __len__(self) -> int:
        return len(self.states)

    @property
    def nodes(self) -> int:
        return len(self.table.groups)

    @property
    def events(self) -> int:
        return int(self.states["events"].sum())

    @property
    def rate(self) -> float:
        """A chain's events per unit of time, as the members now stand."""
        return float(self.states["sums"][:, CLOCK - 1].mean() * self.table.ticket_rate)

    def keep(self, count: int) -> None:
        self.states, self.tags, self._members = self.states[:count], self.tags[:count], self._members[:count]

    def branch(self, counters: Words) -> Self:
        """Chains that go their own way from where these stand."""
        others = copy(self)
        others.states, others.tags, others._members = (
            self.states.copy(),
            self.tags.copy(),
            self._members.copy(),
        )
        others.states["counter"] = counters
        return others

    def set_clock(self, records: int, interval: float, ticks: int) -> None:
        """Ask for more records, about that far apart. The more ticks make one, the more even they are."""
        tickets_per_tick = 1 / (interval * self.table.ticket_rate)
        tickets = min(ceil(ticks * tickets_per_tick), MOST_TICKETS - 1)
        states = self.states
        states["sums"][:, CLOCK] = states["sums"][:, CLOCK - 1] + tickets
        states["ticks_per_record"] = min(max(1, round(tickets / tickets_per_tick)), 2**62)
        states["records"], states["last_record"] = 0, records

    def run(
        self, work: Callable[[slice, ChainBatch, Any], None], threads: int | None, report: Report
    ) -> None:
        """Call `work(lanes, batch, stop)` for each thread's share of the chains."""
        size = min(ceil(len(self) / thread_count(threads)), _LANES)
        states, most_arrows = self.states, np.diff(self.table.bounds).max() if self.slot_arrows else 0
        states["lane"] = np.arange(len(self)) % size

        def walk(first: int, stop: Any) -> None:
            lanes = slice(first, first + size)
            work(
                lanes,
                ChainBatch(states[lanes], self._members.ravel(), self.tags.ravel(), np.empty(most_arrows)),
                stop,
            )

        def report_records(_share_of_tasks: float) -> None:
            report(float((states["records"] / states["last_record"]).mean()))

        run_tasks(walk, range(0, len(self), size), threads, report_records)
