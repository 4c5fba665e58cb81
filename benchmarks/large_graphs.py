"""Large graphs: real ones, and ones with hubs and leaves."""

import json
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import measure
from benchmarks.common import DEATH_BIRTH, FIGURE6, MIXED, Experiment, print_table
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.model.graph import tails_of

OPTIONS = "--se 0.005 --rng 2024 --threads 1 --json"
MILLION = "barabasi-albert:1000000,3"
CHOICES = [
    *((name, experiment) for name in ("lastfm", "enron") for experiment in (FIGURE6, MIXED, DEATH_BIRTH)),
    *((name, FIGURE6) for name in ("barabasi-albert:10000,1", "barabasi-albert:100000,3", MILLION)),
]


def select_command(name: str, experiment: Experiment) -> str:
    fitness = f"--m-min {experiment.m_min} --m-max {experiment.m_max} --update {experiment.update}"
    return f"select -k 20 --graph {name} {fitness} {OPTIONS}"


def scaling() -> None:
    """Large graphs at se = 0.005, from the shell, on one thread"""
    for experiment in (FIGURE6, MIXED, DEATH_BIRTH):  # These compile the kernels.
        for method in ("backward", "local"):
            measure(f"{select_command('karate', experiment)} --method {method}")
    jobs = {f"20 seeds on `{name}`, {kind.name}": select_command(name, kind) for name, kind in CHOICES}

    def row(job: str) -> Sequence[object]:
        usage = measure(jobs[job])
        return job, json.loads(usage.output)["method"], f"{usage.cpu:.1f} s", f"{usage.megabytes:,.0f} MB"

    with TemporaryDirectory() as folder:
        file, arcs = Path(folder, "edges.txt"), load_graph(MILLION).weights
        once = tails_of(arcs) < arcs.indices
        edges = map("{} {}\n".format, tails_of(arcs)[once].tolist(), arcs.indices[once].tolist())
        file.write_text("".join(edges))
        jobs[f"A uniform start on `{MILLION}`, read from a file"] = (
            f"simulate --graph {file} --start uniform --m-max 1.1 {OPTIONS}"
        )
        print_table(["Job", "Method", "CPU", "Peak memory"], map(row, jobs))
