"""An upper bound on maximum coverage, from its linear relaxation.

Give each record a price between 0 and 1. A set wins a record only if a member holds it, so no k rows win
more than Σ (1 − price) plus the k largest worths, where a row is worth the prices of its records. Any
prices give a true bound. We look for good ones by the method of multipliers: take a share of each row,
raise the price of the records that those shares cover less than once, and lower that of the others.
"""

from collections.abc import Sequence

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.instructions import lowest_bit, popcount

WORK = 1.2e8  # words and bits visited: under half a second
_ROUNDS = 6
_STEPS = 8  # in a round, at most
_RESPONSE = 4.0  # of a price to its record's lack of cover
_SPARE_ROWS = 100  # that a round may bring in, beyond k


def coverage_bound(
    rows: Words, open_records: Words, k: int, start: Sequence[int] = (), work: float = WORK
) -> float:
    """A number of open records that no k rows exceed. `start` lists good rows, such as greedy's.

    `rows[candidate, word]` has a bit for each record. A few passes over it are made, however small `work` is.
    """
    everyone = np.arange(len(rows))
    winnable = open_records & np.bitwise_or.reduce(rows, axis=0)
    prices = np.unpackbits(winnable.view(np.uint8), bitorder="little").astype(np.float32)
    records = int(np.count_nonzero(prices))
    if not 0 < k < len(rows) or not records:
        return float(records if k > 0 else 0)

    market = _Market(rows, prices, k)
    shares = np.zeros(len(rows))
    worths = market.worths(everyone, prices)
    best = min(records, _largest(worths, k))
    shares[list(start) or np.argsort(worths)[-k:]] = 1
    market.prices = prices / 2
    worths = market.worths(everyone, market.prices_for(everyone, shares))
    for _ in range(_ROUNDS):
        if market.work > work:
            break
        chosen = np.union1d(np.flatnonzero(shares), np.argsort(worths)[-k - _SPARE_ROWS :])
        shares[chosen] = market.settle(chosen, shares[chosen], worths[chosen], work / _ROUNDS)
        worths = market.worths(everyone, market.prices)
        best = min(best, records - float(market.prices.sum(dtype=float)) + _largest(worths, k))
    return float(np.floor(best * (1 + 1e-9) + 1e-6))  # Records are whole, and the sums were rounded.


class _Market:
    def __init__(self, rows: Words, demand: Floats, k: int) -> None:
        self._rows, self._demand, self._k = rows, demand, k
        self._winnable = _mask(demand)
        self.prices = demand
        self.work = 0
        self._step = 0.0

    def worths(self, chosen: Ints, prices: Floats) -> Floats:
        worths = np.zeros(len(chosen))
        self.work += len(prices) + _add_prices(self._rows, chosen, _mask(prices), prices, worths)
        return worths

    def prices_for(self, chosen: Ints, shares: Floats) -> Floats:
        lack = self._demand.copy()
        self.work += len(lack) + _subtract_shares(self._rows, chosen, self._winnable, shares, lack)
        return np.asarray((self.prices + np.float32(_RESPONSE) * lack).clip(0, 1))

    def settle(self, chosen: Ints, shares: Floats, worths: Floats, work: float) -> Floats:
        """Move shares towards the rows that are worth most, by steps of Barzilai and Borwein's length."""
        limit = self.work + work
        self._step = self._step or 0.5 / max(worths.max(), 1)
        for step in range(_STEPS):
            moved = _nearest_shares(shares + self._step * worths, self._k) - shares
            shares = shares + moved
            prices = self.prices_for(chosen, shares)
            if self.work > limit or step == _STEPS - 1:
                break
            earlier, worths = worths, self.worths(chosen, prices)
            if step and (curvature := float((moved * (earlier - worths)).sum())) > 0:
                self._step = float((moved**2).sum()) / curvature
        self.prices = prices
        return shares


def _mask(values: Floats) -> Words:
    return np.packbits(values > 0, bitorder="little").view(np.uint64)


def _largest(worths: Floats, k: int) -> float:
    return float(np.sort(worths)[-k:].sum())


def _nearest_shares(wishes: Floats, k: int) -> Floats:
    """The nearest numbers between 0 and 1 that add up to k: the wishes, less a common amount."""
    low, high = wishes.min() - 1, wishes.max()
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if (wishes - middle).clip(0, 1).sum() > k else (low, middle)
    return np.asarray((wishes - high).clip(0, 1))


@kernel
def _add_prices(rows: Words, chosen: Ints, mask: Words, prices: Floats, worths: Floats) -> int:
    """Returns the work done, as the next kernel does."""
    work = len(chosen) * len(mask)
    for position in range(len(chosen)):
        worth = 0.0
        for word in range(len(mask)):
            bits = rows[chosen[position], word] & mask[word]
            work += popcount(bits)
            while bits:
                worth += prices[u64(64 * word) + lowest_bit(bits)]
                bits &= bits - u64(1)
        worths[position] = worth
    return work


@kernel
def _subtract_shares(rows: Words, chosen: Ints, mask: Words, shares: Floats, lack: Floats) -> int:
    work = 0
    for position in range(len(chosen)):
        share = np.float32(shares[position])
        if share > 0:
            for word in range(len(mask)):
                bits = rows[chosen[position], word] & mask[word]
                work += 1 + popcount(bits)
                while bits:
                    lack[u64(64 * word) + lowest_bit(bits)] -= share
                    bits &= bits - u64(1)
    return work
