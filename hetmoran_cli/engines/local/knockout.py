"""Choosing where residents are favoured: sets are compared by the ratio of their fp, however small it is."""

from collections.abc import Iterable
from functools import partial
from math import ceil, inf, log2, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import DEFAULT_RSE
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.engines.local.race import seconds_per_pick
from hetmoran_cli.engines.local.tuning import Tuning
from hetmoran_cli.engines.local.weighted_sample import WeightedSample
from hetmoran_cli.engines.sampling import grow
from hetmoran_cli.model.process import Process

SHORTLIST = 24  # nodes
FEWEST_SETS = 8
# Where runs to fixation cost too much, they stop once log G has risen by so many times 1 + a node's height.
# That can misjudge a ratio by a factor of 2 where z is poor, so it is not done otherwise.
CLIMB = 3
FINAL_RSE = 0.01  # Sets that are closer than this are as good as each other.
_PICKS_IN_FULL = 5  # Later ones share the time of so many.


class Knockout:
    """Successive halving: each round gives the sets that are left equal time, and drops the worse half."""

    def __init__(self, tuning: Tuning, process: Process, settings: Settings) -> None:
        self._tuning, self._settings = tuning, settings
        self._highest = tuning.z.heights if tuning.law is None else tuning.law
        arcs = process.arcs.without_loops()
        self._ends = arcs.tails, arcs.heads
        # The part of the head's π that is safe from residents while the tail is a mutant too.
        self._shelter = (
            self._highest[arcs.heads] * arcs.resident / np.bincount(arcs.heads, arcs.resident)[arcs.heads]
        )
        self._seconds, self._could_rank = seconds_per_pick(settings.se) / 2, True

    def gains(self, seeds: Seeds, allowed: Ints) -> Floats:
        """Ranks, with 0 for the nodes off the shortlist."""
        nodes = self._shortlist(seeds, np.setdiff1d(allowed, seeds))
        sets, heights = [(*seeds, node) for node in nodes.tolist()], self._tuning.z.heights
        seconds = self._seconds * min(1, _PICKS_IN_FULL / (1 + len(seeds))) ** 2
        ceiling = heights[list(seeds)].sum() + CLIMB * (1 + heights[nodes].max())
        if self._seconds_to_the_end(sets[0]) < seconds / 2:
            ceiling = inf
        order = self._ranked(sets, seconds, ceiling)
        gains = np.zeros(len(heights))
        gains[nodes[order]] = np.arange(len(order), 0, -1)
        return gains

    def best_of(self, sets: Iterable[Seeds], rounds: int) -> int | None:
        """By runs to the end, if some pick's winner was too rough to trust. The job has so many `rounds`."""
        if self._could_rank:
            return None
        members = [tuple(sorted(seeds)) for seeds in sets]
        if len(distinct := list(dict.fromkeys(members))) == 1:
            return None
        best, *_ = self._ranked(distinct, 2 * self._seconds * min(1, _PICKS_IN_FULL / rounds), inf)
        return members.index(distinct[best])

    def _ranked(self, sets: list[Seeds], seconds: float, ceiling: float) -> list[int]:
        """Their places, best first. If even their first runs are costly, the last sets are left out."""
        samples: list[WeightedSample] = []
        for seeds in sets:
            if len(samples) >= FEWEST_SETS and sum(sample.seconds for sample in samples) > seconds / 2:
                break
            samples.append(self._tuning.runs_up_to(ceiling, seeds))
            samples[-1].grow(1)
        order, left = list(range(len(samples))), len(samples)
        seconds = max(0, seconds - sum(sample.seconds for sample in samples)) / max(1, ceil(log2(left)))
        report = partial(self._settings.progress, f"Comparing sets of {len(sets[0])}")
        while left > 1:
            for sample in (samples[place] for place in order[:left]):
                needed = partial(_growth, sample, FINAL_RSE * sqrt(left / 2))
                grow(sample, needed, report, self._settings, seconds / left)
            order[:left] = sorted(order[:left], key=lambda place: -samples[place].estimate().value)
            left = ceil(left / 2)
        if len(sets) > 1 and _growth(samples[order[0]], DEFAULT_RSE) > 1:
            self._could_rank = False
        return order

    def _seconds_to_the_end(self, seeds: Seeds) -> float:
        """For one sure digit of their fp."""
        sample = self._tuning.runs_up_to(inf, seeds)
        sample.grow(1)
        while sample.seconds < self._seconds / SHORTLIST and _growth(sample, DEFAULT_RSE) > 1:
            sample.grow(2)
        return sample.seconds * _growth(sample, DEFAULT_RSE)

    def _shortlist(self, seeds: Seeds, free: Ints) -> Ints:
        """Weak mutants gain by standing together, which a ranking of single nodes cannot see."""
        picked = np.isin(np.arange(len(self._highest)), seeds)
        together = self._highest.copy()
        for own, other in (self._ends, self._ends[::-1]):
            together += np.bincount(own, self._shelter * picked[other], len(picked))
        # In turn from either order, so that a list that is cut short has both kinds.
        orders = [
            free[np.argsort(-scores[free], kind="stable")[:SHORTLIST]] for scores in (self._highest, together)
        ]
        return np.array(list(dict.fromkeys(np.column_stack(orders).ravel().tolist()))[:SHORTLIST])


def _growth(sample: WeightedSample, rse: float) -> float:
    fp = sample.estimate()
    return min(fp.se / (rse * fp.value), 1e9) ** 2 if fp.value else inf
