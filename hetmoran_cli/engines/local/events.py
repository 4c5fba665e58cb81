"""The state of a local run, and one event in it. An event touches only a mutant and its neighbours."""

from typing import Any, NamedTuple

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.compiling import inlined, kernel, u64
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, below, quick_scramble, side, uniform
from hetmoran_cli.engines.local import prefixes
from hetmoran_cli.engines.local.tables import Competition, LocalTables

LINKS_PER_EVENT = 8  # Updating so many under death-Birth takes about as long as one event.

RUN = np.dtype(
    [
        *((name, np.float64) for name in ("height", "rate", "drift")),
        *((name, np.uint64) for name in ("counter", "size", "events")),
        *prefixes.FIELDS,
    ]
)


class Workspace(NamedTuple):
    members: Ints  # the mutants, by group
    sizes: Ints  # of the groups
    places: Ints  # each node's place in `members`, counted from 1; 0 for a resident
    from_mutants: Floats  # under death-Birth, M and R into each node, summed over the mutants
    depths: Ints


def workspace(tables: LocalTables, competition: Competition | None) -> Workspace:
    nodes = len(tables.nodes)
    return Workspace(
        np.empty(nodes, np.uint32),
        np.zeros(len(tables.rates), np.uint64),
        np.zeros(nodes, np.uint32),
        np.zeros((nodes if competition else 0, 2)),
        np.zeros(nodes, np.uint8),
    )


@inlined
def event(tables: LocalTables, competition: Competition | None, space: Workspace, run: Any) -> Any:
    """One event of one mutant. Returns its `collision`, if it joins two mutants, and otherwise 0."""
    run.events += u64(1)
    # 48 bits, so that the product cannot round up to the total.
    ticket, group = np.int64(random_bits(run) >> u64(16)) * 2.0**-48 * run.rate, u64(0)
    while ticket >= np.int64(space.sizes[group]) * tables.rates[group]:
        ticket -= np.int64(space.sizes[group]) * tables.rates[group]
        group += u64(1)
    place = ticket / tables.rates[group]
    mutant = u64(space.members[tables.firsts[group] + u64(np.int64(place))])
    node = tables.nodes[mutant]
    coin = (place - np.int64(place)) * node.padding
    if coin >= 1:
        if run.shorter:
            prefixes.score_event(run, 0.0, u64(0))
        return 0.0
    bits = random_bits(run)
    slot = tables.links[u64(node.first) + below(bits, node.degree)]
    link = tables.links[slot.outcomes[side(bits, slot.threshold)]]
    own, other = u64(space.depths[mutant]), u64(space.depths[link.node])
    if run.shorter:
        prefixes.score_event(run, link.collision, min(own, other))
    collision = link.collision if other else 0.0
    if other >= own:
        return collision
    replaced, depth = (u64(link.node), own) if coin < link.birth_chance else (mutant, other)
    if competition is not None and uniform(random_bits(run)) * _rate_into(competition, space, replaced) >= 1:
        return collision
    _set_depth(tables, competition, space, run, replaced, depth)
    return collision


@inlined
def _set_depth(
    tables: LocalTables, competition: Competition | None, space: Workspace, run: Any, node: Any, depth: Any
) -> None:
    old = u64(space.depths[node])
    space.depths[node] = depth
    if run.shorter:
        prefixes.change_depth(run, tables.nodes[node], old, depth)
    if not (old and depth):
        _flip(tables, competition, space, run, node)


@inlined
def _flip(
    tables: LocalTables, competition: Competition | None, space: Workspace, run: Any, flipped: Any
) -> None:
    node, place = tables.nodes[flipped], u64(space.places[flipped])
    group, sign = u64(node.group), -1.0 if place else 1.0
    end = tables.firsts[group] + space.sizes[group]
    drift = sign * node.drift if competition is None else -_drift_at(competition, space, flipped)
    if place:
        last = space.members[end - u64(1)]
        space.members[place - u64(1)], space.places[last] = last, place
        space.places[flipped] = 0
        space.sizes[group] -= u64(1)
        run.size -= u64(1)
    else:
        space.members[end], space.places[flipped] = flipped, end + u64(1)
        space.sizes[group] += u64(1)
        run.size += u64(1)
    if competition is not None:
        drift += _drift_at(competition, space, flipped)
        for link in range(u64(node.first), u64(node.first) + u64(node.degree)):
            head = u64(tables.links[link].node)
            drift -= _drift_at(competition, space, head)
            space.from_mutants[head, 0] += sign * competition.mutant[link]
            space.from_mutants[head, 1] += sign * competition.resident[link]
            drift += _drift_at(competition, space, head)
        run.events += u64(node.degree) // u64(LINKS_PER_EVENT)
    run.rate += sign * tables.rates[group]
    run.height += sign * node.height
    run.drift += drift


@inlined
def _rate_into(competition: Any, space: Workspace, node: Any) -> Any:
    """The sum of the rates that compete for a node's place, its own included. It is at least 1."""
    own = competition.loops[node, u64(space.places[node] == 0)]
    return own + competition.into[node] + space.from_mutants[node, 0] - space.from_mutants[node, 1]


@inlined
def _drift_at(competition: Any, space: Workspace, node: Any) -> Any:
    """What the chance of this node's changing type adds to LG / G under death-Birth."""
    if space.places[node]:
        change = (competition.into[node] - space.from_mutants[node, 1]) * competition.loss[node]
    else:
        change = space.from_mutants[node, 0] * competition.gain[node]
    return change / _rate_into(competition, space, node)


@inlined
def random_bits(run: Any) -> Any:
    run.counter += STRIDE
    return quick_scramble(run.counter)


@kernel
def place_mutants(
    tables: LocalTables, competition: Competition | None, space: Workspace, run: Any, mutants: Ints
) -> None:
    """On an empty graph. The last `run.shorter` of them are each missing from one more prefix."""
    for place, node in enumerate(mutants):
        depth = u64(1) + min(run.shorter, u64(len(mutants) - 1 - place))
        _set_depth(tables, competition, space, run, u64(node), depth)
    run.events += u64(len(mutants) // 2)


@kernel
def drop_longest_prefix(
    tables: LocalTables, competition: Competition | None, space: Workspace, run: Any
) -> None:
    """Keep only the mutants of the next shorter one. If there is none, that clears the graph."""
    run.events += run.size // u64(2)
    for group, first in enumerate(tables.firsts):
        for before_end in range(space.sizes[group], 0, -1):
            node = u64(space.members[first + u64(before_end - 1)])
            space.depths[node] -= 1
            if not space.depths[node]:
                _flip(tables, competition, space, run, node)
    if not run.size:
        run.height = run.drift = 0.0


@kernel
def list_mutants(tables: LocalTables, space: Workspace, mutants: Ints) -> None:
    count = u64(0)
    for group, first in enumerate(tables.firsts):
        for place in range(first, first + space.sizes[group]):
            mutants[count] = space.members[place]
            count += u64(1)
