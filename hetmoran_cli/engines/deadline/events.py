"""What runs to a deadline share: a table of each node's events, and a queue of their times."""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import inlined, u64
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, alias_table, below, scramble, side, uniform


class EventTable(NamedTuple):
    """An event is another node, times 4, plus a kind. `waits` has each node's mean time between events."""

    bounds: Ints
    slots: Ints
    waits: Floats


def event_table(nodes: int, owners: Ints, others: Ints, kinds: Ints, rates: Floats) -> EventTable:
    order = np.flatnonzero(rates > 0)[np.argsort(owners[rates > 0], kind="stable")]
    bounds = np.searchsorted(owners[order], np.arange(nodes + 1))
    slots = alias_table(rates[order], (4 * others + kinds)[order].astype(np.uint32), bounds)
    with np.errstate(divide="ignore"):
        return EventTable(bounds.astype(np.uint64), slots, 1 / np.bincount(owners, rates, nodes))


@inlined
def draw_event(bounds: Ints, slots: Ints, node: Any, counter: Any) -> tuple[Any, Any, Any]:
    """The other node, the kind, and the advanced counter."""
    bits = scramble(counter + STRIDE)
    slot = u64(3) * (bounds[node] + below(bits, bounds[node + u64(1)] - bounds[node]))
    event = u64(slots[slot + u64(1) + side(bits, slots[slot])])
    return event >> u64(2), event & u64(3), counter + STRIDE


@inlined
def draw_wait(mean: float, counter: Any) -> tuple[float, Any]:
    """Infinite for a node with no events."""
    return -mean * np.log(uniform(scramble(counter + STRIDE)) + 2.0**-54), counter + STRIDE


# The queue is a binary heap of `size` times, and of the nodes whose times they are.


@inlined
def push(times: Floats, nodes: Ints, size: Any, time: float, node: Any) -> None:
    place = size
    while place:
        parent = (place - u64(1)) >> u64(1)
        if times[parent] <= time:
            break
        times[place], nodes[place] = times[parent], nodes[parent]
        place = parent
    times[place], nodes[place] = time, node


@inlined
def replace_first(times: Floats, nodes: Ints, size: Any, time: float, node: Any) -> None:
    place, child = u64(0), u64(1)
    while child < size:
        child += u64(child + u64(1) < size and times[child + u64(1)] < times[child])
        if times[child] >= time:
            break
        times[place], nodes[place] = times[child], nodes[child]
        place, child = child, u64(2) * child + u64(1)
    times[place], nodes[place] = time, node
