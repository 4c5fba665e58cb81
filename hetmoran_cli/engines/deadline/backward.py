"""The share of any number of seed sets, and every node's gain, from one sample of records."""

from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.deadline.ancestors import SeedSets, Walk, trace, walk_of
from hetmoran_cli.engines.deadline.coverage import Records
from hetmoran_cli.engines.deadline.sampler import FIRST_DRAWS, Shares, ShareSampler
from hetmoran_cli.engines.interface import OneMutant, Query, RandomSeeds, Seeds
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.engines.sampling import Report, grow
from hetmoran_cli.limits import require_memory
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream

# The best single node must win so many records, at the default `se`. Gains then err by 3% of its share.
WINS_TO_CHOOSE, _DEFAULT_SE = 1000, 0.003
FEWEST_WINS = 100  # With fewer, they err by over a tenth.
_SECONDS_TO_CHOOSE = 15
_CHOOSING = "Sampling to choose"


class BackwardShareEngine(ShareSampler):
    """Chooses on one sample and reports on another, since a sample flatters the set that it chose."""

    method = "backward"
    _reported: "_Traces | None" = None

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return process.regime.submodular

    def gains(self, seeds: Seeds) -> Floats:
        if self.walk.replays:
            return self._choosing.gains(seeds, self._report(f"Choosing seed {len(seeds) + 1}"))
        return self._choosing.records.gains(seeds, np.arange(self.process.nodes))

    def tie_breaks(self) -> Floats:
        """When no record shows a gain, prefer the nodes that most often matter."""
        return self._choosing.records.gains((), np.arange(self.process.nodes))

    def choosing_sample(self) -> Records:
        return self._choosing.records

    def reporting_sample(self) -> Records | None:
        return self._reported.records if self._reported else None

    @cached_property
    def walk(self) -> Walk:
        return walk_of(self.process)

    def _shares(
        self, queries: list[Query], deadlines: Floats, generator: np.random.Generator, most_events: float
    ) -> Shares:
        keeps = self.needs.bound and self.needs.gains and not self.walk.replays
        sample = _Traces(self, queries, deadlines, generator, most_events, keeps)
        self._reported = sample if keeps else None
        return sample

    @cached_property
    def _choosing(self) -> "_Traces":
        settings, nodes = self.settings, self.process.nodes
        alone: list[Query] = [(node,) for node in range(nodes)]
        generator, deadline = stream(settings.rng, Purpose.CHOOSING), np.array(self.process.deadlines[-1:])
        sample = _Traces(self, alone, deadline, generator, self._most_events, keeps=True)
        allowed = np.arange(nodes) if self.needs.allowed is None else self.needs.allowed
        effort = (_DEFAULT_SE / settings.se) ** 2

        def most_wins() -> float:
            return float(sample.totals[0, 0, allowed].max())

        def needed() -> float:
            for_wins = max(WINS_TO_CHOOSE * effort, FEWEST_WINS) / max(1, most_wins())
            # Each pick replays twice the records that it is an ancestor in.
            replays = 2 * self.walk.replays * max(self.needs.sizes, default=1) * sample.mean_size / nodes
            affordable = _SECONDS_TO_CHOOSE * max(effort, 1) / (sample.seconds * (1 + replays))
            return max(0.25 / settings.se**2 / sample.count, min(for_wins, affordable))

        sample.add(FIRST_DRAWS, self._report(_CHOOSING))
        grow(sample, needed, self._report(_CHOOSING), settings, rounds=2)
        if most_wins() < FEWEST_WINS:
            self.gains_are_sound = False
            warn(
                f"The picks may be poor: shares are so small that the best node won {most_wins():.0f} of "
                f"the {sample.count:,} samples that chose them.",
                advice="A smaller " + option("se") + " takes more.",
            )
        return sample


