"""The one form that every model takes: labels and two rate matrices."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import diags_array

from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import Graph, digest_of, tails_of, with_values

# Rates that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-14


class Regime(StrEnum):
    NEUTRAL = "neutral"
    MUTANT_BIASED = "mutant-biased"
    RESIDENT_BIASED = "resident-biased"
    MIXED = "mixed"

    @property
    def submodular(self) -> bool:
        """Whether greedy is sure to reach 1 − 1/e of the best."""
        return self in (Regime.NEUTRAL, Regime.MUTANT_BIASED)


class Arcs(NamedTuple):
    """Every arc that either type can use, with both rates, sorted by tail and then head."""

    tails: Ints
    heads: Ints
    mutant: Floats
    resident: Floats

    def without_loops(self) -> "Arcs":
        kept = self.tails != self.heads
        return Arcs(self.tails[kept], self.heads[kept], self.mutant[kept], self.resident[kept])


@dataclass(frozen=True, eq=False)
class Process:
    """A mutant at u replaces v at rate M[u, v], and a resident at rate R[u, v].

    A row's sum is that node's fitness. The jumps of this continuous-time chain, those that change
    nothing included, are the steps of the paper's process.
    """

    labels: tuple[str, ...]
    mutant_rates: Sparse
    resident_rates: Sparse

    @classmethod
    def on(
        cls,
        graph: Graph,
        mutant: float | Floats = 1.0,
        resident: float | Floats = 1.0,
        mutant_graph: Graph | None = None,
    ) -> Self:
        """The Heterogeneous Moran process, or Two-Graphs if mutants have a graph of their own."""
        if mutant_graph is not None and mutant_graph.labels != graph.labels:
            odd = min(set(graph.labels) ^ set(mutant_graph.labels))
            raise InputError(
                f"{graph.name} and {mutant_graph.name} must have the same nodes, but only one has {odd!r}.",
                "mutant_graph",
            )
        return cls(graph.labels, _rates(mutant_graph or graph, mutant), _rates(graph, resident))

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.labels, self.mutant_rates, self.resident_rates)

    @cached_property
    def arcs(self) -> Arcs:
        # The complex sum lines up two matrices whose patterns may differ.
        both = (self.mutant_rates + 1j * self.resident_rates).tocsr()
        both.sort_indices()
        mutant, resident = both.data.real.copy(), both.data.imag.copy()
        equal = np.abs(mutant - resident) <= _ROUNDING * resident
        mutant[equal] = resident[equal]
        return Arcs(tails_of(both), both.indices.astype(np.int64), mutant, resident)

    @cached_property
    def regime(self) -> Regime:
        arcs = self.arcs.without_loops()
        helps, hinders = (arcs.mutant > arcs.resident).any(), (arcs.mutant < arcs.resident).any()
        if helps:
            return Regime.MIXED if hinders else Regime.MUTANT_BIASED
        return Regime.RESIDENT_BIASED if hinders else Regime.NEUTRAL

    def fitness(self) -> tuple[Floats, Floats]:
        """Each node's fitness as a mutant, and as a resident."""
        return self.mutant_rates.sum(axis=1), self.resident_rates.sum(axis=1)

    def swapped(self) -> Self:
        """The same process with the names of the two types exchanged."""
        return type(self)(self.labels, self.resident_rates, self.mutant_rates)

    def loopy(self) -> Self:
        """The Loopy form: all nodes are picked equally often, and the less fit waste turns on themselves."""
        mutant, resident = self.fitness()
        fittest = max(mutant.max(), resident.max())

        def padded(rates: Sparse, fitness: Floats) -> Sparse:
            return (rates / fittest + diags_array(1 - fitness / fittest)).tocsr()

        return type(self)(
            self.labels, padded(self.mutant_rates, mutant), padded(self.resident_rates, resident)
        )


def _rates(graph: Graph, fitness: float | Floats) -> Sparse:
    graph.require_connected()
    fitness = np.broadcast_to(np.asarray(fitness, dtype=float), graph.nodes)
    transitions = graph.transitions()
    tails = tails_of(transitions)
    rates = transitions.data * fitness[tails]
    # Sums and ratios of rates in this range cannot overflow.
    extreme = np.flatnonzero(~((rates >= 1e-100) & (rates <= 1e100)))
    if extreme.size:
        raise InputError(
            f"{graph.name}: fitness × share of weight is {rates[extreme[0]]:g} on an arc from node "
            f"{graph.labels[tails[extreme[0]]]!r}. Bring it between 1e-100 and 1e100."
        )
    return with_values(transitions, rates)
