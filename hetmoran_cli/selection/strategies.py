"""Every strategy behind one interface."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Seeds
from hetmoran_cli.limits import require_memory
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Regime
from hetmoran_cli.selection.baselines import ranking
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import greedy
from hetmoran_cli.selection.optimal import best_set

MAXIMISERS = ("greedy", "optimal")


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
        fixed = self.constraints.fixed
        self._picked += islice(self._picks, max(0, k - len(fixed) - len(self._picked)))
        seeds = (*fixed, *self._picked)[:k]
        if self.nested:
            return Choice(seeds, gains_are_sound=self.engine.gains_are_sound)
        best, proven = best_set(self.engine, self.constraints, seeds, self.time_limit)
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
