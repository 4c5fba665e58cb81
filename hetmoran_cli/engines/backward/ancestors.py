"""A sample of ancestor sets, and the counting that turns it into prices and gains."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.interface import OneMutant, Query, RandomSeeds, Seeds
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import popcount


@dataclass(frozen=True, eq=False)
class AncestorSample:
    """`rows[node, chain]` has a bit for each record of that chain, and `sizes[chain, record]` is |A|.

    Seeds win a record if they meet A. In a resident-biased process A belongs to the residents,
    so the seeds must hold all of it: `needs_all`.
    """

    rows: Words
    sizes: Ints
    needs_all: bool

    def joined(self, later: Self) -> Self:
        rows = np.concatenate([self.rows, later.rows], axis=2)
        return type(self)(rows, np.concatenate([self.sizes, later.sizes], axis=1), self.needs_all)

    def wins(self, query: Query) -> Floats:
        """How many records of each chain the query wins; on average, if it is random."""
        match query:
            case RandomSeeds(k):
                return np.asarray(self._chance_by_size(k)[self.sizes].sum(axis=1))
            case OneMutant(probabilities):
                counts = np.bitwise_count(self.rows & self._winnable(())).sum(axis=2)
                return np.asarray((probabilities[:, None] * counts).sum(axis=0))
        won = self._missing(query) == 0 if self.needs_all else np.bitwise_count(self._met(query))
        return np.asarray(won.sum(axis=1), dtype=float)

    @property
    def records(self) -> int:
        return self.sizes.size

    def share(self, seeds: Seeds) -> float:
        return float(self.wins(seeds).sum() / self.records)

    def gains(self, seeds: Seeds, candidates: Ints) -> Floats:
        """The share of records that each candidate would newly win."""
        rows = self.rows.reshape(len(self.rows), -1)
        return _count_under(rows, self._winnable(seeds).ravel(), candidates) / self.sizes.size

    def frequencies(self) -> Floats:
        """How often each node is in A, by chain."""
        return np.asarray(np.bitwise_count(self.rows).sum(axis=2) / self.sizes.shape[1])

    def _winnable(self, seeds: Seeds) -> Words:
        """The records that any one more member of A would win."""
        if self.needs_all:
            return np.packbits(self._missing(seeds) == 1, axis=1, bitorder="little").view(np.uint64)
        return ~self._met(seeds)

    def _met(self, seeds: Seeds) -> Words:
        met = np.zeros(self.rows.shape[1:], np.uint64)
        for node in seeds:
            met |= self.rows[node]
        return met

    def _missing(self, seeds: Seeds) -> Ints:
        missing = self.sizes.copy()
        for node in seeds:
            missing -= np.unpackbits(self.rows[node].view(np.uint8), axis=1, bitorder="little")
        return missing

    def _chance_by_size(self, k: int) -> Floats:
        """The chance that k random nodes win, for each size of A, whose members we reveal one by one."""
        nodes = len(self.rows)
        revealed = np.arange(nodes)
        remaining = (k if self.needs_all else nodes - k) - revealed
        all_on_one_side = np.cumprod(np.concatenate([[1], remaining.clip(0) / (nodes - revealed)]))
        return all_on_one_side if self.needs_all else 1 - all_on_one_side


@kernel
def _count_under(rows: Words, mask: Words, candidates: Ints) -> Ints:
    counts = np.empty(len(candidates), np.int64)
    for position in range(len(candidates)):
        row = rows[candidates[position]]
        count = 0
        for word in range(len(mask)):
            count += popcount(row[word] & mask[word])
        counts[position] = count
    return counts
