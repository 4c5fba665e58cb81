"""The one form that every model takes: labels, two rate matrices and an update rule."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import diags_array

from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.model.graph import Graph, digest_of, tails_of, with_values
from hetmoran_cli.model.rules import RULES, Rule
from hetmoran_cli.model.update import Update

# Rates that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-14
_FEW_ARCS = 1000  # A larger graph is not kept alive to spare a few microseconds.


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
        if kept.all():
            return self
        return Arcs(self.tails[kept], self.heads[kept], self.mutant[kept], self.resident[kept])


@dataclass(frozen=True, eq=False)
class Process:
    """A continuous-time chain whose jumps, those that change nothing included, are the process's steps.

    A mutant at u replaces v at rate M[u, v], and a resident at rate R[u, v]. If the rule has competition,
    those are divided by the sum of all that compete for v, and each column of min(M, R) sums to 1.
    With `deadlines`, in generations and in order, we measure the share of mutants at those times in place of
    fp. Only then may the graph be in pieces.
    """

    labels: tuple[str, ...]
    mutant_rates: Sparse
    resident_rates: Sparse
    update: Update = Update.BIRTH_DEATH
    deadlines: tuple[float, ...] = ()
    is_connected: bool = True

    @classmethod
    def on(
        cls,
        graph: Graph,
        mutant: float | Floats = 1.0,
        resident: float | Floats = 1.0,
        mutant_graph: Graph | None = None,
        update: Update = Update.BIRTH_DEATH,
        deadlines: tuple[float, ...] = (),
    ) -> Self:
        """The Heterogeneous Moran process, or Two-Graphs if mutants have a graph of their own."""
        rule = RULES[update]
        if mutant_graph is not None:
            require_variants(rule, "the Two-Graphs model", "mutant_graph")
        if mutant_graph is not None and mutant_graph.labels != graph.labels:
            odd = min(set(graph.labels) ^ set(mutant_graph.labels))
            raise InputError(
                f"{graph.name} and {mutant_graph.name} must have the same nodes, but only one has {odd!r}.",
                "mutant_graph",
            )
        m, r = (np.full(graph.nodes, fitness, float) for fitness in (mutant, resident))
        graphs = [graph, mutant_graph or graph]
        for own in graphs:
            own.require_connected(in_pieces_too=bool(deadlines))
        shares = _shares(rule, graph)
        mutant_shares = shares if mutant_graph is None else _shares(rule, mutant_graph)
        both = (
            _in_range(mutant_graph or graph, rule.rates(mutant_shares, m, r)),
            _in_range(graph, rule.rates(shares, r, m)),
        )
        if rule.competition:
            copies = np.bincount(shares.indices, np.minimum(both[0].data, both[1].data))[shares.indices]
            both = with_values(shares, both[0].data / copies), with_values(shares, both[1].data / copies)
        return cls(graph.labels, *both, rule.name, deadlines, all(own.is_connected for own in graphs))

    @property
    def rule(self) -> Rule:
        return RULES[self.update]

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @property
    def measure(self) -> str:
        return "share" if self.deadlines else "fp"

    @cached_property
    def digest(self) -> str:
        digest = digest_of(self.labels, self.mutant_rates, self.resident_rates)
        return digest if self.update is Update.BIRTH_DEATH else digest_of([self.update, digest])

    @cached_property
    def arcs(self) -> Arcs:
        both, mutant, resident = _lined_up(self.mutant_rates, self.resident_rates)
        equal = np.abs(mutant - resident) <= _ROUNDING * resident
        mutant[equal] = resident[equal]
        if self.rule.competition:  # With no rival for a place, fitness counts for nothing.
            unopposed = np.bincount(both.indices)[both.indices] == 1
            mutant[unopposed] = resident[unopposed] = 1
        return Arcs(tails_of(both), both.indices.astype(np.int64), mutant, resident)

    @property
    def arcs_that_matter(self) -> Arcs:
        """To fp. A self-loop does only if it competes with the other arcs into its node."""
        return self.arcs if self.rule.competition else self.arcs.without_loops()

    @cached_property
    def regime(self) -> Regime:
        arcs = self.arcs_that_matter
        helps, hinders = (arcs.mutant > arcs.resident).any(), (arcs.mutant < arcs.resident).any()
        if helps:
            return Regime.MIXED if hinders else Regime.MUTANT_BIASED
        return Regime.RESIDENT_BIASED if hinders else Regime.NEUTRAL

    def lineage_arcs(self) -> tuple[Ints, Ints, Floats]:
        """Tails, heads and rates: how fast a lineage that follows only copies moves from head to tail."""
        arcs = self.arcs.without_loops()
        return arcs.tails, arcs.heads, np.minimum(arcs.mutant, arcs.resident)

    def step_rates(self) -> tuple[Floats, Floats]:
        """How often each node begins a step as a mutant, and as a resident."""
        mutant, resident = self.mutant_rates, self.resident_rates
        return self.rule.step_rates(mutant, resident), self.rule.step_rates(resident, mutant)

    def swapped(self) -> Self:
        """The same process with the names of the two types exchanged."""
        return replace(self, mutant_rates=self.resident_rates, resident_rates=self.mutant_rates)

    def loopy(self) -> Self:
        """The Loopy form: all nodes are picked equally often, and the less fit waste turns on themselves."""
        require_variants(self.rule, "the Loopy form", "loopy")
        both = self.mutant_rates, self.resident_rates  # Neither has an empty row.
        mutant, resident = (np.add.reduceat(rates.data, rates.indptr[:-1]) for rates in both)
        fittest = max(mutant.max(), resident.max())

        def padded(rates: Sparse, fitness: Floats) -> Sparse:
            return (rates / fittest + diags_array(1 - fitness / fittest)).tocsr()

        return replace(
            self,
            mutant_rates=padded(self.mutant_rates, mutant),
            resident_rates=padded(self.resident_rates, resident),
        )


def _lined_up(first: Sparse, second: Sparse) -> tuple[Sparse, Floats, Floats]:
    """A matrix with the arcs of both in order, and a copy of each one's values on them."""
    if first.indices is second.indices and first.has_sorted_indices:
        return first, first.data.copy(), second.data.copy()
    both = (first + 1j * second).tocsr()
    both.sort_indices()
    return both, both.data.real.copy(), both.data.imag.copy()


def require_variants(rule: Rule, model: str, key: str) -> None:
    if not rule.variants:
        advice = "Use " + option(update=Update.BIRTH_DEATH.value) + "."
        raise InputError(f"{model} is defined for Birth-death, and not for {rule.title}.", key, advice=advice)


def _shares(rule: Rule, graph: Graph) -> Sparse:
    return _latest_shares(rule.name, graph) if graph.arcs <= _FEW_ARCS else rule.shares(graph)


@lru_cache(maxsize=1)
def _latest_shares(update: Update, graph: Graph) -> Sparse:
    """A sweep's cells come graph by graph."""
    return RULES[update].shares(graph)


def _in_range(graph: Graph, rates: Sparse) -> Sparse:
    """Sums and ratios of rates in this range cannot overflow."""
    if not 1e-100 <= rates.data.min() <= rates.data.max() <= 1e100:
        extreme = np.flatnonzero(~((rates.data >= 1e-100) & (rates.data <= 1e100)))
        raise InputError(
            f"{graph.name}: fitness × share of weight is {rates.data[extreme[0]]:g} on an arc from node "
            f"{graph.labels[tails_of(rates)[extreme[0]]]!r}.",
            advice="Bring it between 1e-100 and 1e100.",
        )
    return rates
