"""A process in the paper's terms, a graph and fitnesses, and what theory says about it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Process, require_variants
from hetmoran_cli.model.rules import RULES, Rule
from hetmoran_cli.model.set_cover import SetCover
from hetmoran_cli.model.update import Update
from hetmoran_cli.randomness import Purpose, stream


@dataclass(frozen=True, eq=False)
class Scenario:
    graph: Graph
    mutant: Floats
    resident: Floats
    mutant_graph: Graph | None = None
    loopy: bool = False
    set_cover: SetCover | None = None
    update: Update = Update.BIRTH_DEATH
    deadlines: tuple[float, ...] = ()

    @property
    def rule(self) -> Rule:
        return RULES[self.update]

    @cached_property
    def process(self) -> Process:
        if self.set_cover:
            require_variants(self.rule, "the Set Cover construction", "set_cover")
        process = Process.on(
            self.graph, self.mutant, self.resident, self.mutant_graph, self.update, self.deadlines
        )
        return process.loopy() if self.loopy else process

    def with_drawn_fitness(self, m_max: float | None, rng: int, draw: int, m_min: float = 1) -> Self:
        """m(u) from U(m_min, m_max). Every range scales the same numbers, so they share one environment."""
        if m_max is None:
            return self
        environment = stream(rng, Purpose.FITNESS, draw).random(self.graph.nodes)
        return replace(self, mutant=m_min + (m_max - m_min) * environment)

    def steps_bound(self) -> float | None:
        """The paper's bound (n²·m_max/r_min)³ on the mean steps to absorption, where it applies."""
        graph = self.graph
        simple = not (
            graph.weighted or graph.weights.diagonal().any() or (graph.weights != graph.weights.T).nnz
        )
        other_model = self.loopy or self.mutant_graph or not self.rule.variants
        if not simple or other_model or (self.mutant < self.resident).any():
            return None
        return min(graph.nodes**2 * float(self.mutant.max() / self.resident.min()), 1e100) ** 3

    def advantage(self) -> float | None:
        """m/r, if both are the same at every node and both types use the same graph."""
        if self.mutant_graph or any(
            np.count_nonzero(each != each[0]) for each in (self.mutant, self.resident)
        ):
            return None
        return float(self.mutant[0] / self.resident[0])
