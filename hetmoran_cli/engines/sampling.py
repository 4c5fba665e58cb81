"""What the engines that sample share: one rule for when to stop."""

from collections.abc import Callable
from functools import cached_property, partial
from math import log
from typing import Protocol, TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.cpu_time import warn_if_long
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Query, RandomSeeds, Seeds
from hetmoran_cli.engines.lineage import lineage_law
from hetmoran_cli.engines.local.approximation import Approximation
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn

Report: TypeAlias = Callable[[float], None]  # is told the share of some work that is done
BY_LINEAGE = "how likely each node is to be the ancestor of all, if neither type has an advantage."


def growth_for(se: Floats | float, noise: Floats, floor: Floats | float, gap: Floats | float) -> float:
    """How many times its present size a sample must be, for all its values to reach that standard error.

    `noise` is the error that the sample shows, which falls as 1 / √size. `floor` is what an event that it
    has not met could add, and falls as 1 / size. Half the `gap` is an error that no size removes, so where
    that takes up much of `se`, the rest need only be as small.
    """
    bias = gap / 2
    allowed = np.where(bias < se / 2, np.sqrt(np.abs(se**2 - bias**2)), bias)
    return float(np.maximum((noise / allowed) ** 2, floor / allowed).max(initial=0))


class Sample(Protocol):
    @property
    def seconds(self) -> float:
        """The work that it has taken."""

    def grow(self, factor: float, report: Report) -> None:
        """Go some of the way to being that many times as large, since the factor is itself an estimate."""


class SamplingEngine(Engine):
    latest_seconds = 0.0  # the work behind the latest sample
    _warned_of_length = False

    def ranking_for_small_fp(self, seeds: Seeds) -> Floats | None:
        """Where mutants are the weaker type, until a sample could see their fp."""
        if self.process.regime.submodular or not self._z.favours_residents:
            return None
        next_pick = int(self._z.gains(seeds).argmax())
        if self._z.log_fp((*seeds, next_pick)) > log(self.settings.se):
            return None
        warn(
            "fp is too small for a sample to rank the nodes, so picks were ranked by an approximation: "
            + BY_LINEAGE
        )
        return self._ranking

    @cached_property
    def _ranking(self) -> Floats:
        """By π if there is one. z knows only how the residents invade, and picks worse."""
        law = lineage_law(*self.process.lineage_arcs(), self.process.nodes)
        return law.probabilities if law else self._z.heights

    @cached_property
    def _z(self) -> Approximation:
        return Approximation.branching(self.process)

    def _grow(self, sample: Sample, needed: Callable[[], float], report: Report, rounds: int = 1) -> None:
        """Until the factor that is `needed` is at most 1. The job may take `rounds` such samples."""
        while True:
            factor, self.latest_seconds = needed(), sample.seconds
            self._warn_if_long(rounds * factor * sample.seconds)
            if factor <= 1:
                return
            sample.grow(factor, report)

    def _warn_if_long(self, seconds: float) -> None:
        if self.settings.runs:
            advice = "Ask for fewer " + option("runs") + "."
        else:
            advice = (
                "Twice the " + option("rse" if self.settings.rse else "se") + " takes a quarter of the time."
            )
        self._warned_of_length = self._warned_of_length or warn_if_long(seconds, advice)

    def _certain(self, query: Query) -> Estimate | None:
        """The fp of all nodes or none, which takes no sample."""
        size = (
            len(set(query)) if isinstance(query, tuple) else query.k if isinstance(query, RandomSeeds) else 1
        )
        return None if 0 < size < self.process.nodes else Estimate.exactly(size > 0, self.method)

    def _report(self, stage: str) -> Report:
        return partial(self.settings.progress, stage)
