"""The update rules, one entry each. All else reads a rule's traits, and never asks which rule it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import expm1, log

import numpy as np

from hetmoran_cli.arrays import Floats, Sparse
from hetmoran_cli.model.graph import Graph, tails_of, with_values
from hetmoran_cli.model.update import Update


class Fitness(Enum):
    """How fitness enters the rate at which u replaces v."""

    PARENT = auto()  # times the fitness of u
    PLACE = auto()  # times the fitness that the type of u would have at v
    DEATH = auto()  # over the fitness of v, which is then the one that begins the step


@dataclass(frozen=True)
class Rule:
    """`shares` gives the rates at fitness 1, at which there are n steps in a generation.

    With `competition`, each node dies at rate 1, and the rates into it only say who gets its place.
    Only a rule with `variants` has the paper's Two-Graphs, Loopy and Set Cover models, and its bounds.
    """

    name: Update
    title: str
    shares: Callable[[Graph], Sparse]
    fitness: Fitness
    competition: bool = False
    variants: bool = False

    def rates(self, shares: Sparse, own: Floats, other: Floats) -> Sparse:
        """At which the type with the `own` fitness replaces the `other` along each arc."""
        tails, heads = tails_of(shares), shares.indices
        if self.fitness is Fitness.DEATH:
            return with_values(shares, shares.data / other[heads])
        return with_values(shares, shares.data * own[tails if self.fitness is Fitness.PARENT else heads])

    def step_rates(self, own: Sparse, other: Sparse) -> Floats:
        """How often each node begins a step while it has the type with the `own` rates."""
        nodes = own.shape[0]
        if self.competition:
            return np.ones(nodes)
        if self.fitness is Fitness.DEATH:
            return np.asarray(np.bincount(other.indices, other.data, nodes), float)
        return np.asarray(np.bincount(tails_of(own), own.data, nodes), float)

    def temperatures(self, graph: Graph) -> Floats:
        """How often each node is replaced in a generation, when all are equally fit."""
        return np.asarray(self.shares(graph).sum(axis=0))

    def well_mixed_fp(self, advantage: float, nodes: int) -> float:
        """fp of one mutant on the complete graph, without overflow.

        It is (1 − 1/m) / (1 − 1/mⁿ). With competition the mutant must not die first, and then has that
        chance on one node fewer.
        """
        if advantage == 1:
            return 1 / nodes
        rest, strength = nodes - self.competition, abs(log(advantage))
        fp = expm1(-strength) / expm1(-strength * rest) * min(advantage, 1) ** (rest - 1)
        return float(rest / nodes * fp)

    def well_mixed_slope(self, nodes: int) -> float:
        """The derivative of `well_mixed_fp` in the advantage, at 1."""
        return (nodes - 1 - self.competition) / (2 * nodes)


def _of_out_weight(graph: Graph) -> Sparse:
    return graph.transitions()


def _of_in_weight(graph: Graph) -> Sparse:
    return replace(graph, weights=graph.weights.T.tocsr()).transitions().T.tocsr()


def _of_mean_weight(graph: Graph) -> Sparse:
    weights = graph.weights.data / graph.weights.data.max()
    return with_values(graph.weights, weights * (graph.nodes / weights.sum()))


RULES = {
    rule.name: rule
    for rule in (
        # Lieberman, Hauert and Nowak 2005
        Rule(Update.BIRTH_DEATH, "Birth-death", _of_out_weight, Fitness.PARENT, variants=True),
        # Ohtsuki, Hauert, Lieberman and Nowak 2006
        Rule(Update.DEATH_BIRTH, "death-Birth", _of_in_weight, Fitness.PARENT, competition=True),
        # Antal, Redner and Sood 2006: link dynamics, and the biased voter model
        Rule(Update.LINK, "link dynamics", _of_mean_weight, Fitness.PARENT),
        Rule(Update.SELECTIVE_DEATH, "selective death", _of_in_weight, Fitness.DEATH),
        # Petsinis, Pavlogiannis and Karras 2023
        Rule(Update.POSITIONAL_VOTER, "positional voter", _of_in_weight, Fitness.PLACE, competition=True),
    )
}
