"""The walk backward in time, which fires only the arrows into the nodes that can still matter.

Those nodes are a chain's members. A copy u→v replaces the member v by u, and a one-sided arrow adds u.
Each member carries a tag, which is 0 for other nodes. tests/plain_walks.py says the same in a few lines.

An event is a long sequence of dependent loads. So one thread walks several chains, which take turns at
each phase of it, and the processor overlaps their waits.
"""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.backward.table import CLOCK, GROUP_SHIFT, TAIL_SHIFT, SlotArrows, WalkTable
from hetmoran_cli.engines.kernels.arrows import COPY, pack
from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64
from hetmoran_cli.engines.kernels.instructions import (
    SUMS,
    highest_bit,
    is_set,
    prefetch,
    shift_sums,
    sums_at_most,
    wide_product,
)
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, quick_scramble, uniform

UPPER, BOTH = 1, 3  # The tags of coupled chains: the lower chain's members are in both.

CHAIN = np.dtype(
    [
        ("sums", np.int32, SUMS),  # running sums of the groups' tickets, and then the clock's
        ("firsts", np.uint32, SUMS),  # where each group begins in `members`
        ("sizes", np.uint32, SUMS),
        *((name, np.uint64) for name in ("lane", "origin")),  # its place in the batch, and in `tags`
        *((name, np.uint64) for name in ("counter", "events")),
        *((name, np.uint64) for name in ("ticks", "ticks_per_record", "records", "last_record")),
        *(
            (name, np.uint64) for name in ("group", "place", "head", "slot", "coin", "draws")
        ),  # the event in hand
        *((name, np.uint64) for name in ("arrows", "entries", "spares")),  # how much of a buffer is used
    ]
)
FEW_MEMBERS = 4  # of a group, which a record copies whether they are there or not
_CACHED_NODES = 20_000  # Beyond this, the chains outgrow the processor's nearer caches.


class ChainBatch(NamedTuple):
    """The chains that one thread walks."""

    chains: Any
    members: Ints
    tags: Ints
    waits: Floats  # room for a number per arrow into any one node


class Records(NamedTuple):
    """Bit b of `upper[chain, word, node]` says that the node is a member in record 64·word + b.

    `upper_only` says that it is not in the lower chain; it may be empty if the two have met.
    `sizes[chain, record]` counts the members, and then those. All are empty to record nothing.
    """

    upper: Words
    upper_only: Words
    sizes: Ints


class LogBuffer(NamedTuple):
    """A log for each chain, as it is written. A member's tag is its row in the replay, so that a copy
    from a node that is no member only passes the row on, and need not be logged."""

    arrows: Ints  # between rows
    entries: Ints  # [chain, entry]: a member's node and row, for one mark after another
    marks: Ints  # [chain, mark]: how many arrows and entries were written by then
    spare_rows: Ints


@kernel
def walk_coupled(
    table: WalkTable, slot_arrows: SlotArrows | None, batch: ChainBatch, records: Records, stop: Any
) -> None:
    """Walk each upper chain, and the lower chain within it, until its last record."""
    chains, members, tags, waits = batch
    running, count, events = chains.copy(), len(chains), u64(0)
    listed = np.empty(len(table.groups) + FEW_MEMBERS, np.uint32)
    while count and not is_set(stop):
        _pick_arrows(table, running, count, members, tags)
        events, due = events + u64(1), u64(0)
        for turn in range(count):
            chain = running[turn]
            if chain.group == CLOCK:
                due |= _tick(chain) << u64(turn)
                continue
            move = _picked_move(table, chain)
            leaves = u64(slot_arrows is not None or _is_copy(move))
            tag = _take_tag(chain, tags, leaves)
            _update_members(table, chain, members, leaves, move, _pass_tag(chain, tags, move, tag))
            if slot_arrows is not None:
                while not _is_copy(move):
                    move = _next_in_arrow(table, slot_arrows, chain, waits)
                    _add_member(table, chain, members, move, _pass_tag(chain, tags, move, tag))
        while due:
            turn, due = _take_last(due)
            if records.sizes.size:
                _record(running[turn], members, tags, records, listed)
            count = _count_record(chains, running, count, turn, events)
    _put_back(chains, running, count, events)


