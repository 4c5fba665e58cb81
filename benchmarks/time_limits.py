"""Awkward jobs under a time limit."""

import logging
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from tempfile import TemporaryDirectory
from typing import Any

import hetmoran_cli as hm
from benchmarks.common import failures, print_table
from hetmoran_cli.clock import compiling

LIMIT, MOST_SECONDS = 5, 8
UNIFORM, MIXED = {"start": "uniform"}, {"m_min": 0.8, "m_max": 1.3}
FAN = {"update": "death-birth", "mutant": 1.1, "method": "forward", **UNIFORM}
HALVES = {"mutant": [1.5] * 200 + [1 / 1.5] * 200}
JOBS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "Runs that never end": ("simulate", "fan:105,2,0.00001", FAN),
    "Coexistence": ("simulate", "grid:20x20", {**HALVES, **UNIFORM}),
    "A tiny fp": ("simulate", "mammalia", {"mutant": 0.8, "rse": 0.01, **UNIFORM}),
    "Many tiny values": (
        "simulate",
        "grid:2x150",
        {"mutant": 0.9, "update": "death-birth", "each_node": True},
    ),
    "Every node, strong selection": ("simulate", "grid:60x60", {"mutant": 100, "each_node": True}),
    "Mean times": ("simulate", "superstar:40,70,4", {"mutant": 1.1, "times": True, **UNIFORM}),
    "A long exact solve": ("simulate", "grid:2x11", {"mutant": 1.01, "method": "exact", "seeds": [0]}),
    "Chains that never meet": (
        "simulate",
        "cycle:20000",
        {"mutant": 1.001, "method": "backward", "seeds": [0]},
    ),
    "A huge graph": ("simulate", "barabasi-albert:1000000,3", {"m_max": 1.1, "se": 1e-4, **UNIFORM}),
    "A far deadline": ("simulate", "enron", {"m_max": 1.1, "deadline": [10, 1000], "se": 1e-4, **UNIFORM}),
    "A tree": ("select", "barabasi-albert:10000,1", {"k": 20, **MIXED}),
    "A huge graph, 20 seeds": ("select", "barabasi-albert:300000,3", {"k": 20, "m_max": 1.1}),
    "Weak mutants": ("select", "mammalia", {"k": 10, "mutant": 0.9}),
    "The paper's method": ("select", "facebook", {"k": 5, "m_max": 1.1, "runs": 5000}),
    "An optimal search": ("select", "mammalia", {"k": 20, "m_max": 1.1, "strategy": "optimal"}),
    "A fine target": ("select", "polblogs", {"target": 0.999999, "se": 1e-4, **MIXED}),
    "Active nodes": ("select", "polblogs", {"k": 30, "choose": "active", "delta": 0.1}),
    "Five strategies": ("sweep", "lastfm", {"k": [1, 5, 20], "se": 1e-4, **MIXED}),
    "Coexistence, with times": ("sweep", "grid:20x20", {"times": True, **UNIFORM}),
    "A slow, nearly neutral process": ("sweep", "grid:2x2000", {"mutant": 1.0001, "se": 1e-5, **UNIFORM}),
}


class _GraphRead(logging.Handler):
    """Notes the CPU time when the graph is described, and when a sweep's cell is done."""

    def __init__(self) -> None:
        super().__init__()
        self.times: dict[str, float] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self.times.setdefault("cell" if record.getMessage().startswith("[1/") else "read", _cpu())


def _cpu() -> float:
    return time.process_time() - compiling.seconds


def time_limits() -> None:
    """`--time-limit 5`: CPU time from the graph's being read to the answer, without compiling"""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        print_table(
            ["Job", "Command", "Graph", "Method", "Interval", "CPU"], map(_checked, pool.map(_timed, JOBS))
        )


def _checked(outcome: tuple[Sequence[object], float]) -> Sequence[object]:
    row, seconds = outcome
    failures.extend([str(row[0])] * (seconds > MOST_SECONDS))
    return row


def _timed(name: str) -> tuple[Sequence[object], float]:
    command, graph, settings = JOBS[name]
    log = logging.getLogger("hetmoran_cli")
    log.setLevel(logging.INFO)
    log.handlers = [marks := _GraphRead()]
    if command == "sweep":
        by_node = {"mutant": dict(enumerate(HALVES["mutant"]))} if "times" in settings else {}
        with TemporaryDirectory() as folder:
            table = hm.sweep(graphs=graph, time_limit=LIMIT, rng=1, out=folder, **settings | by_node).table
        method, low, high = table[["method", "ci_low", "ci_high"]].iloc[0]
    else:
        result = getattr(hm, command)(graph, time_limit=LIMIT, rng=1, **settings)
        value = result.share if "deadline" in settings else result.fp
        method, low, high = value.method, value.ci_low, value.ci_high
    seconds = marks.times.get("cell", _cpu()) - marks.times["read"]
    return (name, command, f"`{graph}`", method, f"{low:.3g} to {high:.3g}", f"{seconds:.1f} s"), seconds
