"""Evidence that the methods agree, and that their intervals for fp hold."""

from collections.abc import Sequence
from itertools import product
from math import hypot
from typing import Any, NamedTuple
from unittest.mock import patch

import networkx as nx
import numpy as np
from scipy.stats import chi2, norm

from benchmarks.common import (
    EXPERIMENTS,
    FALSE_ALARM,
    REAL_GRAPHS,
    Experiment,
    chooser_for,
    greedy_seeds,
    often_enough,
    print_checks,
    scenario_of,
)
from benchmarks.small_graphs import HUBS, drawn, slow_cluster, slow_nodes, two_communities
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.engines.backward import chains
from hetmoran_cli.engines.interface import Query, RandomSeeds, Settings
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.solve.plan import Plan
from tests.oracles import bipartite_fp


def agreement() -> None:
    """Backward against 2,000 forward runs on the real graphs: z for each of four seed sets"""
    header = ["Process", "Graph", "Greedy, k = 1", "Greedy, k = 5", "PageRank, k = 5", "Random, k = 20"]
    print_checks(header, _agreement, list(product(EXPERIMENTS, REAL_GRAPHS)))


def _agreement(case: tuple[Experiment, str]) -> tuple[Sequence[object], bool]:
    experiment, name = case
    scenario, greedy = scenario_of(name, experiment), greedy_seeds(name, experiment)
    by_rank = chooser_for(scenario, Settings(0), "pagerank").choose(5).seeds
    queries = [greedy[:1], greedy[:5], by_rank, RandomSeeds(20)]
    backward = Plan(scenario.process, "backward", Settings(1, 0.004, threads=1)).engine.estimate(queries)
    forward = Plan(scenario.process, "forward", Settings(2, runs=2000, threads=1)).engine.estimate(queries)
    z = [
        (one.value - other.value) / hypot(one.se, other.se)
        for one, other in zip(backward, forward, strict=True)
    ]
    return [experiment.name, name, *(f"{each:+.1f}" for each in z)], max(map(abs, z)) <= norm.isf(
        FALSE_ALARM / 8
    )


class IntervalCase(NamedTuple):
    name: str
    model: dict[str, Any]
    seeds: Query
    method: str = "backward"
    truth: float | None = None  # where the exact engine cannot give it
    repeats: int = 400
    se: float = 0.007
    max_steps: float | None = None
    few_chains: bool = False  # as on a large graph