@kernel
def walk_logging(
    table: WalkTable, slot_arrows: SlotArrows | None, batch: ChainBatch, buffer: LogBuffer, stop: Any
) -> None:
    """Walk each chain until its last mark, or until one buffer is nearly full."""
    chains, members, tags, waits = batch
    most_arrows = u64(buffer.arrows.shape[1] - 2 * len(waits) - 1)
    most_entries = u64(buffer.entries.shape[1] - len(table.groups))
    running = chains[chains.records < chains.last_record]
    count, events, full = len(running), u64(0), False
    while count and not full and not is_set(stop):
        _pick_arrows(table, running, count, members, tags)
        events, due = events + u64(1), u64(0)
        for turn in range(count):
            chain = running[turn]
            if chain.group == CLOCK:
                due |= _tick(chain) << u64(turn)
                continue
            move = _picked_move(table, chain)
            leaves = u64(slot_arrows is not None or _is_copy(move))
            row = _take_tag(chain, tags, leaves)
            _update_members(table, chain, members, leaves, move, _log_arrow(chain, tags, move, row, buffer))
            if slot_arrows is not None:
                while not _is_copy(move):
                    move = _next_in_arrow(table, slot_arrows, chain, waits)
                    _add_member(table, chain, members, move, _log_arrow(chain, tags, move, row, buffer))
            full |= chain.arrows >= most_arrows
        while due:
            turn, due = _take_last(due)
            _mark(running[turn], members, tags, buffer)
            full |= running[turn].entries >= most_entries
            count = _count_record(chains, running, count, turn, events)
    _put_back(chains, running, count, events)


@kernel
def _put_back(chains: Any, running: Any, count: int, events: Any) -> None:
    """Chains that were stopped early must still fit their members, since they may walk on."""
    for turn in range(count):
        running[turn].events += events
        chains[running[turn].lane] = running[turn]


@inlined
def _pick_arrows(table: WalkTable, running: Any, count: int, members: Ints, tags: Ints) -> None:
    """Each running chain picks a member or the clock, and then a slot among the arrows into that member."""
    for turn in range(count):
        chain = running[turn]
        ticket, rest = wide_product(_next_bits(chain), u64(chain.sums[CLOCK]))
        chain.group = group = sums_at_most(chain.sums, np.int32(ticket))
        chain.place = place = u64(chain.firsts[group]) + wide_product(rest, u64(chain.sizes[group]))[0]
        prefetch(members, place)
    far = len(table.groups) > _CACHED_NODES
    for turn in range(count * far):
        head = u64(members[running[turn].place])
        prefetch(table.bounds, head)
        prefetch(tags, running[turn].origin + head)
    for turn in range(count):
        chain = running[turn]
        chain.head = u64(members[chain.place])
        _pick_slot(table, chain)
        prefetch(table.slots, chain.slot + u64(1))
    for turn in range(count * far):
        prefetch(tags, running[turn].origin + (_picked_move(table, running[turn]) >> u64(TAIL_SHIFT)))


@kernel
def _next_bits(chain: Any) -> Any:
    chain.counter += STRIDE
    return quick_scramble(chain.counter)


@inlined
def _pick_slot(table: WalkTable, chain: Any) -> None:
    first, end = u64(table.bounds[chain.head]), u64(table.bounds[chain.head + u64(1)])
    slot, rest = wide_product(_next_bits(chain), end - first)
    chain.slot, chain.coin = u64(3) * (first + slot), rest >> u64(32)


@inlined
def _picked_move(table: WalkTable, chain: Any) -> Any:
    return u64(table.slots[chain.slot + u64(1) + u64(chain.coin >= u64(table.slots[chain.slot]))])


@kernel
def _is_copy(move: Any) -> bool:
    return bool(move & u64(3) == u64(COPY))


@inlined
def _next_in_arrow(table: WalkTable, slot_arrows: SlotArrows, chain: Any, waits: Floats) -> Any:
    """The head's next draw under death-Birth. A repeat changes nothing, and under strong selection nearly
    all draws are repeats. So after many, each arrow gets a waiting time, and comes once, in that order."""
    first = u64(table.bounds[chain.head])
    count = u64(table.bounds[chain.head + u64(1)]) - first
    chain.draws += u64(1)
    if chain.draws < count:
        _pick_slot(table, chain)
        move = _picked_move(table, chain)
    else:
        if chain.draws == count:
            for arrow in range(count):
                waits[arrow] = (
                    -np.log(uniform(_next_bits(chain)) + 2.0**-54) / slot_arrows.rates[first + arrow]
                )
        soonest = u64(0)
        for arrow in range(count):
            soonest = arrow if waits[arrow] < waits[soonest] else soonest
        waits[soonest] = np.inf
        move = u64(slot_arrows.moves[first + soonest])
    chain.events += u64(1)
    chain.draws *= u64(not _is_copy(move))
    return move


# These parts are free of branches, which would be mispredicted: `leaves` and `joins` are 0 or 1.


@inlined
def _take_tag(chain: Any, tags: Ints, leaves: Any) -> Any:
    at = chain.origin + chain.head
    tag = u64(tags[at])
    tags[at] = tag * (leaves ^ u64(1))
    return tag


@inlined
def _pass_tag(chain: Any, tags: Ints, move: Any, tag: Any) -> Any:
    """Put the tail in the chains that the head was in. Returns whether it joins the upper one."""
    at = chain.origin + (move >> u64(TAIL_SHIFT))
    before = u64(tags[at])
    tags[at] = before | tag
    return u64(before == 0)


