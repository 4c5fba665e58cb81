"""A sweep over every connected graph of seven nodes, from the shell, with its start-up and its figure."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

from benchmarks.common import print_table


def census() -> None:
    """All 853 connected seven-node graphs at five fitness values; the target is under a minute"""
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 7 and nx.is_connected(graph)]
    with TemporaryDirectory() as folder:
        source = Path(folder, "seven.g6")
        source.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))

        def row(job: str, options: str) -> Sequence[object]:
            command = [sys.executable, "-m", "hetmoran_cli", "sweep", "--graph", source.name, "--json"]
            command += f"--mutant 0.9,1.1,1.5,2,5 --start uniform {options}".split()
            began, cpu_before = time.monotonic(), _cpu_of_children()
            printed = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
            seconds, cpu = time.monotonic() - began, _cpu_of_children() - cpu_before
            return job, f"{json.loads(printed)['points']:,}", f"{seconds:.1f} s", f"{cpu:.1f} s"

        jobs = {"fp": "--name fp", "fp and times": "--name times --times", "Again, all saved": "--name fp"}
        print_table(["Census", "Points", "Wall time", "CPU time"], (row(*job) for job in jobs.items()))


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
