"""Evidence that the intervals of local runs hold, on graphs where G does drift."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import hetmoran_cli as hm
from benchmarks.common import failures, often_enough, print_checks, print_table
from benchmarks.small_graphs import HUBS, drawn, slow_cluster, slow_nodes, two_communities
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import GaveUpError, Query, RandomSeeds, Settings
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved
from tests.support import islands

LEAST_COVERAGE = 0.93
UNIFORM, DEATH_BIRTH = RandomSeeds(1), {"update": "death-birth"}


class Case(NamedTuple):
    model: dict[str, Any]
    query: Query
    repeats: int = 60
    max_steps: float | None = None


def _constant(graph: Any, mutant: float, **options: Any) -> dict[str, Any]:
    return {"graph": graph, "mutant": mutant, **options}


def _two_stars() -> nx.Graph:
    return nx.Graph([(0, 1), *((0, leaf) for leaf in range(2, 42)), *((1, leaf) for leaf in range(42, 50))])


def _groups() -> dict[str, list[Case]]:
    uneven, comet = islands([20, 25], [[1, 0.3], [0.1, 1]]), nx.complete_graph(12)
    comet.add_edges_from((0, leaf) for leaf in range(12, 32))
    return {
        "fp from 1e-3 to 1e-15": [
            Case(_constant(HUBS, 0.7), UNIFORM),
            Case(drawn(HUBS, 0.2, 0.5), (13,)),
            Case(_constant(two_communities(), 0.4), (0,)),
            Case(_constant(uneven, 0.5), UNIFORM, 30),
            Case(_constant(comet, 0.5), UNIFORM, 30),
            Case(_constant(nx.barbell_graph(12, 0), 0.6), (0,), 30),
        ],
        "Nearly neutral": [
            Case(_constant(graph, mutant), query)
            for graph, query in ((HUBS, UNIFORM), (comet, (20,)))
            for mutant in (0.99, 1.001)
        ],
        "Mixed": [
            Case(drawn(HUBS, 0.5, 2), (9, 13)),
            Case(drawn(HUBS, 0.3, 1.4), UNIFORM),
            Case(drawn(slow_cluster(), 0.7, 1.4), (11,)),
            Case({"graph": uneven, "mutant": np.repeat([1.4, 0.9], [20, 25])}, UNIFORM),
        ],
        "Death-Birth": [
            Case(drawn(HUBS, 1, 1.5, **DEATH_BIRTH), (0, 13)),
            Case(drawn(HUBS, 0.5, 2, **DEATH_BIRTH), UNIFORM),
            Case(_constant(comet, 1.01, **DEATH_BIRTH), UNIFORM),
            Case(_constant(HUBS, 0.3, **DEATH_BIRTH), UNIFORM),
        ],
        "Hubs": [
            Case(drawn(HUBS, 1, 3), tuple(range(7, 14))),
            Case(_constant(_two_stars(), 1.3), (0,)),
            Case(_constant(_two_stars(), 1.3), (45,)),
            Case(_constant(comet, 1.5), UNIFORM),
        ],
        "Slow nodes": [
            Case(drawn(slow_nodes(), 1, 1.5), (3, 5), 30),
            Case(drawn(slow_nodes(), 1, 1.1), (10,), 30),
            Case(drawn(slow_nodes(), 0.7, 1.4), UNIFORM),
            Case(drawn(slow_cluster(), 1, 1.3), (11,)),
        ],
    }


def _repeat(numbered: tuple[int, Case]) -> tuple[float, list[Estimate | None]]:
    """The truth, and what `--method local --se 0.007` answers, with None where it declines."""
    number, (model, query, repeats, max_steps) = numbered
    process = load_scenario(ScenarioConfig(**model)).process

    def local(rng: int) -> Estimate | None:
        plan = Plan(process, "local", Settings(rng, 0.007, max_steps=max_steps, threads=1))
        try:
            return resolved(plan, [query])[0]
        except GaveUpError:
            return None

    truth = Plan(process, "exact", Settings(0)).engine.estimate([query])[0].value
    return truth, [local(rng) for rng in range(1000 * number, 1000 * number + repeats)]


def local_coverage() -> None:
    """How often the 95% interval of local runs holds the true fp"""
    groups, rows = _groups(), []
    with ProcessPoolExecutor() as pool:
        results = pool.map(_repeat, enumerate(case for cases in groups.values() for case in cases))
        for name, cases in groups.items():
            truths, found = zip(*(next(results) for _ in cases), strict=True)
            held = [
                [fp.ci_low <= truth <= fp.ci_high for fp in fps if fp]
                for truth, fps in zip(truths, found, strict=True)
            ]
            pooled = np.concatenate(held)
            passed = pooled.mean() >= LEAST_COVERAGE and all(map(often_enough, held))
            failures.extend([] if passed else [name])
            counts = len(cases), len(pooled), sum(map(len, found)) - len(pooled)
            shares = f"{pooled.mean():.1%}", f"{min(map(np.mean, held)):.0%}"
            span = f"{min(truths):.2g} to {max(truths):.2g}"
            rows.append([name, span, *counts, *shares, "pass" if passed else "**FAIL**"])
    print_table(
        ["Group", "True fp", "Cases", "Answers", "Declined", "Covered", "Worst case", "Verdict"], rows
    )


def local_traps() -> None:
    """Where mutants survive and need not fix, local runs must decline or hold the truth"""
    cases = {
        "Two habitats": ([30, 60], [[1, 0.01], [0.01, 1]], [2, 0.6]),
        "Two habitats, the mutants' the larger": ([60, 30], [[1, 1e-3], [0.05, 1]], [2, 0.3]),
        "Two small habitats": ([8, 12], [[1, 0.01], [0.01, 1]], [1.5, 0.7]),
        "Mutant-biased, below a source that is seldom replaced": ([25, 1], [[1, 1e-12], [1, 0]], [2, 2]),
        "The same, with a hold that is lost sooner": ([10, 1], [[1, 1e-5], [1, 0]], [2, 2]),
        "The same, with a hold of middling length": ([14, 1], [[1, 1e-6], [1, 0]], [2, 2]),
        "Two habitats, with a hold of middling length": ([12, 10], [[1, 1e-3], [0.01, 1]], [2, 0.6]),
    }
    print_checks(["Process", "True fp", "Declined", "Held", "Missed"], _trap, list(enumerate(cases.items())))


def _trap(numbered: tuple[int, tuple[str, Any]]) -> tuple[Sequence[object], bool]:
    number, (name, (sizes, links, mutant)) = numbered
    model = {"graph": islands(sizes, links), "mutant": np.repeat(mutant, sizes)}
    truth, found = _repeat((100 + number, Case(model, (0,), 10, max_steps=5e6)))
    held = [fp.ci_low <= truth <= fp.ci_high for fp in found if fp]
    counts = len(found) - len(held), sum(held), len(held) - sum(held)
    return [name, f"{truth:.2g}", *counts], counts[2] <= 1


def clustered_fitness() -> None:
    """Large graphs with m = 1.4 on some communities and 0.75 on the others, against forward runs"""
    graphs = [("lastfm", 1000), ("grid:50x50", 100), ("barabasi-albert:5000,3", 1)]
    header = ["Graph", "Communities", "Seeds", "`auto`", "Local runs", "400 forward runs"]
    print_checks(header, _clustered, [(*graph, k) for graph in graphs for k in (1, 5)])


def _clustered(case: tuple[str, float, int]) -> tuple[Sequence[object], bool]:
    """A third of the communities are hostile. With a lower resolution, no forward run would ever end."""
    name, resolution, k = case
    graph = load_graph(name)
    communities = nx.community.louvain_communities(nx.Graph(graph.weights), resolution=resolution, seed=0)
    mutant = np.full(graph.nodes, 1.4)
    for community in communities[::3]:
        mutant[list(community)] = 0.75
    model = {"graph": name, "mutant": dict(zip(graph.labels, mutant, strict=True)), "rng": 0, "threads": 1}
    seeds = hm.select(k=k, method="local", se=0.01, **model).seeds
    *ours, forward = (
        hm.simulate(seeds=seeds, **model, **how).fp for how in ({}, {"method": "local"}, {"runs": 400})
    )
    agree = all(abs(fp.value - forward.value) < 4 * np.hypot(fp.se, forward.se) for fp in ours)
    found = (f"{fp.value:.3f} ± {fp.se:.3f}" for fp in (*ours, forward))
    return [name, f"{len(communities):,}", k, *found], agree