@inlined
def _log_arrow(chain: Any, tags: Ints, move: Any, row: Any, buffer: LogBuffer) -> Any:
    """Returns whether the tail joins. If so, a copy gives it the head's row, and other arrows a spare."""
    at, lane, spares, written = (
        chain.origin + (move >> u64(TAIL_SHIFT)),
        chain.lane,
        chain.spares,
        chain.arrows,
    )
    source, spare = u64(tags[at]), u64(buffer.spare_rows[lane, spares])
    joins, copies = u64(source == 0), u64(_is_copy(move))
    source += joins * (spare + copies * (row - spare))
    chain.spares, chain.arrows = spares + copies - joins, written + u64(source != row)
    buffer.spare_rows[lane, spares + u64(1)] = row
    buffer.arrows[lane, written] = pack(buffer.arrows, source, row, move & u64(3))
    tags[at] = source
    return joins


@inlined
def _update_members(table: WalkTable, chain: Any, members: Ints, leaves: Any, move: Any, joins: Any) -> None:
    left, place, head, size = chain.group, chain.place, chain.head, u64(chain.sizes[chain.group])
    last = u64(chain.firsts[left]) + size - u64(1)
    chain.sizes[left] = size - leaves
    members[place], members[last] = members[last], head
    shift_sums(chain.sums, table.steps, _append(chain, members, move, joins), (left + u64(1)) * leaves)


@inlined
def _add_member(table: WalkTable, chain: Any, members: Ints, move: Any, joins: Any) -> None:
    shift_sums(chain.sums, table.steps, _append(chain, members, move, joins), u64(0))


@inlined
def _append(chain: Any, members: Ints, move: Any, joins: Any) -> Any:
    """Returns the row of `steps` to add."""
    group = move >> u64(GROUP_SHIFT) & u64(SUMS - 1)
    size = u64(chain.sizes[group])
    chain.sizes[group] = size + joins
    members[u64(chain.firsts[group]) + size] = move >> u64(TAIL_SHIFT)
    return (group + u64(1)) * joins


@kernel
def _tick(chain: Any) -> Any:
    """1 if a record is due. The clock ignores the state, so it favours no set over another."""
    chain.ticks += u64(1)
    return u64(chain.ticks == chain.ticks_per_record)


@kernel
def _take_last(turns: Any) -> tuple[int, Any]:
    turn = highest_bit(turns)
    return turn, turns ^ u64(1) << u64(turn)


@kernel
def _count_record(chains: Any, running: Any, count: int, turn: int, events: Any) -> int:
    """Hand the chain back if that was its last. Returns how many still run."""
    chain = running[turn]
    chain.ticks, chain.records = 0, chain.records + u64(1)
    chains[chain.lane].records = chain.records  # for the progress bar
    if chain.records < chain.last_record:
        return count
    chain.events += events
    chains[chain.lane] = chain
    running[turn] = running[count - 1]
    return count - 1


@inlined
def _record(chain: Any, members: Ints, tags: Ints, records: Records, listed: Ints) -> None:
    lane, word, bit = chain.lane, chain.records >> u64(6), u64(1) << (chain.records & u64(63))
    size, upper_only = u64(0), 0
    # Groups have a few members each, and a loop over each would end at a mispredicted branch.
    for group in range(CLOCK):
        first, count = u64(chain.firsts[group]), u64(chain.sizes[group])
        for place in range(FEW_MEMBERS):
            listed[size + u64(place)] = members[first + u64(place)]
        for place in range(u64(FEW_MEMBERS), count):
            listed[size + place] = members[first + place]
        size += count
    for place in range(size):
        records.upper[lane, word, u64(listed[place])] |= bit
    for place in range(size * u64(records.upper_only.size > 0)):
        node = u64(listed[place])
        is_apart = tags[chain.origin + node] == UPPER
        records.upper_only[lane, word, node] |= bit * u64(is_apart)
        upper_only += is_apart
    records.sizes[lane, chain.records, 0], records.sizes[lane, chain.records, 1] = size, upper_only


@inlined
def _mark(chain: Any, members: Ints, tags: Ints, buffer: LogBuffer) -> None:
    lane = chain.lane
    for group in range(CLOCK):
        for place in range(u64(chain.firsts[group]), u64(chain.firsts[group]) + u64(chain.sizes[group])):
            node = u64(members[place])
            buffer.entries[lane, chain.entries, 0] = node
            buffer.entries[lane, chain.entries, 1] = tags[chain.origin + node]
            chain.entries += u64(1)
    buffer.marks[lane, chain.records, 0], buffer.marks[lane, chain.records, 1] = chain.arrows, chain.entries
