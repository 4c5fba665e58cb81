"""The slope of fp at neutrality, and how that compares with the complete graph's."""

import numpy as np

from hetmoran_cli.engines.interface import OneMutant, Settings
from hetmoran_cli.engines.weak_selection import slopes
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.weak_selection import WeakSelection
from hetmoran_cli.runs.one_mutant import one_mutant


def weak_selection(scenario: Scenario, start: str, settings: Settings) -> WeakSelection:
    graph, query = scenario.graph, one_mutant(scenario, start)
    chances = query.probabilities if isinstance(query, OneMutant) else np.full(graph.nodes, 1 / graph.nodes)
    by_node, error = slopes(Process.on(graph, update=scenario.update), chances, settings)
    slope, reference = float(by_node.sum()), scenario.rule.well_mixed_slope(graph.nodes)
    verdict = (
        "neither" if abs(slope - reference) <= error else "amplifies" if slope > reference else "suppresses"
    )
    return WeakSelection(
        slope, reference, verdict, dict(zip(graph.labels, by_node.tolist(), strict=True)), error
    )