class _Traces(Shares):
    """One that `keeps` its records can follow any of them again, from the counter of its random stream."""

    method = BackwardShareEngine.method

    def __init__(
        self,
        engine: BackwardShareEngine,
        queries: list[Query],
        deadlines: Floats,
        generator: np.random.Generator,
        most_events: float,
        keeps: bool,
    ) -> None:
        super().__init__(engine.process.nodes, generator, most_events)
        self._walk, self._threads, self._deadlines = engine.walk, engine.settings.threads, deadlines
        self._sets, self._keeps = _seed_sets(queries, self._nodes), keeps
        self._placement = next((query for query in queries if isinstance(query, OneMutant)), None)
        self.totals = np.zeros((2, len(deadlines), len(queries)))
        self._kept: list[tuple[Words, Ints, Ints]] = []
        self._seeds: Seeds = ()

    @property
    def mean_size(self) -> float:
        return sum(len(ancestors) for _, _, ancestors in self._kept) / max(1, self.count)

    @cached_property
    def records(self) -> Records:
        _, sizes, ancestors = map(np.concatenate, zip(*self._kept, strict=True))
        return Records(self._nodes, sizes, ancestors)

    def gains(self, seeds: Seeds, report: Report) -> Floats:
        """For a sample of single nodes. Only the records that a changed seed reaches are replayed."""
        changed = self.records.met_by(tuple(set(seeds) ^ set(self._seeds)))
        streams = np.concatenate([streams for streams, _, _ in self._kept])[changed]
        bases = (np.isin(np.arange(self._nodes), own).astype(np.uint8) for own in (self._seeds, seeds))
        old, new = (self._trace(self._sets._replace(base=base), streams, False, report) for base in bases)
        self.totals += sum(wins for wins, *_ in new) - sum(wins for wins, *_ in old)
        self._seeds = seeds
        return np.asarray(self.totals[0, 0] / self.count)

    def _draw(self, count: int, report: Report) -> float:
        sets, streams = self._sets, counters(self.generator, count)
        if self._placement:
            sets = sets._replace(
                placed=self.generator.choice(self._nodes, count, p=self._placement.probabilities)
            )
        if self._kept:
            advice = "Use a larger " + option("se") + " or an earlier " + option("deadline") + "."
            require_memory(
                24 * self.mean_size * (self.count + count), "Keeping the sample's ancestors", advice
            )
        wins, events, sizes, ancestors = zip(*self._trace(sets, streams, self._keeps, report), strict=True)
        self.totals += sum(wins)
        if self._keeps:
            self._kept.append((streams, np.concatenate(sizes), np.concatenate(ancestors)))
        return float(sum(events))

    def _trace(self, sets: SeedSets, streams: Words, keeps: bool, report: Report) -> list[Any]:
        def work(own: slice, stop: Any) -> Any:
            part = sets._replace(placed=sets.placed[own])
            return trace(self._walk, part, streams[own], self._deadlines, self.most_events, keeps, stop)

        return run_tasks(work, slices(len(streams), self._threads, per_thread=4), self._threads, report)


def _seed_sets(queries: list[Query], nodes: int) -> SeedSets:
    listed = [set(query) if isinstance(query, tuple) else () for query in queries]
    members = np.fromiter(chain.from_iterable(listed), np.int64)
    order = np.argsort(members, kind="stable")
    numbers = np.repeat(np.arange(len(queries)), [*map(len, listed)])[order]
    sizes = {number: query.k for number, query in enumerate(queries) if isinstance(query, RandomSeeds)}
    placed_in = [number for number, query in enumerate(queries) if isinstance(query, OneMutant)]
    assert len(placed_in) <= 1, "a record has room for one placed mutant"
    drawn = np.array([*sizes], np.int64), np.array([*sizes.values()], np.int64)
    bounds, no_base = np.searchsorted(members[order], np.arange(nodes + 1)), np.zeros(nodes, np.uint8)
    return SeedSets(len(queries), no_base, bounds, numbers, *drawn, sum(placed_in), np.empty(0, np.int64))
