"""Records as a problem of maximum coverage, for the optimal search and the upper bound."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.estimate import upper_limit
from hetmoran_cli.engines.interface import Seeds
from hetmoran_cli.engines.kernels.relaxation import coverage_bound

_MOST_BITS = 2**29  # for the linear relaxation, which needs one for each node and record


class Records:
    """`ancestors` are those of each record in turn, and `sizes` says how many each has."""

    def __init__(self, nodes: int, sizes: Ints, ancestors: Ints) -> None:
        self.records, bounds = len(sizes), np.append(0, np.cumsum(sizes))
        self._by_record = csr_array((np.ones(len(ancestors), bool), ancestors, bounds), (self.records, nodes))
        self._by_node = self._by_record.tocsc()
        self._counts = np.diff(self._by_node.indptr)

    def met_by(self, seeds: Seeds) -> Ints:
        is_met, bounds = np.zeros(self.records, bool), self._by_node.indptr
        for seed in seeds:
            is_met[self._by_node.indices[bounds[seed] : bounds[seed + 1]]] = True
        return np.flatnonzero(is_met)

    def share(self, seeds: Seeds) -> float:
        return len(self.met_by(seeds)) / self.records

    def gains(self, seeds: Seeds, candidates: Ints) -> Floats:
        lost = np.bincount(self._by_record[self.met_by(seeds)].indices, minlength=len(self._counts))
        return np.asarray((self._counts - lost)[candidates] / self.records)

    def relaxed_bound(self, seeds: Seeds, fixed: Seeds, free: Ints) -> float:
        words = -(-self.records // 64)
        if 64 * words * len(free) > _MOST_BITS or len(seeds) == len(fixed):
            return 1
        own, rows = self._by_node[:, free].tocoo(), np.zeros((len(free), words), np.uint64)
        np.bitwise_or.at(rows, (own.col, own.row // 64), np.uint64(1) << (own.row % 64).astype(np.uint64))
        is_open = np.arange(64 * words) < self.records
        is_open[self.met_by(fixed)] = False
        start = np.searchsorted(free, seeds[len(fixed) :]).tolist()
        open_words = np.packbits(is_open, bitorder="little").view(np.uint64)
        return self.share(fixed) + coverage_bound(rows, open_words, len(start), start) / self.records

    def fp_limit(self, share: float, known: Sequence[Seeds], fixed: Seeds, free: Ints) -> float:
        """The records are independent, so the best set's count of them is binomial."""
        return float(upper_limit(min(share, 1), self.records))