def _bipartite(
    name: str, mutant: tuple[float, float], resident: tuple[float, float], seeds: Query
) -> IntervalCase:
    """1,000 nodes of degree 6 on one side, and 2,000 of degree 3 on the other."""
    partners = [
        (node + step) % 1000 for node in range(2000) for step in ((0, 37, 301), (0, 113, 590))[node // 1000]
    ]
    graph, sides = (
        nx.Graph(zip(np.repeat(range(1000, 3000), 3).tolist(), partners, strict=True)),
        [0] * 1000 + [1] * 2000,
    )
    model = {
        "graph": graph,
        "mutant": dict(enumerate(np.take(mutant, sides))),
        "resident": dict(enumerate(np.take(resident, sides))),
    }
    truth = bipartite_fp(sides, (6, 3), mutant, resident, seeds)
    return IntervalCase(f"Bipartite, 3,000 nodes, {name}", model, seeds, truth=truth, repeats=60, se=0.02)


def _cases() -> list[IntervalCase]:
    slow, cluster, death_birth = slow_nodes(), slow_cluster(), {"update": "death-birth"}
    ring = nx.cycle_graph(9, nx.DiGraph)
    apart = {
        "graph": ring,
        "mutant_graph": nx.DiGraph((node, (node + 4) % 9) for node in ring),
        "mutant": 1.2,
    }
    return [
        IntervalCase("Hubs, m_max 1.5", drawn(HUBS, 1, 1.5), (9, 13)),
        IntervalCase("The same", drawn(HUBS, 1, 1.5), (9, 13), "forward"),
        IntervalCase("The same, 16 chains", drawn(HUBS, 1, 1.5), (9, 13), few_chains=True),
        IntervalCase("Hubs, m_max 1.001", drawn(HUBS, 1, 1.001), (9, 13)),
        IntervalCase("Hubs, resident-biased", drawn(HUBS, 0.8, 1), (9, 11, 12, 13)),
        IntervalCase("Hubs, mixed", drawn(HUBS, 0.5, 2), (9, 13)),
        IntervalCase("The same, 16 chains", drawn(HUBS, 0.5, 2), (9, 13), few_chains=True),
        IntervalCase("Hubs, mixed, uniform start", drawn(HUBS, 0.5, 2), RandomSeeds(1)),
        IntervalCase("Hubs, fp near 0", drawn(HUBS, 0.6, 0.8), (13,)),
        IntervalCase("Hubs, fp near 1", drawn(HUBS, 1, 3), tuple(range(7, 14))),
        IntervalCase("Hubs, death-Birth", drawn(HUBS, 1, 1.5, **death_birth), (0, 13)),
        IntervalCase("The same", drawn(HUBS, 1, 1.5, **death_birth), (0, 13), "forward"),
        IntervalCase("Hubs, death-Birth, mixed", drawn(HUBS, 0.5, 2, **death_birth), (0, 13)),
        IntervalCase("Slow nodes, fast seeds", drawn(slow, 1, 1.5), (3, 5)),
        IntervalCase("Slow nodes, m_max 1.001, slow seed", drawn(slow, 1, 1.001), (10,)),
        IntervalCase("Slow nodes, slow seed, fp near 0", drawn(slow, 1, 1.1), (11,)),
        IntervalCase("Slow nodes, slow seed, fp near 1", drawn(slow, 1, 3), (10,)),
        IntervalCase("Slow nodes, mixed, slow seed", drawn(slow, 0.7, 1.4), (10,)),
        IntervalCase("Slow cluster", drawn(cluster, 1, 1.3), (11,), repeats=200),
        IntervalCase("Slow cluster, mixed", drawn(cluster, 0.7, 1.4), (11,), repeats=200, se=0.01),
        IntervalCase("Two weakly joined cliques", drawn(two_communities(), 1, 1.1), (0, 1), repeats=200),
        IntervalCase(
            "The same, chains cut short", drawn(two_communities(), 1, 1.1), (0, 1), repeats=200, max_steps=300
        ),
        IntervalCase("Two-Graphs with no arc in common", apart, (0, 1, 2)),
        IntervalCase("The same, runs cut short", apart, (0, 1, 2), repeats=200, max_steps=10),
        IntervalCase("Star of 120, a leaf", {"graph": "star:120", "mutant": 1.2}, (1,), repeats=200),
        IntervalCase("Star of 120, the centre", {"graph": "star:120", "mutant": 1.2}, (0,), repeats=200),
        IntervalCase(
            "Complete graph of 40, unresolvable", {"graph": "complete:40", "mutant": 0.7}, (0,), repeats=200
        ),
        _bipartite("mutant-biased", (1.3, 1.25), (1, 1.2), (0, 1, 1500, 1501)),
        _bipartite("resident-biased", (1, 1.2), (1.3, 1.25), tuple(range(3, 2998))),
        _bipartite("mixed", (1.5, 1.1), (1, 1.2), (0, 1, 1500, 1501)),
    ]


def coverage() -> None:
    """How often the 95% interval holds the true fp"""
    header = ["Case", "Method", "Repeats", "True fp", "Covered", "Error / se"]
    print_checks(header, _coverage, list(enumerate(_cases())))


def _coverage(numbered: tuple[int, IntervalCase]) -> tuple[Sequence[object], bool]:
    number, case = numbered
    process = load_scenario(ScenarioConfig(**case.model)).process
    truth = case.truth or Plan(process, "exact", Settings(0)).engine.estimate([case.seeds])[0].value
    rngs = range(1000 * number, 1000 * number + case.repeats)
    with patch.object(chains, "_MANY_CHAINS_UP_TO", 0 if case.few_chains else chains._MANY_CHAINS_UP_TO):
        settings = (Settings(rng, case.se, max_steps=case.max_steps, threads=1) for rng in rngs)
        found = [Plan(process, case.method, one).engine.estimate([case.seeds])[0] for one in settings]
    held = [fp.ci_low <= truth <= fp.ci_high for fp in found]
    squares = sum(((fp.value - truth) / fp.se) ** 2 for fp in found)
    # Errors that are too large are a fault as well, unless they are so by design.
    tight = (
        case.max_steps or case.truth or not 0.1 < truth < 0.9 or squares >= chi2.ppf(FALSE_ALARM, len(held))
    )
    figures = f"{truth:.4g}", f"{np.mean(held):.1%}", f"{(squares / len(held)) ** 0.5:.2f}"
    return [case.name, case.method, case.repeats, *figures], bool(often_enough(held) and tight)
