"""A sweep over every connected graph of eight nodes, against a plain NumPy loop and from the shell."""

import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.commands import measure
from benchmarks.common import print_table
from benchmarks.releases import ROOT, cpu_seconds, unpacked
from hetmoran_cli.config.schema import SweepConfig
from hetmoran_cli.sweeps.batches import FEWEST_CELLS
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.sweeps.runners import run_here

NODES, GRAPHS = 8, 11_117
FITNESSES = [0.9, 1.1, 1.5, 2, 5]
TURNS = 200  # Each takes a few graphs, so that both sides meet the same load on the machine.

STATES, SINGLES = np.arange(2**NODES), 1 << np.arange(NODES)
MUTANTS = (STATES[:, None] & SINGLES > 0).astype(float)
FLIPPED = STATES[:, None] ^ SINGLES


def census() -> None:
    """All 11,117 connected graphs of eight nodes at five fitnesses: 3× less CPU than release 0.3.0"""
    lines = connected_graphs()
    with TemporaryDirectory() as folder:
        source = Path(folder, "eight.g6")
        print_table(
            ["Points", "Ours", "NumPy", "Ratio", "Largest difference"], [against_numpy(lines, source)]
        )
        from_the_shell(lines, source)


def connected_graphs() -> list[bytes]:
    """In graph6. Each is a connected graph of the seven-node atlas with one more node."""
    by_spectra = defaultdict(list)
    for smaller in (graph for graph in nx.graph_atlas_g() if len(graph) == NODES - 1):
        matrix = np.pad(nx.to_numpy_array(smaller), (0, 1))
        for neighbours in MUTANTS[1 : 2 ** (NODES - 1)] if nx.is_connected(smaller) else ():
            matrix[-1] = matrix[:, -1] = neighbours
            spectra = np.linalg.eigvalsh([matrix, matrix + np.diag(np.sqrt(matrix.sum(axis=0) + 1))])
            by_spectra[tuple(spectra.round(6).flat)].append(matrix.copy())
    assert len(by_spectra) == GRAPHS, "the spectra tell all the graphs apart"
    return [nx.to_graph6_bytes(nx.from_numpy_array(same[0]), header=False) for same in by_spectra.values()]


def plain_fp(line: bytes) -> list[float]:
    """A dense solve of the system on all states, at each fitness."""
    weights = nx.to_numpy_array(nx.from_graph6_bytes(line.strip()))
    weights /= weights.sum(axis=1, keepdims=True)
    gains, losses = (MUTANTS @ weights) * (1 - MUTANTS), ((1 - MUTANTS) @ weights) * MUTANTS
    found = []
    for mutant in FITNESSES:
        rates, system = mutant * gains + losses, np.zeros((len(STATES), len(STATES)))
        system[STATES[:, None], FLIPPED], system[STATES, STATES] = -rates, rates.sum(axis=1)
        found.append(np.linalg.solve(system[1:-1, 1:-1], -system[1:-1, -1])[SINGLES - 1].mean())
    return found


def our_fp(source: Path) -> list[float]:
    """All that a sweep does before it saves and draws: reading, planning, naming each cell and solving it."""
    plan = Plan.of(SweepConfig(graphs=str(source), mutant=FITNESSES, start="uniform"), rng=1)
    assert plan.experiment
    return [found.rows[0]["fp"] for _, found in run_here(plan.cells, None, in_batches=True)]


@threadpool_limits.wrap(1)
def against_numpy(lines: list[bytes], source: Path) -> Sequence[object]:
    source.write_bytes(b"".join(lines[:2]))
    our_fp(source)  # compiles
    ours = plain = difference = 0.0
    for turn in range(TURNS):
        source.write_bytes(b"".join(lines[turn::TURNS]))
        began = time.process_time()
        found = our_fp(source)
        between = time.process_time()
        expected = np.concatenate([plain_fp(line) for line in lines[turn::TURNS]])
        ours, plain = ours + between - began, plain + time.process_time() - between
        difference = max(difference, np.abs(found / expected - 1).max())
    points = len(lines) * len(FITNESSES)
    return f"{points:,}", f"{ours:.0f} s", f"{plain:.0f} s", f"{ours / plain:.2f}×", f"{difference:.0e}"


def from_the_shell(lines: list[bytes], source: Path) -> None:
    command = f"sweep --graph {source} --mutant {','.join(map(str, FITNESSES))} --start uniform --rng 1"
    rows, tables = [], []
    for release, package in (("0.3.0", unpacked("0.3.0")), ("Now", ROOT)):
        source.write_bytes(b"".join(lines[:FEWEST_CELLS:4]))
        cpu_seconds(command, package)  # compiles
        source.write_bytes(b"".join(lines))
        with TemporaryDirectory() as folder:
            used = measure(f"{command} --out {folder}", folder, PYTHONPATH=str(package))
            tables.append(pd.read_csv(Path(folder, "results.csv"), dtype=str)[["fp", "verdict"]])
        rows.append((release, f"{used.seconds:.0f} s", f"{used.cpu:.0f} s", f"{used.megabytes:,.0f} MB"))
    print_table(["Release", "Wall time", "CPU time", "Peak memory"], rows)
    print(f"Rows whose fp or verdict is written differently: {(tables[0] != tables[1]).any(axis=1).sum()}\n")
