"""Evidence that the numbers are right. Exits with 1 if any check fails."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from math import hypot
from typing import Any

import networkx as nx
import numpy as np
from scipy.stats import binom, chi2, norm

import hetmoran_cli as hm
from benchmarks.common import (
    REAL_GRAPHS,
    chooser_for,
    figure6_scenario,
    greedy_seeds,
    print_table,
    run_sections,
)
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.interface import RandomSeeds, Settings, Times
from tests.oracles import isothermal_fp, star_fp

REPEATS = 600
FALSE_ALARM = 1e-4  # the chance that a correct program fails any one check
failures: list[str] = []


def slow_graph() -> nx.DiGraph:
    """Nodes 10 and 11 are replaced 500 times less often than the others, and node 11 hardly spreads."""
    graph = nx.barabasi_albert_graph(10, 2, seed=1).to_directed()
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_weighted_edges_from([(9, 10, 0.004), (10, 3, 1), (8, 11, 0.004), (11, 4, 1e-4), (11, 11, 1)])
    return graph


def two_communities() -> nx.Graph:
    graph = nx.barbell_graph(6, 0)
    graph[5][6]["weight"] = 0.01
    return graph


def drawn(graph: nx.Graph, low: float, high: float) -> dict[str, Any]:
    """One fixed environment, so that the repeats differ only in their sampling."""
    fitness = np.random.default_rng(0).uniform(low, high, len(graph))
    return {"graph": graph, "mutant": dict(enumerate(fitness))}


HUBS, SLOW = nx.barabasi_albert_graph(14, 2, seed=0), slow_graph()

# Name, model, seeds, and the true fp where the exact engine cannot give it.
CASES: list[tuple[str, dict[str, Any], Sequence[int], float | None]] = [
    ("Hubs, m_max 1.5", drawn(HUBS, 1, 1.5), [9, 13], None),
    ("Hubs, m_max 1.001", drawn(HUBS, 1, 1.001), [9, 13], None),
    ("Hubs, resident-biased", drawn(HUBS, 0.8, 1), [9, 11, 12, 13], None),
    ("Hubs, mixed", drawn(HUBS, 0.5, 2), [9, 13], None),
    ("Hubs, fp near 0", drawn(HUBS, 0.6, 0.8), [13], None),
    ("Hubs, fp near 1", drawn(HUBS, 1, 3), range(7, 14), None),
    ("Slow nodes, fast seeds", drawn(SLOW, 1, 1.5), [3, 5], None),
    ("Slow nodes, m_max 1.001, slow seed", drawn(SLOW, 1, 1.001), [10], None),
    ("Slow nodes, slow seed, fp near 0", drawn(SLOW, 1, 1.1), [11], None),
    ("Slow nodes, slow seed, fp near 1", drawn(SLOW, 1, 3), [10], None),
    ("Two weakly joined cliques", drawn(two_communities(), 1, 1.1), [0, 1], None),
    ("Star of 120, a leaf", {"graph": "star:120", "mutant": 1.2}, [1], star_fp(1.2, 120, 1, False)),
    ("Star of 120, the centre", {"graph": "star:120", "mutant": 1.2}, [0], star_fp(1.2, 120, 0, True)),
    (
        "Complete graph of 40, unresolvable",
        {"graph": "complete:40", "mutant": 0.7},
        [0],
        isothermal_fp(0.7, 1, 40),
    ),
]


def verdict(check: str, passed: bool) -> str:
    if not passed:
        failures.append(check)
    return "pass" if passed else "**FAIL**"


def often_enough(held: Sequence[bool]) -> bool:
    return sum(held) >= binom.ppf(FALSE_ALARM, len(held), 0.95)


def agreement() -> None:
    """Backward against 5,000 forward runs on the real graphs, m_max = 1.1"""

    def rows() -> Iterator[Sequence[object]]:
        for name in REAL_GRAPHS:
            scenario = figure6_scenario(name)
            queries = {
                "greedy, k = 1": greedy_seeds(name)[:1],
                "greedy, k = 5": greedy_seeds(name)[:5],
                "PageRank, k = 5": chooser_for(scenario, Settings(0), "pagerank").choose(5).seeds,
                "random, k = 20": RandomSeeds(20),
            }
            backward = choose_engine(scenario.process, "backward", Settings(1, se=0.001)).price(
                [*queries.values()]
            )
            forward = choose_engine(scenario.process, "forward", Settings(2, runs=5000)).price(
                [*queries.values()]
            )
            for seeds, back, forth in zip(queries, backward, forward, strict=True):
                z = (back.value - forth.value) / hypot(back.se, forth.se)
                values = (f"{fp.value:.4f} ± {fp.se:.4f}" for fp in (back, forth))
                yield name, seeds, *values, f"{z:+.1f}", verdict(name, abs(z) <= norm.isf(FALSE_ALARM / 2))

    print_table(["Graph", "Seeds", "Backward ± se", "Forward ± se", "z", "Verdict"], rows())


def coverage() -> None:
    """How often the 95% interval holds the true fp, in 600 repeats at se = 0.005"""

    def rows() -> Iterator[Sequence[object]]:
        for case, (name, model, seeds, formula) in enumerate(CASES):
            truth = formula or hm.simulate(seeds=seeds, method="exact", **model).fp.value
            # Forward runs are independent whatever the graph, so the small graphs try them enough.
            methods = ["forward"] if "mixed" in name else ["backward"] + ["forward"] * name.startswith("Hubs")
            for method in methods:
                rngs = range(case * REPEATS, (case + 1) * REPEATS)
                found = [
                    hm.simulate(seeds=seeds, method=method, se=0.005, rng=rng, **model).fp for rng in rngs
                ]
                held = [fp.ci_low <= truth <= fp.ci_high for fp in found]
                spread = np.sqrt(np.mean([((fp.value - truth) / fp.se) ** 2 for fp in found]))
                # Away from 0 and 1, errors that are too large are a fault as well.
                tight = not 0.1 < truth < 0.9 or spread**2 * REPEATS >= chi2.ppf(FALSE_ALARM, REPEATS)
                passed = verdict(f"{name}, {method}", often_enough(held) and tight)
                yield name, method, f"{truth:.4g}", f"{np.mean(held):.1%}", f"{spread:.2f}", passed

    print_table(["Case", "Method", "True fp", "Covered", "Error / se", "Verdict"], rows())


def times() -> None:
    """How often the 95% interval holds the true mean steps, in 600 repeats"""
    cases = [
        ("Neutral cycle of 50", {"graph": "cycle:50"}, (50 * 49 / 2, 50 * (50**2 - 1) / 6)),
        ("Star of 15, the centre", {"graph": "star:15", "mutant": 1.1}, None),
    ]

    def rows() -> Iterator[Sequence[object]]:
        for case, (name, model, formulas) in enumerate(cases):
            simulate = partial(hm.simulate, seeds=[0], times=True, **model)
            truths = formulas or [steps.value for steps in simulate(method="exact").times]
            rngs = range(case * REPEATS, (case + 1) * REPEATS)
            found = [simulate(method="forward", rng=rng).times for rng in rngs]
            for end, truth, means in zip(Times._fields, truths, zip(*found, strict=True), strict=True):
                held = [mean.ci_low <= truth <= mean.ci_high for mean in means]
                yield name, end, f"{truth:,.1f}", f"{np.mean(held):.1%}", verdict(name, often_enough(held))

    print_table(["Case", "Steps to", "True mean", "Covered", "Verdict"], rows())


def bounds() -> None:
    """How often `upper_bound` and the share of the best hold, in 600 repeats at se = 0.005"""
    trap = nx.DiGraph(np.array([[0, 1, 1, 0], [1, 0, 1, 10], [1, 1, 0, 0], [0, 10, 1, 0]]))
    cases = [
        ("Hubs, m_max 1.5", drawn(HUBS, 1, 1.5), 3),
        ("Hubs, m_max 1.001", drawn(HUBS, 1, 1.001), 2),
        ("Slow nodes", drawn(SLOW, 1, 1.1), 2),
        ("Greedy is not optimal", {"graph": trap, "mutant": {0: 1, 1: 10, 2: 1, 3: 1}}, 2),
        ("Many sets nearly tie", drawn(nx.cycle_graph(11), 1, 1.05), 3),
    ]

    def rows() -> Iterator[Sequence[object]]:
        for case, (name, model, k) in enumerate(cases):
            best = hm.select(k=k, strategy="optimal", method="exact", **model).fp.value
            rngs = range(case * REPEATS, (case + 1) * REPEATS)
            found = [hm.select(k=k, method="backward", se=0.005, rng=rng, **model) for rng in rngs]
            true_fp = {
                seeds: hm.simulate(seeds=seeds, **model).fp.value for seeds in {one.seeds for one in found}
            }
            bound_held = [one.upper_bound >= best for one in found]
            share_held = [true_fp[one.seeds] / best >= one.share_of_best - 1e-12 for one in found]
            excess = np.mean([one.upper_bound - best for one in found])
            passed = verdict(name, often_enough(bound_held) and often_enough(share_held))
            yield (
                name,
                k,
                f"{best:.4f}",
                f"{excess:.4f}",
                f"{np.mean(bound_held):.1%}",
                f"{np.mean(share_held):.1%}",
                passed,
            )

    print_table(
        ["Case", "k", "Best fp", "Mean excess of the bound", "Bound held", "Share held", "Verdict"], rows()
    )


if __name__ == "__main__":
    run_sections([agreement, coverage, times, bounds])
    sys.exit(f"Failed: {'; '.join(failures)}" if failures else 0)
