"""Exact answers on the graphs of the theory papers."""

import time
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

import hetmoran_cli as hm
from benchmarks.common import print_table


def _uneven(graph: nx.Graph) -> dict[str, Any]:
    """Log-normal weights, and each type at 1.5 on a random half of the nodes and 0.5 on the rest."""
    generator = np.random.default_rng(0)
    nx.set_edge_attributes(graph, {edge: generator.lognormal() for edge in graph.edges}, "weight")
    mutant, resident = (generator.permutation(np.resize([1.5, 0.5], len(graph))) for _ in range(2))
    return {"graph": graph, "mutant": mutant, "resident": resident, "each_node": True}


def structured() -> None:
    """Rings, lines, islands and fans by the default method, with all three mean times, in CPU time"""

    def row(name: str, target: str, question: dict[str, Any]) -> Sequence[object]:
        began = time.process_time()
        fp = hm.simulate(**question, times=True, rng=0).fp
        return name, fp.method, fp, f"{time.process_time() - began:.2f} s", target

    def death_birth(graph: str, mutant: float, target: str) -> tuple[str, str, dict[str, Any]]:
        question = {"graph": graph, "mutant": mutant, "update": "death-birth", "start": "uniform"}
        return f"`{graph}`, death-Birth, m = {mutant}", target, question

    for graph in ("cycle:12", "islands:6,8,0.1"):  # to compile both solvers
        hm.simulate(graph, [0], mutant=2)
    jobs = [
        ("`cycle:200`, uneven, every node", "3 s", _uneven(nx.cycle_graph(200))),
        ("`path:200`, uneven, every node", "3 s", _uneven(nx.path_graph(200))),
        death_birth("fan:105,2,0.00001", 1.1, "5 s"),
        death_birth("islands:5,10,0.001", 1.1, "5 s"),
        death_birth("islands:8,8,0.001", 1.1, "60 s"),
        death_birth("fan:30,2,0.01", 0.8, "ten digits"),
    ]
    print_table(["Process", "Method", "fp, uniform start", "CPU", "Aim"], (row(*job) for job in jobs))
