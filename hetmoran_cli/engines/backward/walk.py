"""The walk of an ancestor set A, which puts arrows before the sequence and so keeps the law of A.

For v in A, a copy u→v replaces v by u, and a mutant-only arrow u→v adds u. To pick a member in
proportion to its in-rate in constant time, nodes are sorted into a few groups, and every node of a
group fires at the group's ceiling rate. The excess goes to an arrow from the node to itself.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.kernels.arrows import COPY, Arrows
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.instructions import VECTOR_FLOATS, add_vector, count_at_most, is_set
from hetmoran_cli.engines.kernels.random_numbers import alias_table, below, fill_with_bits, side, uniform

GROUPS = VECTOR_FLOATS
LANES = 16  # chains that one thread walks together

_NO_GROUP = GROUPS  # also the "group" of the event that makes a record
_ROW = 16  # room for a number per group and one for no group
_BURST = 64  # events per chain between refills of the random bits


class WalkTable(NamedTuple):
    """Flat arrays, since the kernel's time goes by its count of instructions."""

    changes: Floats  # [group left, group joined]: what that adds to the running sums of the groups' rates
    group_starts: Words  # where each group begins in a chain's list of members
    groups: NDArray[np.uint8]  # of each node
    bounds: NDArray[np.uint32]  # of each node's alias slots
    slots: NDArray[np.uint32]  # a threshold and two moves, each tail << 1 | whether the head leaves


def walk_table(arrows: Arrows) -> WalkTable:
    in_rates = np.bincount(arrows.heads, arrows.rates).astype(float)
    everyone = np.arange(len(in_rates))
    # A guess at how often each node is in A, between weak and strong selection. It affects only speed.
    influence = np.bincount(arrows.tails, arrows.rates) / in_rates
    ceilings = _ceilings(in_rates, occupancy=influence + np.median(influence))
    groups = np.searchsorted(ceilings, in_rates)

    heads = np.concatenate([arrows.heads, everyone]).astype(np.min_scalar_type(len(everyone)))
    by_head = np.argsort(heads, kind="stable")
    rates = np.concatenate([arrows.rates, ceilings[groups] - in_rates])[by_head]
    moves = np.concatenate([arrows.tails << 1 | (arrows.kinds == COPY), everyone << 1])[by_head]
    bounds = np.concatenate([[0], np.cumsum(np.bincount(heads))])

    room = np.bincount(groups, minlength=GROUPS + 1) + 1  # A move writes one place past a group's end.
    joining = np.zeros((_ROW, GROUPS))
    joining[:GROUPS] = np.triu(np.tile(ceilings[:, None], GROUPS))
    return WalkTable(
        (joining[None] - joining[:, None]).ravel(),
        (np.cumsum(room) - room).astype(np.uint64),
        groups.astype(np.uint8),
        bounds.astype(np.uint32),
        alias_table(rates, moves.astype(np.uint32), bounds),
    )


def _ceilings(in_rates: Floats, occupancy: Floats) -> Floats:
    """Add one ceiling at a time, each where it saves the most idle events."""
    order = np.argsort(in_rates, kind="stable")
    rates, up_to = in_rates[order], np.cumsum(occupancy[order])
    cuts = [len(rates) - 1]
    for _ in range(GROUPS - 1):
        group = np.searchsorted(cuts, np.arange(len(rates)))
        in_lower_groups = np.concatenate([[0], up_to[cuts]])[group]
        saving = (rates[cuts][group] - rates) * (up_to - in_lower_groups)
        cuts = sorted([*cuts, int(np.argmax(saving))])
    # Multiples of one power of two add up without rounding, so the running sums never drift.
    unit = 2.0 ** (np.ceil(np.log2(rates[-1])) - 32)
    return np.asarray(np.ceil(rates[cuts] / unit) * unit)


