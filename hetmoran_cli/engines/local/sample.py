"""The one rule for trusting a sample of local runs: plain runs are the judge."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import WantedError
from hetmoran_cli.engines.local.plain_sample import PlainSample
from hetmoran_cli.engines.local.weighted_sample import WeightedSample
from hetmoran_cli.engines.sampling import Report, growth_for
from hetmoran_cli.engines.special_functions import bdtr, bdtrc

LEAST_EFFECTIVE_SIZE = 30
FALSE_ALARM = 1e-4  # the chance that plain runs contradict an interval that holds
# Mutants that outlast a tilted run's whole way to fixation so many times over have a hold of their own. fp is
# then a race between two rare events, and the tilt hides how often they get to try.
LONGEST_PLAIN_RUN = 20
_LEAST_CUT_OFF = 1e6  # events: they cost little, and a run that ends narrows the count's interval
_PLAIN_PER_WEIGHTED = 1 / 3  # in work


@dataclass(frozen=True)
class LocalSample:
    """Counting the wins of plain runs always gives an honest interval. A narrower one comes from their
    control variate where mutants are favoured, and otherwise from a `weighted` sample."""

    plain: PlainSample
    weighted: WeightedSample | None = None

    @property
    def seconds(self) -> float:
        return self.plain.seconds + (self.weighted.seconds if self.weighted else 0)

    @property
    def is_healthy(self) -> bool:
        return self._missing_size <= 1 and self.may_be_healthy

    def estimates(self) -> list[Estimate]:
        return [self._estimate()]

    def _estimate(self) -> Estimate:
        counted, narrow = self.plain.by_count(), self._narrow()
        if self._is_taken(narrow):
            return narrow
        if self.plain.won or not self.may_be_healthy:
            return counted
        # A mean of weights is seldom far too high, but may be any amount too low.
        value = min(narrow.value, counted.se)
        return replace(counted, value=value, ci_low=min(narrow.ci_low, value))

    def growth_for(self, wanted: WantedError) -> float:
        """The factor by which it must grow, to have that error."""
        counted, narrow, floor = self.plain.by_count(), self._narrow(), 1 / self.plain.runs
        noise = np.sqrt([counted.value * (1 - counted.value) * floor])
        by_count = growth_for(wanted(counted), noise, floor, counted.gap)
        excess = min(narrow.se / wanted(narrow), 1e20)
        if self._is_taken(narrow):
            return excess**2 if self.weighted or narrow.se > self.plain.floor else excess
        if self.may_be_healthy and not self.is_healthy:
            return min(by_count, max(self._missing_size, excess**2))
        return by_count

    def seconds_for(self, se: float) -> float:
        """What a sample with that error would take. One that is not healthy cannot tell."""
        if not self.is_healthy:
            return inf
        # The allowance for few replicates would be gone by then.
        fp = self._narrow(cautious=False)
        floor = 0 if self.weighted else self.plain.floor / se
        return self.seconds * max(1, floor, 1.5 * (fp.se / se) ** 2)

    def grow(self, factor: float, report: Report = lambda _share: None, goal: float = inf) -> None:
        if not self.weighted or (self.plain.runs and not self.may_be_healthy):
            self.plain.grow(factor, report)
            return
        self.weighted.grow(factor, report)
        self.judge()

    def judge(self) -> None:
        """Give the weighted sample its share of plain runs."""
        if not self.weighted:
            return
        self.plain.cut_off = max(LONGEST_PLAIN_RUN * self.weighted.events_per_fixation, _LEAST_CUT_OFF)
        due = _PLAIN_PER_WEIGHTED * self.weighted.seconds
        if not self.plain.runs:
            self.plain.grow(1)
        # Mutants may have a hold that runs from the start reach too seldom.
        if self.may_be_healthy and self.weighted.fixations >= LEAST_EFFECTIVE_SIZE:
            self.plain.probe(self.weighted.waypoints)
        while self.plain.seconds < due and self.may_be_healthy:
            self.plain.grow(np.clip(due / self.plain.seconds, 1.25, 4))

    def _narrow(self, cautious: bool = True) -> Estimate:
        return self.weighted.estimate(cautious) if self.weighted else self.plain.by_control_variate(cautious)

    def _is_taken(self, narrow: Estimate) -> bool:
        """The count's own error would not do for comparing, since it is least when the count is lucky."""
        return self.is_healthy and narrow.se <= self.plain.error_of_count(narrow.value)

    @property
    def _missing_size(self) -> float:
        """As a factor."""
        return LEAST_EFFECTIVE_SIZE / max(1, self.weighted.effective_size) if self.weighted else 0

    @property
    def may_be_healthy(self) -> bool:
        """Whether plain runs have all ended in good time, and their wins fit the narrow interval."""
        plain, fp = self.plain, self._narrow()
        too_few = bdtr(plain.won, plain.runs, fp.ci_low) < FALSE_ALARM
        too_many = plain.won and bdtrc(plain.won - 1, plain.runs, fp.ci_high) < FALSE_ALARM
        too_long = self.weighted and plain.longest > LONGEST_PLAIN_RUN * self.weighted.events_per_fixation
        return not (plain.undecided or plain.undecided_probes or too_long or too_few or too_many)
