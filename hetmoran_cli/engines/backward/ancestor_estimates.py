"""Estimates from a sample of ancestor sets, and the bound that the same sample puts on the best set."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.backward.coupling import BurnIn
from hetmoran_cli.engines.backward.grouped_queries import GroupedQueries
from hetmoran_cli.engines.backward.recording import CoupledSample, KeptRecords, Recording
from hetmoran_cli.engines.estimate import ChainMeans, Estimate, draws_worth, spread, upper_limit
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.engines.kernels.relaxation import coverage_bound
from hetmoran_cli.engines.sampling import Report

_MOST_PINNED = 4096  # nodes


class AncestorEstimates(Recording):
    """If it is given the `allowed` nodes, it keeps their records, for the bound and for later estimates."""

    def __init__(
        self,
        burn_in: BurnIn,
        needs_all: bool,
        se: float,
        settings: Settings,
        grouped: GroupedQueries,
        allowed: Ints | None,
        law_error: float,
    ) -> None:
        super().__init__(burn_in, burn_in.reporting, needs_all, se, settings)
        self._allowed, self._law_error = allowed, law_error
        self._ask(grouped)

    def reuse_for(self, grouped: GroupedQueries) -> bool:
        """Turn to other queries, if the kept records can answer them."""
        if not self.stored:
            return False
        everyone = len(self.stored.kept) == self.chains.nodes
        if not everyone and (grouped.placements or not np.isin(_seeds_in(grouped), self.stored.kept).all()):
            return False
        self._ask(grouped)
        self._count(self.stored.joined())
        return True

    def estimates(self) -> list[Estimate]:
        return [replace(fp, unmet=self.unmet) if fp.gap else fp for fp in self.means().estimates("backward")]

    def means(self) -> ChainMeans:
        least, most = (wins / (64 * self.words) for wins in self._wins)
        fp = (least + most).mean(axis=1) / 2
        missed = fp if self._needs_all else 1 - fp
        independent = self.independent(np.maximum(self._longest, missed * self._summed))
        error = self._law_error if self._law_error > 1e-9 else 0
        return ChainMeans((least - error).clip(0), np.minimum(most + error, 1), independent)

    def independent(self, time_apart: Any) -> Floats:
        """How many rare events could have gone unseen: visits of A to nodes that stay apart so long, or its
        retreat to a corner of the graph, for which it must first shrink to a few members."""
        memory = np.minimum(time_apart + self._burn_in.memory / self._smallest, self._burn_in.memory)
        return np.asarray(
            len(self.chains) * (1 + 64 * self.words * self.interval / np.maximum(memory, self.interval))
        )

    def start_later(self, report: Report) -> bool:
        chains = self.chains
        if not self.unmet or chains.events >= len(chains) * self._settings.step_limit(chains.nodes):
            return False
        self.interval *= 2
        self.begin(self.words, report)
        return True

    def _ask(self, grouped: GroupedQueries) -> None:
        """Note the time apart of the nodes on which each answer turns: the longest, and the sum."""
        self._grouped, time_apart = grouped, self._burn_in.time_apart
        self._wins = np.zeros((2, grouped.count, len(self.chains)))
        self._longest, self._summed = (
            np.full(grouped.count, time_apart.max()),
            np.full(grouped.count, time_apart.sum()),
        )
        if self._needs_all:  # The answer turns on all nodes but the seeds.
            return
        self._longest[grouped.singles] = self._summed[grouped.singles] = time_apart[grouped.single_nodes]
        for position, seeds in grouped.sets.items():
            self._longest[position], self._summed[position] = (
                time_apart[list(seeds)].max(),
                time_apart[list(seeds)].sum(),
            )
        for position, k in grouped.random_sizes.items():
            self._longest[position], self._summed[position] = time_apart.mean(), k * time_apart.mean()
        for position, probabilities in grouped.placements.items():
            self._longest[position] = self._summed[position] = max(
                0, (probabilities * self._burn_in.surplus).sum()
            )

    def _clear(self) -> None:
        self._wins[:] = 0
        self._smallest = self.chains.nodes
        if self._allowed is not None:
            seeds = _seeds_in(self._grouped)
            self.stored = KeptRecords(
                self.chains.nodes, self._allowed, seeds[: _MOST_PINNED * (len(seeds) <= _MOST_PINNED)]
            )

    def _add(self, records: CoupledSample) -> None:
        self._count(records)
        self._smallest = min(self._smallest, int(records.lower.sizes.min()))
        if self.stored:
            self.stored.add(records)

    def _count(self, records: CoupledSample) -> None:
        least, most = records.least_and_most
        wins = least.wins(self._grouped)
        self._wins += wins if least is most else [wins, most.wins(self._grouped)]

    def for_bounds(self) -> "UpperSample | None":
        return UpperSample(self, self.stored, self._burn_in.time_apart) if self.stored else None


def _seeds_in(grouped: GroupedQueries) -> Ints:
    return np.union1d(grouped.single_nodes, np.fromiter(set().union(*grouped.sets.values()), np.int64))


class UpperSample:
    """The upper chains' records. A node that was not kept is taken to overlap with no other."""

    def __init__(self, estimates: AncestorEstimates, stored: KeptRecords, time_apart: Floats) -> None:
        self._estimates, self._sample, self._time_apart = estimates, stored.joined().upper, time_apart
        self._unkept = (stored.frequencies + stored.upper_only[:, None]) * (self._sample.row_of < 0)[:, None]
        self._unkept_shares = self._unkept.mean(axis=1)
        self.records = self._sample.records

    def share(self, seeds: Seeds) -> float:
        return self._sample.share(seeds) + float(self._unkept_shares[list(seeds)].sum())

    def gains(self, seeds: Seeds, candidates: Ints) -> Floats:
        return np.asarray(self._sample.gains(seeds, candidates) + self._unkept_shares[candidates])

    def relaxed_bound(self, seeds: Seeds, fixed: Seeds, free: Ints) -> float:
        sample, k = self._sample, len(seeds) - len(fixed)
        if (sample.row_of[free] < 0).any() or not k:
            return 1
        rows = sample.rows[sample.row_of[free]].reshape(len(free), -1)
        start = np.searchsorted(free, seeds[len(fixed) :]).tolist()
        return (
            self.share(fixed) + coverage_bound(rows, sample.winnable(fixed).ravel(), k, start) / self.records
        )

    def fp_limit(self, share: float, known: Sequence[Seeds], fixed: Seeds, free: Ints) -> float:
        """The best set is unknown, and so is its error. We take the errors of the known good sets, and add
        those of the noisiest nodes that could, within their own errors, replace the first set's last pick."""
        if share >= 1:
            return 1
        by_chain = np.array([self._sample.shares_by_chain(seeds) for seeds in known])
        time_apart = np.array([self._time_apart[list(seeds)].max() for seeds in known])
        errors = np.maximum(spread(by_chain), 1 / self._estimates.independent(time_apart))

        others = known[0][:-1]
        rivals = np.setdiff1d(free, known[0])
        swapped = (
            self._sample.gains_by_chain(others, rivals)
            + self._unkept[rivals]
            + self._sample.shares_by_chain(others)
        )
        missed = 1 - self._sample.share(others)
        own_errors = np.maximum(
            spread(swapped), missed / self._estimates.independent(self._time_apart[rivals])
        )
        plausible = swapped.mean(axis=1) + 2 * own_errors > by_chain[0].mean() + 2 * errors[0]
        excess = np.sort(own_errors[plausible] ** 2 - errors[0] ** 2)[::-1][: len(known[0]) - len(fixed)]

        error = np.sqrt((errors**2).sum() + excess.clip(0).sum())
        return float(upper_limit(share, draws_worth(share, error, by_chain.shape[1])))
