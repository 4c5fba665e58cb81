"""Choosing seeds where fp is not submodular, against the best set and against the baselines."""

import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import hypot
from typing import Any

import networkx as nx
import numpy as np

import hetmoran_cli as hm
from benchmarks.common import failures, print_table

PROBLEMS = range(70_000, 70_100)  # Thresholds are chosen on others.
LEAST_MEAN, LEAST_WORST = 0.99, 0.85
BASELINES = "degree", "pagerank", "closeness", "temperature"
FITNESSES = {
    "m = 0.9": {"mutant": 0.9},
    "m = 0.97": {"mutant": 0.97},
    "U(0.7, 1.2)": {"m_min": 0.7, "m_max": 1.2},
}


def weak_mutants_small() -> None:
    """`--method local`, as a share of the best fp, on random problems of 12 to 14 nodes"""
    with ProcessPoolExecutor() as pool:
        shares = np.array(list(pool.map(share_of_best, PROBLEMS)))
    parts = {"Resident-biased": shares[::2], "Mixed": shares[1::2], "All": shares}
    rows = [(name, len(own), f"{own.mean():.1%}", f"{own.min():.1%}") for name, own in parts.items()]
    print_table(["Process", "Problems", "Mean", "Worst"], rows)
    failures.extend([] if shares.mean() >= LEAST_MEAN and shares.min() >= LEAST_WORST else ["weak mutants"])


def share_of_best(number: int) -> float:
    generator = np.random.default_rng(number)
    nodes, k = int(generator.integers(12, 15)), int(generator.integers(2, 6))
    graph = nx.random_labeled_tree(nodes, seed=number).to_directed()
    graph.add_edges_from(nx.gnp_random_graph(nodes, generator.uniform(0, 0.3), number, directed=True).edges)
    spread = generator.choice([0, 1])
    nx.set_edge_attributes(graph, {arc: generator.lognormal(0, spread) for arc in graph.edges}, "weight")
    mutant = generator.uniform(generator.uniform(0.2, 0.8), 1.5 if number % 2 else 1, nodes)
    process = {
        "mutant": mutant,
        "update": str(generator.choice(["birth-death", "death-birth"])),
        "threads": 1,
    }
    seeds = hm.select(graph, k, method="local", rng=number, **process).seeds
    best = hm.select(graph, k, method="exact", strategy="optimal", **process).fp.value
    return hm.simulate(graph, seeds, method="exact", **process).fp.value / best


def weak_mutants_real() -> None:
    """Greedy's five seeds against the best baseline's, by default settings"""
    graphs = "karate", "les-miserables", "colocation", "mammalia"
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(_against_baselines, product(graphs, FITNESSES)))
    print_table(
        ["Graph", "Fitness", "Method", "Greedy", "Best baseline", "Lead, in se", "CPU"],
        [row for row, _ in rows],
    )
    failures.extend(f"greedy on {row[0]}, {row[1]}" for row, lead in rows if lead < -3)


def _against_baselines(case: tuple[str, str]) -> tuple[Sequence[object], float]:
    question: dict[str, Any] = {"graph": case[0], "rng": 1, "threads": 1, **FITNESSES[case[1]]}
    began = time.process_time()
    ours = hm.select(k=5, **question).fp
    seconds = time.process_time() - began
    theirs = {}
    for name in BASELINES:
        seeds = hm.select(k=5, strategy=name, runs=1, max_steps=1, **question).seeds
        theirs[name] = hm.simulate(seeds=seeds, **question).fp
    name = max(theirs, key=lambda name: theirs[name].value)
    lead = (ours.value - theirs[name].value) / hypot(ours.se, theirs[name].se)
    return (
        *case,
        ours.method,
        f"{ours:.3g}",
        f"{theirs[name]:.3g}, {name}",
        f"{lead:+.1f}",
        f"{seconds:.0f} s",
    ), lead
