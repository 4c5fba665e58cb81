"""The walk of an ancestor set A, which puts arrows before the sequence and so keeps the law of A.

For v in A, a copy u→v replaces v by u, and a mutant-only arrow u→v adds u. To pick a member in
proportion to its in-rate in constant time, nodes are sorted into a few groups, and every node of a
group fires at the group's ceiling rate. The excess goes to an arrow from the node to itself.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetmoran_cli.arrays import Flags, Floats, Ints, Words
from hetmoran_cli.engines.arrows import COPY, Arrows
from hetmoran_cli.engines.jit import VECTOR_FLOATS, add_vector, count_at_most, is_set, kernel, u64
from hetmoran_cli.engines.sampling import STRIDE, alias_table, below, scramble, side, uniform

GROUPS = VECTOR_FLOATS
LANES = 8  # chains that one thread walks together

# The fields of a node, and the stages of an event.
_FIRST_SLOT, _SLOTS, _GROUP = range(3)
_FROM_GROUP, _PLACE, _HEAD, _MOVE = range(4)


class WalkTable(NamedTuple):
    changes: Floats  # [group left, group joined]: the change to the running sums of the groups' rates
    group_starts: Words  # where each group's members begin in a chain's list
    nodes: NDArray[np.uint32]  # per node: its first slot, its number of slots, its group
    slots: NDArray[np.uint32]  # per alias slot: a threshold and two moves, each tail << 1 | is a copy


def walk_table(arrows: Arrows, occupancy: Floats) -> WalkTable:
    """`occupancy` is roughly how often each node is in A. It affects the speed alone."""
    everyone = np.arange(len(occupancy))
    in_rates = np.bincount(arrows.heads, arrows.rates).astype(float)
    ceilings = _ceilings(in_rates, occupancy)
    groups = np.searchsorted(ceilings, in_rates)

    heads = np.concatenate([arrows.heads, everyone])
    by_head = np.argsort(heads, kind="stable")
    rates = np.concatenate([arrows.rates, ceilings[groups] - in_rates])[by_head]
    moves = np.concatenate([arrows.tails << 1 | (arrows.kinds == COPY), everyone << 1])[by_head]
    bounds = np.searchsorted(heads[by_head], np.arange(len(everyone) + 1))
    thresholds, choices = alias_table(rates, bounds)

    room = np.bincount(groups, minlength=GROUPS + 1) + 1  # a move writes one place past a group's end
    joining = np.triu(np.tile(np.append(ceilings, 0)[:, None], GROUPS))  # the last row is for no group
    return WalkTable(
        joining[None] - joining[:, None],
        (np.cumsum(room) - room).astype(np.uint64),
        np.column_stack([bounds[:-1], np.diff(bounds), groups]).astype(np.uint32),
        np.column_stack([thresholds, moves[choices]]).astype(np.uint32),
    )


def _ceilings(in_rates: Floats, occupancy: Floats) -> Floats:
    """Add one ceiling at a time, each where it saves the most idle events."""
    order = np.argsort(in_rates, kind="stable")
    rates, below_or_at = in_rates[order], np.cumsum(occupancy[order])
    cuts = [len(rates) - 1]
    for _ in range(GROUPS - 1):
        group = np.searchsorted(cuts, np.arange(len(rates)))
        in_lower_groups = np.concatenate([[0], below_or_at[cuts]])[group]
        saving = (rates[cuts][group] - rates) * (below_or_at - in_lower_groups)
        cuts = sorted([*cuts, int(np.argmax(saving))])
    # Multiples of one power of two add up without rounding, so the running sums never drift.
    unit = 2.0 ** (np.ceil(np.log2(rates[-1])) - 32)
    return np.asarray(np.ceil(rates[cuts] / unit) * unit)


@kernel
def walk(
    table: WalkTable, interval: float, present: Flags, counters: Words, records: Words, sizes: Ints, stop: Any
) -> None:
    """Advance some chains, and record each at the ticks of its own Poisson clock until `records` is full.

    `present[chain, node]` and `counters[chain]` are the state. Bit b of `records[chain, word, node]`
    says whether the node was in record 64·word + b. An event is a long sequence of dependent loads,
    so the chains take turns at each stage of it, and the processor overlaps their waits.
    """
    changes, group_starts, nodes, slots = table
    chains, node_count = present.shape
    none, one, groups = u64(0), u64(1), u64(GROUPS)
    members = np.zeros((chains, node_count + GROUPS + 1), np.uint32)
    ends = np.empty((chains, GROUPS + 1), np.uint64)  # of each group's members
    sums = np.zeros((chains, GROUPS))  # of the rates of the groups up to each
    for chain in range(chains):
        for group in range(GROUPS + 1):
            ends[chain, group] = group_starts[group]
        for node in range(node_count):
            if present[chain, node]:
                group = nodes[node, _GROUP]
                members[chain, ends[chain, group]] = node
                ends[chain, group] += one
                add_vector(sums, chain * GROUPS, changes, (GROUPS * (GROUPS + 1) + group) * GROUPS)

    recorded = np.zeros(chains, np.uint64)
    running, still_running = np.arange(chains).astype(np.uint64), u64(chains)
    events = np.empty((chains, 4), np.uint64)
    streams = counters.copy()  # Threads must not keep writing to one cache line.
    record_rate = 1 / interval
    while still_running and not is_set(stop):
        for turn in range(still_running):
            chain = running[turn]
            bits = scramble(streams[chain] + STRIDE)
            group = count_at_most(
                sums, chain * groups, uniform(bits) * (sums[chain, GROUPS - 1] + record_rate)
            )
            start = group_starts[group]
            place = start + below(bits << u64(32), ends[chain, group] - start)
            events[chain, _FROM_GROUP], events[chain, _PLACE] = group, place
            events[chain, _HEAD] = members[chain, place]
        for turn in range(still_running):
            chain = running[turn]
            streams[chain] += STRIDE + STRIDE
            bits, head = scramble(streams[chain]), events[chain, _HEAD]
            slot = u64(nodes[head, _FIRST_SLOT]) + below(bits, nodes[head, _SLOTS])
            events[chain, _MOVE] = slots[slot, one + side(bits, slots[slot, 0])]
        turn = still_running
        while turn > none:
            turn -= one
            chain = running[turn]
            group = events[chain, _FROM_GROUP]
            if group == groups:
                record, size = recorded[chain], 0
                for each in range(GROUPS):
                    for place in range(group_starts[each], ends[chain, each]):
                        records[chain, record >> u64(6), members[chain, place]] |= one << (record & u64(63))
                        size += 1
                sizes[chain, record], recorded[chain] = size, record + one
                if record + one == u64(sizes.shape[1]):
                    still_running -= one
                    running[turn] = running[still_running]
                continue
            # Free of branches, which would be mispredicted: `leaves` and `joins` are 0 or 1.
            head, tail, leaves = events[chain, _HEAD], events[chain, _MOVE] >> one, events[chain, _MOVE] & one
            last = ends[chain, group] - one
            members[chain, events[chain, _PLACE]] = members[chain, last]
            members[chain, last] = head
            ends[chain, group] = last + one - leaves
            present[chain, head] = not leaves
            joins, to_group = u64(not present[chain, tail]), u64(nodes[tail, _GROUP])
            members[chain, ends[chain, to_group]] = tail
            ends[chain, to_group] += joins
            present[chain, tail] = True
            left, joined = groups - (groups - group) * leaves, groups - (groups - to_group) * joins
            add_vector(sums, chain * groups, changes, (left * (groups + one) + joined) * groups)
    for chain in range(chains):
        counters[chain] = streams[chain]
