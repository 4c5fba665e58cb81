"""From one random node at the deadline, back to the ancestors that decide its type. That is a *record*.

Where mutants are never the weaker, the node is a mutant just when an ancestor is a seed: these are the
reverse-reachable sets of influence maximisation. Otherwise the arrows are logged, and replayed forward.
"""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.deadline.events import (
    EventTable,
    draw_event,
    draw_wait,
    event_table,
    push,
    replace_first,
)
from hetmoran_cli.engines.kernels.arrows import COPY, MUTANT_ONLY, split_into_arrows
from hetmoran_cli.engines.kernels.compiling import i64, inlined, kernel, u64
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, below, scramble
from hetmoran_cli.model.process import Process

_WRITE = 2  # In the log, a kind that no arrow has: it names the node that the arrows after it lead into.
_SETS_PER_WORD = 63  # The last bit is for the base alone.


class Walk(NamedTuple):
    table: EventTable
    competition: bool
    replays: bool


class SeedSets(NamedTuple):
    """All sets hold the `base`. Node v is also in sets `numbers[bounds[v]:bounds[v + 1]]`.

    In each record, set `drawn[i]` gets `sizes[i]` random nodes, and set `placed_in` gets `placed[record]`.
    """

    total: int
    base: Ints  # 1 or 0 for each node
    bounds: Ints
    numbers: Ints
    drawn: Ints
    sizes: Ints
    placed_in: int
    placed: Ints


def walk_of(process: Process) -> Walk:
    tails, heads, kinds, rates = split_into_arrows(process.arcs_that_matter)
    table = event_table(process.nodes, heads, tails, kinds, rates)
    if competition := process.rule.competition:
        table = table._replace(waits=np.where(table.waits < np.inf, 1, np.inf))
    return Walk(table, competition, not process.regime.submodular)


@kernel
def trace(
    walk: Walk, sets: SeedSets, counters: Words, deadlines: Floats, most_events: float, keep: bool, stop: Any
) -> tuple[Ints, float, Ints, Ints]:
    """Returns the records [deadline, set] that a set wins and the base alone does not, and the events, which
    are infinite if a record passed `most_events`. Then, to `keep`, each record's size and all their nodes."""
    (bounds, slots, waits), competition, replays = walk
    nodes, all_events = len(waits), 0.0
    is_member, times, queue = np.zeros(nodes, np.uint8), np.empty(nodes), np.empty(nodes, np.uint64)
    wins, sizes = np.zeros((len(deadlines), sets.total), np.int64), np.zeros(len(counters), np.int64)
    log, kept, total = np.empty(1024, np.uint32), np.empty(1024, np.uint32), 0
    pairs = np.empty((len(sets.numbers) + nodes * len(sets.drawn) + 1, 2), np.int64)
    space = pairs, np.full(sets.total, -1), np.empty(sets.total, np.int64), np.empty(nodes, np.uint64)
    is_taken = np.zeros(nodes, np.uint8)
    for record, first_counter in enumerate(counters):
        root = below(scramble(first_counter), nodes)
        times[0], counter = draw_wait(waits[root], first_counter)
        queue[0], is_member[root], size, events, length = root, 1, u64(1), 0, 0
        for place, deadline in enumerate(deadlines):
            while times[0] <= deadline:
                now, node, kind = times[0], queue[0], u64(_WRITE)
                other, is_member[node], size = node, 0, size - u64(1)
                replace_first(times, queue, size, times[size], queue[size])
                # A step draws arrows until one is a copy. With no competition, the second is the node's own.
                while True:
                    if replays:
                        if length == len(log):
                            log = _with_room(log, length + 1)
                        log[length], length = u64(4) * other + kind, length + 1
                    if kind != _WRITE and not is_member[other]:
                        wait, counter = draw_wait(waits[other], counter)
                        push(times, queue, size, now + wait, other)
                        is_member[other], size = 1, size + u64(1)
                    if kind == COPY:
                        break
                    events += 1
                    if events > most_events or is_set(stop):
                        return wins, np.inf, sizes, kept[:0]
                    if competition or kind == _WRITE:
                        other, kind, counter = draw_event(bounds, slots, node, counter)
                    else:
                        other, kind = node, u64(COPY)
            count = _list_seeds(sets, queue[:size], record, scramble(~first_counter), is_taken, pairs)
            if count:
                events += _tally(
                    sets.base, queue[:size], log[:length], replays, root, count, space, wins[place]
                )
        if keep:
            kept = _with_room(kept, total + i64(size))
            kept[total : total + i64(size)] = queue[:size]
            sizes[record], total = size, total + i64(size)
        for place in range(size):
            is_member[queue[place]] = 0
        all_events += events + 2
    return wins, all_events, sizes, kept[:total].copy()


@inlined
def _with_room(array: Any, length: int) -> Any:
    if length <= len(array):
        return array
    longer = np.empty(2 * length, array.dtype)
    longer[: len(array)] = array
    return longer


@inlined
def _list_seeds(sets: SeedSets, members: Ints, record: int, counter: Any, is_taken: Ints, pairs: Ints) -> int:
    """Fills `pairs` with each member that is a seed, and its set. Returns how many there are."""
    count = 0
    for node in members:
        for entry in range(sets.bounds[node], sets.bounds[node + u64(1)]):
            pairs[count, 0], pairs[count, 1], count = node, sets.numbers[entry], count + 1
        if len(sets.placed) and node == sets.placed[record]:
            pairs[count, 0], pairs[count, 1], count = node, sets.placed_in, count + 1
    if len(sets.drawn):
        ranks = np.empty(len(members), np.int64)  # in a random order of all nodes
        for place, node in enumerate(members):
            while True:
                counter += STRIDE
                rank = below(scramble(counter), len(is_taken))
                if not is_taken[rank]:
                    break
            ranks[place], is_taken[rank] = rank, 1
            for which, number in enumerate(sets.drawn):
                if ranks[place] < sets.sizes[which]:
                    pairs[count, 0], pairs[count, 1], count = node, number, count + 1
        is_taken[ranks] = 0
    return count


@kernel
def _tally(
    base: Ints, members: Ints, log: Ints, replays: bool, root: Any, count: int, space: Any, wins: Ints
) -> int:
    """Only the sets that have a seed among the members get a bit. Returns the work, in events."""
    pairs, bit_of, sets, types = space
    bits = 0
    for number in pairs[:count, 1]:
        if bit_of[number] < 0:
            bit_of[number], sets[bits], bits = bits, number, bits + 1
    for first in range(0, bits, _SETS_PER_WORD):
        for node in members:
            types[node] = u64(0) - u64(base[node])
        for pair in range(count):
            bit = bit_of[pairs[pair, 1]] - first
            if 0 <= bit < _SETS_PER_WORD:
                types[pairs[pair, 0]] |= u64(1) << u64(bit)
        word = u64(0)
        if replays:
            for entry in log[::-1]:
                node, kind = entry >> 2, entry & 3
                if kind == _WRITE:
                    types[node] = word
                else:
                    own = types[node]
                    word = own if kind == COPY else word | own if kind == MUTANT_ONLY else word & own
            word = types[root]
        else:
            for node in members:
                word |= types[node]
        for bit in range(min(bits - first, _SETS_PER_WORD) * (word >> u64(_SETS_PER_WORD) == 0)):
            wins[sets[first + bit]] += i64(word >> u64(bit) & u64(1))
    for number in sets[:bits]:
        bit_of[number] = -1
    return (count + (len(log) + len(members)) * (1 + bits // _SETS_PER_WORD)) // 16
