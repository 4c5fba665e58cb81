"""The states within reach, with twins and interchangeable classes merged, and a list of their flips."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.exact.reach import Reach
from hetmoran_cli.engines.exact.states import StateSpace
from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64

MUTANT, RESIDENT = 0, 1
_WORD_BITS = 63  # so that no key is negative
_COUNTS_AT_ONCE = 2**22  # states times classes, between two reports of progress


class _Index(NamedTuple):
    """A state's key has a field of bits for each class. `slots` is a hash table of the states' numbers."""

    words: Ints
    shifts: Ints
    masks: Ints
    keys: Ints  # [state, word]
    slots: Ints


class _Flips(NamedTuple):
    """In compressed rows, by source."""

    starts: Ints
    targets: Ints
    rates: Floats


class ListedStates(StateSpace):
    """They are found by adding one mutant at a time, so they are in order of their number of mutants.

    No rate is ever found by subtraction, so a small one keeps its digits beside a huge one.
    """

    def __init__(self, reach: Reach, threads: int | None, report: Callable[[float], None]) -> None:
        self.twins, self.size, self._threads = reach.twins, reach.states, threads
        twins, size = self.twins, self.size
        words, shifts, masks = _fields(twins.sizes[twins.kinds])
        slots = np.full(2 << size.bit_length(), -1, np.int32)
        slots[0] = 0  # where the key of no mutants belongs
        self._index = _Index(words, shifts, masks, np.zeros((size, words[-1] + 1), np.int64), slots)
        self._flips = _Flips(
            np.zeros(size + 1, np.int64), np.empty(reach.flips, np.int32), np.empty(reach.flips)
        )
        self.mutants, self.step_rates = np.zeros(size, np.int32), np.zeros(size)

        kinds = twins.sizes, twins.copies, twins.within, twins.loops, twins.step_rates, twins.competition
        chain = kinds, tuple(twins.between), reach.links, float(reach.fronts)
        tables = tuple(self._index), tuple(self._flips), self.mutants, self.step_rates
        found, batch = 1, max(1, _COUNTS_AT_ONCE // len(words))
        for start in range(0, size, batch):
            report(start / size)
            found = _search(*chain, *tables, start, min(start + batch, size), found)
        assert found == size, "the states were counted"

    @staticmethod
    def bytes_for(reach: Reach) -> float:
        key_bytes = 8 + float(np.log2(2 * reach.twins.sizes) @ reach.twins.copies) / 8
        return (36 + key_bytes) * reach.states + 12 * reach.flips

    def numbers(self, counts: Ints) -> Ints:
        fullest_first = np.lexsort((-counts, np.broadcast_to(self.twins.kinds, counts.shape)))
        states = _numbers(tuple(self._index), np.take_along_axis(counts, fullest_first, axis=1))
        assert states.min() >= 0, "they are within reach"
        return states

    def count(self, states: Ints, of_class: int) -> Ints:
        words, shifts, masks, keys, _ = self._index
        return np.asarray(keys[states, words[of_class]] >> shifts[of_class] & masks[of_class])

    def flips(self) -> tuple[Ints, Ints, Floats]:
        starts, targets, rates = self._flips
        return np.repeat(np.arange(self.size), np.diff(starts)), targets[: starts[-1]], rates[: starts[-1]]

    def minus_generator(self, values: Floats) -> Floats:
        result = np.empty(self.size)

        def work(states: slice, _stop: Any) -> None:
            _minus_generator(*self._flips, values, result, states.start, states.stop)

        self._in_slices(work, self.size)
        return result


def _fields(sizes: Ints) -> tuple[Ints, Ints, Ints]:
    """The word, shift and mask of each class's count."""
    fields, word, shift = [], 0, 0
    for bits in map(int.bit_length, sizes.tolist()):
        if shift + bits > _WORD_BITS:
            word, shift = word + 1, 0
        fields.append((word, shift, 2**bits - 1))
        shift += bits
    words, shifts, masks = np.array(fields, np.int64).T.copy()
    return words, shifts, masks


@inlined
def _slot_of(key: Ints, keys: Ints, slots: Ints) -> Any:
    """The one that holds its state, or else the empty one where it belongs."""
    mixed, last = u64(0), u64(len(slots) - 1)
    for word in range(len(key)):
        mixed = (mixed ^ u64(key[word])) * u64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> u64(32)) * u64(0xBF58476D1CE4E5B9)
    slot = mixed >> u64(32) & last
    while slots[slot] >= 0:
        differences = 0
        for word in range(len(key)):
            differences |= keys[slots[slot], word] ^ key[word]
        if not differences:
            break
        slot = slot + u64(1) & last
    return slot


