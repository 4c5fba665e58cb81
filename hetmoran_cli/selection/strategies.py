"""Every strategy behind one interface."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hetmoran_cli.clock import seconds_left, was_cut, while_time_lasts
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Seeds
from hetmoran_cli.limits import require_memory
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Regime
from hetmoran_cli.notices import warn
from hetmoran_cli.selection.baselines import ranking, require_enough
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import greedy
from hetmoran_cli.selection.optimal import best_set

MAXIMISERS = ("greedy", "optimal")
RIVALS = ("temperature", "degree", "weighted-degree", "pagerank", "closeness", "max-degree")
TIME_TO_CHOOSE = 0.6  # of a time limit; the rest is for the estimates


def has_guarantee(strategy: str, regime: Regime, gains_are_sound: bool) -> bool:
    """Whether the paper's promise of 1 − 1/e of the best fp applies."""
    return strategy in MAXIMISERS and regime.submodular and gains_are_sound


def prefixes(seeds: Seeds) -> list[Seeds]:
    require_memory(50 * len(seeds) ** 2, f"Estimating each of {len(seeds):,} picks", "Ask for fewer seeds.")
    return [seeds[:size] for size in range(1, len(seeds) + 1)]


class Choice(NamedTuple):
    """Seeds in the order chosen. `timed_out` says that an optimal search gave its best so far."""

    seeds: Seeds
    timed_out: bool = False
    gains_are_sound: bool = True


@dataclass
class Chooser:
    """Gives a strategy's set for any k, and does shared work once."""

    strategy: str
    engine: Engine
    graph: Graph
    constraints: Constraints
    time_limit: float
    _picked: list[int] = field(default_factory=list, init=False)

    @property
    def nested(self) -> bool:
        """Whether each set holds the smaller ones."""
        return self.strategy != "optimal"

    def choose(self, k: int) -> Choice:
        """Where greedy's gains were rough, its set must also beat those of some baselines."""
        choice, place = self.picks(k), None
        if self.strategy != "greedy" or was_cut():
            return choice
        rivals = (replace(self, strategy=name).picks(k).seeds for name in RIVALS)
        with while_time_lasts():
            place = self.engine.best_of(chain([choice.seeds], rivals))
        if place is None:
            return choice
        winner = ("greedy", *RIVALS)[place]
        warn(
            f"At k = {k}, runs could not rank some picks. So greedy's whole set was compared with those of "
            f"{', '.join(RIVALS)}, and that of {winner} won. Its fp comes from a second sample."
        )
        return replace(self, strategy=winner).picks(k) if place else choice

    def picks(self, k: int) -> Choice:
        fixed = self.constraints.fixed
        self._picked += islice(self._picks, max(0, k - len(fixed) - len(self._picked)))
        seeds = (*fixed, *self._picked)[:k]
        require_enough(self.strategy, len(seeds), k, self.graph)
        if self.nested or was_cut():
            return Choice(seeds, not self.nested, self.engine.gains_are_sound and not was_cut())
        best, proven = seeds, False
        with while_time_lasts():
            best, proven = best_set(
                self.engine, self.constraints, seeds, min(self.time_limit, 0.8 * seconds_left())
            )
        within_best = replace(self.constraints, free=np.sort(np.array(best[len(fixed) :], dtype=np.int64)))
        return Choice((*fixed, *greedy(self.engine, within_best)), timed_out=not proven)

    def curve(self, seeds: Seeds) -> list[Estimate]:
        """fp after each pick."""
        return self.engine.estimate(prefixes(seeds))

    @cached_property
    def _picks(self) -> Iterator[int]:
        if self.strategy in MAXIMISERS:
            return greedy(self.engine, self.constraints)
        order = ranking(self.strategy, self.graph, self.engine.settings)
        return map(int, order[np.isin(order, self.constraints.free)])
