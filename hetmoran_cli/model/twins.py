"""Twins: nodes that can be exchanged without changing the process."""

from dataclasses import dataclass
from math import prod

import numpy as np

from hetmoran_cli.arrays import Flags, Floats, Ints
from hetmoran_cli.model.process import Arcs, Process

# Rates are weights over their row's sum, and the same weights in another order have another sum.
_ROUNDING = 1e-12
_NEAR = 1e-6  # Sums of rates that differ by a larger share are surely not those of twins.


@dataclass(frozen=True, eq=False)
class Twins:
    """The classes of twins, smallest first. The number of mutants in each is itself a Markov chain.

    `mutant[c, d]` and `resident[c, d]` are the rates from a node of class c to another of class d.
    `loops` and `step_rates` are [mutant or resident, class]: a node's rate to itself, where that can
    change its type's chances, and its rate of beginning steps.
    `mismatch` is the largest relative difference between rates that were taken to be equal.
    """

    classes: Ints  # of each node
    sizes: Ints
    mutant: Floats
    resident: Floats
    loops: Floats
    step_rates: Floats
    competition: bool
    mismatch: float

    @property
    def states(self) -> int:
        return prod((self.sizes + 1).tolist())


def find_twins(process: Process, most_states: int) -> Twins | None:
    """None if the classes would have more states than that.

    Every class at least doubles the states, so a few passes over the arcs settle the matter.
    """
    nodes, most_classes = process.nodes, most_states.bit_length() - 1
    # Every node of the largest class is replaced by the same nodes. This rules out sparse graphs at once.
    if np.diff(process.resident_rates.indptr).max() + 1 < nodes / most_classes:
        return None
    arcs = process.arcs.without_loops()
    degrees = np.bincount(arcs.tails, minlength=nodes) * nodes + np.bincount(arcs.heads, minlength=nodes)
    if nodes > most_classes and len(np.unique(degrees)) > most_classes:
        return None
    # Self-loops only add to a node's steps, unless they compete for its place.
    loops = np.array([process.mutant_rates.diagonal(), process.resident_rates.diagonal()])
    own_rates = np.concatenate([loops * process.rule.competition, process.step_rates()])
    in_rates = np.asarray(np.bincount(arcs.heads, arcs.mutant + arcs.resident), float)

    alone = _stands_out(in_rates)
    first_twin, states = np.where(alone, np.arange(nodes), -1), 2 ** int(np.count_nonzero(alone))
    while states * ((left := int(np.count_nonzero(unplaced := first_twin < 0))) + 1) <= most_states:
        if not left:
            return _merged(first_twin, arcs, own_rates, process.rule.competition)
        node = int(unplaced.argmax())
        alike = unplaced & (degrees == degrees[node]) & (np.abs(in_rates / in_rates[node] - 1) < _NEAR)
        if np.count_nonzero(alike) > 1:
            alike &= _equal(own_rates, own_rates[:, node, None]).all(axis=0)
            alike[_unlike(node, alike, arcs)] = False
        first_twin[alike] = node
        states *= int(np.count_nonzero(alike)) + 1
    return None


def _stands_out(values: Floats) -> Flags:
    """Whether each is far from all the others."""
    starts, ends = np.sort(values).searchsorted(np.outer([1 - _NEAR, 1 + _NEAR], values))
    return np.asarray(ends - starts == 1)


def _equal(rates: Floats, others: Floats) -> Flags:
    return np.asarray(np.abs(rates - others) <= _ROUNDING * others)


def _unlike(node: int, candidates: Flags, arcs: Arcs) -> Ints:
    """The candidates with an arc that an exchange with the node would turn into a different one."""
    unlike = []
    for near, far in ((arcs.tails, arcs.heads), (arcs.heads, arcs.tails)):
        own, theirs = near == node, candidates[near]
        owners = near[theirs]
        exchanged = np.where(far[theirs] == node, owners, far[theirs])
        for rates in (arcs.mutant, arcs.resident):
            expected = np.zeros(len(candidates))
            expected[far[own]] = rates[own]
            unlike.append(owners[~_equal(rates[theirs], expected[exchanged])])
    return np.concatenate(unlike)


def _merged(first_twin: Ints, arcs: Arcs, own_rates: Floats, competition: bool) -> Twins:
    members = np.bincount(first_twin)
    firsts = np.flatnonzero(members)
    firsts = firsts[np.argsort(members[firsts], kind="stable")]
    number = np.empty_like(members)
    number[firsts] = np.arange(len(firsts))
    classes = number[first_twin]

    ends, mismatch = (classes[arcs.tails], classes[arcs.heads]), 0.0
    mutant, resident = np.zeros((2, len(firsts), len(firsts)))
    for merged, rates in ((mutant, arcs.mutant), (resident, arcs.resident)):
        merged[ends] = rates
        used = rates > 0
        mismatch = max(mismatch, np.abs(merged[ends][used] / rates[used] - 1).max())
    loops, step_rates = own_rates[:, firsts].reshape(2, 2, -1)
    return Twins(classes, members[firsts], mutant, resident, loops, step_rates, competition, mismatch)
