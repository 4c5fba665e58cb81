"""What may explain a pick: its degree, temperature and fitness, each with its rank among all nodes."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.selection.baselines import degree

Traits: TypeAlias = dict[str, Any]
TRAITS = "degree", "temperature", "fitness"
_ROUNDING = 1e-10


def traits_of(scenario: Scenario, nodes: Sequence[int]) -> tuple[Traits, ...]:
    """Rank 1 is the largest, and equal values share the best rank."""
    graph, rows = scenario.graph, [dict[str, Any]() for _ in nodes]
    degrees = (degree(graph.without_weights()) // (1 if graph.directed else 2)).astype(int)
    for name, values in zip(
        TRAITS, (degrees, scenario.rule.temperatures(graph), scenario.mutant), strict=True
    ):
        own = values[list(nodes)]
        ranks = 1 + graph.nodes - np.searchsorted(np.sort(values), own * (1 + _ROUNDING), side="right")
        for row, value, rank in zip(rows, own.tolist(), ranks.tolist(), strict=True):
            row |= {name: value, f"{name}_rank": rank}
    return tuple(rows)
