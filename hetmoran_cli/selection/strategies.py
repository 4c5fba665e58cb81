"""Every strategy behind one interface."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Seeds
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import require_memory
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Regime
from hetmoran_cli.selection.baselines import ranking
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import greedy
from hetmoran_cli.selection.optimal import best_set

MAXIMISERS = ("greedy", "optimal")


def has_guarantee(strategy: str, regime: Regime) -> bool:
    """Whether the paper's promise of 1 − 1/e of the best fp applies."""
    return strategy in MAXIMISERS and regime.submodular


class Choice(NamedTuple):
    """Seeds in the order chosen. `timed_out` says that an optimal search gave its best so far."""

    seeds: Seeds
    timed_out: bool = False


@dataclass
class Chooser:
    """Gives a strategy's set for any k, and does shared work once."""

    strategy: str
    engine: Engine
    graph: Graph
    constraints: Constraints
    time_limit: float
    _picked: list[int] = field(default_factory=list, init=False)

    def choose(self, k: int) -> Choice:
        fixed = self.constraints.fixed
        self._picked += islice(self._picks, max(0, k - len(fixed) - len(self._picked)))
        seeds = (*fixed, *self._picked)[:k]
        if self.strategy != "optimal":
            return Choice(seeds)
        best, proven = best_set(self.engine, self.constraints, seeds, self.time_limit)
        within_best = replace(self.constraints, free=np.sort(np.array(best[len(fixed) :], dtype=np.int64)))
        return Choice((*fixed, *greedy(self.engine, within_best)), timed_out=not proven)

    def curve(self, seeds: Seeds) -> list[Estimate]:
        """fp after each pick."""
        require_memory(50 * len(seeds) ** 2, f"Pricing each of {len(seeds):,} picks", "Ask for fewer seeds.")
        return self.engine.price([seeds[:size] for size in range(1, len(seeds) + 1)])

    def reach(self, target: float) -> tuple[Choice, list[Estimate]]:
        """The strategy's smallest set whose estimated fp is at least the target, and its curve."""
        fixed, most = self.constraints.fixed, self.constraints.most_seeds
        # However close an estimate comes to 1, a single resident may yet win.
        k = fewest = self.graph.nodes if target == 1 else max(1, len(fixed))
        if fewest > most:
            raise InputError("fp is 1 only if every node is a seed. Lower the target.", "target")
        (reachable,) = self.engine.price([(*fixed, *self.constraints.free.tolist())])
        while _meets(reachable, target):
            choice = self.choose(k)
            curve = self.curve(choice.seeds)
            for size in range(fewest, k + 1):
                if _meets(curve[size - 1], target):
                    return choice._replace(seeds=choice.seeds[:size]), curve[:size]
            if k == most:
                reachable = curve[-1]
            # The other strategies' sets are nested, so the curve fills in the sizes that they skip.
            k = min(most, k + 1 + (0 if self.strategy == "optimal" else k // 8))
        raise InputError(
            f"all {most:,} allowed nodes together reach only fp {reachable.value:.4g}. "
            "Lower the target or allow more nodes.",
            "target",
        )

    @cached_property
    def _picks(self) -> Iterator[int]:
        if self.strategy in MAXIMISERS:
            return greedy(self.engine, self.constraints)
        order = ranking(self.strategy, self.graph, self.engine.settings)
        return map(int, order[np.isin(order, self.constraints.free)])


def _meets(fp: Estimate, target: float) -> bool:
    """Undecided runs, which count as half in the value, earn nothing here."""
    unearned = fp.undecided / fp.samples / 2 if fp.undecided else 0
    return fp.value - unearned >= target * (1 - 1e-12)
