"""What ancestor sets and replays share: how their samples give estimates and gains."""

from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import seconds_left
from hetmoran_cli.engines.backward.grouped_queries import GroupedQueries
from hetmoran_cli.engines.cpu_time import EXTRA_SECONDS
from hetmoran_cli.engines.estimate import ChainMeans, Estimate, spread
from hetmoran_cli.engines.interface import Query, Seeds, WantedError
from hetmoran_cli.engines.sampling import EstimatingSample, Report, Sample, SamplingEngine, grow, growth_for

_LEAST_SHARE_OF_DRAWS = 0.4  # of those that `se` asks for, when choosing is costly
_PICKS_THAT_GROW_IT = 2  # Later ones seldom need more.


class ChainEstimates(EstimatingSample, Protocol):
    def means(self) -> ChainMeans: ...

    def start_later(self, report: Report) -> bool:
        """Replace the sample by one with a smaller gap, if there can be one."""


class Gains(NamedTuple):
    """What some nodes would add, as each chain sees it, and how far off all chains may be together."""

    nodes: Ints
    by_chain: Floats  # [node, chain]
    bias: Floats

    @property
    def scores(self) -> Floats:
        """Each gain less its own error, or the luckiest of the noisy nodes would win."""
        means = self.by_chain.mean(axis=1)
        return np.asarray(np.maximum(means - np.hypot(spread(self.by_chain), self.bias), means / 10))


class ChoosingSample(Sample, Protocol):
    @property
    def is_full(self) -> bool: ...

    def gains(self, seeds: Seeds) -> Gains: ...

    def guesses(self, gains: Gains) -> Floats:
        """For all nodes; used for those that `gains` leaves out."""


class BackwardEngine(SamplingEngine):
    """Chooses on one sample and reports on another, since a sample flatters the set that it chose."""

    method = "backward"
    _largest_variance = 0.0  # of one draw of a pick's gain

    @abstractmethod
    def _begin_estimating(self, grouped: GroupedQueries, se: float, afresh: bool) -> ChainEstimates: ...

    @abstractmethod
    def _begin_choosing(self) -> ChoosingSample: ...

    @cached_property
    def _choosing(self) -> ChoosingSample:
        return self._begin_choosing()

    @cached_property
    def allowed(self) -> Ints:
        return np.arange(self.process.nodes) if self.needs.allowed is None else self.needs.allowed

    def gains(self, seeds: Seeds) -> Floats:
        sample = self._choosing
        latest: Gains | None = None

        def needed() -> float:
            nonlocal latest
            latest = sample.gains(seeds)
            return self._growth_to_choose(latest) if len(latest.nodes) and not sample.is_full else 0

        grow(sample, needed, self._report("Sampling to choose"), self.settings, rounds=_PICKS_THAT_GROW_IT)
        assert latest
        everyone = sample.guesses(latest._replace(by_chain=latest.scores[:, None]))
        everyone[latest.nodes] = latest.scores
        everyone[list(seeds)] = 0
        return everyone

    def _growth_to_choose(self, gains: Gains) -> float:
        se, leader = self.settings.se, int(np.argmax(gains.scores))
        means, noise = gains.by_chain.mean(axis=1), spread(gains.by_chain)
        rivals = means + 2 * noise > means[leader] + se
        # Small gains add up, so the leader is held to a number of draws as well as to the error.
        variance = max(means[leader] * (1 - means[leader]), se, self._largest_variance)
        growth = noise[leader] ** 2 * max(_draws_to_choose(se) / variance, 1 / se**2)
        wanted = max(growth, growth_for(se, noise[rivals], 0, 0))
        needed = max(_LEAST_SHARE_OF_DRAWS * growth, min(wanted, EXTRA_SECONDS / self._choosing.seconds))
        if needed > 1.2:
            return float(needed)
        self._largest_variance = variance
        return 0

    def _estimate(self, queries: list[Query], wanted: WantedError | None, seconds: float) -> list[Estimate]:
        grouped = GroupedQueries(queries, self.process.nodes)
        sample = self._begin_estimating(grouped, self.settings.se / (4 if wanted else 1), afresh=bool(wanted))

        def needed() -> float:
            means = sample.means()
            se = np.array([*map(wanted, sample.estimates())]) if wanted else self.settings.se
            gap_dominates = (means.gaps > np.maximum(se, 2 * means.spreads)).any()
            can_begin_again = 2 * sample.seconds < min(seconds, seconds_left() / 2)
            if gap_dominates and can_begin_again and sample.start_later(self._report("Sampling again")):
                return needed()
            return growth_for(se, means.spreads, 1 / means.independent, means.gaps)

        return self._grown(sample, needed, "Sampling to report", seconds)


def _draws_to_choose(se: float) -> float:
    """Enough for a coin flip to reach `se`; or, if that is very fine, to see a small fp dozens of times."""
    return min(0.25 / se**2, max(1e6, 10 / se))