@kernel
def _numbers(index: Any, counts: Ints) -> Ints:
    words, shifts, _, keys, slots = index
    states = np.empty(len(counts), np.int64)
    for row in range(len(counts)):
        key = np.zeros(keys.shape[1], np.int64)
        for each in range(len(words)):
            key[words[each]] |= counts[row, each] << shifts[each]
        states[row] = slots[_slot_of(key, keys, slots)]
    return states


@inlined
def _count_fronts(links: Ints, counts: Ints, added: Ints) -> int:
    """Also how many would be added by a flip of each node."""
    fronts, added[:] = 0, 0
    for link in range(links.shape[1]):
        is_front = counts[links[0, link]] ^ counts[links[1, link]]
        fronts += is_front
        added[links[0, link]] += 1 - 2 * is_front
        added[links[1, link]] += 1 - 2 * is_front
    return fronts


@inlined
def _sum_inflows(between: Any, totals: Ints, inflows: Floats, from_copy: Floats) -> None:
    """[type, kind]: the rate at which a node is reached by all other kinds, and by one node of its own."""
    tails, heads, mutant, resident = between
    inflows[:] = 0
    for arc in range(len(tails)):
        tail, head = u64(tails[arc]), u64(heads[arc])
        if tail == head:
            from_copy[MUTANT, head], from_copy[RESIDENT, head] = mutant[arc], resident[arc]
        else:
            inflows[MUTANT, head] += mutant[arc] * totals[MUTANT, tail]
            inflows[RESIDENT, head] += resident[arc] * totals[RESIDENT, tail]


@kernel
def _search(
    kinds: Any,
    between: Any,
    links: Ints,
    most_fronts: float,
    index: Any,
    flips: Any,
    mutants: Ints,
    step_rates: Floats,
    start: int,
    end: int,
    found: int,
) -> int:
    """List the flips of these states, and number the new states beside them. Returns how many are known.

    Classes of one kind with equal counts flip as one. The first of them gains a mutant, and the last
    loses one, which keeps the counts sorted.
    """
    sizes, copies, within, loops, steps, competition = kinds
    words, shifts, masks, keys, slots = index
    starts, targets, rates = flips
    counts, added_fronts = np.zeros(len(words), np.int64), np.zeros(len(words), np.int64)
    totals, key = np.zeros((2, len(sizes)), np.int64), np.zeros(keys.shape[1], np.int64)
    inflows, from_copy = np.zeros((2, len(sizes))), np.zeros((2, len(sizes)))
    for state in range(start, end):
        for word in range(len(key)):
            key[word] = keys[state, word]
        first = 0
        for kind in range(len(sizes)):
            total = 0
            for each in range(first, first + copies[kind]):
                counts[each] = key[words[each]] >> shifts[each] & masks[each]
                total += counts[each]
            first += copies[kind]
            totals[MUTANT, kind], totals[RESIDENT, kind] = total, sizes[kind] * copies[kind] - total
            mutants[state] += total
            step_rates[state] += steps[MUTANT, kind] * total + steps[RESIDENT, kind] * totals[RESIDENT, kind]
        spare_fronts = most_fronts - _count_fronts(links, counts, added_fronts)
        _sum_inflows(between, totals, inflows, from_copy)

        flip, after = starts[state], 0
        for kind in range(len(sizes)):
            end_of_kind = after + copies[kind]
            while after < end_of_kind:
                first, after = after, after + 1
                while after < end_of_kind and counts[after] == counts[first]:
                    after += 1
                if added_fronts[first] > spare_fronts:
                    continue
                for winner in range(2):
                    loser, each, change = 1 - winner, after - 1 if winner else first, 1 - 2 * winner
                    losers = counts[first] if winner == RESIDENT else sizes[kind] - counts[first]
                    if not losers:
                        continue
                    key[words[each]] += change << shifts[each]
                    slot = _slot_of(key, keys, slots)
                    if slots[slot] < 0:
                        for word in range(len(key)):
                            keys[found, word] = key[word]
                        slots[slot], found = found, found + 1
                    key[words[each]] -= change << shifts[each]

                    winners = sizes[kind] - losers
                    rate = inflows[winner, kind] + from_copy[winner, kind] * (totals[winner, kind] - winners)
                    rate += within[winner, kind] * winners
                    if rate > 0:
                        if competition:
                            rivals = inflows[loser, kind] + from_copy[loser, kind] * (
                                totals[loser, kind] - losers
                            )
                            rate /= rate + rivals + within[loser, kind] * (losers - 1) + loops[loser, kind]
                        targets[flip], rates[flip] = slots[slot], rate * losers * (after - first)
                        flip += 1
        starts[state + 1] = flip
    return found


@kernel
def _minus_generator(
    starts: Ints, targets: Ints, rates: Floats, values: Floats, result: Floats, start: int, end: int
) -> None:
    for state in range(start, end):
        here, total = values[state], 0.0
        for flip in range(starts[state], starts[state + 1]):
            total += rates[u64(flip)] * (here - values[u64(targets[u64(flip)])])
        result[state] = total
