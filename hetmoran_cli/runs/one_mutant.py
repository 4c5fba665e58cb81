"""One mutant, on each node in turn or placed at random, and how that compares with the complete graph."""

from typing import NamedTuple

import numpy as np

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, OneMutant, Query, RandomSeeds
from hetmoran_cli.model.isothermal import is_isothermal
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import EachNode
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved

_FORMULA_ERROR = 4 * np.finfo(float).eps  # for each node, since the formula takes the advantage to that power


class Comparison(NamedTuple):
    """All are None unless fitness is constant. `confidence` is 1 if the verdict needed no sample."""

    complete_graph_fp: float | None = None
    verdict: str | None = None
    confidence: float | None = None


def one_mutant(scenario: Scenario, start: str) -> Query:
    """By temperature, a mutant lands on a node as often as that node is replaced."""
    if start == "uniform":
        return RandomSeeds(1)
    temperatures = scenario.rule.temperatures(scenario.graph)
    if np.allclose(temperatures, 1, rtol=1e-12, atol=0):
        return RandomSeeds(1)
    return OneMutant(temperatures / temperatures.sum())


def estimate_each_node(scenario: Scenario, plan: Plan) -> EachNode:
    labels, engine = scenario.graph.labels, plan.engine
    starts = [one_mutant(scenario, start) for start in ("temperature", "uniform")]
    queries = [*((node,) for node in range(len(labels))), *starts]
    found = engine.estimate(queries)
    (uniform,) = resolved(plan, queries[-1:], found[-1:], fp_to_tell_apart(scenario))
    *own, by_temperature = resolved(plan, queries[:-1], found[:-1])
    return EachNode(
        dict(zip(labels, own, strict=True)),
        uniform,
        by_temperature,
        *compare_with_complete(scenario, engine, uniform),
    )


def fp_to_tell_apart(scenario: Scenario) -> float | None:
    """The complete graph's, if a verdict must rest on the distance from it."""
    advantage = scenario.advantage()
    if not advantage or advantage == 1 or is_isothermal(scenario.process):
        return None
    return scenario.rule.well_mixed_fp(advantage, scenario.graph.nodes)


def compare_with_complete(scenario: Scenario, engine: Engine, uniform_fp: Estimate) -> Comparison:
    """An amplifier helps fitter mutants, and hinders less fit ones."""
    if not (advantage := scenario.advantage()):
        return Comparison()
    nodes = scenario.graph.nodes
    reference = scenario.rule.well_mixed_fp(advantage, nodes)
    if advantage == 1 or is_isothermal(scenario.process):
        return Comparison(reference, "neither", 1)
    rounding = reference * ((0 if uniform_fp.se else engine.relative_error) + nodes * _FORMULA_ERROR)
    if uniform_fp.ci_low - rounding <= reference <= uniform_fp.ci_high + rounding:
        return Comparison(reference, "unresolved")
    verdict = "amplifies" if (uniform_fp.value > reference) == (advantage > 1) else "suppresses"
    return Comparison(reference, verdict, 0.95 if uniform_fp.se else 1)