@kernel
def walk(
    table: WalkTable, interval: float, states: Ints, counters: Words, records: Words, stop: Any, sizes: Ints
) -> None:
    """Advance some chains, and record each at the ticks of its own Poisson clock until `records` is full.

    `states[chain, node]` is 1 for members of A. Bit b of `records[chain, word, node]` is that number
    in record 64·word + b. An event is a long sequence of dependent loads, so the chains take turns
    at each third of it, and the processor overlaps their waits.
    """
    changes, group_starts, groups, bounds, slots = table
    chains, nodes = states.shape
    one, row, width, no_group = u64(1), u64(_ROW), u64(GROUPS), u64(_NO_GROUP)

    # Chain c keeps its members in the c-th stretch of `members`, group by group.
    members = np.zeros(chains * (nodes + _ROW), np.uint32)
    starts, ends = np.empty(chains * _ROW, np.uint64), np.empty(chains * _ROW, np.uint64)
    sums = np.zeros(chains * GROUPS)
    # A byte per node: whether it is in A, and a bit for each of the last 8 records. Their views as
    # words let one shift record 8 nodes.
    present_words = np.zeros((chains, (nodes + 7) // 8), np.uint64)
    recent_words = np.zeros_like(present_words)
    present, recent = present_words.view(np.uint8), recent_words.view(np.uint8)
    for chain in range(chains):
        for group in range(GROUPS + 1):
            starts[chain * _ROW + group] = u64(chain * (nodes + _ROW)) + group_starts[group]
            ends[chain * _ROW + group] = starts[chain * _ROW + group]
        for node in range(nodes):
            if states[chain, node]:
                present[chain, node] = 1
                members[ends[chain * _ROW + groups[node]]] = node
                ends[chain * _ROW + groups[node]] += one
                add_vector(sums, chain * GROUPS, changes, (_NO_GROUP * _ROW + groups[node]) * GROUPS)

    recorded = np.zeros(chains, np.uint64)
    running, still_running = np.arange(chains).astype(np.uint64), u64(chains)
    bits, events = np.empty(chains * 2 * _BURST, np.uint64), np.empty(chains * 4, np.uint64)
    record_rate = 1 / interval
    while still_running and not is_set(stop):
        for lane in running[:still_running]:
            own_bits = bits[lane * u64(2 * _BURST) : (lane + one) * u64(2 * _BURST)]
            counters[lane] = fill_with_bits(own_bits, counters[lane])
        for burst in range(u64(_BURST)):
            # Each chain picks a member of A,
            for turn in range(still_running):
                lane = running[turn]
                first = bits[(lane * u64(_BURST) + burst) << one]
                total = sums[lane * width + width - one] + record_rate
                left = count_at_most(sums, lane * width, uniform(first) * total)
                start = starts[lane * row + left]
                place = start + below(first << u64(32), ends[lane * row + left] - start)
                event = lane * u64(4)
                events[event], events[event + one], events[event + u64(2)] = left, place, members[place]
            # then an arrow into it,
            for turn in range(still_running):
                lane = running[turn]
                second, event = bits[(lane * u64(_BURST) + burst) << one | one], lane * u64(4)
                head = events[event + u64(2)]
                slot = u64(3) * (bounds[head] + below(second, bounds[head + one] - bounds[head]))
                events[event + u64(3)] = slots[slot + one + side(second, slots[slot])]
            # and then follows that arrow, or makes a record.
            turn = still_running
            while turn:
                turn -= one
                lane = running[turn]
                event = lane * u64(4)
                left, place, head = events[event], events[event + one], events[event + u64(2)]
                if left == no_group:
                    record, size = recorded[lane], u64(0)
                    for word in range(u64(present_words.shape[1])):
                        recent_words[lane, word] |= present_words[lane, word] << (record & u64(7))
                    if record & u64(7) == u64(7):
                        word, shift = record >> u64(6), record & u64(56)
                        for node in range(u64(nodes)):
                            records[lane, word, node] |= u64(recent[lane, node]) << shift
                        for word in range(u64(recent_words.shape[1])):
                            recent_words[lane, word] = 0
                    for each in range(width):
                        size += ends[lane * row + each] - starts[lane * row + each]
                    sizes[lane, record], recorded[lane] = size, record + one
                    if record + one == u64(sizes.shape[1]):
                        still_running -= one
                        running[turn] = running[still_running]
                    continue
                # Free of branches, which would be mispredicted: `leaves` and `joins` are 0 or 1.
                tail, leaves = events[event + u64(3)] >> one, events[event + u64(3)] & one
                last = ends[lane * row + left] - one
                members[place], members[last] = members[last], head
                ends[lane * row + left] = last + one - leaves
                present[lane, head] = leaves ^ one
                joins, joined = u64(present[lane, tail]) ^ one, u64(groups[tail])
                members[ends[lane * row + joined]] = tail
                ends[lane * row + joined] += joins
                present[lane, tail] = 1
                left, joined = no_group - (no_group - left) * leaves, no_group - (no_group - joined) * joins
                add_vector(sums, lane * width, changes, (left * row + joined) * width)
    for chain in range(chains):
        for node in range(nodes):
            states[chain, node] = present[chain, node]
