"""Branch and bound for the set that meets most records of a sample.

Coverage is submodular: j more nodes add at most the sum of the j largest marginal gains.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.interface import Coverage, Seeds
from hetmoran_cli.selection.constraints import Constraints

_WORDS_PER_BRANCH = 500_000  # what a branch costs beside its counting


@dataclass(frozen=True)
class Budget:
    """A search stops when it has used both. Words counted, unlike seconds, give repeatable results."""

    words: float = 0
    seconds: float = 0


class Found(NamedTuple):
    """The best set seen, and a share of the sample that no allowed set exceeds."""

    seeds: Seeds
    bound: float
    proven: bool


class _Branch(NamedTuple):
    seeds: Seeds
    share: float
    candidates: Ints


def search(sample: Coverage, constraints: Constraints, start: Seeds, budget: Budget) -> Found:
    """Improve on `start`, a good set of the wanted size that begins with the fixed seeds.

    If a direct search would take too long, prove that no set beats the best by more than some slack,
    which prunes far more, and shrink the slack for as long as the budget lasts.
    """
    tree = _Tree(sample, constraints, start)
    bound = tree.prefix_bound(start)
    if tree.rules_out(slack=0, budget=Budget(0.7 * budget.words, 0.7 * budget.seconds)):
        return Found(tree.best, tree.best_share, proven=True)
    while (slack := 0.75 * (bound - tree.best_share)) > 0:
        slack = slack if slack > 1e-4 else 0
        if not tree.rules_out(slack, budget):
            return Found(tree.best, bound, proven=False)
        bound = min(bound, tree.best_share + slack)
    return Found(tree.best, tree.best_share, proven=True)


class _Tree:
    def __init__(self, sample: Coverage, constraints: Constraints, start: Seeds) -> None:
        self._sample, self._k = sample, len(start)
        self._root = _Branch(constraints.fixed, self._sample.share(constraints.fixed), constraints.free)
        self.best, self.best_share = start, self._sample.share(start)
        self._words, self._began = 0, time.monotonic()

    def prefix_bound(self, seeds: Seeds) -> float:
        """The best set, added to a prefix of any set, gains at most the largest marginal gains."""
        fixed, free = len(self._root.seeds), self._root.candidates
        bound = 1.0
        for size in range(fixed, self._k + 1):
            gains = np.sort(self._sample.gains(seeds[:size], free))[::-1]
            bound = min(bound, self._sample.share(seeds[:size]) + float(gains[: self._k - fixed].sum()))
        return bound

    def rules_out(self, slack: float, budget: Budget) -> bool:
        """Whether a depth-first search shows, in time, that nothing beats the best by more than the slack."""
        path = [self._children(self._root, slack)]
        while path:
            if self._words >= budget.words and time.monotonic() - self._began >= budget.seconds:
                return False
            if child := next(path[-1], None):
                path.append(self._children(child, slack))
            else:
                path.pop()
        return True

    def _children(self, branch: _Branch, slack: float) -> Iterator[_Branch]:
        """Each child takes one candidate, and gives up those that gain more."""
        seeds, share, candidates = branch
        left = self._k - len(seeds)
        if not 0 < left <= len(candidates):
            return
        self._words += _WORDS_PER_BRANCH + len(candidates) * self._sample.records // 64
        gains = self._sample.gains(seeds, candidates)
        order = np.argsort(-gains, kind="stable")
        candidates, gains = candidates[order], gains[order]
        for first in range(len(candidates) - left + 1):
            to_beat = self.best_share + slack + 0.5 / self._sample.records
            all_but_last = share + gains[first : first + left - 1].sum()
            if min(all_but_last + gains[first + left - 1], 1) <= to_beat:
                return
            chosen = (*seeds, int(candidates[first]))
            if left == 1:
                self.best, self.best_share = chosen, float(share + gains[first])
                return
            useful = np.count_nonzero(gains > to_beat - all_but_last)
            yield _Branch(chosen, share + gains[first], candidates[first + 1 : useful])
