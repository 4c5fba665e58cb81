"""Which states the exact method needs, and how many they are. That is known without listing them.

A front is a link whose ends differ in type. On a ring or a line no step adds one, so only the states with
no more fronts than the start can be reached. A node with three neighbours can make ever more fronts, so on
other graphs we take every state, and only merging makes them fewer.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import comb, inf
from weakref import WeakKeyDictionary

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.interface import OneMutant, Query, RandomSeeds
from hetmoran_cli.engines.special_functions import binom
from hetmoran_cli.limits import EXACT_NODES, EXACT_STATES
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.twins import Twins, find_twins

_ALWAYS_MERGED = 2**15  # states; so few might be eliminated, where every one that is saved counts
_NO_LINKS: Ints = np.zeros((2, 0), np.int64)
_found: WeakKeyDictionary[Process, tuple[Twins | None, Ints]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Reach:
    """The states of the twins' chain that have at most so many fronts. `links` is [end, link]."""

    twins: Twins
    states: int
    links: Ints
    fronts: float = inf

    @property
    def nodes(self) -> int:
        return len(self.twins.classes)

    @property
    def is_every_set(self) -> bool:
        return self.nodes <= EXACT_NODES and self.states == 2**self.nodes

    @property
    def flips(self) -> int:
        """The changes of state, at most."""
        if self.fronts < inf:
            return 2 * int(self.fronts) * self.states
        kinds = zip(self.twins.sizes.tolist(), self.twins.copies.tolist(), strict=True)
        return sum(2 * self.states * size * copies // (size + copies) for size, copies in kinds)

    @property
    def widths(self) -> Floats:
        """How many states have each number of mutants."""
        if self.fronts == inf:
            return _merged_widths(tuple(self.twins.sizes.tolist()), tuple(self.twins.copies.tolist()))
        mutants, is_ring = np.arange(1, self.nodes), self.links.shape[1] == self.nodes

        def ways(of_mutants: int, of_residents: int) -> Floats:
            """To cut each type's nodes into so many stretches."""
            return np.asarray(binom(mutants - 1, of_mutants - 1) * binom(mutants[::-1] - 1, of_residents - 1))

        widths = np.zeros(len(mutants))
        for fronts in range(1 + is_ring, int(self.fronts) + 1, 1 + is_ring):
            fewer, more = (fronts + 1) // 2, fronts // 2 + 1
            widths += (
                self.nodes / fewer * ways(fewer, fewer) if is_ring else ways(fewer, more) + ways(more, fewer)
            )
        return np.pad(widths, 1, constant_values=1)


def reach_of(process: Process, fronts: float) -> Reach | None:
    """From any start with so many fronts. None if that is more states than the exact method takes."""
    twins, links = _structure(process)
    if twins and links.size:
        states = _states_with(fronts, links.shape[1], process.nodes)
        if states <= EXACT_STATES and _is_at_most_half(states, process):
            return Reach(twins, states, links, fronts)
        if process.nodes > EXACT_NODES:
            return None
    return Reach(twins, twins.states, _NO_LINKS) if twins else None


def fronts_of(process: Process, query: Query) -> int:
    """The most that it can start with, on a ring or a line."""
    if isinstance(query, RandomSeeds):
        return 2 * max(1, min(query.k, process.nodes - query.k))
    if isinstance(query, OneMutant):
        return 2
    if not (links := _structure(process)[1]).size:
        return 0
    is_mutant = np.zeros(process.nodes, bool)
    is_mutant[list(query)] = True
    fronts = int(np.count_nonzero(is_mutant[links[0]] != is_mutant[links[1]]))
    return fronts or 2  # The list of states is made by way of single mutants.


def _is_at_most_half(states: int, process: Process) -> bool:
    """Of all states. A listed one takes about twice the time and memory."""
    return process.nodes > EXACT_NODES or 2 * states <= 2**process.nodes


def _structure(process: Process) -> tuple[Twins | None, Ints]:
    if not process.is_connected:  # Its pieces would be taken for one ring or line.
        return Twins.none(process) if process.nodes <= EXACT_NODES else None, _NO_LINKS
    if process not in _found:
        twins, links = find_twins(process, EXACT_STATES), _NO_LINKS
        if twins and twins.states > _ALWAYS_MERGED and not _is_at_most_half(twins.states, process):
            twins = Twins.none(process)
        if not twins or len(twins.sizes) == process.nodes:
            links = _links_in_a_row(process)
        _found[process] = (twins or Twins.none(process) if links.size else twins), links
    return _found[process]


def _links_in_a_row(process: Process) -> Ints:
    """Those of a ring or a line, whatever their directions and weights. Any other graph gets none."""
    nodes = process.nodes
    if max(np.diff(rates.indptr).max() for rates in (process.mutant_rates, process.resident_rates)) > 3:
        return _NO_LINKS
    tails, heads, *_ = process.arcs.without_loops()
    pairs = np.sort(np.minimum(tails, heads) * nodes + np.maximum(tails, heads))
    links = np.array(np.divmod(pairs[np.append(True, pairs[1:] > pairs[:-1])], nodes))
    return links if np.bincount(links.ravel()).max() <= 2 else _NO_LINKS


def _states_with(most_fronts: float, links: int, nodes: int) -> int:
    """The count stops once it is past the limit. A ring's fronts come in pairs."""
    states = 0
    for fronts in range(0, int(min(most_fronts, links)) + 1, 1 + (links == nodes)):
        if (states := states + 2 * comb(links, fronts)) > EXACT_STATES:
            break
    return states


@lru_cache
def _merged_widths(sizes: tuple[int, ...], copies: tuple[int, ...]) -> Floats:
    """The coefficients of a product of Gaussian binomials, which count sorted lists by their sum."""
    widths = np.zeros(1 + int(np.dot(sizes, copies)))
    widths[0] = 1
    for fewer, more in map(sorted, zip(sizes, copies, strict=True)):
        for step in range(1, fewer + 1):  # times (1 − q^(more + step)) / (1 − q^step)
            widths[more + step :] -= widths[: -more - step].copy()
            for first in range(step):
                widths[first::step] = widths[first::step].cumsum()
    return widths
