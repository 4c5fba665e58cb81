"""The share of given seeds, from plain runs."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.deadline.runs import run_tables, run_to_deadlines
from hetmoran_cli.engines.deadline.sampler import Shares, ShareSampler
from hetmoran_cli.engines.interface import USE_AUTO, Needs, Query, Seeds, Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.engines.local.runner import draw_starts
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.messages import Message
from hetmoran_cli.model.process import Process


class ForwardShareEngine(ShareSampler):
    method = "forward"
    makes_runs = True

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if needs.gains:
            return Message("forward runs do not choose seeds for a deadline.", USE_AUTO)
        return super().why_unsupported(process, settings, needs)

    def gains(self, seeds: Seeds) -> Floats:
        raise NotImplementedError

    def _shares(
        self, queries: list[Query], deadlines: Floats, generator: np.random.Generator, most_events: float
    ) -> Shares:
        return _Runs(self, queries, deadlines, generator, most_events)

    @cached_property
    def tables(self) -> tuple[Any, Any]:
        return run_tables(self.process)


class _Runs(Shares):
    method = ForwardShareEngine.method

    def __init__(
        self,
        engine: ForwardShareEngine,
        queries: list[Query],
        deadlines: Floats,
        generator: np.random.Generator,
        most_events: float,
    ) -> None:
        super().__init__(engine.process.nodes, generator, most_events)
        self._tables, self._threads = engine.tables, engine.settings.threads
        self._queries, self._deadlines = queries, deadlines
        self.totals = np.zeros((2, len(deadlines), len(queries)))

    def _draw(self, count: int, report: Report) -> float:
        totals, events, anywhere = np.zeros_like(self.totals), 0.0, np.ones(self._nodes)
        for column, query in enumerate(self._queries):
            starts = draw_starts(query, count, anywhere, self.generator).states[:, 1:].astype(np.int64)
            work = partial(self._run, np.ascontiguousarray(starts), counters(self.generator, count))
            done = run_tasks(work, slices(count, self._threads, per_thread=4), self._threads, report)
            shares = np.vstack([mutants for mutants, _ in done]) / self._nodes
            totals[:, :, column] = shares.sum(axis=0), (shares**2).sum(axis=0)
            events += sum(own for _, own in done)
        self.totals += totals
        return events

    def _run(self, starts: Ints, streams: Words, runs: slice, stop: Any) -> tuple[Ints, float]:
        own = starts if len(starts) == 1 else starts[runs]
        return run_to_deadlines(*self._tables, own, streams[runs], self._deadlines, self.most_events, stop)
