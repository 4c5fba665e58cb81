"""Estimates and gains from the replays of independent logs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Flags, Floats, Ints, Words
from hetmoran_cli.engines.backward import patterns
from hetmoran_cli.engines.backward.engine import Gains
from hetmoran_cli.engines.backward.grouped_queries import GroupedQueries
from hetmoran_cli.engines.backward.logs import Log, LogWriter
from hetmoran_cli.engines.backward.replay import (
    OPEN,
    OTHER,
    SEED,
    TOO_NARROW,
    TRIED,
    UNDECIDED,
    WON,
    add_seed,
    count_outcomes,
    replay_each,
    replay_sets,
)
from hetmoran_cli.engines.cpu_time import logged_walk_seconds
from hetmoran_cli.engines.estimate import ChainMeans, Estimate
from hetmoran_cli.engines.interface import Seeds
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.limits import require_memory
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn

_FIRST_EVENTS = 2e7
_ROUND_EVENTS = 1e8  # of all logs that are written together
_KEPT_BYTES = 2**30  # of the logs that choose


class LogPlan(NamedTuple):
    """`memory` is the time in which runs of all kinds ended. `rate` is a log's events per unit of time."""

    chains: int
    memory: float
    interval: float
    rate: float
    size: float  # how many members a mark has


class Replayer:
    """Keeps the matrix as wide as the replays have needed."""

    def __init__(self, writer: LogWriter) -> None:
        self.writer, self._width = writer, 32

    def sets(self, log: Log, patterns: Words, stop: Any) -> tuple[int, Words, Words]:
        """The mark at which the last run ended, and each start's runs that were won and undecided."""
        won, unsure = np.zeros((2, log.arrays.starts), np.uint64)
        return (
            self._run(lambda matrix: replay_sets(log.arrays, patterns, matrix, stop, won, unsure)),
            won,
            unsure,
        )

    def each(self, log: Log, roles: Ints, lost: Flags, outcomes: Ints, stop: Any) -> bool:
        return (
            self._run(lambda matrix: replay_each(log.arrays, roles, lost, matrix, stop, outcomes))
            != UNDECIDED
        )

    def _run(self, replay: Callable[[Words], int]) -> int:
        width = self._width
        while (end := replay(np.empty((self.writer.rows, width), np.uint64))) == TOO_NARROW:
            self._width = width = 2 * width + 4  # no power of two, which would crowd the cache's sets
            require_memory(
                4 * self.writer.rows * width, "Replaying a log", "Try " + option(method="forward") + "."
            )
        return end


class Replays(ABC):
    """Each chain is a series of independent logs."""

    def __init__(self, replayer: Replayer, plan: LogPlan, generator: np.random.Generator) -> None:
        self._replayer, self._writer, self._plan, self._generator = replayer, replayer.writer, plan, generator
        self._ending = ceil(1.5 * plan.memory / plan.interval)  # marks at which no run starts
        self.starts = 0  # of each chain
        self._seconds = 0.0

    @property
    def seconds(self) -> float:
        return self._seconds

    @abstractmethod
    def _add(self, logs: list[Log], report: Report) -> None: ...

    def begin(self, se: float, report: Report) -> None:
        """With about a third of the starts that a coin flip would need, unless that is costly."""
        plan = self._plan
        starts = min(0.5 / se**2, _FIRST_EVENTS / (plan.interval * plan.rate)) / plan.chains
        self._write(max(self._ending, ceil(starts)), report)

    def grow(self, factor: float, report: Report, goal: float) -> None:
        self._write(max(self._ending, ceil((factor - 1) * self.starts)), report)

    def _write(self, starts: int, report: Report) -> None:
        plan = self._plan
        most = max(4 * self._ending, _ROUND_EVENTS / (plan.chains * plan.interval * plan.rate))
        rounds = ceil(starts / most)
        size = ceil(starts / rounds)
        for done in range(rounds):

            def report_part(first: float, part: float, share: float, done: int = done) -> None:
                report((done + first + part * share) / rounds)

            streams = counters(self._generator, plan.chains)
            logs = self._writer.write(
                streams, size + self._ending, plan.interval, size, partial(report_part, 0, 0.8)
            )
            self.starts += size
            self._add(logs, partial(report_part, 0.8, 0.2))
            self._seconds += logged_walk_seconds(sum(log.events for log in logs), self._writer.nodes)


