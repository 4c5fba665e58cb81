"""Local runs on several threads, and the work that they take."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil, inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.cpu_time import local_event_seconds
from hetmoran_cli.engines.interface import GaveUpError, OneMutant, Query, RandomSeeds, Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.engines.local.events import workspace
from hetmoran_cli.engines.local.plain_runs import PlainBatch, run_plain
from hetmoran_cli.engines.local.tables import Competition, LocalTables
from hetmoran_cli.engines.local.weighted_runs import WeightedBatch, run_weighted
from hetmoran_cli.messages import option

MOST_EVENTS = 2e8  # that a task may spend on runs that do not end, unless `max_steps` is more: ten seconds
_MOST_TASKS = 32  # Their number must not depend on that of the threads.


@dataclass
class Work:
    """Seconds of CPU, by count. Runs give up once they have spent what is allowed."""

    spent: float = 0
    allowed: float = inf

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        self.allowed = self.spent + seconds
        try:
            yield
        finally:
            self.allowed = inf


class Starts(NamedTuple):
    """Run i starts from `states[parents[i]]`, and counts exp(log_shares[i]) times.

    A state is a row that holds the number of mutants, and then the mutants.
    """

    states: Ints
    parents: Ints
    log_shares: Floats


def draw_starts(query: Query, count: int, favour: Floats, generator: np.random.Generator) -> Starts:
    """A lone mutant lands on each node `favour` times as often as it should, and counts that much less."""
    nodes, parents, log_shares = len(favour), np.arange(count), np.zeros(count)
    match query:
        case RandomSeeds(1) | OneMutant():
            chances = favour * (query.probabilities if isinstance(query, OneMutant) else 1 / nodes)
            sets = generator.choice(nodes, (count, 1), p=chances / chances.sum())
            log_shares = np.log(chances.sum() / favour[sets[:, 0]])
        case RandomSeeds(k):
            sets = np.sort(generator.integers(nodes, size=(count, k)))
            for row in np.flatnonzero((sets[:, 1:] == sets[:, :-1]).any(axis=1)):
                sets[row] = generator.choice(nodes, k, replace=False)
        case _:
            sets, parents = np.array([list(dict.fromkeys(query))]), np.zeros_like(parents)
    return Starts(np.insert(sets, 0, sets.shape[1], axis=1).astype(np.uint32), parents, log_shares)


def complements(states: Ints) -> Ints:
    """The same states, given by the other type's nodes."""
    nodes, sizes = states.shape[1] - 1, states[:, :1]
    listed = np.zeros((len(states), nodes + 1), bool)
    np.put_along_axis(listed, np.where(np.arange(nodes) < sizes, states[:, 1:], nodes), True, axis=1)
    return np.hstack([nodes - sizes, np.argsort(listed[:, :-1], kind="stable").astype(np.uint32)])


@dataclass(frozen=True)
class Runner:
    """If `swapped`, its tables and states have the residents for mutants, and heights below the top."""

    tables: LocalTables
    competition: Competition | None
    settings: Settings
    work: Work
    swapped: bool = False

    def plain(
        self, states: Ints, parents: Ints, tops: Floats, cut_off: float, generator: np.random.Generator
    ) -> PlainBatch:
        """Each top after the first is for a shorter prefix. `max_steps` overrides the cut-off."""
        cut_off = float(self.settings.max_steps or min(cut_off, MOST_EVENTS))
        lengths, scores = np.empty(len(parents)), np.empty((len(parents), len(tops)))
        whole = PlainBatch(states, parents, tops, cut_off, lengths, np.empty_like(scores, np.uint8), scores)
        self._run(run_plain, whole, ("parents", "lengths", "outcomes", "scores"), generator, len(tops) - 1)
        return whole

    def weighted(
        self, states: Ints, parents: Ints, top: float, generator: np.random.Generator
    ) -> WeightedBatch:
        """If the top is finite, it keeps a state in which each run reached it."""
        count, nodes = len(parents), len(self.tables.nodes)
        ends = np.empty((count if top < inf else 0, nodes + 1), np.uint32)
        whole = WeightedBatch(
            states, parents, nodes * self.swapped, top, np.zeros(count), np.zeros(count), ends
        )
        self._run(run_weighted, whole, ("parents", "scores", "arrived", "ends"), generator)
        return whole

    def event_seconds(self, shorter: int = 0) -> float:
        return local_event_seconds(len(self.tables.links), bool(self.competition), shorter)

    def _run(
        self,
        kernel: Callable[..., tuple[bool, int]],
        whole: PlainBatch | WeightedBatch,
        by_run: Sequence[str],
        generator: np.random.Generator,
        shorter: int = 0,
    ) -> None:
        """Each task gets a slice of the fields that have a row for each run."""
        count, seconds = len(whole.parents), self.event_seconds(shorter)
        bounds = np.linspace(0, count, min(_MOST_TASKS, ceil(sqrt(count) / 2)) + 1).astype(int)
        streams = counters(generator, len(bounds) - 1)
        unfinished = float(max(self.settings.max_steps or 0, MOST_EVENTS))
        # Twice its share, since some tasks take longer than others.
        per_task = min(1, 2 / len(streams)) * (self.work.allowed - self.work.spent) / seconds

        def run_task(task: int, stop: Any) -> tuple[bool, int]:
            own = slice(bounds[task], bounds[task + 1])
            batch = whole._replace(**{field: getattr(whole, field)[own] for field in by_run})
            space = workspace(self.tables, self.competition)
            ended, events = kernel(
                self.tables, self.competition, batch, space, streams[task], (unfinished, per_task), stop
            )
            if not ended and events < per_task and not stop[0]:
                raise GaveUpError(
                    f"local runs had not ended after {unfinished:.3g} steps: both types may coexist "
                    "for long, so that mutants who survive need not fix.",
                    advice="Raise " + option("max_steps") + ".",
                )
            return ended, events

        results = run_tasks(run_task, range(len(streams)), self.settings.threads)
        self.work.spent += seconds * sum(events for _, events in results)
        if not all(ended for ended, _ in results):
            raise GaveUpError("local runs take too long here.")
