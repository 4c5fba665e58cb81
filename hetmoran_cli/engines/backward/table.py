"""The arrows into each node, laid out so that the walk can draw one in constant time.

To pick a member in proportion to its in-rate, nodes are sorted into a few groups, and every node of a
group fires at the group's ceiling rate. The excess goes to an idle arrow from the node to itself.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.arrows import COPY, MUTANT_ONLY, RESIDENT_ONLY
from hetmoran_cli.engines.kernels.compiling import kernel
from hetmoran_cli.engines.kernels.instructions import SUMS
from hetmoran_cli.engines.kernels.random_numbers import alias_table
from hetmoran_cli.model.process import Arcs, Process

GROUPS = CLOCK = SUMS - 1  # The last of the running sums belongs to the clock.
MOST_TICKETS = 2**30  # for all nodes, and as many for the clock
GROUP_SHIFT, TAIL_SHIFT = 2, 6  # A move is an arrow's tail, the tail's group, and the arrow's kind.


class WalkTable(NamedTuple):
    """Rates are whole numbers of tickets, so that their running sums never drift."""

    ticket_rate: float
    groups: NDArray[np.uint8]  # of each node
    steps: NDArray[np.int32]  # row g + 1: what a member of group g adds to the running sums
    bounds: NDArray[np.uint32]  # of each node's alias slots
    slots: NDArray[np.uint32]  # a threshold and two moves


class SlotArrows(NamedTuple):
    """Under death-Birth, a node goes on drawing arrows until one is a copy. These are the slots' arrows."""

    rates: Floats
    moves: Ints


def walk_tables(process: Process) -> tuple[WalkTable, SlotArrows | None]:
    competition, arcs = process.rule.competition, process.arcs_that_matter
    rates = np.maximum(arcs.mutant, arcs.resident)
    in_rates = np.ones(process.nodes) if competition else np.bincount(arcs.heads, rates).astype(float)
    # A guess at how often each node is a member, between weak and strong selection. It affects only speed.
    influence = np.bincount(arcs.tails, rates) / in_rates
    ceilings = _ceilings(in_rates, occupancy=influence + np.median(influence))
    groups = np.searchsorted(ceilings, in_rates).astype(np.uint8)
    ticket_rate = 2.0 ** np.ceil(np.log2(2 * ceilings[groups].sum() / MOST_TICKETS))
    tickets = np.ceil(ceilings / ticket_rate)

    steps = np.zeros((GROUPS + 1, SUMS), np.int32)
    steps[1:] = np.triu(np.tile(tickets[:, None], SUMS))
    weights, moves, bounds = _moves_by_head(arcs, groups, tickets[groups] * ticket_rate - in_rates)
    table = WalkTable(
        ticket_rate, groups, steps, bounds.astype(np.uint32), alias_table(weights, moves, bounds)
    )
    return table, SlotArrows(weights, moves) if competition else None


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
    return np.asarray(rates[cuts])


@kernel
def _moves_by_head(arcs: Arcs, groups: Ints, idle_rates: Floats) -> tuple[Floats, Ints, Ints]:
    """Each node's copy arrows, one-sided arrows and idle arrow: their rates, moves and bounds."""
    tails, heads, mutant, resident = arcs
    nodes = len(groups)
    bounds = np.zeros(nodes + 1, np.int64)
    for arc in range(len(heads)):
        bounds[heads[arc]] += 1 + (mutant[arc] != resident[arc])
    for node in range(nodes + 1):
        bounds[node] += bounds[node - 1] + (node < nodes)
    rates, moves = np.empty(bounds[nodes]), np.empty(bounds[nodes], np.uint32)

    def put(tail: int, head: int, kind: int, rate: float) -> None:
        bounds[head] -= 1
        rates[bounds[head]], moves[bounds[head]] = (
            rate,
            tail << TAIL_SHIFT | groups[tail] << GROUP_SHIFT | kind,
        )

    for arc in range(len(heads)):
        put(tails[arc], heads[arc], COPY, min(mutant[arc], resident[arc]))
        surplus = mutant[arc] - resident[arc]
        if surplus != 0:
            put(tails[arc], heads[arc], MUTANT_ONLY if surplus > 0 else RESIDENT_ONLY, abs(surplus))
    for node in range(nodes):
        put(node, node, MUTANT_ONLY, idle_rates[node])
    return rates, moves, bounds