class ReplayEstimates(Replays):
    def __init__(
        self, replayer: Replayer, plan: LogPlan, generator: np.random.Generator, grouped: GroupedQueries
    ) -> None:
        super().__init__(replayer, plan, generator)
        self._grouped = grouped
        self._tallies = np.zeros((2, grouped.count, plan.chains))  # won, and undecided

    def estimates(self) -> list[Estimate]:
        found = zip(self.means().estimates("backward"), self._tallies[1].sum(axis=1).tolist(), strict=True)
        return [replace(fp, undecided=ceil(runs)) if fp.gap else fp for fp, runs in found]

    def means(self) -> ChainMeans:
        plan, (won, unsure) = self._plan, self._tallies / self.starts
        independent = np.full(len(won), plan.chains * (1 + self.starts * plan.interval / plan.memory))
        # A mutant that is placed at random mostly misses the members, so no event can move its fp far.
        independent[list(self._grouped.placements)] *= max(1, self._writer.nodes / plan.size / 2)
        return ChainMeans(won, won + unsure, independent)

    def start_later(self, report: Report) -> bool:
        return False

    def _add(self, logs: list[Log], report: Report) -> None:
        tallies = {log: np.zeros(self._tallies.shape[:2]) for log in logs}
        draws = dict(zip(logs, counters(self._generator, len(logs)), strict=True))

        def settles(log: Log, stop: Any) -> bool:
            for positions, won, unsure in self._answers(log, draws[log], stop):
                tallies[log][:, positions] = won, unsure
            return not tallies[log][1].any()

        self._writer.settle(logs, settles, self._plan.memory, report)
        self._tallies += np.stack(list(tallies.values()), axis=2)

    def _answers(self, log: Log, counter: Any, stop: Any) -> Iterator[tuple[Any, Any, Any]]:
        """Some queries' positions, and how many starts each won and left undecided."""
        grouped, nodes, arrays = self._grouped, self._writer.nodes, log.arrays

        def by_run(positions: list[int], starts: Words) -> tuple[Any, Any, Any]:
            _, *outcomes = self._replayer.sets(log, starts, stop)
            won, unsure = (
                np.unpackbits(np.array(outcomes).view(np.uint8), bitorder="little")
                .reshape(2, -1, 64)
                .sum(axis=1)
            )
            return positions, won[: len(positions)], unsure[: len(positions)]

        for positions in _words_of(list(grouped.sets)):
            yield by_run(positions, patterns.of_sets(log, [grouped.sets[at] for at in positions], nodes))
        for positions in _words_of(list(grouped.random_sizes)):
            sizes = np.array([grouped.random_sizes[at] for at in positions])
            yield by_run(positions, patterns.of_random_sets(arrays, sizes, nodes, counter))
        for position, probabilities in grouped.placements.items():
            starts, chances = patterns.of_one_mutant(arrays, probabilities, counter)
            _, won, unsure = self._replayer.sets(log, starts, stop)
            shares = (chances * np.bitwise_count([won, unsure])).sum(axis=1) / 64
            yield position, shares[0], shares[1]
        if len(grouped.singles):
            candidates = CandidateRuns.on(log)
            self._replayer.each(
                log, np.full(nodes, TRIED, np.uint8), candidates.lost, candidates.outcomes, stop
            )
            counts = count_outcomes(arrays, candidates.lost, candidates.outcomes, nodes)[grouped.single_nodes]
            yield grouped.singles, counts[:, WON], counts[:, OPEN]


def _words_of(positions: list[int]) -> Iterator[list[int]]:
    return (positions[first : first + 64] for first in range(0, len(positions), 64))


@dataclass(eq=False)
class CandidateRuns:
    """On one log: the starts that `seeds` lose, and the outcome with each of their members added.

    fp is monotone, so what has won with some seeds stays won when more are added.
    """

    lost: Flags
    outcomes: Ints
    seeds: Seeds = ()
    counts: Ints | None = None  # of the outcomes, once all allowed nodes have been tried

    @classmethod
    def on(cls, log: Log) -> "CandidateRuns":
        return cls(np.ones(log.arrays.starts, bool), np.zeros(log.entries, np.uint8))

    def add_seed(self, log: Log, seed: int) -> None:
        """The seed must have been tried."""
        add_seed(log.arrays, seed, self.lost, self.outcomes)
        self.seeds, self.counts = (*self.seeds, seed), None


