"""Twins, which can be exchanged without changing the process, and whole classes of them that can be."""

from dataclasses import dataclass
from functools import cached_property
from math import comb, prod
from typing import Self

import numpy as np

from hetmoran_cli.arrays import Flags, Floats, Ints, Words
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
    twins = alone if least_kinds == nodes else _merged(alone)
    return twins if len(twins.sizes) <= most_kinds and twins.states <= most_states else None


def _merged(alone: Twins) -> Twins:
    """Twins among the nodes, and then among their classes, for each of which its first node stands."""
    arcs, nodes = alone.between, len(alone.classes)
    (mutant, resident), mismatch = _levels(np.array([arcs.mutant, arcs.resident]))
    arc_codes = _codes(mutant, resident)
    node_codes = _codes(*_levels(np.concatenate([alone.loops, alone.step_rates]))[0])
    first_twin = _first_twins(node_codes, arcs.tails, arcs.heads, arc_codes)
    sizes = np.bincount(first_twin, minlength=nodes)
    if sizes.all():
        return alone

    inner = np.flatnonzero(first_twin[arcs.heads] == arcs.tails)
    outer = np.flatnonzero((sizes > 0)[arcs.tails] & (sizes > 0)[arcs.heads])
    within, within_codes = np.zeros((2, nodes)), np.zeros(nodes, np.uint64)
    within[:, arcs.tails[inner]] = arcs.mutant[inner], arcs.resident[inner]
    within_codes[arcs.tails[inner]] = arc_codes[inner]
    class_codes = _codes(node_codes, sizes, within_codes)
    first_of_kind = _first_twins(class_codes, arcs.tails[outer], arcs.heads[outer], arc_codes[outer])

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


def _levels(rates: Floats) -> tuple[Ints, float]:
    """A number for each rate, shared by those that differ only by rounding, and the most that they do."""
    values = np.unique(rates)
    apart = np.append(True, values[1:] > values[:-1] * (1 + _ROUNDING))
    # Small steps can add up to a true difference. None of them is then put down to rounding.
    apart |= (_spreads(values, apart) > 2 * _ROUNDING)[apart.cumsum() - 1]
    return values[apart].searchsorted(rates, "right"), float(_spreads(values, apart).max())


def _spreads(values: Floats, starts: Flags) -> Floats:
    """The relative width of each stretch of the sorted values."""
    least, most = values[starts], values[np.append(starts[1:], True)]
    return np.asarray((most - least) / np.where(least > 0, least, 1))


def _first_twins(node_codes: Words, tails: Ints, heads: Ints, arc_codes: Words) -> Ints:
    """Of each node, by a checksum of its arcs. It is in integers, so the weakest arc counts as much as any.

    Twins have the same checksum but for the arcs between them, which are alike both ways if there are
    any. Other nodes do with a chance of about 2⁻⁶⁰.
    """
    nodes = np.arange(len(node_codes))
    as_head, as_tail = _codes(np.arange(2 * len(nodes))).reshape(2, -1)
    sums = node_codes.copy()
    np.add.at(sums, tails, arc_codes * as_head[heads])
    np.add.at(sums, heads, arc_codes * as_tail[tails])
    _, firsts, places = np.unique(sums, return_index=True, return_inverse=True)
    first_twins, as_both = firsts[places], as_head + as_tail
    joined = sums[tails] - arc_codes * as_both[heads] == sums[heads] - arc_codes * as_both[tails]
    np.minimum.at(first_twins, heads[joined], tails[joined])
    return first_twins


def _codes(*columns: Ints) -> Words:
    """A word that looks random for each row of numbers, by the mixing function of SplitMix64."""
    codes = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        codes += column.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            codes ^= codes >> np.uint64(shift)
            codes *= np.uint64(factor)
        codes ^= codes >> np.uint64(31)
    return codes
