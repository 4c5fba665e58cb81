"""When to stop sampling. Ancestor sets and replays share these rules."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.backward.chains import Report
from hetmoran_cli.engines.backward.questions import Questions
from hetmoran_cli.engines.estimate import ChainMeans, Estimate, spread
from hetmoran_cli.engines.foresight import foresee
from hetmoran_cli.engines.interface import MODEST_SECONDS, Engine, Query, RandomSeeds, Seeds

_LEAST_SHARE_OF_DRAWS = 0.4  # of those that `se` asks for, when choosing is dear


class Sample(Protocol):
    @property
    def seconds(self) -> float:
        """The work that it has taken."""

    def grow(self, factor: float, outlook: float, report: Report) -> None:
        """Become that many times as long. `outlook` is the factor that may be needed in the end."""


class PricingSample(Sample, Protocol):
    unmet: int

    @property
    def undecided(self) -> Ints:
        """Runs, for each query."""

    def means(self) -> ChainMeans: ...

    def start_later(self, report: Report) -> bool:
        """Replace the sample by one with a smaller gap, if there can be one."""


class Gains(NamedTuple):
    """What some nodes would add, as each chain sees it, and how far off all chains may be together."""

    nodes: Ints
    by_chain: Floats  # [node, chain]
    doubt: Floats


class ChoosingSample(Sample, Protocol):
    @property
    def is_full(self) -> bool: ...

    def gains(self, seeds: Seeds) -> Gains: ...

    def guesses(self, gains: Gains) -> Floats:
        """For all nodes; used for those that `gains` leaves out."""


class BackwardEngine(Engine):
    """Chooses on one sample and reports on another, since a sample flatters the set that it chose."""

    method = "backward"
    _has_foreseen = False
    _largest_variance = 0.0  # of one draw of a pick's gain

    @abstractmethod
    def _begin_pricing(self, questions: Questions, se: float, afresh: bool) -> PricingSample: ...

    @abstractmethod
    def _begin_choosing(self) -> ChoosingSample: ...

    @cached_property
    def _choosing(self) -> ChoosingSample:
        return self._begin_choosing()

    @cached_property
    def allowed(self) -> Ints:
        return np.arange(self.process.nodes) if self.needs.allowed is None else self.needs.allowed

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        return self._price(queries, self.settings.se, inf)

    def sharpen(self, queries: Sequence[Query], se: float) -> list[Estimate]:
        return self._price(queries, se, MODEST_SECONDS)

    def gains(self, seeds: Seeds) -> Floats:
        """Each less its own error, or the luckiest of the noisy nodes would win."""
        sample, se = self._choosing, self.settings.se
        while True:
            gains = sample.gains(seeds)
            means, noise = gains.by_chain.mean(axis=1), spread(gains.by_chain)
            scores = np.maximum(means - np.hypot(noise, gains.doubt), means / 10)
            if not len(scores) or sample.is_full:
                break
            leader = int(np.argmax(scores))
            rivals = means + 2 * noise > means[leader] + se
            # Small gains add up, so the leader is held to a number of draws as well as to the error.
            variance = max(means[leader] * (1 - means[leader]), se, self._largest_variance)
            growth = noise[leader] ** 2 * max(_draws_to_choose(se) / variance, 1 / se**2)
            affordable = MODEST_SECONDS / sample.seconds
            wanted = max(growth, noise[rivals].max(initial=0) ** 2 / se**2)
            if (needed := max(_LEAST_SHARE_OF_DRAWS * growth, min(wanted, affordable))) <= 1.2:
                self._largest_variance = variance
                break
            self._grow(sample, needed, "Sampling to choose")
        everyone = sample.guesses(gains._replace(by_chain=scores[:, None]))
        everyone[gains.nodes] = scores
        everyone[list(seeds)] = 0
        return everyone

    def _price(self, queries: Sequence[Query], se: float, most_seconds: float) -> list[Estimate]:
        nodes = self.process.nodes
        certain = [_certain_fp(query, nodes) for query in queries]
        questions = Questions(
            [query for query, fp in zip(queries, certain, strict=True) if fp is None], nodes
        )
        sampled = iter(self._estimates(questions, se, most_seconds) if questions.count else ())
        return [next(sampled) if fp is None else Estimate.exactly(fp, self.method) for fp in certain]

    def _estimates(self, questions: Questions, se: float, most_seconds: float) -> list[Estimate]:
        sample = self._begin_pricing(questions, se, afresh=most_seconds < inf)
        while True:
            means = sample.means()
            noise, blur, floor = means.spreads, means.gaps / 2, 1 / means.independent
            affordable = most_seconds / sample.seconds
            blurred = affordable > 2 and (blur > np.maximum(se / 2, noise)).any()
            if blurred and sample.start_later(self._report("Sampling again from a later start")):
                continue
            # Where the gap dominates the error, more records would not help.
            room = np.where(blur < se / 2, np.sqrt(np.abs(se**2 - blur**2)), np.maximum(blur, se / 2))
            needed = float(np.maximum((noise / room) ** 2, floor / room).max())
            if needed <= 1 or affordable < 1.5:
                found = zip(means.estimates(self.method), sample.undecided.tolist(), strict=True)
                return [
                    replace(fp, undecided=runs, unmet=sample.unmet) if fp.gap else fp for fp, runs in found
                ]
            self._grow(sample, min(needed, affordable), "Sampling to report")

    def _grow(self, sample: Sample, needed: float, stage: str) -> None:
        """The spread is noisy, so stop short of a long way. Do not creep either: stopping at the first
        lucky spread would make the errors too small."""
        factor = min(needed / 8, 64) if needed > 32 else max(0.8 * needed, min(1.05 * needed, 1.5), 1.1)
        advice = "A --se twice as large takes a quarter of the time."
        self._has_foreseen = self._has_foreseen or foresee(needed * sample.seconds, advice)
        total, report = max(factor, needed), self._report(stage)
        sample.grow(factor, total, lambda share: report((1 + share * (factor - 1)) / total))

    def _report(self, stage: str) -> Callable[[float], None]:
        return lambda share: self.settings.progress(stage, share)


def _draws_to_choose(se: float) -> float:
    """As many as price a coin flip; or, of a very fine `se`, as see a faint fp some dozens of times."""
    return min(0.25 / se**2, max(1e6, 10 / se))


def _certain_fp(query: Query, nodes: int) -> float | None:
    size = query.k if isinstance(query, RandomSeeds) else len(set(query)) if isinstance(query, tuple) else 1
    return 1.0 if size == nodes else None if size else 0.0
