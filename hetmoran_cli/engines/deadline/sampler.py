"""What the two samplers of a share have in common: their estimate, and how precise it must be."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import while_time_lasts
from hetmoran_cli.engines.cpu_time import deadline_seconds
from hetmoran_cli.engines.estimate import Estimate, draws_worth, lower_limit, upper_limit
from hetmoran_cli.engines.interface import GaveUpError, Query, RandomSeeds, WantedError
from hetmoran_cli.engines.sampling import Report, SamplingEngine
from hetmoran_cli.messages import option
from hetmoran_cli.randomness import Purpose, pilot_stream, stream

# Early shares are about k/n, so `se` alone would say nothing. Unasked, this gets a limited time.
SHARE_RSE, SECONDS_FOR_RSE = 0.02, 10
_SPREAD_OF_VALUES = 5  # A value that is further below the largest of its sample is held to that one's error.
FIRST_DRAWS, _MOST_AT_ONCE = 32, 2**18
_MOST_EVENTS, _EVENTS_PER_NODE = 2e7, 1000  # in one draw, by default: about a second
_PILOT_SECONDS = 0.01
_STAGE = "Sampling to the deadline"


def too_far(steps: float) -> GaveUpError:
    advice = "Lower it, or raise " + option("max_steps") + ". Without one you get fp, the share's limit."
    return GaveUpError(f"it takes more than {steps:.3g} steps to reach this.", "deadline", advice=advice)


class Draws(ABC):
    """Independent runs or records, which may each have `most_events`."""

    def __init__(self, nodes: int, generator: np.random.Generator, most_events: float) -> None:
        self.generator, self.most_events, self._nodes = generator, most_events, nodes
        self.count, self.seconds = 0, 0.0

    @abstractmethod
    def _draw(self, count: int, report: Report) -> float:
        """Returns their events."""

    def grow(self, factor: float, report: Report, goal: float = inf) -> None:
        self.add(
            min(max(1, ceil(round(min(factor, goal) * self.count, 5)) - self.count), _MOST_AT_ONCE), report
        )

    def add(self, count: int, report: Report) -> None:
        if (events := self._draw(count, report)) == inf:
            raise too_far(self.most_events)
        self.count, self.seconds = self.count + count, self.seconds + deadline_seconds(events, self._nodes)


class Shares(Draws):
    """Each draw gives a share between 0 and 1 for each deadline and query."""

    method: str
    totals: Floats  # [the shares or their squares, deadline, query]

    def estimates(self) -> list[Estimate]:
        """One draw of a kind not yet seen could have any share, so the error is at least 1 / count."""
        shares, squares = self.totals.reshape(2, -1) / self.count
        noise = np.sqrt((squares - shares**2).clip(0) / max(1, self.count - 1))
        errors = np.maximum(noise, 1 / self.count)
        draws = draws_worth(shares, errors, max(2, self.count))
        columns = np.column_stack([shares, errors, lower_limit(shares, draws), upper_limit(shares, draws)])
        return [
            Estimate(value, se, low, high, self.method, self.count)
            for value, se, low, high in columns.tolist()
        ]

    def growth_for(self, errors: Sequence[float] | Floats) -> float:
        pairs = zip(self.estimates(), errors, strict=True)
        return max((fp.se / se) ** (2 if fp.se > 1 / self.count else 1) for fp, se in pairs)


class ShareSampler(SamplingEngine):
    _samples = 0

    @abstractmethod
    def _shares(
        self, queries: list[Query], deadlines: Floats, generator: np.random.Generator, most_events: float
    ) -> Shares: ...

    def curve(self, query: Query) -> list[Estimate]:
        """At every deadline, from one sample."""
        deadlines = self.process.deadlines
        if certain := self._certain(query):
            return [certain] * len(deadlines)
        with while_time_lasts():
            return self._sampled([query], np.array(deadlines), None, inf)
        return [Estimate.unknown(self.method)] * len(deadlines)

    def cost(self, pilot_seconds: float) -> float:
        queries = [*self.needs.queries, *map(RandomSeeds, self.needs.sizes)]
        if not (queries := [query for query in queries if not self._certain(query)]):
            return 0
        # Many queries cost runs in proportion, so a few stand in for them.
        some = queries[:: ceil(len(queries) / FIRST_DRAWS)] if self.makes_runs else queries
        events = pilot_seconds / deadline_seconds(FIRST_DRAWS, self.process.nodes)
        pilot = self._shares(some, np.array(self.process.deadlines), pilot_stream(), events)
        try:
            pilot.add(FIRST_DRAWS, lambda _share: None)
            while pilot.seconds < _PILOT_SECONDS and self._growth(pilot, inf) > 1:
                pilot.grow(4, lambda _share: None)
        except GaveUpError:
            return inf
        return pilot.seconds * self._growth(pilot, inf) * len(queries) / len(some)

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        return self._sampled(queries, np.array(self.process.deadlines[-1:]), wanted, seconds)

    @property
    def _most_events(self) -> float:
        return float(self.settings.max_steps or max(_MOST_EVENTS, _EVENTS_PER_NODE * self.process.nodes))

    def _sampled(
        self, queries: list[Query], deadlines: Floats, wanted: WantedError | None, seconds: float
    ) -> list[Estimate]:
        self._samples += 1
        generator = stream(self.settings.rng, Purpose.REPORTING, self._samples)
        sample = self._shares(queries, deadlines, generator, self._most_events)
        sample.add(min(FIRST_DRAWS, self.settings.runs or FIRST_DRAWS), self._report(_STAGE))

        def needed() -> float:
            if self.settings.runs:
                return self.settings.runs / sample.count
            return sample.growth_for([*map(wanted, sample.estimates())]) if wanted else self._growth(sample)

        return self._grown(sample, needed, _STAGE, seconds)

    def _growth(self, sample: Shares, seconds: float = SECONDS_FOR_RSE) -> float:
        values, rse = np.array([max(fp.value, fp.se) for fp in sample.estimates()]), self.settings.rse
        by_se = sample.growth_for([self.settings.se] * len(values))
        by_rse = sample.growth_for(SHARE_RSE * np.maximum(values, values.max() / _SPREAD_OF_VALUES))
        # A value that no draw has shown could take for ever.
        asked = sample.growth_for(np.where(sample.totals[0].ravel() > 0, rse * values, inf)) if rse else 0
        return max(by_se, min(by_rse, seconds / sample.seconds), asked)
