"""Small values and small gaps: the work that local runs are for."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.commands import measure
from benchmarks.common import FIGURE6, MIXED, Experiment, greedy_seeds, print_table

CURVES = (
    "sweep --graph karate --graph les-miserables --graph grid:6x6 --graph barabasi-albert:100,2 "
    "--mutant 0.7,0.8,0.9,0.99,1.01,1.1,1.5 --start uniform --rng 1"
)
# The graph is in memory, and a first call compiles.
FIVE_SEEDS = """
import sys, time
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.engines.interface import Needs, Settings
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.solve.plan import Plan
plain, (low, high), seeds = load_scenario(ScenarioConfig(graph="colocation")), *map(eval, sys.argv[2:])
for rng in range(11):
    began = time.process_time() if rng == 1 else rng and began
    process = plain.with_drawn_fitness(high, 2024, 0, low).process
    needs = Needs(fixed=seeds, queries=(seeds,))
    Plan(process, sys.argv[1], Settings(rng, 0.001, threads=1), needs).engine.estimate([seeds])
print((time.process_time() - began) / 10)
"""


def curves() -> None:
    """fp against fitness on four graphs, 28 points, from the shell"""

    def row(update: str) -> Sequence[object]:
        measure(f"simulate --graph karate --start uniform --mutant 0.8 --update {update}")
        with TemporaryDirectory() as folder:
            usage = measure(f"{CURVES} --update {update} --out {folder}")
            table = pd.read_csv(Path(folder, "results.csv"))
        counts = (table.verdict != "unresolved").sum(), (table.se <= table.fp / 5).sum()
        return update, *counts, f"{table.fp.min():.0e}", f"{usage.seconds:.0f} s", f"{usage.cpu:.0f} s"

    header = ["Rule", "Verdicts", "Points with se ≤ fp/5", "Least fp", "Time", "CPU"]
    print_table(header, map(row, ["birth-death", "death-birth"]))


def small_values() -> None:
    """A uniform start at m = 0.9 with `--rse 0.1`, from the shell"""

    def row(name: str) -> Sequence[object]:
        usage = measure(f"simulate --graph {name} --start uniform --mutant 0.9 --rse 0.1 --rng 1 --json")
        answer = json.loads(usage.output)
        return (
            name,
            f"{answer['fp']:.2g} ± {answer['se'] / answer['fp']:.0%}",
            f"{usage.seconds:.0f} s",
            f"{usage.cpu:.0f} s",
        )

    print_table(["Graph", "fp", "Time", "CPU"], map(row, ["colocation", "mammalia"]))


def five_seeds() -> None:
    """fp of the greedy five on colocation at se = 0.001 by `auto`, in CPU time, as the mean of ten"""

    def row(experiment: Experiment) -> Sequence[object]:
        arguments = (
            repr((experiment.m_min, experiment.m_max)),
            repr(greedy_seeds("colocation", experiment)[:5]),
        )
        auto, backward = (
            float(subprocess.check_output([sys.executable, "-c", FIVE_SEEDS, method, *arguments]))
            for method in ("auto", "backward")
        )
        return experiment.name, f"{auto:.2f} s", f"{backward:.2f} s", f"{backward / auto:.1f}×"

    print_table(["Process", "`auto`", "Backward", "Less CPU"], map(row, [FIGURE6, MIXED]))
