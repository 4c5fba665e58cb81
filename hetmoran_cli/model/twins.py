"""Twins, which can be exchanged without changing the process, and whole classes of them that can be."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from math import comb, prod
from typing import Self

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.model.process import Arcs, Process

# Rates are weights over their row's sum, and the same weights in another order have another sum.
_ROUNDING = 1e-12
_NEAR = 1e-6  # Sums of rates that differ by a larger share are surely not those of twins.


@dataclass(frozen=True, eq=False)
class Twins:
    """Twins form a class, and classes that can be exchanged, as a fan's blades can, are of one kind.

    The numbers of mutants in the classes, sorted within each kind, are themselves a Markov chain.
    Classes are numbered kind by kind. `between` has the rates from a node to one of another class, by
    their kinds. `within`, `loops` and `step_rates` are [mutant or resident, kind]: a node's rate to a
    twin, to itself where that can change its type's chances, and of beginning steps.
    `mismatch` is the largest relative difference between rates that were taken to be equal.
    """

    classes: Ints  # of each node
    sizes: Ints  # of each kind: the nodes in a class
    copies: Ints  # of each kind: its classes
    between: Arcs
    within: Floats
    loops: Floats
    step_rates: Floats
    competition: bool
    mismatch: float = 0

    @classmethod
    def none(cls, process: Process) -> Self:
        """Each node as a kind of its own."""
        nodes, competition = process.nodes, process.rule.competition
        ones, arcs = np.ones(nodes, np.int64), process.arcs.without_loops()
        # Self-loops only add to a node's steps, unless they compete for its place.
        loops = np.array([process.mutant_rates.diagonal(), process.resident_rates.diagonal()]) * competition
        steps = np.array(process.step_rates())
        return cls(np.arange(nodes), ones, ones, arcs, np.zeros((2, nodes)), loops, steps, competition)

    @cached_property
    def kinds(self) -> Ints:
        """Of each class."""
        return np.repeat(np.arange(len(self.copies)), self.copies)

    @cached_property
    def states(self) -> int:
        return prod(map(comb, (self.sizes + self.copies).tolist(), self.copies.tolist()))

    def counts(self, nodes: Ints | tuple[int, ...]) -> Ints:
        """How many of these different nodes are in each class."""
        return np.bincount(self.classes[np.asarray(nodes, np.int64)], minlength=len(self.kinds))


def find_twins(process: Process, most_states: int) -> Twins | None:
    """None if they leave more states than that. Each kind at least doubles those, so there are few."""
    nodes, most_kinds = process.nodes, most_states.bit_length() - 1
    # Some node replaces at least half of the largest kind. This rules out sparse graphs at once.
    if np.diff(process.resident_rates.indptr).max() + 1 < nodes / most_kinds / 2:
        return None
    alone = Twins.none(process)
    arcs = alone.between
    in_rates = np.sort(np.bincount(arcs.heads, arcs.mutant + arcs.resident))
    least_kinds = 1 + np.count_nonzero(in_rates[1:] > in_rates[:-1] * (1 + _NEAR))
    if least_kinds > most_kinds:
        return None
    twins = alone if least_kinds == nodes else _merged(alone, most_kinds)
    return twins if twins and len(twins.sizes) <= most_kinds and twins.states <= most_states else None


def _merged(alone: Twins, most_kinds: int) -> Twins | None:
    """Twins among the nodes, and then among their classes, for each of which its first node stands."""
    arcs, nodes = alone.between, len(alone.classes)
    own_rates = *alone.loops, *alone.step_rates
    levels, mismatch = _levels(np.concatenate([arcs.mutant, arcs.resident]))
    if len(levels) > 2 * most_kinds * (most_kinds + 1):  # a rate for each type, within and between kinds
        return None
    draw = np.random.PCG64(0).random_raw

    def codes(levels: Floats, *rows: Floats) -> Words:
        """A random word for each column, the same wherever its rates are."""
        words = (draw(len(levels) + 1)[levels.searchsorted(row, "right")] for row in rows)
        return reduce(np.add, words)

    arc_codes = codes(levels, arcs.mutant, arcs.resident)
    node_codes = codes(_levels(np.concatenate(own_rates))[0], *own_rates)
    first_twin = _first_twins(node_codes, arcs.tails, arcs.heads, arc_codes, draw)
    sizes = np.bincount(first_twin, minlength=nodes)
    if sizes.all():
        return alone

    inner = np.flatnonzero(first_twin[arcs.heads] == arcs.tails)
    outer = np.flatnonzero((sizes > 0)[arcs.tails] & (sizes > 0)[arcs.heads])
    within = np.zeros((2, nodes))
    within[:, arcs.tails[inner]] = arcs.mutant[inner], arcs.resident[inner]
    class_codes = node_codes + draw(nodes + 1)[sizes] + codes(levels, *within)
    first_of_kind = _first_twins(class_codes, arcs.tails[outer], arcs.heads[outer], arc_codes[outer], draw)

    firsts, kinds = np.unique(first_of_kind[first_twin], return_inverse=True)
    _, classes = np.unique(kinds * nodes + first_twin, return_inverse=True)
    tails, heads = kinds[arcs.tails[outer]], kinds[arcs.heads[outer]]
    _, kept = np.unique(tails * nodes + heads, return_index=True)
    return Twins(
        classes,
        sizes[firsts],
        np.bincount(kinds) // sizes[firsts],
        Arcs(tails[kept], heads[kept], arcs.mutant[outer[kept]], arcs.resident[outer[kept]]),
        within.take(firsts, axis=1),
        alone.loops.take(firsts, axis=1),
        alone.step_rates.take(firsts, axis=1),
        alone.competition,
        mismatch,
    )


def _levels(rates: Floats) -> tuple[Floats, float]:
    """The least of each set of rates that differ only by rounding, and the most that they do."""
    values = np.unique(rates)
    apart = np.append(True, values[1:] > values[:-1] * (1 + _ROUNDING))
    least, most = values[apart], values[np.append(apart[1:], True)]
    spreads = (most - least) / np.where(least > 0, least, 1)
    # Small steps can add up to a true difference. None of them is then put down to rounding.
    wide = spreads > 2 * _ROUNDING
    return values[apart | wide[apart.cumsum() - 1]], float(spreads[~wide].max(initial=0))


def _first_twins(
    node_codes: Words, tails: Ints, heads: Ints, arc_codes: Words, draw: Callable[[int], Words]
) -> Ints:
    """Of each node, by a checksum of its arcs. It is in integers, so the weakest arc counts as much as any.

    Twins have the same checksum but for the arcs between them, which are alike both ways if there are
    any. Other nodes do with a chance of about 2⁻⁶⁰.
    """
    as_head, as_tail = draw(2 * len(node_codes)).reshape(2, -1)
    sums = node_codes.copy()
    np.add.at(sums, tails, arc_codes * as_head[heads])
    np.add.at(sums, heads, arc_codes * as_tail[tails])
    _, firsts, places = np.unique(sums, return_index=True, return_inverse=True)
    first_twins, as_both = firsts[places], as_head + as_tail
    joined = sums[tails] - arc_codes * as_both[heads] == sums[heads] - arc_codes * as_both[tails]
    np.minimum.at(first_twins, heads[joined], tails[joined])
    return first_twins
