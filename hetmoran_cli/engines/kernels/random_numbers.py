"""Random numbers inside kernels: the SplitMix64 generator and Walker's alias tables."""

from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.instructions import wide_product

STRIDE = np.uint64(0x9E3779B97F4A7C15)


def counters(generator: np.random.Generator, count: int) -> Words:
    """The starting state of one random stream per run or chain, so threads never share one."""
    return generator.integers(0, 2**64, count, dtype=np.uint64)


@kernel
def scramble(counter: Any) -> Any:
    """64 random bits from a counter that the caller advances by STRIDE (Steele, Lea and Flood 2014)."""
    bits = (counter ^ (counter >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return bits ^ (bits >> u64(31))


@kernel
def quick_scramble(counter: Any) -> Any:
    """The same job in one multiplication, as in Wang Yi's wyrand. It is slower in bulk."""
    high, low = wide_product(counter, counter ^ u64(0xE7037ED1A0B428DB))
    return high ^ low


@kernel
def fill_with_bits(words: Words, counter: Any) -> Any:
    """Returns the advanced counter. Made in bulk, the bits come from vector instructions."""
    for position in range(len(words)):
        counter += STRIDE
        words[position] = scramble(counter)
    return counter


@kernel
def uniform(bits: Any) -> Any:
    """A number in [0, 1)."""
    return np.int64(bits >> u64(11)) * 2.0**-53


@kernel
def below(bits: Any, bound: Any) -> Any:
    """An integer in [0, bound), from the upper half of the bits."""
    return ((bits >> u64(32)) * u64(bound)) >> u64(32)


@kernel
def side(bits: Any, threshold: Any) -> Any:
    """Which of an alias slot's two outcomes to take, from the lower half of the bits."""
    return u64(np.uint32(bits) >= np.uint32(threshold))


def alias_table(weights: Floats, outcomes: Ints, bounds: Ints | None = None) -> Any:
    """Three numbers per slot, of the outcomes' type: a threshold, and two outcomes for `side` to pick.

    Slots are picked uniformly. With `bounds`, each stretch between two of them is a table of its own.
    """
    bounds = np.array([0, len(weights)]) if bounds is None else bounds
    return _pair_up(weights, outcomes, bounds.astype(np.int64)).ravel()


@kernel
def _pair_up(weights: Floats, outcomes: Ints, bounds: Ints) -> Ints:
    """Top up each slot that is less than full from one that is more than full."""
    shares = np.empty(len(weights))
    slots = np.empty((len(weights), 3), outcomes.dtype)
    for segment in range(len(bounds) - 1):
        start, end = bounds[segment], bounds[segment + 1]
        total = 0.0
        for slot in range(start, end):
            total += weights[slot]
        for slot in range(start, end):
            shares[slot] = weights[slot] / total * (end - start)
            slots[slot, 1] = slots[slot, 2] = outcomes[slot]
        donor = start
        for scanned in range(start, end):
            needy = scanned
            # A donor that we drain behind the scan must be topped up now.
            while needy <= scanned and shares[needy] < 1:
                while donor < end and shares[donor] < 1:
                    donor += 1
                if donor == end:
                    break
                slots[needy, 2] = outcomes[donor]
                shares[donor] -= 1 - shares[needy]
                needy = donor
    for slot in range(len(weights)):
        slots[slot, 0] = min(shares[slot] * 2.0**32 + 0.5, 2.0**32 - 1)
    return slots