class ReplayChoice(Replays):
    """Greedy replays the same logs in every round."""

    def __init__(
        self,
        replayer: Replayer,
        plan: LogPlan,
        generator: np.random.Generator,
        allowed: Ints,
        se: float,
        report: Report,
    ) -> None:
        super().__init__(replayer, plan, generator)
        self._allowed, self._se, self._report = allowed, se, report
        self._candidates: dict[Log, CandidateRuns] = {}
        self._bytes = 0

    @property
    def is_full(self) -> bool:
        return self._bytes > _KEPT_BYTES

    @property
    def frequencies(self) -> Floats:
        """How often each node is a member, in the first logs."""
        nodes = self._writer.nodes
        logs = list(self._candidates)[: self._plan.chains]
        return np.asarray(
            sum(np.bincount(log.arrays.nodes[: log.entries], minlength=nodes) for log in logs), float
        )

    def grow(self, factor: float, report: Report, goal: float) -> None:
        if factor > (room := 1.05 * _KEPT_BYTES / self._bytes):
            warn(
                "The seeds were chosen on a smaller sample than " + option("se") + " asks for, to keep its "
                f"logs within {_KEPT_BYTES / 2**30:g} GiB. Their fp is as precise as reported."
            )
        super().grow(min(factor, room), report, goal)

    def gains(self, seeds: Seeds) -> Gains:
        for log, candidates in self._candidates.items():
            if seeds[: len(candidates.seeds)] != candidates.seeds:
                self._candidates[log] = CandidateRuns.on(log)
        for size in range(min(len(candidates.seeds) for candidates in self._candidates.values()), len(seeds)):
            seed = seeds[size]
            behind = [log for log, candidates in self._candidates.items() if len(candidates.seeds) == size]
            untried = (
                [log for log in behind if self._candidates[log].counts is None]
                if seed in self._allowed
                else behind
            )
            self._try(untried, seeds[:size], np.array([seed]))
            for log in behind:
                self._candidates[log].add_seed(log, seed)
        nodes = np.setdiff1d(self._allowed, seeds, assume_unique=True)
        untried = [log for log, candidates in self._candidates.items() if candidates.counts is None]
        self._try(untried, seeds, nodes)
        for log in untried:
            candidates = self._candidates[log]
            candidates.counts = count_outcomes(
                log.arrays, candidates.lost, candidates.outcomes, self._writer.nodes
            )[nodes]
        counts = np.zeros((self._plan.chains, len(nodes), 3), np.int64)
        for position, candidates in enumerate(self._candidates.values()):
            counts[position % len(counts)] += candidates.counts
        if (undecided := counts[..., OPEN].mean(axis=0).max(initial=0) / self.starts) > self._se:
            warn(
                f"Pick {len(seeds) + 1} may be a poor one: up to {undecided:.0%} of the runs that chose it "
                "were undecided.",
                advice="Raise " + option("max_steps") + ".",
            )
        return Gains(nodes, (counts[..., WON] + counts[..., OPEN] / 2).T / self.starts, np.zeros(len(nodes)))

    def guesses(self, gains: Gains) -> Floats:
        return np.zeros(self._writer.nodes)

    def _try(self, logs: list[Log], seeds: Seeds, nodes: Ints) -> None:
        roles = np.full(self._writer.nodes, OTHER, np.uint8)
        roles[nodes], roles[list(seeds)] = TRIED, SEED

        def settles(log: Log, stop: Any) -> bool:
            return self._replayer.each(
                log, roles, self._candidates[log].lost, self._candidates[log].outcomes, stop
            )

        if logs:
            self._writer.settle(logs, settles, self._plan.memory, self._report)

    def _add(self, logs: list[Log], report: Report) -> None:
        self._candidates |= {log: CandidateRuns.on(log) for log in logs}
        self._bytes += sum(log.bytes + log.entries for log in logs)
